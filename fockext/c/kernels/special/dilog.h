/* The dilogarithm, within 4 ulp (of the modulus, for a complex value).
 * Li2(z) = u - u^2/4 + u^3 S(u^2) with u = -ln(1 - z) converges for |u| < 2 pi. It is used for |u| up to about 2.5,
 * which is further than usual, because the two ways to get there cancel where |Li2| is small:
 *     reflection   Li2(z) = pi^2/6 - ln(z) ln(1 - z) - Li2(1 - z)
 *     inversion    Li2(z) = -pi^2/6 - ln^2(-z)/2 - Li2(1/z)
 * A lane takes two logarithms and one series; the region chooses their arguments. */
#ifndef FOCKEXT_DILOG_H
#define FOCKEXT_DILOG_H

#include "../simd/domain.h"
#include "../simd/elementary.h"

INLINE vec real_dilog(vec given)
{
    const mask valid = (given >= -DBL_MAX) & (given <= 1);
    const vec x = or_zero(valid, given);
    const mask reflected = x > 0.75, inverted = x < -4;
    vec near = choose(reflected, 1 - x, x);
    if (any(inverted)) near = choose(inverted, 1 / (x - or_zero(x > -2, splat(2))), near); /* never 1/0 */
    const vec u = -logarithm_of_one_plus(-near);
    const vec series = mul_add(u * u, mul_add(u, SERIES(REAL_DILOG_SERIES, u * u), splat(-0.25)), u);
    if (!any(reflected | inverted)) return or_nan(valid, with_sign_of(series, x));
    const vec other = logarithm(larger(or_zero(reflected, splat(1)) - x, splat(DBL_MIN)));
    const vec reflection = ZETA2 + (mul_add(u, other, splat(ZETA2_LOW)) - series);
    const vec inversion = -mul_add(0.5 * other, other, ZETA2 + (ZETA2_LOW + series));
    return or_nan(valid, with_sign_of(choose(reflected, reflection, choose(inverted, inversion, series)), x));
}

typedef struct {
    vec re, im;
} pair;

INLINE pair times(pair a, pair b)
{
    return (pair){mul_add(a.re, b.re, -(a.im * b.im)), mul_add(a.re, b.im, a.im * b.re)};
}

INLINE pair choose_pair(mask m, pair yes, pair no)
{
    return (pair){choose(m, yes.re, no.re), choose(m, yes.im, no.im)};
}

/* -ln(1 - z), for a moderate z away from 1. */
INLINE pair series_variable(pair z)
{
    const vec rest = 1 - z.re, excess = mul_add(z.re, z.re - 2, z.im * z.im); /* |1 - z|^2 - 1 */
    const mask small = excess < -0.5;
    const vec square = choose(small, mul_add(rest, rest, z.im * z.im), 1 + excess);
    const vec low = choose(small, splat(0), excess - (square - 1));
    return (pair){-0.5 * logarithm_of_parts(square, &low, NULL), arctangent(z.im, rest)};
}

INLINE pair complex_series(pair u)
{
    const pair square = {(u.re - u.im) * (u.re + u.im), 2 * u.re * u.im};
    pair sum = {splat(DILOG_SERIES[COUNT(DILOG_SERIES) - 1]), splat(0)};
    UNROLL for (int n = COUNT(DILOG_SERIES) - 2; n >= 0; n--)
        sum = (pair){mul_add(sum.re, square.re, mul_add(-sum.im, square.im, splat(DILOG_SERIES[n]))),
            times(sum, square).im};
    sum = times(sum, u);
    sum = times((pair){sum.re - 0.25, sum.im}, square);
    return (pair){u.re + sum.re, u.im + sum.im};
}

OUTLINE pair complex_dilog(pair given)
{
    const mask valid = is_finite(given.re) & is_finite(given.im), real = given.im == 0;
    /* The cut belongs to the lower half-plane. */
    const pair z = {or_zero(valid, given.re), choose(valid & (given.im != 0), given.im, splat(-0.0))};
    const vec height = magnitude(z.im);
    const mask inverted = (z.re < -4) | (z.re > 12) | (height > 4);
    const mask reflected = (z.re > 1 + 0.25 * height) | ((z.re > 0.75) & (height < 0.25));

    /* The second logarithm is of 1 - z or -z, scaled so that its square is in range. */
    pair far = {choose(inverted, -z.re, 1 - z.re), -z.im};
    const vec size = larger(magnitude(far.re), height);
    const vec shift = choose(size > 0x1p400, splat(600), or_zero(size < 0x1p-400, splat(-600)));
    const vec scale = power_of_two(-shift);
    far = (pair){choose(size == 0, splat(1), far.re * scale), far.im * scale};
    const vec square = mul_add(far.re, far.re, far.im * far.im), twice_shift = 2 * shift;
    const pair other = {0.5 * logarithm_of_parts(square, NULL, &twice_shift), arctangent(far.im, far.re)};

    const vec inverse = or_zero(inverted, scale) / square;
    const pair near = choose_pair(reflected, (pair){1 - z.re, -z.im}, z);
    const pair u = series_variable(choose_pair(inverted, (pair){-far.re * inverse, far.im * inverse}, near));
    const pair series = complex_series(u), product = times(u, other);
    const pair reflection = {ZETA2 + (ZETA2_LOW + product.re - series.re), product.im - series.im};
    const pair inversion = {-mul_add(0.5 * (other.re - other.im), other.re + other.im, ZETA2 + (ZETA2_LOW + series.re)),
                            -mul_add(other.re, other.im, series.im)};
    pair result = choose_pair(inverted, inversion, choose_pair(reflected, reflection, series));
    if (any(real))
        result = choose_pair(real & (z.re <= 1), (pair){real_dilog(smaller(z.re, splat(1))), given.im}, result);
    return (pair){or_nan(valid, result.re), or_nan(valid, result.im)};
}

#endif
