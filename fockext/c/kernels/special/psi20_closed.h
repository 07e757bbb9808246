/* The dilogarithm form of psi_20, rearranged so that it is finite and accurate on the boundary.
 *
 * On the unit circle the four dilogarithms are Clausen functions. With the logarithms that diverge at the edges, they
 * pair up as K(alpha + beta) - K(alpha - beta), where K(p) = p ln tan(p/2) + Cl2(p) + Cl2(pi - p) is the integral of
 * p/sin(p). K is smooth at 0, and its divergence at pi is multiplied by cos(alpha), which then vanishes. */
#ifndef FOCKEXT_PSI20_CLOSED_H
#define FOCKEXT_PSI20_CLOSED_H

#include "clausen.h"

/* K(pi - rest), for a positive rest that has a small relative error. */
INLINE vec integral_of_p_over_sine(vec rest)
{
    const vec p = larger((PI - rest) + PI_LOW, splat(0x1p-100)), acute = smaller(p, rest);
    const vec log_tangent = logarithm(sine(0.5 * acute) / (1 - half_versine(acute)));
    return mul_add(choose(rest < p, -p, p), log_tangent, clausen_near_zero(acute) + clausen_near_pi(acute, splat(0)));
}

OUTLINE vec psi20_closed(vec alpha, vec theta, vec Z, vec E)
{
    const mask alpha_valid = accept_angle(&alpha),
               valid = alpha_valid & accept_angle(&theta) & is_finite(Z) & is_finite(E);
    /* The form is even about pi/2. No double equals pi/2, so the offset is positive. */
    const vec offset = magnitude((alpha - PI / 2) - PI_LOW / 2), x = sine(offset), y = sine(acute_angle(alpha));
    const vec gap = x * x / (1 + y), half_sine = sine(0.5 * theta), half_cosine = cosine(0.5 * theta);
    const vec xi = root(gap + 2 * y * half_sine * half_sine), eta = root(gap + 2 * y * half_cosine * half_cosine);
    const vec varsigma = root(1 + y), gamma = xi * eta,
              cos_theta = (half_cosine - half_sine) * (half_cosine + half_sine);
    const vec below = 2 * arctangent(xi, eta), above = 2 * arctangent(eta, xi); /* pi/2 - beta and pi/2 + beta */

    const vec sum = x + varsigma * xi;
    const vec paired = integral_of_p_over_sine(offset + below) - integral_of_p_over_sine(offset + above);
    const vec logarithms =
        x * logarithm(sum * sum / ((1 + y) * (gamma + x))) - 2 * y * cos_theta * logarithm(varsigma + xi);
    const vec linear = (logarithms + y - 4 * varsigma * xi + (x * paired + 2 * gamma * above) / PI) / 6;
    return or_nan(valid, (1 - 2 * E) / 12 + Z * (linear + Z * (y / 2 + 1.0 / 3)));
}

#endif
