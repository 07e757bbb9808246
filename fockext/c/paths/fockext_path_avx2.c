/* The kernels for AVX2 with FMA. */
#include "kernels/data/paths.h"

#if defined(WIDE_X86)
#define PATH fockext_avx2
#define LANES 4
#define FUSED 1
#define TARGET "avx2,fma"
#define INTRINSIC(name) _mm256_##name##_pd
#include "kernels/path.h"
#endif
