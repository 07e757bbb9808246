/* How a core factor lies in the array that its user owns. It holds no pointer, so it may be copied. */
#ifndef FOCKEXT_DATA_CORE_FACTOR_H
#define FOCKEXT_DATA_CORE_FACTOR_H

#include "strided.h"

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

/* A term of the core factor. The reach is Z times the cutoff. */
typedef struct {
    double Z, reach, length, fock_amount;
    const double *parameters;
} fockext_core_form;

enum { QUEUE_LENGTH = 64, WIDEST_VECTOR = 8 };

/* From the offsets of two electrons from a nucleus to u, and each electron's gradient and Laplacian of it. */
typedef struct {
    double offsets[2][3][QUEUE_LENGTH], value[QUEUE_LENGTH], derivatives[2][4][QUEUE_LENGTH];
    int count;
} fockext_triples;

static inline const core_state *valid_core(const double *core)
{
    return core && ((const core_state *)core)->mark == CORE_MARK ? (const core_state *)core : NULL;
}

static inline ptrdiff_t parameter_offset(int64_t nucleus_count)
{
    return (ptrdiff_t)((sizeof(core_state) + nucleus_count * sizeof(core_nucleus)) / sizeof(double));
}

static inline double whole_cells(const double *across, double x, double y, double z)
{
    return (x * across[0] + y * across[1] + z * across[2] + ROUNDER) - ROUNDER;
}

/* The squared length of the offset from a centre. In a cell it goes to the image that is in the cell about the centre,
 * and so to the nearest if that is within half of every height. */
static inline __attribute__((always_inline))
double find_offset(const core_state *core, const double *centre, const double *position, double offset[3])
{
    const double x = position[0] - centre[0], y = position[1] - centre[1], z = position[2] - centre[2];
    double u = x, v = y, w = z;
    if (core->periodic) {
        const double(*across)[3] = core->reciprocal, (*along)[3] = core->lattice;
        const double a = whole_cells(across[0], x, y, z), b = whole_cells(across[1], x, y, z);
        const double c = whole_cells(across[2], x, y, z);
        u -= a * along[0][0] + b * along[1][0] + c * along[2][0];
        v -= a * along[0][1] + b * along[1][1] + c * along[2][1];
        w -= a * along[0][2] + b * along[1][2] + c * along[2][2];
    }
    offset[0] = u, offset[1] = v, offset[2] = w;
    return u * u + v * v + w * w;
}

#endif
