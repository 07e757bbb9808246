/* Single Legendre terms P_l(cos theta) sin(alpha)^l g(alpha); codegen/solve/profiles.py defines the form of g. */
#ifndef FOCKEXT_LEGENDRE_H
#define FOCKEXT_LEGENDRE_H

#include "../simd/domain.h"
#include "../simd/elementary.h"

/* The Gegenbauer polynomial C_n^(nu)(x). With nu = 1/2 it is Legendre's. */
INLINE vec gegenbauer(int n, double nu, vec x)
{
    vec previous = splat(0), current = splat(1);
    for (int m = 0; m < n; m++) {
        const vec next = (2 * (m + nu) * x * current - (m + 2 * nu - 1) * previous) / (double)(m + 1);
        previous = current;
        current = next;
    }
    return current;
}

INLINE vec legendre_profile(const fockext_legendre_term *term, vec alpha)
{
    const mask valid = accept_angle(&alpha);
    const vec acute = acute_angle(alpha), one_plus_cosine = 2 - versine_from_half(half_versine(acute));
    return or_nan(valid, SERIES(term->profile, acute - PROFILE_CENTRE) / integer_power(one_plus_cosine, term->l));
}

INLINE vec legendre_value(const fockext_legendre_term *term, vec alpha, vec theta)
{
    const vec profile = legendre_profile(term, alpha);
    accept_angle(&alpha);
    const mask valid = accept_angle(&theta);
    const vec legendre = gegenbauer(term->l, 0.5, sine((PI / 2 - theta) + PI_LOW / 2));
    return or_nan(valid, profile * integer_power(sine(acute_angle(alpha)), term->l) * legendre);
}

#endif
