/* The terms of the Fock series and of its logarithm, and their sums.
 * A term of order k is kept divided by w^k, as a jet in (x, y, ln r). */
#ifndef FOCKEXT_FOCK_SUM_H
#define FOCKEXT_FOCK_SUM_H

#include "exp_log.h"
#include "polynomial.h"
#include "triangle.h"

typedef struct {
    jet of_order[FOCKEXT_MAX_ORDER + 1][BLOCK]; /* order 0 is not stored */
} terms;

INLINE void series_terms(const triangles *t, const double *folded, int order, terms *result, int depth)
{
    vec log_r[BLOCK];
    EACH(v) log_r[v] = larger(t->r[v], splat(SHORTEST_DISTANCE));
    logarithms(log_r);
    for (int k = 1; k <= order; k++) {
        jet *term = result->of_order[k];
        EACH(v) jet_clear(&term[v], depth);
        for (int p = k / 2; p >= 0; p--) {
            const fockext_table *table = fockext_tables[k][p];
            add_polynomial(&table->shape, folded + table->offset, t->x, t->y, term, depth);
            if (p > 0) EACH(v) jet_times_third(&term[v], log_r[v], depth);
        }
    }
}

/* Divides a formal series that starts at order 1 by Psi's, in place. */
INLINE void divide_terms(terms *quotient, const terms *psi, int order, int depth)
{
    for (int k = 2; k <= order; k++) {
        EACH(v) {
            jet sum;
            jet_clear(&sum, depth);
            for (int j = 1; j < k; j++)
                jet_add_product(&sum, &quotient->of_order[j][v], &psi->of_order[k - j][v], depth);
            EACH_PART(c, depth) quotient->of_order[k][v].d[c] -= sum.d[c];
        }
    }
}

/* The formal logarithm, from (ln Psi)' = Psi'/Psi. */
INLINE void logarithm_terms(const terms *psi, int order, terms *result, int depth)
{
    for (int k = 1; k <= order; k++)
        EACH(v) EACH_PART(c, depth) result->of_order[k][v].d[c] = (double)k * psi->of_order[k][v].d[c];
    divide_terms(result, psi, order, depth);
    for (int k = 2; k <= order; k++) {
        const double inverse = 1.0 / k;
        EACH(v) EACH_PART(c, depth) result->of_order[k][v].d[c] *= inverse;
    }
}

/* The terms of the wave's own form. */
INLINE void wave_terms(const fockext_wave *wave, const triangles *t, int order, terms *result, int depth)
{
    terms psi;
    series_terms(t, wave->folded, order, wave->kind == SERIES_KIND ? result : &psi, depth);
    if (wave->kind != SERIES_KIND) logarithm_terms(&psi, order, result, depth);
}

/* The sum from order 2, as a jet in (r1, r2, r12) of depth 0 or 2. */
INLINE void sum_terms(const triangles *t, const terms *all, int order, jet *result, int depth)
{
    EACH(v) {
        const vec w = t->w[v];
        chart_derivatives sum;
        jet_clear(&sum.at_fixed_w, depth);
        EACH_PART(c, 1) sum.by_w[c] = sum.by_w_twice = splat(0);
        for (int k = order; k >= 2; k--) {
            const vec *term = all->of_order[k][v].d;
            EACH_PART(c, depth) sum.at_fixed_w.d[c] = mul_add(sum.at_fixed_w.d[c], w, term[c]);
            if (depth == 0) continue;
            EACH_PART(c, 1) sum.by_w[c] = mul_add(sum.by_w[c], w, (double)k * term[c]);
            sum.by_w_twice = mul_add(sum.by_w_twice, w, (double)(k * (k - 1)) * term[VALUE]);
        }
        result[v].d[VALUE] = sum.at_fixed_w.d[VALUE] * w * w;
        if (depth > 0) to_distances(t, v, &sum, &result[v]);
    }
}

STAGE void fock_values(const fockext_wave *wave, const triangles *t, terms *all, jet *result)
{
    wave_terms(wave, t, wave->order, all, 0);
    sum_terms(t, all, wave->order, result, 0);
}

STAGE void fock_jets(const fockext_wave *wave, const triangles *t, jet *result)
{
    terms all;
    if (wave->order == 2) {
        /* the usual Jastrow factor, for which the loops over orders would cost as much as the work */
        wave_terms(wave, t, 2, &all, 2);
        sum_terms(t, &all, 2, result, 2);
    } else {
        wave_terms(wave, t, wave->order, &all, 2);
        sum_terms(t, &all, wave->order, result, 2);
    }
}

/* The first-order term, which holds both cusps. */
INLINE vec cusp_term(double Z, const triangles *t, int v)
{
    return mul_add(splat(-Z), t->side[0][v] + t->side[1][v], 0.5 * t->side[2][v]);
}

#endif
