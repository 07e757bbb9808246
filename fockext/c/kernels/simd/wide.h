/* Double-double arithmetic. The high part is the plain result, and the low part gathers its rounding errors, so a
 * formula comes out as if it had been evaluated with twice the digits. */
#ifndef FOCKEXT_WIDE_H
#define FOCKEXT_WIDE_H

#include "vector.h"

typedef struct {
    vec high, low;
} wide;

INLINE wide widen(vec x) { return (wide){x, splat(0)}; }
INLINE vec narrow(wide x) { return x.high + x.low; }

/* a b less its rounded value. Without a fused operation, each factor is split into halves as Dekker does. */
INLINE vec product_error(vec a, vec b, vec rounded)
{
    if (FUSED) return mul_add(a, b, -rounded);
    const vec scaled_a = a * 134217729.0, scaled_b = b * 134217729.0;
    const vec a_high = scaled_a - (scaled_a - a), b_high = scaled_b - (scaled_b - b);
    const vec a_low = a - a_high, b_low = b - b_high;
    return (((a_high * b_high - rounded) + a_high * b_low) + a_low * b_high) + a_low * b_low;
}

INLINE wide wide_sum(wide a, wide b)
{
    const vec sum = a.high + b.high, from_b = sum - a.high;
    return (wide){sum, a.low + (((a.high - (sum - from_b)) + (b.high - from_b)) + b.low)};
}

INLINE wide wide_product(wide a, wide b)
{
    const vec product = a.high * b.high;
    return (wide){product, mul_add(a.low, b.high, mul_add(a.high, b.low, product_error(a.high, b.high, product)))};
}

INLINE wide wide_inverse(wide x)
{
    const vec inverse = 1 / x.high;
    const wide one = wide_product(x, widen(inverse));
    return (wide){inverse, ((1 - one.high) - one.low) * inverse};
}

/* For a positive exponent. */
INLINE wide wide_power(wide base, int exponent)
{
    for (; exponent % 2 == 0; exponent /= 2) base = wide_product(base, base);
    wide result = base;
    while (exponent /= 2) {
        base = wide_product(base, base);
        if (exponent % 2) result = wide_product(result, base);
    }
    return result;
}

#endif
