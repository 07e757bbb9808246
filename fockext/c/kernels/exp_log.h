/* The exponential and the logarithm of a block, in place, each within 2 ulp. */
#ifndef FOCKEXT_EXP_LOG_H
#define FOCKEXT_EXP_LOG_H

#include "block.h"

#define ROUNDER 0x1.8p52 /* adding it leaves the nearest integer in the low bits */

INLINE vec nearest_integer(vec x) { return (x + ROUNDER) - ROUNDER; }
INLINE vec power_of_two(vec n) { return from_bits(to_bits(n + (ROUNDER + 1023)) << 52); }

/* Replaces x by the f in exp(x) = 2^n (1 + f). */
INLINE void reduce_exponentials(vec *x, vec *n, double lowest)
{
    vec series[BLOCK];
    UNROLL EACH(v) {
        x[v] = smaller(splat(710), larger(splat(lowest), x[v]));
        n[v] = nearest_integer(x[v] * (1 / (LN2 + LN2_LOW)));
    }
    UNROLL EACH(v) x[v] = mul_add(n[v], splat(-LN2_LOW), mul_add(n[v], splat(-LN2), x[v]));
    BLOCK_SERIES(EXP_SERIES, x, series);
    UNROLL EACH(v) x[v] = mul_add(x[v] * x[v], series[v], x[v]);
}

STAGE void exponentials(vec *x)
{
    vec n[BLOCK];
    reduce_exponentials(x, n, -750);
    EACH(v) {
        const vec half = nearest_integer(0.5 * n[v]); /* two factors reach the subnormals and infinity */
        x[v] = (1 + x[v]) * power_of_two(half) * power_of_two(n[v] - half);
    }
}

/* exp(x) - 1, for x <= 0. */
STAGE void exponentials_less_one(vec *x)
{
    vec n[BLOCK];
    reduce_exponentials(x, n, -700);
    EACH(v) x[v] = mul_add(x[v], power_of_two(n[v]), power_of_two(n[v]) - 1);
}

/* For positive normal x = 2^n m, with m between sqrt(1/2) and sqrt(2): ln m = 2 atanh((m - 1)/(m + 1)). */
STAGE void logarithms(vec *x)
{
    vec n[BLOCK], square[BLOCK], series[BLOCK];
    UNROLL EACH(v) {
        const bits lowest = to_bits(splat(SQRT2 / 2)), shifted = to_bits(x[v]) + (to_bits(splat(1)) - lowest);
        const vec m = from_bits((shifted & ((UINT64_C(1) << 52) - 1)) + lowest);
        n[v] = from_bits((shifted >> 52) | to_bits(splat(0x1p52))) - (0x1p52 + 1023);
        x[v] = (m - 1) / (m + 1);
    }
    UNROLL EACH(v) square[v] = x[v] * x[v];
    BLOCK_SERIES(ATANH_SERIES, square, series);
    UNROLL EACH(v) {
        const vec tail = mul_add(x[v] * square[v], series[v], n[v] * LN2_LOW);
        x[v] = mul_add(n[v], splat(LN2), mul_add(splat(2), x[v], tail));
    }
}

#endif
