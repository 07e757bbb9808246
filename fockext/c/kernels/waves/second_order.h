/* The terms of ln Psi of order 2 under a damping, which both Jastrow factors are built on. */
#ifndef FOCKEXT_SECOND_ORDER_H
#define FOCKEXT_SECOND_ORDER_H

#include "../calculus/polynomial.h"
#include "../calculus/triangle.h"

/* The cutoff function (1 - q)^3 (1 + 3q) of q = (r/cutoff)^2, with its derivatives by q.
 * It is 1 - O(r^4) at the origin, so it has no cusp, and it ends with two vanishing derivatives. */
INLINE curve cutoff_function(vec q)
{
    const vec rest = 1 - q;
    return (curve){{rest * rest * (rest * mul_add(q, splat(3), splat(1))), -12 * q * (rest * rest),
                    rest * mul_add(q, splat(36), splat(-12))}};
}

/* w^2 (T a + L (a ln r + b)), as a jet in the distances. T and L are the polynomials of r^2 and r^2 ln r, as jets in
 * (x, y). a and b are curves in ln r, and b may be null. */
INLINE void second_order_term(const triangle *t, vec log_r, const jet *T, const jet *L, curve a, const curve *b,
                              jet *result, int depth)
{
    curve with_log = {{a.d[0] * log_r, mul_add(a.d[1], log_r, a.d[0]), mul_add(a.d[2], log_r, 2 * a.d[1])}};
    chart_derivatives g;
    vec *d = g.at_fixed_w.d;
    UNROLL for (int n = 0; n < 3; n++)
        if (b) with_log.d[n] += b->d[n];
    EACH_PART(c, depth) {
        const int plane = WITHOUT_THIRD[c], order = ORDERS_OF[c][2];
        d[c] = mul_add(T->d[plane], a.d[order], L->d[plane] * with_log.d[order]);
    }
    if (depth > 0) {
        EACH_PART(c, 1) g.by_w[c] = 2 * d[c];
        g.by_w_twice = g.by_w[VALUE];
    }
    to_distances(t, &g, result, depth);
}

#endif
