/* Which points are valid. Each function also moves its arguments into the domain, so that later steps are safe. */
#ifndef FOCKEXT_DOMAIN_H
#define FOCKEXT_DOMAIN_H

#include "vector.h"

#define LONGEST_DISTANCE 1e300 /* sums of distances must not overflow */

INLINE mask is_finite(vec x) { return magnitude(x) <= DBL_MAX; }

/* Single precision rounds pi up. */
INLINE mask accept_angle(vec *angle)
{
    const mask valid = (*angle >= -4 * DBL_EPSILON) & (*angle <= (double)(float)PI);
    *angle = clamp(*angle, splat(0), splat(PI));
    return valid;
}

INLINE vec acute_angle(vec angle) { return smaller(angle, (PI - angle) + PI_LOW); }

/* Sides that all fit in single precision may miss by its rounding, and others by that of double precision. */
INLINE mask accept_triangle(vec *r1, vec *r2, vec *r12)
{
    const bits beyond_single = (to_bits(*r1) | to_bits(*r2) | to_bits(*r12)) & ((UINT64_C(1) << 29) - 1);
    const mask in_range = (*r1 >= 0) & (*r2 >= 0) & (*r12 >= 0) & (*r1 <= LONGEST_DISTANCE) & (*r2 <= LONGEST_DISTANCE);
    *r1 = magnitude(or_zero(in_range, *r1));
    *r2 = magnitude(or_zero(in_range, *r2));
    const vec longest = *r1 + *r2, shortest = magnitude(*r1 - *r2);
    const mask single = from_bits(beyond_single | to_bits(splat(1))) == 1;
    const vec slack = longest * choose(single, splat(2 * FLT_EPSILON), splat(64 * DBL_EPSILON));
    const mask closes = (*r12 >= shortest - slack) & (*r12 <= longest + slack);
    *r12 = clamp(*r12, shortest, longest);
    return in_range & closes;
}

#endif
