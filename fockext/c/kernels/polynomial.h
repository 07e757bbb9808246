/* Horner's rule in (x, y), with derivatives. Nearly all the time is spent here, so each shape that codegen uses is
 * compiled to straight code. */
#ifndef FOCKEXT_POLYNOMIAL_H
#define FOCKEXT_POLYNOMIAL_H

#include "jet.h"

#define CHAINS 12 /* independent sums at a time: enough to hide their latency, and few enough for 16 registers */

/* See fockext_shape. */
INLINE int terms_through(int slope, int level)
{
    return slope == 2 ? (level + 2) / 2 * ((level + 4) / 2) / 2 : ((level + 3) * (level + 3) + 6) / 12;
}

/* The coefficient of x^i y^j, which all lanes share unless they are `spread`. */
INLINE vec coefficient(const void *c, int spread, int slope, int i, int j)
{
    const int n = terms_through(slope, 2 * i + slope * j - 1) + (slope == 2 ? j : j / 2);
    return spread ? ((const vec *)c)[n] : splat(((const double *)c)[n]);
}

/* Step number `step` of Horner's rule, on a sum and its first `depth` Taylor coefficients. */
INLINE void horner_step(vec *sum, int step, vec x, vec next, int depth)
{
    UNROLL for (int n = 2; n >= 0; n--) {
        const vec lower = n ? sum[n - 1] : next;
        if (n <= depth && n <= step) sum[n] = n == step ? lower : mul_add(sum[n], x, lower);
    }
}

INLINE void add_shape(int slope, int level, const void *c, int spread, vec x, vec y, jet *sum, int depth)
{
    const int rows = level / slope + 1, band = CHAINS / (depth + 1);
    vec total[3][3]; /* by the order in x, then in y */
    memset(total, 0, sizeof total);
    UNROLL for (int low = (rows - 1) / band * band; low >= 0; low -= band) {
        vec row[CHAINS][3];
        memset(row, 0, sizeof row);
        UNROLL for (int i = (level - slope * low) / 2; i >= 0; i--) {
            UNROLL for (int j = low; j < low + band; j++) {
                const int room = level - slope * j - 2 * i;
                if (room >= 0) horner_step(row[j - low], room / 2, x, coefficient(c, spread, slope, i, j), depth);
            }
        }
        UNROLL for (int j = low + band - 1; j >= low; j--) {
            UNROLL for (int n = 0; n < 3; n++) {
                const int room = level - slope * j - 2 * n;
                if (n <= depth && room >= 0) horner_step(total[n], room / slope, y, row[j - low][n], depth - n);
            }
        }
    }
    vec *d = sum->d;
    d[VALUE] += total[0][0];
    if (depth >= 1) d[D1] += total[1][0], d[D2] += total[0][1];
    if (depth >= 2) {
        d[D11] = mul_add(splat(2), total[2][0], d[D11]);
        d[D22] = mul_add(splat(2), total[0][2], d[D22]);
        d[D12] += total[1][1];
    }
}

#define SHAPE_CASE(slope, level) \
    case 2 * (level) + (slope) - 2: add_shape(slope, level, c, spread, x, y, sum, depth); break;

#define POLYNOMIAL(name, shapes, is_spread, to_depth) \
    OUTLINE void name(fockext_shape shape, const void *c, vec x, vec y, jet *sum) \
    { \
        const int spread = is_spread, depth = to_depth; \
        switch (2 * shape.level + shape.slope - 2) { shapes(SHAPE_CASE) } \
    }

POLYNOMIAL(add_spread_value, UFUNC_SHAPES, 1, 0)
POLYNOMIAL(add_value, ALL_SHAPES, 0, 0)
POLYNOMIAL(add_gradient, WAVE_SHAPES, 0, 1)
POLYNOMIAL(add_hessian, WAVE_SHAPES, 0, 2)

/* Adds the polynomial to a jet whose first two variables are x and y. */
INLINE void add_polynomial(fockext_shape shape, const double *c, vec x, vec y, jet *sum, int depth)
{
    (depth == 0 ? add_value : depth == 1 ? add_gradient : add_hessian)(shape, c, x, y, sum);
}

#endif
