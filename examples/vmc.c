/* All-electron variational Monte Carlo for lithium, with one-electron moves, without and with the core factor.
 *
 *     fockext export-c fockext-c && cc -O2 -I fockext-c fockext-c/fockext_[a-z]*.c examples/vmc.c -lm -o vmc && ./vmc
 *
 * The host is a determinant of Slater-type orbitals, times one- and two-body terms. Electrons 0 and 1 have spin up.
 * Each run fits linear parameters for the least variance, with the same effort:
 *     host     the host alone
 *     fitted   the short way: multiply in the factor with fockext's parameters, and fit only the host's
 *     free     fit the factor's too, which is all that the lines with `frees_core` are for */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fockext.h"

enum { N = 3, POWERS = 4, HOST_TERMS = 3 * POWERS, TERMS = HOST_TERMS + FOCKEXT_CORE_TERMS, BLOCKS = 100 };

/* The 1s orbital is exp(-Z r + SCREENING r^2/(1 + r)), and the 2s is that times (1 - NODE r) exp(NODE r). */
static const double Z = 3, SCREENING = 0.6, NODE = 1.8;

typedef struct {
    double value, gradient[N][3], laplacian;
} term; /* of ln Psi */

typedef struct {
    double x[N][3], parameters[TERMS];
    const double *core; /* or NULL */
    int frees_core;
    uint64_t seed;
} walker;

/* A 64-bit linear congruential generator, of which the high bits are used. */
static double uniform(walker *w)
{
    w->seed = w->seed * 6364136223846793005u + 1442695040888963407u;
    return (double)(w->seed >> 11) * 0x1p-53;
}

static double dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

/* Of electron i from electron j, or from the nucleus if j is i. */
static double distance(const walker *w, int i, int j, double d[3])
{
    for (int k = 0; k < 3; k++) d[k] = w->x[i][k] - (j == i ? 0 : w->x[j][k]);
    return sqrt(dot(d, d, 3));
}

static void add_radial(term *t, const walker *w, int i, int j, double value, double slope, double curvature)
{
    double d[3];
    const double r = distance(w, i, j, d);
    t->value += value;
    t->laplacian += (j == i ? 1 : 2) * (curvature + 2 * slope / r);
    for (int k = 0; k < 3; k++) t->gradient[i][k] += slope * d[k] / r, t->gradient[j][k] -= (j != i) * slope * d[k] / r;
}

/* Sets the host's ln Psi and its derivative by each parameter, and returns the potential. */
static double host(const walker *w, term *total, term terms[HOST_TERMS])
{
    double d[3], potential = 0;
    const double up[] = {distance(w, 0, 0, d), distance(w, 1, 1, d)};
    const double determinant = (1 - NODE * up[0]) * exp(NODE * up[0]) - (1 - NODE * up[1]) * exp(NODE * up[1]);
    memset(terms, 0, HOST_TERMS * sizeof *terms);
    *total = (term){log(fabs(determinant)), {{0}}, 0};
    for (int i = 0; i < 2; i++) {
        const double scale = (i ? 1 : -1) * NODE * NODE * exp(NODE * up[i]) / determinant, slope = scale * up[i];
        add_radial(total, w, i, i, 0, slope, scale * (1 + NODE * up[i]) - slope * slope);
    }
    for (int i = 0; i < N; i++) {
        for (int j = 0; j <= i; j++) {
            const double r = distance(w, i, j, d), t = 1 / (1 + r), x = r * t, cusp = i == 1 ? 0.25 : 0.5;
            term *family = terms + POWERS * (j == i ? 0 : i);
            potential += (j == i ? -Z : 1) / r;
            if (j == i)
                add_radial(total, w, i, j, (SCREENING * x - Z) * r, SCREENING * (1 - t * t) - Z,
                           2 * SCREENING * t * t * t);
            else add_radial(total, w, i, j, cusp * x, cusp * t * t, -2 * cusp * t * t * t);
            double lower = 1; /* x^(n - 2) */
            for (int n = 2; n < 2 + POWERS; n++, lower *= x)
                add_radial(family + n - 2, w, i, j, lower * x * x, n * lower * x * t * t,
                           n * lower * t * t * t * ((n - 1) * t - 2 * x));
        }
    }
    for (int n = 0; n < HOST_TERMS; n++) {
        total->value += w->parameters[n] * terms[n].value, total->laplacian += w->parameters[n] * terms[n].laplacian;
        for (int k = 0; k < 3 * N; k++)
            total->gradient[k / 3][k % 3] += w->parameters[n] * terms[n].gradient[k / 3][k % 3];
    }
    return potential;
}

/* The part of ln Psi that changes with electron e. */
static double log_psi(const walker *w, int e)
{
    term total, terms[HOST_TERMS];
    double exponent = 0;
    host(w, &total, terms);
    if (w->core) fockext_core_electron_vgl(w->core, 1, N, *w->x, e, w->x[e], &exponent, NULL, NULL);
    return total.value + exponent;
}

static void sweep(walker *w)
{
    for (int e = 0; e < N; e++) {
        const double step = uniform(w) < 0.5 ? 0.7 : 4; /* for the core, or for the valence shell */
        walker trial = *w;
        for (int k = 0; k < 3; k++) trial.x[e][k] += step * (uniform(w) - 0.5);
        if (uniform(w) < exp(2 * (log_psi(&trial, e) - log_psi(w, e)))) memcpy(w->x, trial.x, sizeof w->x);
    }
}

/* With `slopes`, also its derivative by each parameter. */
static double local_energy(const walker *w, double *slopes)
{
    term total, terms[HOST_TERMS];
    double values[FOCKEXT_CORE_TERMS], gradients[FOCKEXT_CORE_TERMS][3 * N] = {{0}},
                                                                         laplacians[FOCKEXT_CORE_TERMS][N] = {{0}};
    double drift[3 * N], energy = host(w, &total, terms);
    if (w->core) fockext_core_vgl(w->core, 1, N, *w->x, values, *gradients, *laplacians);
    for (int k = 0; k < 3 * N; k++) drift[k] = total.gradient[k / 3][k % 3] + gradients[0][k];
    /* The factor's Laplacians hold the square of its own gradient already. */
    energy -= (total.laplacian + dot(drift, drift, 3 * N) - dot(*gradients, *gradients, 3 * N)) / 2;
    for (int e = 0; e < N; e++) energy -= laplacians[0][e] / 2;
    if (!slopes) return energy;
    if (w->frees_core) fockext_core_parameter_vgl(w->core, 1, N, *w->x, values, *gradients, *laplacians);
    memset(slopes, 0, TERMS * sizeof *slopes);
    for (int n = 0; n < (w->frees_core ? TERMS : HOST_TERMS); n++) {
        const int own = n - HOST_TERMS;
        slopes[n] = own < 0 ? -terms[n].laplacian / 2 : -dot(drift, gradients[own], 3 * N);
        for (int e = 0; e < N; e++)
            slopes[n] -= own < 0 ? dot(drift + 3 * e, terms[n].gradient[e], 3) : laplacians[own][e] / 2;
    }
    return energy;
}

/* A Gauss-Newton step on the variance. The last unknown is the mean, and the last column the right-hand side. */
static void improve(walker *w, int samples)
{
    double normal[TERMS + 1][TERMS + 2] = {{0}}, row[TERMS + 2], mean = 0;
    for (int n = 1; n <= samples; n++) {
        sweep(w), sweep(w);
        const double energy = local_energy(w, row);
        mean += (energy - mean) / n;
        const double weight = 1 / (1 + (energy - mean) * (energy - mean)); /* against the pole at the node */
        row[TERMS] = 1, row[TERMS + 1] = -energy;
        for (int i = 0; i <= TERMS; i++)
            for (int j = 0; j < TERMS + 2; j++) normal[i][j] += weight * row[i] * row[j];
    }
    for (int i = 0; i < TERMS; i++) normal[i][i] += 0.01; /* so that what the samples do not decide stays small */
    for (int i = 0; i <= TERMS; i++)
        for (int other = 0; other <= TERMS; other++)
            for (int j = TERMS + 1; other != i && j >= i; j--)
                normal[other][j] -= normal[other][i] / normal[i][i] * normal[i][j];
    for (int i = 0; i < TERMS; i++) w->parameters[i] += normal[i][TERMS + 1] / normal[i][i];
}

static void print_mean(const char *label, const double blocks[BLOCKS])
{
    double mean = 0, square = 0;
    for (int b = 0; b < BLOCKS; b++) mean += blocks[b] / BLOCKS;
    for (int b = 0; b < BLOCKS; b++) square += (blocks[b] - mean) * (blocks[b] - mean);
    printf(" %s %.5f +- %.5f", label, mean, sqrt(square / BLOCKS / (BLOCKS - 1)));
}

static void run(const char *name, double *core, int frees_core, int sweeps)
{
    walker w = {{{0.3, 0, 0}, {0, 3, 0}, {0, 0, 0.4}}, {0}, core, frees_core, 1};
    double energies[BLOCKS] = {0}, variances[BLOCKS] = {0};
    if (frees_core) fockext_core_get_parameters(core, FOCKEXT_CORE_TERMS, w.parameters + HOST_TERMS);
    for (int step = 0; step < 4; step++) {
        improve(&w, 20000);
        if (frees_core) fockext_core_set_parameters(core, FOCKEXT_CORE_TERMS, w.parameters + HOST_TERMS);
    }
    for (int b = 0; b < BLOCKS; b++) {
        for (int n = 1; n <= sweeps; n++) {
            sweep(&w);
            const double miss = local_energy(&w, NULL) - energies[b];
            energies[b] += miss / n, variances[b] += miss * miss * (n - 1) / n / sweeps;
        }
    }
    printf("%s:", name), print_mean("energy", energies), print_mean("variance", variances), puts("");
}

int main(void)
{
    const double origin[3] = {0};
    const int64_t size = fockext_core_size(1);
    double *core = malloc(size * sizeof *core);
    const int status = fockext_core_init_fitted(core, size, 1, &Z, origin, 2, 1, 0, NULL);
    if (status == FOCKEXT_OK) run("host", NULL, 0, 2000), run("fitted", core, 0, 2000), run("free", core, 1, 2000);
    else fprintf(stderr, "%s\n", fockext_status_message(status));
    free(core);
    return status;
}
