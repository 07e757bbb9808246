/* One point of a solved state's table: Psi, or a triplet's Phi, as a jet in (P, Q, r). data/waves.h has the layout.
 * Each point has a cell of its own, so the lanes take the powers of r, and only the single-point kernels have it. */
#ifndef FOCKEXT_CELL_H
#define FOCKEXT_CELL_H

#include "../calculus/polynomial.h"

#if LANES == 1
/* Which interval holds x, counting down from 1. Sets x to its place there, from -1 to 1. */
INLINE int halving_interval(double *x, int levels, double *scale)
{
    const int halvings = 1023 - (int)(to_bits(magnitude(*x)) >> 52);
    const int level = *x >= 0.75 ? 0 : halvings < levels ? halvings : levels - 1, last = level == levels - 1;
    *scale = level < 2 ? 8 : 2 << (level - last);
    *x = *x * *scale - (level < 2 ? 7 - 2 * level : last ? 1 : 3);
    return level;
}

/* The sums over P and Q for some powers of r, with their Taylor coefficients. */
INLINE void sum_angles(const double *c, double p, double q, int depth, double *out)
{
    const run zero = {0}, x = p - zero, y = q - zero;
    row_sums f = {zero, zero, zero}, fx = f, fxx = f;
    UNROLL for (int j = 0; j <= CELL_DEGREE; j++) {
        row_sums row = {zero, zero, zero};
        UNROLL for (int i = 0; i <= j; i++, c += CELL_RUN) {
            run next;
            memcpy(&next, c, sizeof next);
            TAYLOR_STEP(RUN_MUL_ADD, row, i, x, next, depth);
        }
        TAYLOR_STEP(RUN_MUL_ADD, f, j, y, row.a, depth);
        if (depth && j >= 1) { TAYLOR_STEP(RUN_MUL_ADD, fx, j - 1, y, row.b, 1); }
        if (depth && j >= 2) { TAYLOR_STEP(RUN_MUL_ADD, fxx, j - 2, y, row.c, 0); }
    }
    const run parts[] = {f.a, fx.a, f.b, fxx.a, f.c, fx.b};
    EACH_OF(n, 1 + 5 * depth / 2) memcpy(out + n * CELL_RADII, &parts[n], sizeof(run));
}

INLINE void sum_cell(const double *c, const double place[3], int depth, double *jet_parts)
{
    static const int plain[] = {VALUE, D1, D2, D11, D22, D12}, by_r[] = {D3, D13, D23};
    double radial[6 * CELL_RADII];
    for (int n = 0; n < CELL_RADII; n += RUN_LENGTH)
        sum_angles(c + n / CELL_RUN * CELL_RUN * CELL_TERMS + n % CELL_RUN, place[0], place[1], depth, radial + n);
    EACH_OF(part, 1 + 5 * depth / 2) {
        sums s = alike(0);
        EACH_OF(n, CELL_RADII) {
            TAYLOR_STEP(mul_add, s, n, place[2], radial[(part + 1) * CELL_RADII - 1 - n], depth);
        }
        jet_parts[plain[part]] = s.a;
        if (part < 3) jet_parts[by_r[part]] = s.b;
        if (part == 0) jet_parts[D33] = s.c;
    }
}

/* For r within the table. Returns the size below which the value is too inexact to divide by. */
OUTLINE double find_in_cell(const fockext_state *state, double P, double Q, double r, int depth, double *jet_parts)
{
    const fockext_shell *shell = state->shells;
    for (int count = (int)state->shell_count, half; (half = count / 2); count -= half)
        shell += half * (shell[half].inner <= r);
    const int levels = (int)shell->levels;
    double scales[] = {0, 0, shell->scale}, place[] = {P, Q, (r - shell->inner) * shell->scale - 1};
    const int row = halving_interval(&place[0], levels, &scales[0]);
    const int cell = (int)shell->first + row * levels + halving_interval(&place[1], levels, &scales[1]);
    const double *start = (const double *)state, *c = start + (ptrdiff_t)state->cells + (ptrdiff_t)cell * CELL_SIZE;
    if (depth == 0) {
        sum_cell(c, place, 0, jet_parts);
        return 0;
    }
    sum_cell(c, place, 2, jet_parts);
    EACH_OF(i, 3) jet_parts[D1 + i] *= scales[i], jet_parts[D11 + i] *= 2;
    UNROLL for (int n = D11; n < JET_SIZE; n++) jet_parts[n] *= scales[FIRST_OF[n] - D1] * scales[SECOND_OF[n] - D1];
    return start[(ptrdiff_t)state->floors + cell];
}
#else
#define find_in_cell NULL
#endif

#endif
