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
