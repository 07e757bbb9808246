/* How a core factor lies in the array that its user owns. It holds no pointer, so it may be copied. */
#ifndef FOCKEXT_CORE_H
#define FOCKEXT_CORE_H

#include "internal.h"

#define CORE_MARK INT64_C(0x666f636b636f7265) /* which failed or zeroed storage lacks */

typedef struct __attribute__((may_alias)) {
    double position[3], charge, cutoff;
    int64_t species; /* the rank of its charge */
    int64_t number;  /* in the user's order */
    int64_t place;   /* where the user's nucleus with this index is */
} core_nucleus;

/* The nuclei are sorted by charge and cutoff. The parameters follow them. */
typedef struct __attribute__((may_alias)) {
    int64_t mark, nucleus_count, species_count, up, down, periodic;
    double lattice[3][3], reciprocal[3][3];
    core_nucleus nuclei[];
} core_state;

static inline const core_state *valid_core(const double *core)
{
    return core && ((const core_state *)core)->mark == CORE_MARK ? (const core_state *)core : NULL;
}

static inline ptrdiff_t parameter_offset(int64_t nucleus_count)
{
    return (ptrdiff_t)((sizeof(core_state) + nucleus_count * sizeof(core_nucleus)) / sizeof(double));
}

/* The squared length of the offset from a centre. In a cell it goes to the image that is in the cell about the centre,
 * and so to the nearest if that is within half of every height. */
static inline double find_offset(const core_state *core, const double *centre, const double *position, double offset[3])
{
    double x = position[0] - centre[0], y = position[1] - centre[1], z = position[2] - centre[2];
    offset[0] = x, offset[1] = y, offset[2] = z;
    for (int i = 0; core->periodic && i < 3; i++) {
        const double *across = core->reciprocal[i], *along = core->lattice[i];
        const double cells = (x * across[0] + y * across[1] + z * across[2] + ROUNDER) - ROUNDER;
        offset[0] -= cells * along[0], offset[1] -= cells * along[1], offset[2] -= cells * along[2];
    }
    return offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
}

#endif
