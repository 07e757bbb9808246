/* The file of a solved state, which the kernels read in place. docs/state-files.md defines the format. */
#ifndef FOCKEXT_DATA_STATE_FILE_H
#define FOCKEXT_DATA_STATE_FILE_H

#include "base.h"

enum { STATE_VERSION = 1, STATE_FREE_COUNT = 8, MOST_COMPONENTS = 4, FEWEST_LEVELS = 4, MOST_LEVELS = 28 };

/* A record holds one polynomial, and then the size below which its value is too inexact to divide by. The polynomial
 * has CELL_RADII radial functions, in runs. For each run come the terms in P and Q, from the highest power of Q and
 * then of P. */
enum { CELL_DEGREE = 13, CELL_RADII = 12, CELL_RUN = 4 };
enum { CELL_TERMS = (CELL_DEGREE + 1) * (CELL_DEGREE + 2) / 2, CELL_SIZE = CELL_TERMS * CELL_RADII };
enum { RECORD_SIZE = CELL_SIZE + 4, RECORD_ALIGNMENT = 64, CHECKSUM_BYTES = 16 };

/* Every field has a fixed width and a natural place, so there is no padding. */
typedef struct __attribute__((may_alias)) {
    unsigned char magic[8];
    uint32_t version, unused;
    uint64_t bytes;
    uint32_t n, L, triplet, crossed;
    uint32_t shells, cells, stored_cells, reserved;
    double Z, mass, energy, origin, a[STATE_FREE_COUNT];
    double uncertainties[2 + STATE_FREE_COUNT];
} state_header;

typedef char state_header_has_its_stated_size[sizeof(state_header) == 232 ? 1 : -1];

/* A range of rho. It has `levels` intervals in P and in Q, which end at 1, 3/4, 1/2, 1/4, 1/8 ... and 0. */
typedef struct __attribute__((may_alias)) {
    double inner, outer;
    uint32_t levels, first_cell;
} state_shell;

typedef int32_t __attribute__((may_alias)) state_place;
typedef double __attribute__((may_alias)) state_number;

/* Where the parts of a file are. */
typedef struct {
    const state_header *header;
    const state_shell *shells;
    const state_place *places; /* of each cell among the stored ones, or -1 where Psi is 0 */
    const state_number *records;
    int components;
    double weights[2]; /* rho^2 = weights[0] (r1^2 + r2^2) + weights[1] r12^2 */
} state_view;

/* At one point, each component's derivatives by (P, Q, rho), in the order of a jet; and its least useful size. */
typedef struct {
    double parts[MOST_COMPONENTS][10], least[MOST_COMPONENTS];
} cell_values;

static inline uint64_t records_offset(const state_header *header)
{
    const uint64_t end = sizeof *header + header->shells * (uint64_t)sizeof(state_shell) + header->cells * UINT64_C(4);
    return (end + RECORD_ALIGNMENT - 1) / RECORD_ALIGNMENT * RECORD_ALIGNMENT;
}

/* Only for a file whose counts fit its size. */
static inline state_view view_of(const void *file)
{
    const state_header *header = (const state_header *)file;
    const state_shell *shells = (const state_shell *)(header + 1);
    const double by_mass = 1 / header->mass, weight = 1 / ((1 + by_mass) * (1 + 2 * by_mass));
    return (state_view){header,
                        shells,
                        (const state_place *)(shells + header->shells),
                        (const state_number *)file + records_offset(header) / sizeof(double),
                        (int)(header->L + 1 - header->crossed),
                        {weight, weight * by_mass}};
}

#endif
