/* The kinds and methods of a wave, and the tables of the ten ground states. */
#ifndef FOCKEXT_DATA_WAVES_H
#define FOCKEXT_DATA_WAVES_H

#include "tables.h"

/* The kind of a wave is also its mark of validity, which zeroed or failed storage lacks. */
enum { SERIES_KIND = 1, EXPONENTIAL_KIND, JASTROW_KIND, ATOM_KIND, STATE_KIND };

/* The last order of the function that the tables hold: Psi, or a triplet's Psi/(r1^2 - r2^2). */
static inline int last_order(const fockext_wave *wave) { return wave->order - 2 * wave->triplet; }

typedef enum { PSI, LOCAL_ENERGY, LOG_DERIVATIVES, VGL, PARAMETER_DERIVATIVES } fockext_method;
enum { MAX_OUTPUTS = SLOTS > 10 ? SLOTS : 10 }; /* of any method, for one point */

/* One power of the logarithm in an atom's correction; codegen/atoms/trial_basis.py defines the form. */
typedef struct {
    int leading_power, polynomials;
    fockext_shape shape;
} fockext_atom_family;

typedef struct {
    double rate, length, log_origin;
    const double *coefficients;
    const double (*constants)[2]; /* E, Psi(0) and the a_kl, each with its uncertainty */
} fockext_atom_data;

extern const fockext_atom_family fockext_atom_families[ATOM_FAMILIES];
extern const fockext_atom_data fockext_atoms[FOCKEXT_MAX_ATOM];

/* A solved state exists only in Python, where fockext/_states/table.py lays it out as doubles.
 * A shell is a range of r. It has `levels` intervals in P and in Q, which end at 1, 3/4, 1/2, 1/4, 1/8 ... and 0.
 * A cell's polynomial has CELL_RADII powers of r, in runs, and for each run the terms in P and Q, from the highest
 * power of Q and then of P. */
enum { CELL_DEGREE = 13, CELL_RADII = 12, CELL_RUN = 4 };
enum { CELL_TERMS = (CELL_DEGREE + 1) * (CELL_DEGREE + 2) / 2, CELL_SIZE = CELL_TERMS * CELL_RADII };

typedef struct {
    double inner, scale, levels, first; /* 2 over its width, and the number of its first cell */
} fockext_shell;

typedef struct __attribute__((may_alias)) {
    fockext_wave wave;
    double origin, reach, shell_count, floors, cells; /* the last two are where those arrays start */
    fockext_shell shells[];
} fockext_state;

void fockext_coefficient_strided(const fockext_wave *wave, int k, int p, int64_t n, const fockext_input *in,
                                 fockext_output out);
void fockext_wave_strided(const fockext_wave *wave, fockext_method method, int64_t n, const fockext_input *in,
                          const fockext_output *out);

#endif
