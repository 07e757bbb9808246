/* The kernels for one point, with the same bits as AVX2, AVX-512 and NEON. */
#include "kernels/data/paths.h"

#if defined(WIDE_X86) || defined(__aarch64__)
#define PATH fockext_fma_point
#define LANES 1
#define FUSED 1
#if defined(__x86_64__)
#define TARGET "avx2,fma"
#endif
#include "kernels/path.h"
#endif
