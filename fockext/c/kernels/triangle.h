/* The geometry of a block of points, and the chain rule from the chart's variables to (r1, r2, r12). */
#ifndef FOCKEXT_TRIANGLE_H
#define FOCKEXT_TRIANGLE_H

#include "block.h"
#include "domain.h"
#include "jet.h"

#define SHORTEST_DISTANCE 1e-290 /* anything less is a coalescence, so that 1/distance is finite */

typedef struct {
    mask valid[BLOCK];
    vec side[3][BLOCK];    /* r1, r2, r12 */
    vec inverse[3][BLOCK]; /* of each side, or 0 at a coalescence */
    vec cosine[2][BLOCK];  /* between an electron's radius and its direction away from the other; 0 if undefined */
    vec r[BLOCK], log_r[BLOCK], w[BLOCK], x[BLOCK], y[BLOCK];
    vec w_over_r[BLOCK], r_slope[2][BLOCK]; /* dr/dr1 and dr/dr2 */
} triangles;

/* The linear forms w, x w and y w of r, s = r1 + r2 and u = r12; codegen/solve/chart.py defines them. */
INLINE vec chart_w(vec r, vec s, vec u)
{
    return mul_add(u, splat(CHART_W_U), mul_add(s, splat(CHART_W_S), r * CHART_W_R));
}
INLINE vec chart_xw(vec r, vec u) { return CHART_X_SCALE * mul_add(r, splat(-CHART_XI_CENTRE), u); }
INLINE vec chart_yw(vec r, vec s) { return CHART_Y_SCALE * mul_add(r, splat(-CHART_VARSIGMA_CENTRE), s); }

/* The sides are scaled to r1 + r2 = 1 first, so that no square overflows or vanishes.
 * The origin takes the shape of r1 = r2 and theta = pi/2. */
STAGE void describe(triangles *t, int depth)
{
    vec s[BLOCK], scale[BLOCK], shape[3][BLOCK], r[BLOCK], w[BLOCK];
    EACH(v) {
        t->valid[v] = accept_triangle(&t->side[0][v], &t->side[1][v], &t->side[2][v]);
        UNROLL for (int i = 0; i < 3; i++) t->side[i][v] = or_zero(t->side[i][v] >= SHORTEST_DISTANCE, t->side[i][v]);
        s[v] = t->side[0][v] + t->side[1][v];
    }
    EACH(v) scale[v] = 1 / larger(s[v], splat(SHORTEST_DISTANCE));
    EACH(v) {
        UNROLL for (int i = 0; i < 3; i++)
            shape[i][v] = choose(s[v] == 0, splat(i < 2 ? 0.5 : SQRT2 / 2), t->side[i][v] * scale[v]);
        r[v] = shape[0][v] * shape[0][v] + shape[1][v] * shape[1][v];
    }
    EACH(v) r[v] = root(r[v]);
    EACH(v) {
        w[v] = chart_w(r[v], shape[0][v] + shape[1][v], shape[2][v]);
        scale[v] = 1 / w[v];
    }
    EACH(v) {
        t->x[v] = chart_xw(r[v], shape[2][v]) * scale[v];
        t->y[v] = chart_yw(r[v], shape[0][v] + shape[1][v]) * scale[v];
        t->r[v] = r[v] * s[v];
        t->w[v] = w[v] * s[v];
    }
    if (depth == 0) return;
    EACH(v) {
        const vec inverse = 1 / r[v];
        t->w_over_r[v] = w[v] * inverse;
        t->r_slope[0][v] = shape[0][v] * inverse;
        t->r_slope[1][v] = shape[1][v] * inverse;
    }
}

STAGE void find_inverses(triangles *t)
{
    for (int i = 0; i < 3; i++)
        EACH(v) t->inverse[i][v] = or_zero(t->side[i][v] > 0, 1 / larger(t->side[i][v], splat(SHORTEST_DISTANCE)));
}

/* The law of cosines, arranged so that its one subtraction is exact when a side is short. */
STAGE void find_cosines(triangles *t)
{
    for (int i = 0; i < 2; i++) {
        EACH(v) {
            const vec own = t->side[i][v], opposite = t->side[1 - i][v], r12 = t->side[2][v];
            const vec by_short = choose(own < r12, t->inverse[i][v], t->inverse[2][v]);
            const vec by_long = choose(own < r12, t->inverse[2][v], t->inverse[i][v]);
            const vec twice =
                (larger(own, r12) - opposite) * by_short * (1 + opposite * by_long) + smaller(own, r12) * by_long;
            t->cosine[i][v] = clamp(0.5 * twice, splat(-1), splat(1));
        }
    }
}

/* The six-dimensional scalar product of two gradients with respect to (r1, r2, r12). */
INLINE vec gradient_product(const triangles *t, int v, const vec *f, const vec *g)
{
    const vec cos1 = t->cosine[0][v], cos2 = t->cosine[1][v];
    const vec third = mul_add(cos1, g[0], mul_add(cos2, g[1], 2 * g[2]));
    return mul_add(f[0], mul_add(cos1, g[2], g[0]), mul_add(f[1], mul_add(cos2, g[2], g[1]), f[2] * third));
}

/* numerator/side, which is infinite at a coalescence unless the numerator is zero. */
INLINE vec over_side(const triangles *t, int v, int side, vec numerator)
{
    const vec pole = choose(numerator > 0, splat(INFINITY), or_zero(numerator < 0, splat(-INFINITY)));
    return choose(t->side[side][v] > 0, numerator * t->inverse[side][v], pole);
}

enum { BY_W, BY_X, BY_Y, BY_LOG, CHART_VARIABLES };

/* The derivatives of ln w, x, y and ln r, times w, along a direction in which (r, s, u) change as given. */
INLINE void chart_slopes(const triangles *t, int v, vec dr, double ds, double du, vec slopes[CHART_VARIABLES])
{
    slopes[BY_W] = chart_w(dr, splat(ds), splat(du));
    slopes[BY_X] = mul_add(-t->x[v], slopes[BY_W], chart_xw(dr, splat(du)));
    slopes[BY_Y] = mul_add(-t->y[v], slopes[BY_W], chart_yw(dr, splat(ds)));
    slopes[BY_LOG] = dr * t->w_over_r[v];
}

INLINE void chart_jacobian(const triangles *t, int v, vec jacobian[3][CHART_VARIABLES])
{
    chart_slopes(t, v, t->r_slope[0][v], 1, 0, jacobian[0]);
    chart_slopes(t, v, t->r_slope[1][v], 1, 0, jacobian[1]);
    chart_slopes(t, v, splat(0), 0, 1, jacobian[2]);
}

INLINE vec contract(const vec *a, const vec *b)
{
    return mul_add(a[BY_W], b[BY_W], mul_add(a[BY_X], b[BY_X], mul_add(a[BY_Y], b[BY_Y], a[BY_LOG] * b[BY_LOG])));
}

/* The derivatives of G(w, x, y, ln r), all divided by w^2, which keeps them finite at the origin. */
typedef struct {
    jet at_fixed_w; /* in (x, y, ln r) */
    vec by_w[D11];  /* w d/dw of its value and gradient */
    vec by_w_twice; /* w^2 d^2/dw^2 of its value */
} chart_derivatives;

/* Sets the derivatives of `result`, not its value. */
STAGE void to_distances(const triangles *t, int v, const chart_derivatives *g, jet *result)
{
    const vec *d = g->at_fixed_w.d;
    const vec first[] = {g->by_w[VALUE], d[D1], d[D2], d[D3]};
    const vec wx = g->by_w[D1] - d[D1], wy = g->by_w[D2] - d[D2], w_log = g->by_w[D3];
    const vec second[][CHART_VARIABLES] = {
        {g->by_w_twice, wx, wy, w_log},
        {wx, d[D11], d[D12], d[D13]},
        {wy, d[D12], d[D22], d[D23]},
        {w_log, d[D13], d[D23], d[D33] - d[D3]},
    };
    vec jacobian[3][CHART_VARIABLES], half[3][CHART_VARIABLES], along_r[CHART_VARIABLES];
    chart_jacobian(t, v, jacobian);
    UNROLL for (int i = 0; i < 3; i++) {
        result->d[D1 + i] = t->w[v] * contract(first, jacobian[i]);
        UNROLL for (int a = 0; a < CHART_VARIABLES; a++) half[i][a] = contract(second[a], jacobian[i]);
    }
    UNROLL for (int c = D11; c < JET_SIZE; c++)
        result->d[c] = contract(half[FIRST_OF[c] - D1], jacobian[SECOND_OF[c] - D1]);

    /* Of r, s and u, only r is curved in (r1, r2). */
    chart_slopes(t, v, splat(1), 0, 0, along_r);
    const vec curvature = t->w_over_r[v] * contract(first, along_r), n1 = t->r_slope[0][v], n2 = t->r_slope[1][v];
    result->d[D11] = mul_add(curvature, n2 * n2, result->d[D11]);
    result->d[D22] = mul_add(curvature, n1 * n1, result->d[D22]);
    result->d[D12] = mul_add(curvature, -n1 * n2, result->d[D12]);
}

#endif
