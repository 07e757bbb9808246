/* What the library's own files share: the tables, strided arrays, and the kernels of each instruction set. */
#ifndef FOCKEXT_INTERNAL_H
#define FOCKEXT_INTERNAL_H

#include "strict.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "../fockext.h"
#include "constants.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define ROUNDER 0x1.8p52 /* adding it leaves the nearest integer in the low bits */
#define EXPONENT_BITS (UINT64_C(0x7ff) << 52)
#define FARTHEST_POSITION 1e50

static inline int all_finite(const double *values, int64_t count)
{
    uint64_t carried = 0, pattern;
    for (int64_t i = 0; i < count; i++) { /* adding one to the largest exponent carries into the sign */
        memcpy(&pattern, values + i, sizeof pattern);
        carried |= (pattern & EXPONENT_BITS) + (UINT64_C(1) << 52);
    }
    return !(carried >> 63);
}

/* Strides are in bytes. */
typedef struct {
    const char *data;
    ptrdiff_t stride;
} fockext_input;

typedef struct {
    char *data;
    ptrdiff_t stride;
} fockext_output;

#define ARRAY(pointer) {(const char *)(pointer), sizeof(double)}
#define SCALAR(value) {(const char *)&(const double){value}, 0}
#define RESULTS(pointer) (fockext_output){(char *)(pointer), sizeof(double)}

/* One output for each of `width` adjacent values. */
static inline void interleave(fockext_output *out, double *data, int width)
{
    for (int i = 0; i < width; i++) out[i] = (fockext_output){(char *)(data + i), width * (ptrdiff_t)sizeof(double)};
}

/* Every function on the vector path has one of these, under its name with _strided. */
typedef void (*fockext_strided)(int64_t n, const fockext_input *in, fockext_output out);
#include "functions.h"

/* A polynomial has the terms x^i y^j with 2i + slope j <= level, in the order of that sum and then of j. */
typedef struct {
    short slope, level;
    int size; /* as stored: a multiple of SIZE_STEP */
} fockext_shape;

static inline __attribute__((always_inline)) int terms_through(int slope, int level)
{
    return slope == 2 ? (level + 2) / 2 * ((level + 4) / 2) / 2 : ((level + 3) * (level + 3) + 6) / 12;
}

static inline __attribute__((always_inline)) int place_of(int slope, int i, int j)
{
    return terms_through(slope, 2 * i + slope * j - 1) + (slope == 2 ? j : j / 2);
}

/* The slots of a parameter list. The a_kl follow in the order of fockext.h. */
enum { NO_SLOT = -1, Z_SLOT, E_SLOT, FIRST_A_SLOT, SLOTS = FIRST_A_SLOT + FOCKEXT_FREE_COUNT };

typedef struct {
    unsigned char degree, slots[FOCKEXT_MAX_ORDER]; /* the factors of its monomial */
    unsigned char size; /* stored with zeros up to a multiple of SIZE_STEP; the longest components come first */
} fockext_component;

/* A function of order k is w^k times a sum of polynomials, each multiplied by a monomial in the parameters. */
typedef struct {
    int k;
    fockext_shape shape;
    int count;
    const fockext_component *components;
    const double *coefficients;
    int first_slot, slot_count; /* the parameters that it takes */
    int offset;                 /* of its polynomial in fockext_wave.folded */
    int triplet;                /* the coefficient is cos(alpha) times the function, and its order is k + 2 */
} fockext_table;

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

typedef struct {
    int l;
    double profile[PROFILE_LENGTH];
} fockext_legendre_term;

typedef struct {
    double value;
    const char *exact; /* "p" or "p/q" */
} fockext_rational;

extern const fockext_table *const fockext_tables[2][FOCKEXT_MAX_ORDER + 1][FOCKEXT_MAX_ORDER / 2 + 1];
extern const fockext_atom_family fockext_atom_families[ATOM_FAMILIES];
extern const fockext_atom_data fockext_atoms[FOCKEXT_MAX_ATOM];

/* The kind of a wave is also its mark of validity, which zeroed or failed storage lacks. */
enum { SERIES_KIND = 1, EXPONENTIAL_KIND, JASTROW_KIND, ATOM_KIND };

/* The last order of the function that the tables hold: Psi, or a triplet's Psi/(r1^2 - r2^2). */
static inline int last_order(const fockext_wave *wave) { return wave->order - 2 * wave->triplet; }

typedef enum { PSI, LOCAL_ENERGY, LOG_DERIVATIVES, VGL, PARAMETER_DERIVATIVES } fockext_method;
enum { MAX_OUTPUTS = SLOTS > 10 ? SLOTS : 10 }; /* of any method, for one point */

typedef enum { DILOG, COMPLEX_DILOG, CLAUSEN, PSI20_CLOSED, LEGENDRE_PROFILE, LEGENDRE_VALUE } fockext_special;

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

typedef struct {
    void (*fold)(const fockext_table *, const double *weights, double *folded);
    /* The inputs are alpha and theta. With no folded polynomial, the table's parameters follow them. */
    void (*at_angles)(const fockext_table *, const double *folded, int64_t n, const fockext_input *, fockext_output);
    void (*special)(fockext_special, const fockext_legendre_term *, int64_t n, const fockext_input *,
                    const fockext_output *);
    void (*wave)(const fockext_wave *, fockext_method, int64_t n, const fockext_input *, const fockext_output *);
    /* The derivative of a Jastrow exponent, from that of its folded tables; with none, with respect to the cutoff. */
    void (*variation)(const fockext_wave *, const double *varied, int64_t n, const fockext_input *, fockext_output);
    /* Of a Jastrow factor of order 2, and only in the kernels for one point. */
    double (*usual_vgl)(const fockext_wave *, const double *positions, double *gradient, double *laplacian);
    /* The derivatives are for the first electron of each pair, or for both. */
    void (*core_triples)(const fockext_core_form *, fockext_triples *, int electrons);
    void (*core_distances)(const fockext_core_form *, int divided, int64_t n, const fockext_input *,
                           const fockext_output *);
} fockext_kernels;

/* GCC for Windows does not align the stack for wide vectors, so there it gets none. */
#if defined(__x86_64__) && (!defined(_WIN32) || defined(__clang__))
#define WIDE_X86
#endif

extern const fockext_kernels fockext_portable, fockext_portable_point, fockext_fma_point;
extern const fockext_kernels fockext_avx512, fockext_avx2, fockext_neon;

/* On Arm the second is NEON. */
enum { PORTABLE_ISA, FUSED_ISA, AVX512_ISA };
const char *fockext_isa_name(int isa);
int fockext_supported_isa(void);
const fockext_kernels *fockext_kernels_for(int64_t points);

/* Sums the components for given parameters, or their derivative with respect to the slot `varied`. */
void fockext_fold(const fockext_table *table, const double parameters[SLOTS], int varied, double *folded);

void fockext_fill_nan(int64_t n, fockext_output out);
void fockext_table_strided(const fockext_table *table, int64_t n, const fockext_input *in, fockext_output out);
void fockext_coefficient_strided(const fockext_wave *wave, int k, int p, int64_t n, const fockext_input *in,
                                 fockext_output out);
void fockext_wave_strided(const fockext_wave *wave, fockext_method method, int64_t n, const fockext_input *in,
                          const fockext_output *out);
void fockext_complex_dilog_strided(int64_t n, const fockext_input *in, fockext_output out);
void fockext_profiles_strided(const fockext_legendre_term *terms, int64_t n, const fockext_input *in,
                              fockext_output out);
void fockext_legendre_strided(const fockext_legendre_term *term, int64_t n, const fockext_input *in,
                              fockext_output out);
void fockext_remainder_strided(const fockext_strided *functions, int count, int64_t n, const fockext_input *in,
                               fockext_output out);

const fockext_rational *fockext_tau_entry(int i, int l, int n);

#endif
