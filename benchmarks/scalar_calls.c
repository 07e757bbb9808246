/* One point for each call, as a Monte Carlo code that moves one electron at a time would make them. */
#include "fockext.h"

void scalar_psi30(long n, const double *alpha, const double *theta, double *out)
{
    for (long i = 0; i < n; i++) out[i] = fockext_psi30(alpha[i], theta[i], 2, -2.9, 0.48);
}

void scalar_jastrow_vgl(long n, const double *positions, double *out)
{
    double E, a[FOCKEXT_FREE_COUNT], gradient[6], laplacian[2];
    fockext_wave jastrow;
    fockext_default_parameters(2, &E, a);
    fockext_jastrow_init(&jastrow, 2, 10, 2, E, a);
    for (long i = 0; i < n; i++) out[i] = fockext_vgl(&jastrow, positions + 6 * i, gradient, laplacian);
}

/* One walker a call. `job` is 0 for the whole factor, 1 for a move of each electron, and 2 for the derivatives by the
 * parameters. */
void core_calls(const double *core, long job, long walkers, long electrons, const double *x, double *value,
                double *gradient, double *laplacian)
{
    for (long w = 0; w < walkers; w++, x += 3 * electrons) {
        if (job == 0) fockext_core_vgl(core, 1, electrons, x, value, gradient, laplacian);
        if (job == 2) fockext_core_parameter_vgl(core, 1, electrons, x, value, gradient, laplacian);
        for (long e = 0; job == 1 && e < electrons; e++)
            fockext_core_electron_vgl(core, 1, electrons, x, e, x + 3 * e, value, gradient, laplacian);
    }
}
