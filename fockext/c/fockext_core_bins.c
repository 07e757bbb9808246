/* Sorts electrons into a grid of bins, so that a nucleus looks only at those around it.
 * The grid wraps around, in a molecule too. Far parts then share bins, which costs no memory and changes no result. */
#include "kernels/data/core_factor.h"

#define FARTHEST_BIN 1e15

/* The floor, whatever the rounding mode. It is monotonic beyond its range too. */
static inline int64_t bin_below(double x)
{
    const double within = x > -FARTHEST_BIN ? x < FARTHEST_BIN ? x : FARTHEST_BIN : -FARTHEST_BIN;
    const int64_t whole = (int64_t)within;
    return whole - (whole > within);
}

static inline int wrapped(int64_t bin, int count)
{
    if (bin >= -count && bin < 2 * count) return (int)bin + count * ((bin < 0) - (bin >= count));
    return (int)((bin % count + count) % count);
}

void fockext_core_grid(const core_state *core, const core_nucleus *nuclei, int64_t count, int64_t electrons,
                       fockext_grid *grid)
{
    const int64_t most = electrons < MOST_BINS ? electrons : MOST_BINS;
    double across[3], widths[3];
    for (int i = 0; i < 3; i++) {
        double low = INFINITY, high = -INFINITY;
        for (int64_t n = 0; n < count; n++) {
            const double x = nuclei[n].position[i];
            low = x < low ? x : low, high = x > high ? x : high;
        }
        across[i] = nuclei->cutoff * sqrt(dot(core->reciprocal[i], core->reciprocal[i]));
        widths[i] = fmin(fmax(core->periodic ? 1 / across[i] : (high - low) / nuclei->cutoff + 2, 1), 1e9);
        grid->counts[i] = (int)fmin(widths[i], (double)most);
    }
    for (int *n = grid->counts; (int64_t)n[0] * n[1] * n[2] > most;) {
        int *largest = n[0] >= n[1] && n[0] >= n[2] ? n : n[1] >= n[2] ? n + 1 : n + 2;
        *largest -= 1 + *largest / 8;
    }
    for (int i = 0; i < 3; i++) { /* a cell must hold the grid a whole number of times */
        const double scale = core->periodic ? grid->counts[i] * floor(widths[i] / grid->counts[i]) : 1 / nuclei->cutoff;
        for (int axis = 0; axis < 3; axis++) grid->across[i][axis] = scale * core->reciprocal[i][axis];
        grid->reach[i] = scale * across[i];
    }
}

void fockext_core_fill_bins(const fockext_grid *grid, const fockext_points *electrons, fockext_bins *bins)
{
    const int total = grid->counts[0] * grid->counts[1] * grid->counts[2];
    uint16_t own[SPAN];
    memset(bins->start, 0, (total + 1) * sizeof *bins->start);
    for (int e = 0; e < electrons->count; e++) {
        const double *x = electrons->positions + 3 * e;
        int bin = 0;
        for (int i = 0; i < 3; i++)
            bin = bin * grid->counts[i] + wrapped(bin_below(dot(grid->across[i], x)), grid->counts[i]);
        bins->start[own[e] = (uint16_t)bin]++;
    }
    for (int bin = 0; bin < total; bin++) bins->start[bin + 1] += bins->start[bin];
    for (int e = electrons->count - 1; e >= 0; e--) bins->order[--bins->start[own[e]]] = (uint16_t)e;
    memset(bins->order + electrons->count, 0, WIDEST_VECTOR * sizeof *bins->order);
}

/* A few at a time, which may overrun, since most runs are short and their lengths cannot be predicted. */
static inline int append(const fockext_bins *bins, int first, int last, uint16_t *chosen, int count)
{
    const int start = bins->start[first], length = bins->start[last] - start;
    int n = 0;
    do memcpy(chosen + count + n, bins->order + start + n, WIDEST_VECTOR * sizeof *chosen);
    while ((n += WIDEST_VECTOR) < length);
    return count + length;
}

int fockext_core_around(const fockext_grid *grid, const fockext_bins *bins, const double centre[3], uint16_t *chosen)
{
    const int *n = grid->counts;
    int first[3], length[3], count = 0;
    for (int i = 0; i < 3; i++) {
        const double place = dot(grid->across[i], centre);
        const int64_t low = bin_below(place - grid->reach[i]), covered = bin_below(place + grid->reach[i]) - low + 1;
        first[i] = covered < n[i] ? wrapped(low, n[i]) : 0, length[i] = covered < n[i] ? (int)covered : n[i];
    }
    for (int a = first[0]; a < first[0] + length[0]; a++) {
        for (int b = first[1]; b < first[1] + length[1]; b++) {
            const int row = ((a < n[0] ? a : a - n[0]) * n[1] + (b < n[1] ? b : b - n[1])) * n[2];
            const int end = first[2] + length[2];
            count = append(bins, row + first[2], row + (end < n[2] ? end : n[2]), chosen, count);
            if (end > n[2]) count = append(bins, row, row + end - n[2], chosen, count);
        }
    }
    return count;
}
