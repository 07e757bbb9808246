/* The components of a solved state, as jets in (r1, r2, r12). With a the longer radius and b the shorter, they are
 * tabulated in
 *
 *     P = (b + r12 - a)/(2a),    Q = (a + b - r12)/(2a),    rho^2 = w_0 (a^2 + b^2) + w_1 r12^2,
 *
 * in which they are analytic, coalescences included. */
#ifndef FOCKEXT_TABLE_H
#define FOCKEXT_TABLE_H

#include "../calculus/triangle.h"
#include "cell.h"

#define SMALLEST_TRIANGLE 1e-100 /* so that second derivatives do not overflow */

typedef struct {
    jet f[MOST_COMPONENTS];
    vec least[MOST_COMPONENTS]; /* the size below which a value is too inexact to divide by */
} components;

typedef struct {
    vec P, Q, rho, half; /* the last is 1/(2a) */
} table_point;

INLINE table_point table_point_of(const state_view *table, const triangle *t)
{
    const vec a = larger(t->side[0], t->side[1]), b = smaller(t->side[0], t->side[1]), beyond = t->side[2] - a;
    const vec half = 0.5 / larger(a, splat(SMALLEST_TRIANGLE));
    vec rho = t->r;
    if (table->weights[1] != 0) {
        const vec r = smaller(t->r, splat(FARTHEST_POSITION)), r12 = smaller(t->side[2], splat(FARTHEST_POSITION));
        rho = root(table->weights[0] * (r * r) + table->weights[1] * (r12 * r12));
    }
    return (table_point){(b + beyond) * half, (b - beyond) * half, larger(rho, splat(SMALLEST_TRIANGLE)), half};
}

/* The chain rule from (P, Q, rho) to (a, b, r12), and then to the electrons' own order. */
INLINE void to_sides(const state_view *table, const triangle *t, const table_point *at, jet *f)
{
    const vec half = at->half, by_rho = 1 / at->rho;
    const vec sides[] = {larger(t->side[0], t->side[1]), smaller(t->side[0], t->side[1]), t->side[2]};
    vec slopes[3][3] = {{-half * (1 + 2 * at->P), half * (1 - 2 * at->Q)}, {half, half}, {half, -half}};
    EACH_OF(i, 3) slopes[i][2] = table->weights[i / 2] * smaller(sides[i], splat(FARTHEST_POSITION)) * by_rho;

    const jet given = *f;
    const vec *d = given.d;
    const vec second[3][3] = {{d[D11], d[D12], d[D13]}, {d[D12], d[D22], d[D23]}, {d[D13], d[D23], d[D33]}};
    vec angular[3], mixed[3][3], *g = f->d;
    EACH_OF(i, 3) {
        angular[i] = mul_add(d[D1], slopes[i][0], d[D2] * slopes[i][1]);
        g[D1 + i] = mul_add(d[D3], slopes[i][2], angular[i]);
        EACH_OF(m, 3) mixed[i][m] = scalar_product(second[m], slopes[i]);
    }
    UNROLL for (int c = D11; c < JET_SIZE; c++) {
        const int i = FIRST_OF[c] - D1, j = SECOND_OF[c] - D1;
        const vec bend_of_rho = ((i == j) * table->weights[i / 2] - slopes[i][2] * slopes[j][2]) * by_rho;
        g[c] = mul_add(d[D3], bend_of_rho, scalar_product(mixed[i], slopes[j]));
    }
    /* P and Q bend only through their factor 1/a. */
    g[D11] -= 4 * half * angular[0], g[D12] -= 2 * half * angular[1], g[D13] -= 2 * half * angular[2];

    static const int exchanged[] = {D1, D11, D13}; /* each with the part after it */
    const mask swapped = t->side[1] > t->side[0];
    EACH_OF(n, 3) {
        const vec first = g[exchanged[n]], other = g[exchanged[n] + 1];
        g[exchanged[n]] = choose(swapped, other, first), g[exchanged[n] + 1] = choose(swapped, first, other);
    }
}

INLINE void look_up(const state_view *table, const triangle *t, components *found, int depth)
{
    const fockext_kernels *point = fockext_kernels_for(1);
    const table_point at = table_point_of(table, t);
    for (int lane = 0; lane < LANES; lane++) {
        const double place[] = {IN_LANE(at.P, lane), IN_LANE(at.Q, lane), IN_LANE(at.rho, lane)};
        cell_values own;
        point->state_cell(table, place, depth, &own);
        for (int a = 0; a < table->components; a++) {
            EACH_PART(c, depth) IN_LANE(found->f[a].d[c], lane) = own.parts[a][c];
            IN_LANE(found->least[a], lane) = own.least[a];
        }
    }
    for (int a = 0; depth && a < table->components; a++) to_sides(table, t, &at, &found->f[a]);
}

OUTLINE void look_up_values(const state_view *table, const triangle *t, components *found)
{
    look_up(table, t, found, 0);
}

OUTLINE void look_up_jets(const state_view *table, const triangle *t, components *found)
{
    look_up(table, t, found, 2);
}

#endif
