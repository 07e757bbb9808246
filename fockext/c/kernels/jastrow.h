/* The Jastrow exponent U = f(q) (the terms of ln Psi from order 2), with q = (r/cutoff)^2.
 * f = (1 - q)^3 (1 + 3q) is 1 - O(r^4) at the origin, has no cusp, and ends with two vanishing derivatives. */
#ifndef FOCKEXT_JASTROW_H
#define FOCKEXT_JASTROW_H

#include "fock_sum.h"

INLINE vec cutoff_value(vec q) { return (1 - q) * (1 - q) * (1 - q) * (1 + 3 * q); }
INLINE vec cutoff_slope(vec q) { return -12 * q * (1 - q) * (1 - q); }
INLINE vec cutoff_curvature(vec q) { return -12 * (1 - q) * (1 - 3 * q); }

/* Sets r/cutoff, at most 1, and returns whether any point is inside. Points outside get w = 0, so nothing overflows. */
INLINE int confine(const fockext_wave *wave, triangles *t, vec *ratio)
{
    int found = 0;
    EACH(v) {
        const mask inside = t->r[v] < wave->cutoff;
        ratio[v] = smaller(t->r[v], splat(wave->cutoff)) / wave->cutoff;
        t->w[v] = or_zero(inside, t->w[v]);
        found |= any(inside);
    }
    return found;
}

INLINE void jastrow_exponent(const fockext_wave *wave, triangles *t, jet *result, int depth)
{
    vec ratio[BLOCK];
    jet sum[BLOCK];
    terms all;
    EACH(v) jet_clear(result[v].d, depth);
    if (!confine(wave, t, ratio)) return;
    if (depth == 0) fock_values(wave, t, &all, sum);
    else fock_jets(wave, t, sum);
    const double inverse = 1 / wave->cutoff;
    EACH(v) {
        const vec q = ratio[v] * ratio[v];
        jet cutoff;
        jet_clear(cutoff.d, depth);
        cutoff.d[VALUE] = cutoff_value(q);
        if (depth > 0) {
            const vec slope = cutoff_slope(q), curvature = cutoff_curvature(q);
            const vec diagonal = 2 * inverse * slope * inverse;
            const vec q1 = 2 * inverse * ratio[v] * t->r_slope[0][v], q2 = 2 * inverse * ratio[v] * t->r_slope[1][v];
            cutoff.d[D1] = slope * q1;
            cutoff.d[D2] = slope * q2;
            cutoff.d[D11] = mul_add(curvature * q1, q1, diagonal);
            cutoff.d[D22] = mul_add(curvature * q2, q2, diagonal);
            cutoff.d[D12] = curvature * q1 * q2;
        }
        jet_add_product(result[v].d, cutoff.d, sum[v].d, depth);
    }
}

/* `varied` holds the derivative of the folded tables with respect to E or an a_kl, or is NULL for the cutoff. */
STAGE void jastrow_variation(const fockext_wave *wave, const double *varied, triangles *t, vec *result)
{
    vec ratio[BLOCK];
    jet sum[BLOCK];
    terms psi, change;
    confine(wave, t, ratio);
    if (varied) {
        find_log_radius(t);
        series_terms(t, 0, wave->folded, wave->order - 2, &psi, 0); /* the change starts at order 2 */
        series_terms(t, 0, varied, wave->order, &change, 0);
        for (int k = wave->order - 1; k <= wave->order; k++) EACH(v) psi.of_order[k][v] = splat(0);
        divide_terms(&change, &psi, wave->order, 0);
        sum_terms(t, 0, &change, wave->order, sum, 0);
    } else {
        fock_values(wave, t, &psi, sum);
    }
    EACH(v) {
        const vec q = ratio[v] * ratio[v];
        result[v] = sum[v].d[VALUE] * (varied ? cutoff_value(q) : -2 * q * cutoff_slope(q) / wave->cutoff);
    }
}

#endif
