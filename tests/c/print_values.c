/* Prints what tests/same_values.py computes with NumPy. It is also valid C++. */
#include <stdio.h>

#include "fockext.h"

int main(void)
{
    static fockext_wave waves[3];
    const double positions[] = {0.125, 0.25, -0.125, -0.25, 0.0625, 0.375};
    double E, a[FOCKEXT_FREE_COUNT], out[19];
    if (fockext_default_parameters(2, &E, a) || fockext_expansion_init(&waves[0], 2, E, a, 8, FOCKEXT_EXPONENTIAL) ||
        fockext_jastrow_init(&waves[1], 2, 1, 4, E, a) || fockext_atom_init(&waves[2], 2))
        return 1;
    printf("%.17g %.17g\n", fockext_psi30(1.25, 1, 2, -3, 0.5), fockext_paper_tau(10, 1.25));
    printf("%.17g\n", fockext_local_energy(&waves[2], 0.25, 0.5, 0.375));
    for (int w = 0; w < 3; w++) {
        fockext_log_derivatives(&waves[w], 0.25, 0.5, 0.375, out);
        out[10] = fockext_vgl(&waves[w], positions, out + 11, out + 17);
        for (int i = 0; i < 19; i++) printf("%.17g\n", out[i]);
    }
    return 0;
}
