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
