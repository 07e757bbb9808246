/* Variational Monte Carlo for helium, with exp(-Z (r1 + r2) + r12/(2 + 2 b r12)) times the Fock Jastrow factor.
 *
 *     fockext export-c fockext-c && cc -O2 -I fockext-c fockext-c/fockext_[a-z]*.c examples/vmc.c -lm -o vmc && ./vmc
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "fockext.h"

#define STEPS (1 << 18)
#define WARM_UP 1000

static const double Z = 2, B = 0.15, CUTOFF = 1.0, STEP = 1.2;

/* A 64-bit linear congruential generator, of which the high bits are used. */
static double uniform(uint64_t *state)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (double)(*state >> 11) * 0x1p-53;
}

static double length(const double *v) { return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

/* Returns ln Psi, and sets the local energy. */
static double evaluate(const fockext_wave *factor, const double x[6], double *energy)
{
    double gradient[6], laplacian[2];
    const double exponent = fockext_vgl(factor, x, gradient, laplacian);
    const double apart[] = {x[0] - x[3], x[1] - x[4], x[2] - x[5]};
    const double r[] = {length(x), length(x + 3)}, r12 = length(apart);
    const double damping = 1 / (1 + B * r12), slope = damping * damping / 2;

    /* The host's poles at the nucleus cancel the potential's, so both are left out. */
    double sum = laplacian[0] + laplacian[1] + 4 * slope / r12 - 4 * B * slope * damping;
    for (int i = 0; i < 6; i++) {
        const double host = -Z * x[i] / r[i / 3] + (i < 3 ? slope : -slope) * apart[i % 3] / r12;
        sum += host * (host + 2 * gradient[i]);
    }
    *energy = -sum / 2 + 1 / r12;
    return -Z * (r[0] + r[1]) + r12 * damping / 2 + exponent;
}

/* Averages neighbours again and again, and keeps the largest error. It overwrites the series. */
static double blocking_error(double *series, int n, double mean)
{
    double largest = 0;
    for (; n >= 64; n /= 2) {
        double squares = 0;
        for (int i = 0; i < n; i++) squares += (series[i] - mean) * (series[i] - mean);
        largest = fmax(largest, sqrt(squares / n / (n - 1)));
        for (int i = 0; i < n / 2; i++) series[i] = (series[2 * i] + series[2 * i + 1]) / 2;
    }
    return largest;
}

int main(void)
{
    static double energies[STEPS];
    double E, a[FOCKEXT_FREE_COUNT];
    fockext_wave factor;
    int status = fockext_default_parameters(Z, &E, a);
    if (status == FOCKEXT_OK) status = fockext_jastrow_init(&factor, Z, CUTOFF, 2, E, a);
    if (status != FOCKEXT_OK) {
        fprintf(stderr, "%s\n", fockext_status_message(status));
        return 1;
    }

    uint64_t state = 1;
    double x[] = {0.5, 0, 0, 0, -0.5, 0}, energy, log_psi = evaluate(&factor, x, &energy), mean = 0;
    for (int step = -WARM_UP; step < STEPS; step++) {
        for (int electron = 0; electron < 2; electron++) {
            double moved[6], moved_energy;
            memcpy(moved, x, sizeof x);
            for (int axis = 0; axis < 3; axis++) moved[3 * electron + axis] += STEP * (uniform(&state) - 0.5);
            const double moved_log_psi = evaluate(&factor, moved, &moved_energy);
            if (uniform(&state) >= exp(2 * (moved_log_psi - log_psi))) continue;
            memcpy(x, moved, sizeof x);
            log_psi = moved_log_psi;
            energy = moved_energy;
        }
        if (step < 0) continue;
        energies[step] = energy;
        mean += energy / STEPS;
    }
    printf("fock: energy %.6f +- %.1e\n", mean, blocking_error(energies, STEPS, mean));
    return 0;
}
