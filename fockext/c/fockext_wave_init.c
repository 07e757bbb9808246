/* Constructors of wave functions, and the constants of the ions. */
#include "kernels/data/paths.h"

#define ATOM_CONSTANTS (2 + FOCKEXT_FREE_COUNT)

const char *fockext_status_message(int status)
{
    switch (status) {
    case FOCKEXT_OK: return "success";
    case FOCKEXT_BAD_POINTER: return "a required pointer is null, or to a core factor whose constructor failed";
    case FOCKEXT_BAD_PARAMETER: return "the parameters must be finite, and not so large that the terms overflow";
    case FOCKEXT_BAD_ORDER:
        return "the order must be from 1 (2 for a Jastrow factor, 3 for a triplet) to FOCKEXT_MAX_ORDER";
    case FOCKEXT_BAD_FORM: return "the form must be FOCKEXT_SERIES or FOCKEXT_EXPONENTIAL";
    case FOCKEXT_BAD_CUTOFF: return "the cutoff must be from 1e-100 to 1e100, and for a core factor from 1e-6 to 1e6";
    case FOCKEXT_BAD_CHARGE:
        return "Z must be positive; from 1 to FOCKEXT_MAX_ATOM for an atom, and to FOCKEXT_CORE_MAX_CHARGE for a core "
               "factor";
    case FOCKEXT_BAD_COUNT: return "a count, a size or an index does not fit the core factor";
    case FOCKEXT_BAD_NUCLEI: return "the nuclei must have finite positions, and no two may coincide";
    case FOCKEXT_BAD_CELL: return "the lattice must be finite and not singular";
    case FOCKEXT_SMALL_CELL: return "a cutoff must be at most half of the cell's smallest height";
    case FOCKEXT_NOT_FITTED: return "fitted parameters are for whole charges from 1 to FOCKEXT_CORE_MAX_FITTED";
    case FOCKEXT_FOREIGN_FILE: return "the data is not a fockext state, or this processor is not little-endian";
    case FOCKEXT_SHORT_FILE: return "the state's file is cut short";
    case FOCKEXT_DAMAGED_FILE: return "the state's file is damaged";
    case FOCKEXT_LATER_FILE: return "the state's file is of a later version; upgrade fockext";
    case FOCKEXT_UNALIGNED_FILE: return "the state's data must start at a multiple of 8 bytes";
    default: return "unknown status";
    }
}

/* Every constructor starts here, so a wave that fails is left invalid and gives NaN. */
static int clear(fockext_wave *wave)
{
    if (wave) memset(wave, 0, sizeof *wave);
    return wave != NULL;
}

static int fold_series(fockext_wave *wave, int kind, double Z, double E, const double *a, int order)
{
    double parameters[SLOTS] = {Z, E};
    if (a)
        memcpy(parameters + FIRST_A_SLOT, a,
               (wave->triplet ? FOCKEXT_TRIPLET_FREE_COUNT : FOCKEXT_FREE_COUNT) * sizeof *a);
    if (!all_finite(parameters, SLOTS)) return FOCKEXT_BAD_PARAMETER;
    for (int k = 0; k <= order - 2 * wave->triplet; k++) {
        for (int p = 0; p <= k / 2; p++) {
            const fockext_table *table = fockext_tables[wave->triplet][k][p];
            fockext_fold(table, parameters, NO_SLOT, wave->folded + table->offset);
            if (!all_finite(wave->folded + table->offset, table->shape.size)) return FOCKEXT_BAD_PARAMETER;
        }
    }
    wave->kind = kind;
    wave->order = order;
    wave->Z = Z;
    wave->E = E;
    memcpy(wave->a, parameters + FIRST_A_SLOT, sizeof wave->a);
    return FOCKEXT_OK;
}

static int expansion(fockext_wave *wave, int triplet, double Z, double E, const double *a, int order, int form)
{
    if (!clear(wave)) return FOCKEXT_BAD_POINTER;
    wave->triplet = triplet;
    if (order < 1 + 2 * triplet || order > FOCKEXT_MAX_ORDER) return FOCKEXT_BAD_ORDER;
    if (form != FOCKEXT_SERIES && form != FOCKEXT_EXPONENTIAL) return FOCKEXT_BAD_FORM;
    return fold_series(wave, form == FOCKEXT_SERIES ? SERIES_KIND : EXPONENTIAL_KIND, Z, E, a, order);
}

int fockext_expansion_init(fockext_wave *wave, double Z, double E, const double *a, int order, int form)
{
    return expansion(wave, 0, Z, E, a, order, form);
}

int fockext_triplet_init(fockext_wave *wave, double Z, double E, const double *a, int order, int form)
{
    return expansion(wave, 1, Z, E, a, order, form);
}

/* psi_20 - psi_10^2/2, where the tables of order 3 would be. */
static void fold_second_order(fockext_wave *wave)
{
    static const int places[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 6}}; /* of the products of 1, x and y */
    const double *linear = wave->folded + fockext_tables[0][1][0]->offset;
    double *term = wave->folded + fockext_tables[0][3][0]->offset;
    memcpy(term, wave->folded + fockext_tables[0][2][0]->offset, fockext_tables[0][2][0]->shape.size * sizeof *term);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) term[places[i][j]] -= linear[i] * linear[j] / 2;
}

int fockext_jastrow_init(fockext_wave *wave, double Z, double cutoff, int order, double E, const double *a)
{
    if (!clear(wave)) return FOCKEXT_BAD_POINTER;
    if (order < 2 || order > FOCKEXT_MAX_ORDER) return FOCKEXT_BAD_ORDER;
    if (!(cutoff >= 1e-100 && cutoff <= 1e100)) return FOCKEXT_BAD_CUTOFF;
    wave->cutoff = cutoff;
    const int status = fold_series(wave, JASTROW_KIND, Z, E, a, order);
    if (status == FOCKEXT_OK && order == 2) fold_second_order(wave);
    return status;
}

int fockext_atom_init(fockext_wave *wave, int Z)
{
    if (!clear(wave)) return FOCKEXT_BAD_POINTER;
    if (Z < 1 || Z > FOCKEXT_MAX_ATOM) return FOCKEXT_BAD_CHARGE;
    wave->kind = ATOM_KIND;
    wave->Z = Z;
    return fockext_default_parameters(Z, &wave->E, wave->a);
}

int fockext_atom_constants(int Z, double *values, double *uncertainties)
{
    if (!values) return FOCKEXT_BAD_POINTER;
    if (Z < 1 || Z > FOCKEXT_MAX_ATOM) return FOCKEXT_BAD_CHARGE;
    for (int i = 0; i < ATOM_CONSTANTS; i++) {
        values[i] = fockext_atoms[Z - 1].constants[i][0];
        if (uncertainties) uncertainties[i] = fockext_atoms[Z - 1].constants[i][1];
    }
    return FOCKEXT_OK;
}

/* A constant of dimension Z^power, over Z^power, is smooth in 1/Z: a cubic through the four nearest ions. */
static double interpolate_constant(double Z, int constant, int power)
{
    const double within = fmax(Z, 1);
    const int first = (int)fmin(fmax(floor(Z) - 1, 1), FOCKEXT_MAX_ATOM - 3);
    double sum = 0;
    for (int node = first; node < first + 4; node++) {
        double term = fockext_atoms[node - 1].constants[constant][0] * pow(Z / node, power);
        for (int other = first; other < first + 4; other++)
            if (other != node) term *= (1 / within - 1.0 / other) / (1.0 / node - 1.0 / other);
        sum += term;
    }
    return sum;
}

int fockext_default_parameters(double Z, double *E, double *a)
{
    if (!E || !a) return FOCKEXT_BAD_POINTER;
    if (!(Z > 0 && Z <= DBL_MAX)) return FOCKEXT_BAD_CHARGE;
    *E = interpolate_constant(Z, 0, 2);
    for (int i = 0; i < FOCKEXT_FREE_COUNT; i++) a[i] = interpolate_constant(Z, 2 + i, FREE_ORDERS[i]);
    return isfinite(*E) && all_finite(a, FOCKEXT_FREE_COUNT) ? FOCKEXT_OK : FOCKEXT_BAD_PARAMETER;
}
