/* The kernels for a few points, with the same bits as AVX2 and AVX-512. */
#include "kernels/internal.h"

#if defined(__x86_64__)
#define PATH fockext_fma_point
#define LANES 1
#define FUSED 1
#define TARGET "avx2,fma"
#include "kernels/path.h"
#endif
