/* The core factor from C, for periodic liquid water of growing size: the time of one move and of the whole factor. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "fockext.h"

enum { MOST = 80, REPEATS = 20 };
static const double SPACING = 5.87; /* bohr between molecules, at the density of water */

static double noise(double width) { return width * (rand() / (double)RAND_MAX + rand() / (double)RAND_MAX - 1); }

static double microseconds(clock_t start, int calls) { return 1e6 * (clock() - start) / CLOCKS_PER_SEC / calls; }

static void measure(const int cells[3])
{
    static double charges[3 * MOST], nuclei[3 * MOST][3], x[10 * MOST][3], gradient[10 * MOST][3], laplacian[10 * MOST];
    static const double atoms[3][3] = {{0, 0, 0}, {0, 1.43, 1.11}, {0, -1.43, 1.11}};
    const int molecules = cells[0] * cells[1] * cells[2], electrons = 10 * molecules;
    double lattice[9] = {0}, value, move = INFINITY, whole = INFINITY;
    for (int m = 0; m < molecules; m++) {
        const int cell[] = {m % cells[0], m / cells[0] % cells[1], m / cells[0] / cells[1]};
        for (int k = 0; k < 3; k++) {
            lattice[4 * k] = SPACING * cells[k];
            for (int a = 0; a < 3; a++)
                charges[3 * m + a] = a ? 1 : 8, nuclei[3 * m + a][k] = SPACING * cell[k] + atoms[a][k];
            for (int e = 0; e < 10; e++)
                x[e / 5 * 5 * molecules + 5 * m + e % 5][k] = SPACING * cell[k] + noise(e % 5 ? 2 : 0.3);
        }
    }
    const int64_t size = fockext_core_size(3 * molecules);
    double *core = malloc(size * sizeof *core);
    if (fockext_core_init(core, size, 3 * molecules, charges, *nuclei, electrons / 2, electrons / 2, 0, NULL, 1,
                          lattice))
        exit(1);
    for (int round = 0; round < REPEATS; round++) {
        clock_t start = clock();
        for (int e = 0; e < electrons; e++)
            fockext_core_electron_vgl(core, 1, electrons, *x, e, x[e], &value, *gradient, laplacian);
        move = fmin(move, microseconds(start, electrons));
        start = clock();
        fockext_core_vgl(core, 1, electrons, *x, &value, *gradient, laplacian);
        whole = fmin(whole, microseconds(start, 1));
    }
    printf("%2d waters: a move %5.1f us, the whole factor %6.0f us, %5.1f kB\n", molecules, move, whole, size * 8e-3);
    free(core);
}

void core_scaling(void)
{
    static const int sizes[][3] = {{2, 2, 2}, {2, 2, 5}, {2, 4, 5}, {4, 4, 5}};
    for (int i = 0; i < 4; i++) measure(sizes[i]);
    fflush(stdout);
}
