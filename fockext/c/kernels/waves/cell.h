/* One point of a solved state's table. In the point's cell, each component is
 *
 *     f = sum over i + j <= CELL_DEGREE and n < CELL_RADII of c_ijn p^i q^j R_n,
 *
 * where p and q are P and Q scaled to run from -1 to 1 across the cell. R_n is the n-th power of rho, scaled likewise.
 * In the innermost shell the R_n are the Fock terms t^k (ln t)^p with k <= 5, where t is rho over the shell's radius.
 *
 * The input is (P, Q, rho), and the result is each f with, at depth 2, its first and second derivatives by those.
 * Each point has a cell of its own, so a register holds neighbouring n and not neighbouring points. Only the kernels
 * for a single point have this function. data/state_file.h has the layout of the c_ijn. */
#ifndef FOCKEXT_CELL_H
#define FOCKEXT_CELL_H

#include "../calculus/polynomial.h"

#if LANES == 1
/* The sums over p and q come first. They leave for each n a value and five Taylor coefficients, named as in a jet. */
static const int ANGULAR_PARTS[] = {VALUE, D1, D2, D11, D22, D12};
static const int WITH_ONE_RADIAL[] = {D3, D13, D23}; /* the first three, differentiated by rho */

INLINE int angular_part_count(int depth) { return depth ? COUNT(ANGULAR_PARTS) : 1; }

typedef struct {
    int number;          /* counting down from the interval that ends at 1 */
    double place, scale; /* from -1 to 1 across it, and the slope of that */
} interval;

/* The intervals are [3/4, 1], [1/2, 3/4], [1/4, 1/2], [1/8, 1/4] and so on, and the last reaches 0. */
INLINE interval find_interval(double x, int levels)
{
    const int halvings = 1023 - (int)(to_bits(magnitude(x)) >> 52); /* from the exponent: 1 for [1/2, 1) */
    const int number = x >= 0.75 || halvings < 0 ? 0 : halvings < levels ? halvings : levels - 1;
    const int is_last = number == levels - 1;
    const double scale = number < 2 ? 8 : 2 << (number - is_last); /* 2 over its width */
    const double scaled_centre = number < 2 ? 7 - 2 * number : is_last ? 1 : 3;
    return (interval){number, x * scale - scaled_centre, scale};
}

/* Horner's rule in p inside that in q, for a register of n. Each step also updates the Taylor coefficients: in
 * a `row_sums`, a is the value, b the slope and c half the curvature. So `by_p.b` is the mixed derivative. */
INLINE void sum_angles(const double *c, double p, double q, int depth, double *out)
{
    const run zero = {0}, x = p - zero, y = q - zero;
    row_sums plain = {zero, zero, zero}, by_p = plain, by_p_twice = plain;
    UNROLL for (int j = 0; j <= CELL_DEGREE; j++) {
        row_sums row = {zero, zero, zero};
        UNROLL for (int i = 0; i <= j; i++, c += CELL_RUN) {
            run next;
            memcpy(&next, c, sizeof next);
            TAYLOR_STEP(RUN_MUL_ADD, row, i, x, next, depth);
        }
        TAYLOR_STEP(RUN_MUL_ADD, plain, j, y, row.a, depth);
        if (depth && j >= 1) { TAYLOR_STEP(RUN_MUL_ADD, by_p, j - 1, y, row.b, 1); }
        if (depth && j >= 2) { TAYLOR_STEP(RUN_MUL_ADD, by_p_twice, j - 2, y, row.c, 0); }
    }
    const run parts[] = {plain.a, by_p.a, plain.b, by_p_twice.a, plain.c, by_p.b};
    EACH_OF(part, angular_part_count(depth)) memcpy(out + part * CELL_RADII, &parts[part], sizeof(run));
}

/* The sum of c_n z^n, with its first two Taylor coefficients. */
INLINE sums sum_powers(const double *c, double z, int depth)
{
    sums total = alike(0);
    EACH_OF(n, CELL_RADII) { TAYLOR_STEP(mul_add, total, n, z, c[CELL_RADII - 1 - n], depth); }
    return total;
}

/* The same for the Fock terms, which go by k and then by p. */
OUTLINE sums sum_fock_terms(const double *c, double t)
{
    const double log_t = logarithm(t);
    sums total = alike(0);
    double power = 1;
    for (int k = 0, n = 0; n < CELL_RADII; k++, power *= t) {
        double f = 0, by_log = 0, by_log_twice = 0; /* of the polynomial in ln t */
        for (int p = k / 2; p >= 0; p--) {
            by_log_twice = by_log_twice * log_t + 2 * by_log;
            by_log = by_log * log_t + f;
            f = f * log_t + c[n + p];
        }
        n += k / 2 + 1;
        total.a += power * f;
        total.b += power / t * (k * f + by_log);
        total.c += power / t / t * (k * (k - 1) * f + (2 * k - 1) * by_log + by_log_twice) / 2;
    }
    return total;
}

/* Leaves Taylor coefficients in the scaled variables. */
INLINE void sum_record(const double *c, const interval at[3], int depth, double *parts)
{
    double by_n[COUNT(ANGULAR_PARTS) * CELL_RADII];
    for (int n = 0; n < CELL_RADII; n += RUN_LENGTH) {
        const double *group = c + n / CELL_RUN * CELL_RUN * CELL_TERMS; /* CELL_RUN neighbouring n are interleaved */
        sum_angles(group + n % CELL_RUN, at[0].place, at[1].place, depth, by_n + n);
    }
    EACH_OF(part, angular_part_count(depth)) {
        const double *own = by_n + part * CELL_RADII;
        const sums total = at[2].number ? sum_powers(own, at[2].place, depth) : sum_fock_terms(own, at[2].place);
        parts[ANGULAR_PARTS[part]] = total.a;
        if (part < COUNT(WITH_ONE_RADIAL)) parts[WITH_ONE_RADIAL[part]] = total.b;
        if (part == 0) parts[D33] = total.c;
    }
}

/* From Taylor coefficients in the scaled variables, to derivatives by P, Q and rho. */
INLINE void to_derivatives(const interval at[3], double *parts)
{
    EACH_OF(i, 3) parts[D1 + i] *= at[i].scale, parts[D11 + i] *= 2;
    UNROLL for (int c = D11; c < JET_SIZE; c++) parts[c] *= at[FIRST_OF[c] - D1].scale * at[SECOND_OF[c] - D1].scale;
}

/* A bisection with no branch to mispredict. */
INLINE const state_shell *find_shell(const state_view *table, double rho)
{
    const state_shell *shell = table->shells;
    for (uint32_t count = table->header->shells, half; (half = count / 2); count -= half)
        shell += half * (shell[half].inner <= rho);
    return shell;
}

/* The innermost shell is number 0, and rho runs from 0 to 1 across it. Any other is number 1. */
INLINE interval radial_interval(const state_view *table, const state_shell *shell, double rho)
{
    const int is_outer = shell != table->shells;
    const double scale = (1 + is_outer) / (shell->outer - shell->inner);
    return (interval){is_outer, (rho - shell->inner) * scale - is_outer, scale};
}

/* Outside the table, and in a cell that it leaves out, all is 0. */
OUTLINE void find_in_cell(const state_view *table, const double place[3], int depth, cell_values *found)
{
    const state_shell *shell = find_shell(table, place[2]);
    const int levels = (int)shell->levels;
    const interval at[] = {find_interval(place[0], levels), find_interval(place[1], levels),
                           radial_interval(table, shell, place[2])};
    const int64_t stored = table->places[shell->first_cell + (uint32_t)(at[0].number * levels + at[1].number)];
    if (stored < 0 || !(place[2] < shell->outer)) {
        memset(found, 0, sizeof *found);
        return;
    }
    for (int a = 0; a < table->components; a++) {
        const double *record = table->records + (stored * table->components + a) * RECORD_SIZE;
        if (depth == 0) sum_record(record, at, 0, found->parts[a]);
        else sum_record(record, at, 2, found->parts[a]), to_derivatives(at, found->parts[a]);
        found->least[a] = depth ? record[CELL_SIZE] : 0;
    }
}
#else
#define find_in_cell NULL
#endif

#endif
