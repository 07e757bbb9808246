/* The kernels for one point, with the same bits as the portable ones. */
#include "kernels/data/paths.h"

#define PATH fockext_portable_point
#define LANES 1
#define FUSED 0
#include "kernels/path.h"
