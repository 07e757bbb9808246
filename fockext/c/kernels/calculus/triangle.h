/* The geometry of a point, and the chain rule from the chart to (r1, r2, r12). With r^2 = r1^2 + r2^2, s = r1 + r2 and
 * u = r12, the chart is
 *
 *     w = W_R r + W_S s + W_U u,    x = X_SCALE (u - XI_CENTRE r)/w,    y = Y_SCALE (s - VARSIGMA_CENTRE r)/w. */
#ifndef FOCKEXT_TRIANGLE_H
#define FOCKEXT_TRIANGLE_H

#include "../simd/domain.h"
#include "../simd/elementary.h"
#include "jet.h"

#define SHORTEST_DISTANCE 1e-290 /* anything less is a coalescence, so that 1/distance is finite */

typedef struct {
    mask valid;
    vec side[3];    /* r1, r2, r12 */
    vec inverse[3]; /* of each side, or 0 at a coalescence */
    vec cosine[2];  /* between an electron's radius and its direction away from the other; 0 if undefined */
    vec r, w, x, y;
    vec w_over_r, r_slope[2]; /* dr/dr1 and dr/dr2 */
    vec sums[FOCKEXT_MAX_ORDER + 1]; /* of polynomials, if they were found for a whole block */
} triangle;

/* The linear forms w, x w and y w of r, s = r1 + r2 and u = r12; codegen/solve/chart.py defines them. */
INLINE vec chart_w(vec r, vec s, vec u)
{
    return mul_add(r, splat(CHART_W_R), mul_add(s, splat(CHART_W_S), u * CHART_W_U));
}
INLINE vec chart_xw(vec r, vec u) { return CHART_X_SCALE * mul_add(r, splat(-CHART_XI_CENTRE), u); }
INLINE vec chart_yw(vec r, vec s) { return CHART_Y_SCALE * mul_add(r, splat(-CHART_VARSIGMA_CENTRE), s); }

/* The chart's variables, for sides of moderate size. */
INLINE void find_chart(triangle *t, const vec side[3], int depth)
{
    const vec s = side[0] + side[1];
    t->r = root(side[0] * side[0] + side[1] * side[1]); /* not fused, so that exchange changes no bit */
    t->w = chart_w(t->r, s, side[2]);
    const vec scale = 1 / t->w;
    t->x = chart_xw(t->r, side[2]) * scale;
    t->y = chart_yw(t->r, s) * scale;
    if (depth == 0) return;
    const vec inverse = 1 / t->r;
    t->w_over_r = t->w * inverse;
    UNROLL for (int i = 0; i < 2; i++) t->r_slope[i] = side[i] * inverse;
}

/* The same for any sides of a triangle. They are scaled first, so that no square overflows or vanishes.
 * The origin takes the shape of r1 = r2 and theta = pi/2. */
INLINE void describe(triangle *t, int depth)
{
    vec shape[3];
    UNROLL for (int i = 0; i < 3; i++) t->side[i] = or_zero(t->side[i] >= SHORTEST_DISTANCE, t->side[i]);
    const vec size = leading_bit(t->side[0] + t->side[1]);
    UNROLL for (int i = 0; i < 3; i++)
        shape[i] = choose(size == 0, splat(i < 2 ? 0.5 : SQRT2 / 2), t->side[i] * inverse_power(size));
    find_chart(t, shape, depth);
    t->r *= size;
    t->w *= size;
}

INLINE vec log_radius(const triangle *t) { return logarithm(larger(t->r, splat(SHORTEST_DISTANCE))); }

INLINE void find_inverses(triangle *t)
{
    UNROLL for (int i = 0; i < 3; i++)
        t->inverse[i] = or_zero(t->side[i] > 0, 1 / larger(t->side[i], splat(SHORTEST_DISTANCE)));
}

/* The law of cosines, arranged so that its one subtraction is exact when a side is short. */
INLINE void find_cosines(triangle *t)
{
    UNROLL for (int i = 0; i < 2; i++) {
        const vec own = t->side[i], opposite = t->side[1 - i], r12 = t->side[2];
        const vec by_short = choose(own < r12, t->inverse[i], t->inverse[2]);
        const vec by_long = choose(own < r12, t->inverse[2], t->inverse[i]);
        const vec twice = (larger(own, r12) - opposite) * by_short * (1 + opposite * by_long) +
            smaller(own, r12) * by_long;
        t->cosine[i] = clamp(0.5 * twice, splat(-1), splat(1));
    }
}

/* The cosines and electron i's gradient of u, from the vectors along the sides. The third points to the first
 * electron. */
INLINE void find_gradient(triangle *t, vec along[3][3], int i, const jet *u, vec gradient[3])
{
    const vec sign = i ? -t->inverse[2] : t->inverse[2];
    t->cosine[i] = splat(0);
    UNROLL for (int axis = 0; axis < 3; axis++) {
        const vec radial = along[i][axis] * t->inverse[i], apart = along[2][axis] * sign;
        t->cosine[i] = mul_add(radial, apart, t->cosine[i]);
        gradient[axis] = mul_add(u->d[D1 + i], radial, u->d[D3] * apart);
    }
}

/* The six-dimensional scalar product of two gradients with respect to (r1, r2, r12). */
INLINE vec gradient_product(const triangle *t, const vec *f, const vec *g)
{
    const vec cos1 = t->cosine[0], cos2 = t->cosine[1];
    const vec third = mul_add(cos1, g[0], mul_add(cos2, g[1], 2 * g[2]));
    return mul_add(f[0], mul_add(cos1, g[2], g[0]), mul_add(f[1], mul_add(cos2, g[2], g[1]), f[2] * third));
}

/* numerator/0, which is infinite unless the numerator is zero. */
INLINE vec pole(vec numerator)
{
    return choose(numerator > 0, splat(INFINITY), or_zero(numerator < 0, splat(-INFINITY)));
}

INLINE vec over_side(const triangle *t, int side, vec numerator)
{
    return choose(t->side[side] > 0, numerator * t->inverse[side], pole(numerator));
}

/* excess/side, where the excess of u's slope over its cusp vanishes with the side. Near to 0 Taylor's formula beats
 * the rounding. */
INLINE vec excess_limit(const triangle *t, int side, const jet *u)
{
    return side == 2 ? u->d[D33] : mul_add(u->d[D13 + side], t->cosine[side], u->d[D11 + side]);
}

INLINE vec excess_over_side(const triangle *t, int side, const jet *u, vec excess)
{
    const mask close = t->side[side] <= 0x1p-22 * smaller(t->r, splat(1));
    return choose(close, excess_limit(t, side, u), excess * t->inverse[side]);
}

enum { BY_W, BY_X, BY_Y, BY_LOG, CHART_VARIABLES };

/* The derivatives of ln w, x, y and ln r, times w, along a direction in which (r, s, u) change as given. */
INLINE void chart_slopes(const triangle *t, vec dr, double ds, double du, vec slopes[CHART_VARIABLES])
{
    slopes[BY_W] = chart_w(dr, splat(ds), splat(du));
    slopes[BY_X] = mul_add(-t->x, slopes[BY_W], chart_xw(dr, splat(du)));
    slopes[BY_Y] = mul_add(-t->y, slopes[BY_W], chart_yw(dr, splat(ds)));
    slopes[BY_LOG] = dr * t->w_over_r;
}

INLINE void chart_jacobian(const triangle *t, vec jacobian[3][CHART_VARIABLES])
{
    chart_slopes(t, t->r_slope[0], 1, 0, jacobian[0]);
    chart_slopes(t, t->r_slope[1], 1, 0, jacobian[1]);
    chart_slopes(t, splat(0), 0, 1, jacobian[2]);
}

/* With the slopes along one side; r does not change along the third. */
INLINE vec contract(const vec *a, const vec *slopes, int side)
{
    const vec sum = mul_add(a[BY_X], slopes[BY_X], mul_add(a[BY_Y], slopes[BY_Y], a[BY_W] * slopes[BY_W]));
    return side == 2 ? sum : mul_add(a[BY_LOG], slopes[BY_LOG], sum);
}

/* The derivatives of G(w, x, y, ln r), all divided by w^2, which keeps them finite at the origin. */
typedef struct {
    jet at_fixed_w; /* in (x, y, ln r) */
    vec by_w[D11];  /* w d/dw of its value and gradient */
    vec by_w_twice; /* w^2 d^2/dw^2 of its value */
} chart_derivatives;

INLINE void to_distances(const triangle *t, const chart_derivatives *g, jet *result, int depth)
{
    const vec *d = g->at_fixed_w.d;
    result->d[VALUE] = d[VALUE] * t->w * t->w;
    if (depth == 0) return;
    const vec first[] = {g->by_w[VALUE], d[D1], d[D2], d[D3]};
    const vec wx = g->by_w[D1] - d[D1], wy = g->by_w[D2] - d[D2], w_log = g->by_w[D3];
    const vec second[][CHART_VARIABLES] = {
        {g->by_w_twice, wx, wy, w_log},
        {wx, d[D11], d[D12], d[D13]},
        {wy, d[D12], d[D22], d[D23]},
        {w_log, d[D13], d[D23], d[D33] - d[D3]},
    };
    vec jacobian[3][CHART_VARIABLES], half[3][CHART_VARIABLES], along_r[CHART_VARIABLES];
    chart_jacobian(t, jacobian);
    UNROLL for (int i = 0; i < 3; i++) {
        result->d[D1 + i] = t->w * contract(first, jacobian[i], i);
        UNROLL for (int a = 0; a < CHART_VARIABLES; a++) half[i][a] = contract(second[a], jacobian[i], i);
    }
    UNROLL for (int c = D11; c < JET_SIZE; c++)
        result->d[c] = contract(half[FIRST_OF[c] - D1], jacobian[SECOND_OF[c] - D1], SECOND_OF[c] - D1);

    /* Of r, s and u, only r is curved in (r1, r2). */
    chart_slopes(t, splat(1), 0, 0, along_r);
    const vec curvature = t->w_over_r * contract(first, along_r, 0), n1 = t->r_slope[0], n2 = t->r_slope[1];
    result->d[D11] = mul_add(curvature, n2 * n2, result->d[D11]);
    result->d[D22] = mul_add(curvature, n1 * n1, result->d[D22]);
    result->d[D12] = mul_add(curvature, -n1 * n2, result->d[D12]);
}

#endif
