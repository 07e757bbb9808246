/* The dilogarithm, within 4 ulp (of the modulus, for a complex value).
 * Li2(z) = u - u^2/4 + u^3 S(u^2) with u = -ln(1 - z) converges for |u| < 2 pi. It is used for |u| up to
 * about 2.5, which is further than usual, because reflection and inversion cancel where |Li2| is small. */
#include "kernels/vector.h"

static double real_series(double u) { return u + u * u * (u * SERIES(DILOG_SERIES, u * u) - 0.25); }

double fockext_dilog(double x)
{
    if (!isfinite(x) || x > 1) return NAN;
    if (x == 0) return x;
    if (x == 1) return ZETA2;
    if (x > 0.75) {
        const double log_x = log(x);
        return ZETA2 + (ZETA2_LOW - log_x * log1p(-x) - real_series(-log_x));
    }
    if (x >= -4) return real_series(-log1p(-x));
    const double log_x = log(-x);
    return -(0.5 * log_x * log_x + (ZETA2 + (ZETA2_LOW + real_series(-log1p(-1 / x)))));
}

typedef struct {
    double re, im;
} pair;

static pair times(pair a, pair b) { return (pair){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }

/* -ln(1 - z). */
static pair series_variable(pair z)
{
    const double excess = z.re * (z.re - 2) + z.im * z.im; /* |1 - z|^2 - 1 */
    return (pair){excess > -0.5 ? -0.5 * log1p(excess) : -log(hypot(1 - z.re, z.im)), atan2(z.im, 1 - z.re)};
}

static pair complex_series(pair u)
{
    const pair square = {(u.re - u.im) * (u.re + u.im), 2 * u.re * u.im};
    pair sum = {0, 0};
    for (int n = COUNT(DILOG_SERIES) - 1; n >= 0; n--) {
        sum = times(sum, square);
        sum.re += DILOG_SERIES[n];
    }
    sum = times(sum, u);
    sum.re -= 0.25;
    sum = times(sum, square);
    return (pair){u.re + sum.re, u.im + sum.im};
}

/* Li2(z) = pi^2/6 - ln(z) ln(1 - z) - Li2(1 - z). */
static pair by_reflection(pair z)
{
    const pair minus_log = series_variable((pair){1 - z.re, -z.im});
    const pair product = times(minus_log, series_variable(z)), other = complex_series(minus_log);
    return (pair){ZETA2 + (ZETA2_LOW - product.re - other.re), -product.im - other.im};
}

/* Li2(z) = -pi^2/6 - ln^2(-z)/2 - Li2(1/z). */
static pair by_inversion(pair z)
{
    const double half_size = hypot(z.re / 2, z.im / 2); /* the modulus itself can overflow */
    const double log_size = half_size < DBL_MAX / 2 ? log(2 * half_size) : log(half_size) + (LN2 + LN2_LOW);
    const double angle = atan2(-z.im, -z.re);
    const pair inverse = {z.re / half_size / half_size / 4, -z.im / half_size / half_size / 4};
    const pair other = complex_series(series_variable(inverse));
    const double half_square = 0.5 * (log_size - angle) * (log_size + angle);
    return (pair){-(half_square + (ZETA2 + (ZETA2_LOW + other.re))), -log_size * angle - other.im};
}

static pair complex_dilog(pair z)
{
    if (!isfinite(z.re) || !isfinite(z.im)) return (pair){NAN, NAN};
    if (z.im == 0 && z.re <= 1) return (pair){fockext_dilog(z.re), z.im};
    if (z.im == 0) z.im = -0.0; /* the cut belongs to the lower half-plane */
    if (z.re < -4 || z.re > 12 || fabs(z.im) > 4) return by_inversion(z);
    const int near_cut = z.re > 1 + 0.25 * fabs(z.im) || (z.re > 0.75 && fabs(z.im) < 0.25);
    return near_cut ? by_reflection(z) : complex_series(series_variable(z));
}

void fockext_complex_dilog(double re, double im, double *result_re, double *result_im)
{
    const pair result = complex_dilog((pair){re, im});
    *result_re = result.re;
    *result_im = result.im;
}
