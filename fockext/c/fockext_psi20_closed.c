/* The dilogarithm form of psi_20, rearranged so that it is finite and accurate on the boundary.
 *
 * On the unit circle the four dilogarithms are Clausen functions. With the logarithms that diverge at the edges, they
 * pair up as K(alpha + beta) - K(alpha - beta), where K(p) = p ln tan(p/2) + Cl2(p) + Cl2(pi - p) is the integral of
 * p/sin(p). K is smooth at 0, and its divergence at pi is multiplied by cos(alpha), which then vanishes. */
#include "kernels/domain.h"

/* K(pi - rest), for a positive rest that has a small relative error. */
static double integral_of_p_over_sine(double rest)
{
    const double p = (PI - rest) + PI_LOW;
    if (p <= 0) return 0;
    if (rest < p) return -p * log(tan(rest / 2)) + fockext_clausen(rest) + fockext_clausen(p);
    return p * log(tan(p / 2)) + fockext_clausen(p) + fockext_clausen(PI - p);
}

double fockext_paper_psi20_closed(double alpha, double theta, double Z, double E)
{
    if (!accept_angle(&alpha) || !accept_angle(&theta) || !isfinite(Z) || !isfinite(E)) return NAN;
    /* The form is even about pi/2. No double equals pi/2, so the offset is positive. */
    const double offset = fabs((alpha - PI / 2) - PI_LOW / 2), x = sin(offset), y = sin(alpha);
    const double gap = x * x / (1 + y), half_sine = sin(theta / 2), half_cosine = cos(theta / 2);
    const double xi = sqrt(gap + 2 * y * half_sine * half_sine), eta = sqrt(gap + 2 * y * half_cosine * half_cosine);
    const double varsigma = sqrt(1 + y), gamma = xi * eta;
    const double below = 2 * atan2(xi, eta), above = 2 * atan2(eta, xi); /* pi/2 - beta and pi/2 + beta */

    const double sum = x + varsigma * xi;
    const double paired = integral_of_p_over_sine(offset + below) - integral_of_p_over_sine(offset + above);
    const double logarithms = x * log(sum * sum / ((1 + y) * (gamma + x))) - 2 * y * cos(theta) * log(varsigma + xi);
    const double linear = (logarithms + y - 4 * varsigma * xi + (x * paired + 2 * gamma * above) / PI) / 6;
    return (1 - 2 * E) / 12 + Z * (linear + Z * (y / 2 + 1.0 / 3));
}
