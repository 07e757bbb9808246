/* Reads an exact state from a file, and samples it by Metropolis's method. Its local energy is flat.
 *
 *     fockext atom 4He -n "2 3P" --save he.fock && fockext export-c fockext-c
 *     cc -O2 -I fockext-c fockext-c/fockext_[a-z]*.c examples/sample_state.c -lm -o sample_state
 *     ./sample_state he.fock
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "fockext.h"

enum { WALKERS = 200, WARM_UP = 1000, STEPS = 2000 };

static double uniform(void)
{
    static uint64_t seed = 1;
    seed = seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(seed >> 11) * 0x1p-53;
}

/* The whole file, in memory from malloc; or null. */
static void *read_file(const char *path, long *bytes)
{
    FILE *file = fopen(path, "rb");
    void *data = NULL;
    if (!file) return NULL;
    if (!fseek(file, 0, SEEK_END) && (*bytes = ftell(file)) > 0 && !fseek(file, 0, SEEK_SET) && (data = malloc(*bytes)))
        *bytes = (long)fread(data, 1, *bytes, file);
    fclose(file);
    return data;
}

/* Moves one electron, by a step of any size from 0.3 to 10 bohr, which suits the inner and the outer one. */
static void move(const fockext_wave *wave, double x[6], double *psi, int electron)
{
    const double size = 0.3 * pow(33, uniform());
    double moved[6];
    for (int i = 0; i < 6; i++) moved[i] = x[i] + (i / 3 == electron) * size * (uniform() - 0.5);
    const double new_psi = fockext_psi_at(wave, moved);
    if (uniform() * *psi * *psi >= new_psi * new_psi) return;
    for (int i = 0; i < 6; i++) x[i] = moved[i];
    *psi = new_psi;
}

int main(int argc, char **argv)
{
    static fockext_wave wave;
    long bytes = 0;
    void *data = argc == 2 ? read_file(argv[1], &bytes) : NULL;
    if (!data) return fprintf(stderr, "give the path of a state's file\n"), 1;
    const int status = fockext_state_open(&wave, data, bytes);
    if (status != FOCKEXT_OK) return fprintf(stderr, "%s\n", fockext_status_message(status)), 1;

    double sum = 0, squares = 0, deviation = 0;
    for (int walker = 0; walker < WALKERS; walker++) { /* they are independent, so their scatter gives the error */
        double x[6], psi, r12 = 0;
        for (int i = 0; i < 6; i++) x[i] = 2 * uniform() - 1;
        psi = fockext_psi_at(&wave, x);
        for (int step = -WARM_UP; step < STEPS; step++) {
            move(&wave, x, &psi, step & 1);
            if (step >= 0) r12 += hypot(hypot(x[0] - x[3], x[1] - x[4]), x[2] - x[5]) / STEPS;
        }
        sum += r12, squares += r12 * r12, deviation += pow(fockext_local_energy_at(&wave, x) - wave.E, 2);
    }
    const double mean = sum / WALKERS, error = sqrt((squares / WALKERS - mean * mean) / (WALKERS - 1));
    printf("energy %.12f, from which the local energy deviates by %.1e\n", wave.E, sqrt(deviation / WALKERS));
    printf("r12 %.4f +- %.4f\n", mean, error);
    free(data); /* only once the wave is no longer used */
    return 0;
}
