/* Evaluates one table at angles: the driver behind each psi_kp and most of the paper's pieces. */
#include "kernels/data/paths.h"

void fockext_fill_nan(int64_t n, fockext_output out)
{
    const double nan = NAN;
    for (int64_t i = 0; i < n; i++) memcpy(out.data + i * out.stride, &nan, sizeof nan);
}

static double monomial(const fockext_component *part, const double parameters[SLOTS], int skipped)
{
    double product = 1;
    for (int n = 0; n < part->degree; n++)
        if (n != skipped) product *= parameters[part->slots[n]];
    return product;
}

static inline void fold(const fockext_kernels *kernels, const fockext_table *table, const double parameters[SLOTS],
                        int varied, double *folded)
{
    double weights[MAX_COMPONENTS];
    for (int m = 0; m < table->count; m++) {
        const fockext_component *part = &table->components[m];
        weights[m] = varied == NO_SLOT ? monomial(part, parameters, -1) : 0;
        for (int n = 0; varied != NO_SLOT && n < part->degree; n++)
            if (part->slots[n] == varied) weights[m] += monomial(part, parameters, n);
    }
    kernels->fold(table, weights, folded);
}

void fockext_fold(const fockext_table *table, const double parameters[SLOTS], int varied, double *folded)
{
    fold(fockext_kernels_for(1), table, parameters, varied, folded);
}

/* Parameters that all the points share are folded once. */
void fockext_table_strided(const fockext_table *table, int64_t n, const fockext_input *in, fockext_output out)
{
    double parameters[SLOTS] = {0}, folded[MAX_TABLE_SIZE] __attribute__((aligned(64)));
    int shared = 1, finite = 1;
    if (n <= 0) return;
    for (int i = 0; i < table->slot_count; i++) {
        double *parameter = &parameters[table->first_slot + i];
        memcpy(parameter, in[2 + i].data, sizeof *parameter);
        shared &= n == 1 || in[2 + i].stride == 0;
        finite &= isfinite(*parameter) != 0;
    }
    if (shared && !finite) {
        fockext_fill_nan(n, out);
        return;
    }
    const fockext_kernels *kernels = fockext_kernels_for(n);
    if (shared) fold(kernels, table, parameters, NO_SLOT, folded);
    kernels->at_angles(table, shared ? folded : NULL, n, in, out);
}
