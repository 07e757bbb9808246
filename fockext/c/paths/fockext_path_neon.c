/* The kernels for 64-bit Arm, where every processor has NEON and fused multiply-adds. */
#include "kernels/data/paths.h"

#if defined(__aarch64__)
#define PATH fockext_neon
#define LANES 2
#define FUSED 1
#include "kernels/path.h"
#endif
