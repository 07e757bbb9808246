/* Evaluates one table at angles: the driver behind each psi_kp and most of the paper's pieces. */
#include "kernels/internal.h"

void fockext_fill_nan(int64_t n, fockext_output out)
{
    const double nan = NAN;
    for (int64_t i = 0; i < n; i++) memcpy(out.data + i * out.stride, &nan, sizeof nan);
}

/* Parameters that all the points share are folded once. */
void fockext_table_strided(const fockext_table *table, int64_t n, const fockext_input *in, fockext_output out)
{
    double parameters[SLOTS] = {0}, folded[MAX_TABLE_SIZE];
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
    if (shared) fockext_fold(table, parameters, NO_SLOT, folded);
    fockext_kernels_for(n)->at_angles(table, shared ? folded : NULL, n, in, out);
}

void fockext_table_batch(const fockext_table *table, int64_t n, const double *alpha, const double *theta,
                         const double *parameters, double *out)
{
    fockext_input in[2 + SLOTS] = {{(const char *)alpha, sizeof(double)}, {(const char *)theta, sizeof(double)}};
    for (int i = 0; i < table->slot_count; i++) in[2 + i].data = (const char *)&parameters[i];
    fockext_table_strided(table, n, in, (fockext_output){(char *)out, sizeof(double)});
}

double fockext_table_value(const fockext_table *table, double alpha, double theta, const double *parameters)
{
    double value;
    fockext_table_batch(table, 1, &alpha, &theta, parameters, &value);
    return value;
}
