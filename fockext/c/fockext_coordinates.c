/* Between the distances (r1, r2, r12) and the hyperspherical coordinates (r, alpha, theta). */
#include "kernels/simd/domain.h"

void fockext_hyperspherical(double r1, double r2, double r12, double *r, double *alpha, double *theta)
{
    if (!accept_triangle(&r1, &r2, &r12)) {
        *r = *alpha = *theta = NAN;
        return;
    }
    *r = hypot(r1, r2);
    *alpha = *r > 0 ? 2 * atan2(r2, r1) : PI / 2;
    /* Kahan's half-angle formula, which is accurate for needles too. */
    const double outer = fmax(r1, r2), inner = fmin(r1, r2);
    const double opening = inner >= r12 ? r12 - (outer - inner) : inner - (outer - r12);
    const double closing = (outer - r12) + inner;
    const double sine = sqrt(fmax(opening, 0)) * sqrt((outer - inner) + r12);
    const double cosine = sqrt(fmax(closing, 0)) * sqrt(outer + (inner + r12));
    *theta = inner > 0 ? 2 * atan2(sine, cosine) : PI / 2;
}

void fockext_distances(double r, double alpha, double theta, double *r1, double *r2, double *r12)
{
    if (!(r >= 0 && r <= LONGEST_DISTANCE) || !accept_angle(&alpha) || !accept_angle(&theta)) {
        *r1 = *r2 = *r12 = NAN;
        return;
    }
    /* 1 - sin(alpha) cos(theta) would cancel near r12 = 0. */
    const double difference = SQRT2 * sin(((alpha - PI / 2) - PI_LOW / 2) / 2);
    *r1 = r * cos(alpha / 2);
    *r2 = r * sin(alpha / 2);
    *r12 = r * hypot(difference, sqrt(2 * sin(alpha)) * sin(theta / 2));
}
