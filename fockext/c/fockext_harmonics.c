/* Hyperspherical harmonics, and the single Legendre terms that are built on them. */
#include "kernels/domain.h"

#define MAX_HARMONIC_K 1024 /* beyond it the Gegenbauer factor could overflow */

static int valid_indices(int k, int l) { return k >= 0 && k <= MAX_HARMONIC_K && k % 2 == 0 && l >= 0 && l <= k / 2; }

/* The Gegenbauer polynomial C_n^(nu)(x). With nu = 1/2 it is Legendre's. */
static double gegenbauer(int n, double nu, double x)
{
    double previous = 0, current = 1;
    for (int m = 0; m < n; m++) {
        const double next = (2 * (m + nu) * x * current - (m + 2 * nu - 1) * previous) / (m + 1);
        previous = current;
        current = next;
    }
    return current;
}

static double integer_power(double base, int exponent)
{
    double result = exponent & 1 ? base : 1;
    while (exponent >>= 1) {
        base *= base;
        if (exponent & 1) result *= base;
    }
    return result;
}

double fockext_harmonic(int k, int l, double alpha, double theta)
{
    if (!valid_indices(k, l) || !accept_angle(&alpha) || !accept_angle(&theta)) return NAN;
    const double sine = sin(alpha); /* its power comes in halves, lest it underflow before the large factor applies */
    const double radial =
        integer_power(sine, l / 2) * gegenbauer(k / 2 - l, l + 1, cos(alpha)) * integer_power(sine, l - l / 2);
    return radial * gegenbauer(l, 0.5, cos(theta));
}

double fockext_harmonic_norm(int k, int l)
{
    if (!valid_indices(k, l)) return NAN;
    const double n = k / 2 - l;
    double square = (2.0 * l + 1) * (k + 2) / (2 * PI * PI * PI * (n + 2 * l + 1));
    for (int i = 1; i <= l; i++) square *= 4.0 * i * i / ((n + 2 * i - 1) * (n + 2 * i));
    return sqrt(square);
}

static double fold_angle(double alpha) { return alpha > PI / 2 ? (PI - alpha) + PI_LOW : alpha; }

/* The factor g(alpha) in P_l(cos theta) sin(alpha)^l g(alpha); codegen/solve/profiles.py defines the form. */
double fockext_legendre_profile(const fockext_legendre_term *term, double alpha)
{
    if (!accept_angle(&alpha)) return NAN;
    const double folded = fold_angle(alpha);
    return SERIES(term->profile, folded - PROFILE_CENTRE) / integer_power(1 + cos(folded), term->l);
}

/* The whole term, with sin(a)/(1 + cos(a)) = tan(a/2). */
double fockext_legendre_value(const fockext_legendre_term *term, double alpha, double theta)
{
    if (!accept_angle(&alpha) || !accept_angle(&theta)) return NAN;
    const double folded = fold_angle(alpha), profile = SERIES(term->profile, folded - PROFILE_CENTRE);
    if (term->l == 0) return profile;
    return profile * integer_power(tan(folded / 2), term->l) * gegenbauer(term->l, 0.5, cos(theta));
}
