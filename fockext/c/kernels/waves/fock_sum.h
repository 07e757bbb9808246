/* The Fock series and its formal logarithm, from the polynomials T_kp that a wave has folded:
 *
 *     t_k = w^k sum over p of T_kp(x, y) (ln r)^p,    Psi = 1 + sum of t_k,
 *     k phi_k = k t_k - sum over j < k of j phi_j t_k-j,    ln Psi = sum of phi_k.
 *
 * A term of order k is kept divided by w^k, as a jet in (x, y, ln r). The result is the sum from order 2, as a jet in
 * (r1, r2, r12); add_first_order has the rest. */
#ifndef FOCKEXT_FOCK_SUM_H
#define FOCKEXT_FOCK_SUM_H

#include "../calculus/polynomial.h"
#include "../calculus/triangle.h"

typedef jet terms[FOCKEXT_MAX_ORDER + 1]; /* order 0 is not stored */

/* For values alone, the polynomials are best summed first, a block at a time. */
INLINE void start_block(block_sums *s, const triangle *t, block b)
{
    start_sums(s, b);
    EACH(v, b) s->x[v] = t[v].x, s->y[v] = t[v].y;
}

OUTLINE void series_sums(int triplet, const double *folded, int order, triangle *t, block b)
{
    block_sums s;
    start_block(&s, t, b);
    if (order >= 2) EACH(v, b) s.z[v] = log_radius(&t[v]);
    for (int k = 1; k <= order; k++) {
        const fockext_table *const *tables = fockext_tables[triplet][k];
        for (int p = k / 2; p >= 0; p--) step_sums(tables[p]->shape, folded + tables[p]->offset, &s, p == k / 2);
        EACH(v, b) t[v].sums[k] = s.sum[v];
    }
}

/* What is left for the values is so little that loops over the order would cost more, so these are unrolled. */
#define EACH_ORDER(k, first, order) UNROLL for (int k = (first); k <= FOCKEXT_MAX_ORDER; k++) if (k <= (order))

/* Divides a formal series that starts at order 1 by Psi's, in place. */
INLINE void divide_values(vec *quotient, const vec *psi, int order)
{
    EACH_ORDER(k, 2, order)
        UNROLL for (int j = 1; j < k; j++) quotient[k] = mul_add(quotient[j], -psi[k - j], quotient[k]);
}

/* The sum from order 2. */
INLINE vec sum_values(const triangle *t, const vec *values, int order)
{
    vec sum = splat(0);
    UNROLL for (int k = FOCKEXT_MAX_ORDER; k >= 2; k--)
        if (k <= order) sum = mul_add(sum, t->w, values[k]);
    return sum * t->w * t->w;
}

/* That sum for the wave's own form. The formal logarithm comes from (ln Psi)' = Psi'/Psi. */
INLINE vec fock_value(const fockext_wave *wave, const triangle *t)
{
    const int order = last_order(wave);
    vec logarithm[FOCKEXT_MAX_ORDER + 1] = {0};
    if (wave->kind == SERIES_KIND) return sum_values(t, t->sums, order);
    EACH_ORDER(k, 1, order) logarithm[k] = (double)k * t->sums[k];
    divide_values(logarithm, t->sums, order);
    EACH_ORDER(k, 2, order) logarithm[k] *= 1.0 / k;
    return sum_values(t, logarithm, order);
}

/* The same steps with derivatives. */
INLINE void series_terms(const fockext_wave *wave, const triangle *t, terms result, int depth)
{
    const vec log_r = log_radius(t);
    for (int k = 1; k <= last_order(wave); k++) {
        jet_clear(&result[k], depth);
        for (int p = k / 2; p >= 0; p--) {
            const fockext_table *table = fockext_tables[wave->triplet][k][p];
            (depth == 1 ? add_gradient : add_hessian)(table->shape, wave->folded + table->offset, t->x, t->y,
                                                      &result[k]);
            if (p > 0) jet_times_third(&result[k], log_r, depth);
        }
    }
}

INLINE void wave_terms(const fockext_wave *wave, const triangle *t, terms result, int depth)
{
    const int order = last_order(wave);
    terms psi;
    series_terms(wave, t, wave->kind == SERIES_KIND ? result : psi, depth);
    if (wave->kind == SERIES_KIND) return;
    for (int k = 1; k <= order; k++) {
        jet lower;
        jet_clear(&lower, depth);
        for (int j = 1; j < k; j++) jet_add_product(&lower, &result[j], &psi[k - j], depth);
        EACH_PART(c, depth) result[k].d[c] = (double)k * psi[k].d[c] - lower.d[c];
    }
    for (int k = 2; k <= order; k++) EACH_PART(c, depth) result[k].d[c] *= 1.0 / k;
}

/* The sum from order 2, as a jet in (r1, r2, r12). */
OUTLINE void fock_jet(const fockext_wave *wave, const triangle *t, jet *result)
{
    terms found;
    chart_derivatives sum;
    wave_terms(wave, t, found, 2);
    jet_clear(&sum.at_fixed_w, 2);
    EACH_PART(c, 1) sum.by_w[c] = sum.by_w_twice = splat(0);
    for (int k = last_order(wave); k >= 2; k--) {
        const vec *term = found[k].d;
        EACH_PART(c, 2) sum.at_fixed_w.d[c] = mul_add(sum.at_fixed_w.d[c], t->w, term[c]);
        EACH_PART(c, 1) sum.by_w[c] = mul_add(sum.by_w[c], t->w, (double)k * term[c]);
        sum.by_w_twice = mul_add(sum.by_w_twice, t->w, (double)(k * (k - 1)) * term[VALUE]);
    }
    to_distances(t, &sum, result, 2);
}

/* The first derivatives of ln|Psi| that the cusps prescribe; for a triplet, those of ln|Phi|. */
INLINE double cusp_slope(const fockext_wave *wave, int side)
{
    return side < 2 ? -wave->Z / (1 + wave->inverse_mass) : wave->triplet ? 0.25 : 0.5;
}

/* Adds the first-order term to the value, and all of it but the cusp slopes to the derivatives.
 * A triplet's has (Z/3) (s - r1 r2/s) besides, with s = r1 + r2, and that has no cusp. */
INLINE void add_first_order(const fockext_wave *wave, const triangle *t, jet *sum, int depth)
{
    const vec s = t->side[0] + t->side[1];
    vec *d = sum->d;
    d[VALUE] += mul_add(splat(cusp_slope(wave, 0)), s, cusp_slope(wave, 2) * t->side[2]);
    if (!wave->triplet) return;
    const double third = wave->Z / 3;
    const vec inverse = 1 / larger(s, splat(SHORTEST_DISTANCE)), share[] = {t->side[0] * inverse, t->side[1] * inverse};
    d[VALUE] = mul_add(third * s, 1 - share[0] * share[1], d[VALUE]);
    if (depth == 0) return;
    UNROLL for (int i = 0; i < 2; i++) {
        d[D1 + i] = mul_add(third * share[i], 1 + share[1 - i], d[D1 + i]);
        d[D11 + i] = mul_add(2 * third * inverse, share[1 - i] * share[1 - i], d[D11 + i]);
    }
    d[D12] = mul_add(-2 * third * inverse, share[0] * share[1], d[D12]);
}

INLINE void fock_sum(const fockext_wave *wave, const triangle *t, jet *result, int depth)
{
    if (depth == 0) result->d[VALUE] = fock_value(wave, t);
    else fock_jet(wave, t, result);
}

#endif
