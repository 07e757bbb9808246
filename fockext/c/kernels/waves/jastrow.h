/* The Jastrow exponent, as a jet in (r1, r2, r12), and its derivatives by the parameters:
 *
 *     U = (1 - q)^3 (1 + 3q) (phi_2 + ... + phi_order),    q = (r/cutoff)^2 < 1,
 *
 * where the phi_k are the terms of ln Psi. */
#ifndef FOCKEXT_JASTROW_H
#define FOCKEXT_JASTROW_H

#include "fock_sum.h"
#include "second_order.h"

/* r/cutoff, at most 1. Points outside get w = 0, so nothing overflows. */
INLINE vec confine(const fockext_wave *wave, triangle *t)
{
    t->w = or_zero(t->r < wave->cutoff, t->w);
    return smaller(t->r, splat(wave->cutoff)) / wave->cutoff;
}

/* The usual order. The constructor has made one polynomial of its term psi_20 - psi_10^2/2. */
INLINE void second_order_exponent(const fockext_wave *wave, triangle *t, jet *result, int depth)
{
    jet_clear(result, depth);
    if (!any(t->r < wave->cutoff)) return;
    const vec ratio = confine(wave, t), q = ratio * ratio;
    const curve f = cutoff_function(q), by_log = {{f.d[0], 2 * q * f.d[1], 4 * q * mul_add(q, f.d[2], f.d[1])}};
    jet T, L;
    jet_clear(&T, depth), jet_clear(&L, depth);
    add_shape(2, 4, wave->folded + fockext_tables[0][2][1]->offset, 0, t->x, t->y, &L, depth);
    if (depth == 0) T.d[VALUE] = t->sums[2];
    else add_shape(3, SECOND_ORDER_LEVEL, wave->folded + fockext_tables[0][3][0]->offset, 0, t->x, t->y, &T, depth);
    second_order_term(t, log_radius(t), &T, &L, by_log, NULL, result, depth);
}

INLINE void jastrow_sums(const fockext_wave *wave, triangle *t, block b)
{
    block_sums s;
    int inside = 0;
    EACH(v, b) inside |= any(t[v].r < wave->cutoff);
    if (!inside) EACH(v, b) t[v].sums[2] = splat(0); /* never read, but GCC cannot tell */
    if (inside && wave->order > 2) series_sums(0, wave->folded, wave->order, t, b);
    if (!inside || wave->order > 2) return;
    start_block(&s, t, b);
    step_sums(fockext_tables[0][2][0]->shape, wave->folded + fockext_tables[0][3][0]->offset, &s, 1);
    EACH(v, b) t[v].sums[2] = s.sum[v];
}

INLINE void jastrow_exponent(const fockext_wave *wave, triangle *t, jet *result, int depth)
{
    if (wave->order == 2) {
        second_order_exponent(wave, t, result, depth);
        return;
    }
    jet sum, cutoff;
    jet_clear(result, depth);
    if (!any(t->r < wave->cutoff)) return;
    const vec ratio = confine(wave, t);
    fock_sum(wave, t, &sum, depth);
    const curve f = cutoff_function(ratio * ratio);
    jet_clear(&cutoff, depth);
    cutoff.d[VALUE] = f.d[0];
    if (depth > 0) {
        const double inverse = 1 / wave->cutoff;
        const vec diagonal = 2 * inverse * f.d[1] * inverse;
        const vec q1 = 2 * inverse * ratio * t->r_slope[0], q2 = 2 * inverse * ratio * t->r_slope[1];
        cutoff.d[D1] = f.d[1] * q1;
        cutoff.d[D2] = f.d[1] * q2;
        cutoff.d[D11] = mul_add(f.d[2] * q1, q1, diagonal);
        cutoff.d[D22] = mul_add(f.d[2] * q2, q2, diagonal);
        cutoff.d[D12] = f.d[2] * q1 * q2;
    }
    jet_add_product(result, &cutoff, &sum, depth);
}

/* `varied` holds the derivative of the folded tables with respect to E or an a_kl, or is NULL for the cutoff. */
INLINE void jastrow_variation(const fockext_wave *wave, const double *varied, triangle *t, block b, vec *result)
{
    const int order = wave->order;
    vec changes[BLOCK][FOCKEXT_MAX_ORDER + 1];
    if (varied) {
        series_sums(0, varied, order, t, b);
        EACH(v, b) for (int k = 1; k <= order; k++) changes[v][k] = t[v].sums[k], t[v].sums[k] = splat(0);
    }
    series_sums(0, wave->folded, varied ? order - 2 : order, t, b); /* a change starts at order 2 */
    EACH(v, b) {
        const vec ratio = confine(wave, &t[v]), q = ratio * ratio;
        const curve f = cutoff_function(q);
        if (varied) divide_values(changes[v], t[v].sums, order);
        const vec sum = varied ? sum_values(&t[v], changes[v], order) : fock_value(wave, &t[v]);
        result[v] = or_nan(t[v].valid, sum * (varied ? f.d[0] : -2 * q * f.d[1] / wave->cutoff));
    }
}

#endif
