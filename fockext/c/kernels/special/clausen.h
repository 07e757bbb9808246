/* Clausen's function Cl2, within 4 ulp everywhere, its zeros included.
 * The argument is reduced to its distance t from the nearest multiple of pi, with a small relative error. Around an
 * even multiple Cl2(t) = t (1 - ln|t| + t^2 S(t^2)); around an odd one Cl2(pi - t) = t (ln 2 - t^2 T(t^2)). */
#ifndef FOCKEXT_CLAUSEN_H
#define FOCKEXT_CLAUSEN_H

#include "../simd/domain.h"
#include "../simd/elementary.h"

#define LONGEST_REDUCTION 0x1p20 /* up to here, multiples of the leading PI_PIECES are exact */

INLINE vec clausen_near_zero(vec t)
{
    const vec shift = splat(-64); /* for the subnormals */
    const vec log_size = logarithm_of_parts(larger(magnitude(t) * 0x1p64, splat(DBL_MIN)), NULL, &shift);
    return t * mul_add(t * t, SERIES(CLAUSEN_SERIES, t * t), 1 - log_size);
}

/* Cl2(pi - t - low). */
INLINE vec clausen_near_pi(vec t, vec low)
{
    const vec tail = mul_add(-t * t, SERIES(CLAUSEN_PI_SERIES, t * t), splat(LN2_LOW));
    return mul_add(t, splat(LN2), mul_add(t, tail, low * (LN2 + LN2_LOW - t * t / 8)));
}

/* libm reduces any argument exactly. */
OUTLINE void reduce_large_arguments(vec x, vec *t, vec *half_turns)
{
    double xs[LANES], ts[LANES], turns[LANES];
    memcpy(xs, &x, sizeof xs), memcpy(ts, t, sizeof ts), memcpy(turns, half_turns, sizeof turns);
    for (int lane = 0; lane < LANES; lane++) {
        if (fabs(xs[lane]) <= LONGEST_REDUCTION) continue;
        const double across = sin(xs[lane]), along = cos(xs[lane]);
        turns[lane] = along < 0;
        ts[lane] = atan2(along < 0 ? -across : across, fabs(along));
    }
    memcpy(t, ts, sizeof ts), memcpy(half_turns, turns, sizeof turns);
}

/* Sets the number n of half turns and the rest t + low, in the lanes that are `distant`. */
INLINE void reduce_by_pi(mask distant, vec x, vec *n, vec *t, vec *low)
{
    vec rest = or_zero(x <= LONGEST_REDUCTION, x), turns = nearest_integer(rest * (1 / PI));
    vec lost = turns * -PI_PIECES[3];
    rest -= turns * PI_PIECES[0];
    UNROLL for (int i = 1; i < 3; i++) {
        const vec piece = turns * PI_PIECES[i], next = rest - piece;
        lost += (rest - next) - piece;
        rest = next;
    }
    vec sum = rest + lost;
    *low = choose(distant, lost + (rest - sum), *low);
    if (any(x > LONGEST_REDUCTION)) reduce_large_arguments(x, &sum, &turns);
    *n = choose(distant, turns, *n), *t = choose(distant, sum, *t);
}

INLINE vec clausen(vec given)
{
    const mask valid = is_finite(given);
    const vec x = or_zero(valid, magnitude(given));
    const mask distant = x > 3 * PI / 2;
    mask even = x <= PI / 2;
    vec n = choose(even, splat(0), splat(1)), t = choose(even, x, x - PI), low = splat(-PI_LOW);
    if (any(distant)) reduce_by_pi(distant, x, &n, &t, &low), even = nearest_integer(0.5 * n) == 0.5 * n;
    vec value = all(even) ? t : -clausen_near_pi(t, low);
    if (any(even)) value = choose(even, clausen_near_zero(t), value);
    return or_nan(valid, value * with_sign_of(splat(1), given));
}

#endif
