/* The kernels for any processor. */
#include "kernels/data/paths.h"

#define PATH fockext_portable
#define LANES 2
#define FUSED 0
#if defined(__x86_64__)
#define INTRINSIC(name) _mm_##name##_pd /* every x86-64 has SSE2 */
#endif
#include "kernels/path.h"
