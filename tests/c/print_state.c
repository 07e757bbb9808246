/* Prints what tests/same_values.py computes for the state in a file, from single calls, and again from batches. */
#include <stdio.h>
#include <stdlib.h>

#include "fockext.h"

enum { POINTS = 11 };

int main(int argc, char **argv)
{
    static fockext_wave opened, wave;
    enum { ROOM = 1 << 26 };
    void *data = malloc(ROOM);
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file || !data || fockext_state_open(&opened, data, (int64_t)fread(data, 1, ROOM, file))) return 1;
    wave = opened; /* a copy must serve */
    double x[POINTS][6], psi[POINTS], energy[POINTS], value[POINTS], gradient[POINTS][6], laplacian[POINTS][2];
    for (int n = 0; n < POINTS; n++)
        for (int i = 0; i < 6; i++) x[n][i] = ((5 * n + 3 * i * i + i) % 17 - 8.5) * (n + 1) * (n + 1) / 512;
    for (int batch = 0; batch < 2; batch++) {
        if (batch) {
            fockext_psi_at_batch(&wave, POINTS, &x[0][0], psi);
            fockext_local_energy_at_batch(&wave, POINTS, &x[0][0], energy);
            fockext_vgl_batch(&wave, POINTS, &x[0][0], value, &gradient[0][0], &laplacian[0][0]);
        }
        for (int n = 0; n < POINTS; n++) {
            if (!batch) {
                psi[n] = fockext_psi_at(&wave, x[n]), energy[n] = fockext_local_energy_at(&wave, x[n]);
                value[n] = fockext_vgl(&wave, x[n], gradient[n], laplacian[n]);
            }
            printf("%.17g %.17g %.17g\n", psi[n], energy[n], value[n]);
            for (int i = 0; i < 8; i++) printf("%.17g\n", i < 6 ? gradient[n][i] : laplacian[n][i - 6]);
        }
    }
    fclose(file), free(data);
    return 0;
}
