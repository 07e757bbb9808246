/* The terms of the Fock series and of its logarithm, and their sums.
 * A term of order k is kept divided by w^k, as a jet in (x, y, ln r). */
#ifndef FOCKEXT_FOCK_SUM_H
#define FOCKEXT_FOCK_SUM_H

#include "polynomial.h"
#include "triangle.h"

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
    EACH(v, b) s.z[v] = log_radius(&t[v]);
    for (int k = 1; k <= order; k++) {
        const fockext_table *const *tables = fockext_tables[triplet][k];
        for (int p = k / 2; p >= 0; p--) step_sums(tables[p]->shape, folded + tables[p]->offset, &s, p == k / 2);
        EACH(v, b) t[v].sums[k] = s.sum[v];
    }
}

INLINE void series_terms(const fockext_wave *wave, const triangle *t, terms result, int depth)
{
    const vec log_r = depth ? log_radius(t) : splat(0);
    for (int k = 1; k <= last_order(wave); k++) {
        jet_clear(&result[k], depth);
        if (depth == 0) result[k].d[VALUE] = t->sums[k];
        for (int p = k / 2; depth > 0 && p >= 0; p--) {
            const fockext_table *table = fockext_tables[wave->triplet][k][p];
            (depth == 1 ? add_gradient : add_hessian)(table->shape, wave->folded + table->offset, t->x, t->y,
                                                      &result[k]);
            if (p > 0) jet_times_third(&result[k], log_r, depth);
        }
    }
}

/* Divides a formal series that starts at order 1 by Psi's, in place. */
INLINE void divide_terms(terms quotient, terms psi, int order, int depth)
{
    for (int k = 2; k <= order; k++) {
        jet sum;
        jet_clear(&sum, depth);
        for (int j = 1; j < k; j++) jet_add_product(&sum, &quotient[j], &psi[k - j], depth);
        EACH_PART(c, depth) quotient[k].d[c] -= sum.d[c];
    }
}

/* The terms of the wave's own form. The formal logarithm comes from (ln Psi)' = Psi'/Psi. */
INLINE void wave_terms(const fockext_wave *wave, const triangle *t, terms result, int depth)
{
    terms psi;
    series_terms(wave, t, wave->kind == SERIES_KIND ? result : psi, depth);
    if (wave->kind == SERIES_KIND) return;
    for (int k = 1; k <= last_order(wave); k++) EACH_PART(c, depth) result[k].d[c] = (double)k * psi[k].d[c];
    divide_terms(result, psi, last_order(wave), depth);
    for (int k = 2; k <= last_order(wave); k++) EACH_PART(c, depth) result[k].d[c] *= 1.0 / k;
}

/* The sum from order 2, as a jet in (r1, r2, r12) of depth 0 or 2. */
INLINE void sum_terms(const triangle *t, terms found, int order, jet *result, int depth)
{
    chart_derivatives sum;
    jet_clear(&sum.at_fixed_w, depth);
    EACH_PART(c, 1) sum.by_w[c] = sum.by_w_twice = splat(0);
    for (int k = order; k >= 2; k--) {
        const vec *term = found[k].d;
        EACH_PART(c, depth) sum.at_fixed_w.d[c] = mul_add(sum.at_fixed_w.d[c], t->w, term[c]);
        if (depth == 0) continue;
        EACH_PART(c, 1) sum.by_w[c] = mul_add(sum.by_w[c], t->w, (double)k * term[c]);
        sum.by_w_twice = mul_add(sum.by_w_twice, t->w, (double)(k * (k - 1)) * term[VALUE]);
    }
    to_distances(t, &sum, result, depth);
}

OUTLINE void fock_value(const fockext_wave *wave, const triangle *t, terms found, jet *result)
{
    wave_terms(wave, t, found, 0);
    sum_terms(t, found, last_order(wave), result, 0);
}

OUTLINE void fock_jet(const fockext_wave *wave, const triangle *t, terms found, jet *result)
{
    wave_terms(wave, t, found, 2);
    sum_terms(t, found, last_order(wave), result, 2);
}

/* The first derivatives of ln|Psi| that the cusps prescribe; for a triplet, those of ln|Phi|. */
INLINE double cusp_slope(const fockext_wave *wave, int side)
{
    return side < 2 ? -wave->Z : wave->triplet ? 0.25 : 0.5;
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
    terms found;
    (depth == 0 ? fock_value : fock_jet)(wave, t, found, result);
}

#endif
