/* The kernels for AVX-512. */
#include "kernels/data/paths.h"

#if defined(WIDE_X86)
#define PATH fockext_avx512
#define LANES 8
#define FUSED 1
#define TARGET "avx512f,avx512dq,avx2,fma"
#define INTRINSIC(name) _mm512_##name##_pd
#include "kernels/path.h"
#endif
