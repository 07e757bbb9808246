/* Clausen's function Cl2, within 4 ulp everywhere, its zeros included.
 * The argument is reduced to its distance from the nearest multiple of pi, with a small relative error. Around an even
 * multiple Cl2(t) = t (1 - ln|t| + t^2 S(t^2)); around an odd one Cl2(pi - t) = t (ln 2 - t^2 T(t^2)). */
#include "kernels/vector.h"

static double around_even(double t)
{
    return t == 0 ? t : t * ((1 - log(fabs(t))) + t * t * SERIES(CLAUSEN_SERIES, t * t));
}

/* The argument is t + low. */
static double around_odd(double t, double low)
{
    const double tail = LN2_LOW - t * t * SERIES(CLAUSEN_PI_SERIES, t * t);
    return t * LN2 + (t * tail + low * (LN2 + LN2_LOW - t * t / 8));
}

double fockext_clausen(double x)
{
    if (!isfinite(x)) return NAN;
    if (fabs(x) <= PI / 2) return around_even(x);
    if (fabs(x) <= 3 * PI / 2) return copysign(1, x) * around_odd(PI - fabs(x), PI_LOW);
    /* libm reduces any argument exactly. */
    const double sine = sin(x), cosine = cos(x);
    return cosine > 0 ? around_even(atan2(sine, cosine)) : around_odd(atan2(sine, -cosine), 0);
}
