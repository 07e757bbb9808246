/* Hyperspherical harmonics. */
#include "kernels/special/legendre.h"

#define MAX_HARMONIC_K 1024 /* beyond it the Gegenbauer factor could overflow */

static int valid_indices(int k, int l) { return k >= 0 && k <= MAX_HARMONIC_K && k % 2 == 0 && l >= 0 && l <= k / 2; }

double fockext_harmonic(int k, int l, double alpha, double theta)
{
    if (!valid_indices(k, l) || !accept_angle(&alpha) || !accept_angle(&theta)) return NAN;
    const double width = sin(alpha); /* its power comes in halves, lest it underflow before the large factor applies */
    const double radial =
        integer_power(width, l / 2) * gegenbauer(k / 2 - l, l + 1, cos(alpha)) * integer_power(width, l - l / 2);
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
