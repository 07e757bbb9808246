/* The terms of the Fock series and of its logarithm, and their sums.
 * A term of order k is kept divided by w^k, as a jet in (x, y, ln r). */
#ifndef FOCKEXT_FOCK_SUM_H
#define FOCKEXT_FOCK_SUM_H

#include "exp_log.h"
#include "polynomial.h"
#include "triangle.h"

/* Of one group. */
typedef struct {
    vec of_order[FOCKEXT_MAX_ORDER + 1][GROUP_PARTS]; /* order 0 is not stored */
} terms;

#define TERM(all, k, v, depth) PACKED((all)->of_order[k], v, depth)

INLINE void find_log_radius(triangles *t)
{
    EACH(v) t->log_r[v] = larger(t->r[v], splat(SHORTEST_DISTANCE));
    logarithms(t->log_r);
}

INLINE void series_terms(const triangles *t, int first, const double *folded, int order, terms *result, int depth)
{
    for (int k = 1; k <= order; k++) {
        IN_GROUP(v, depth) jet_clear(TERM(result, k, v, depth), depth);
        for (int p = k / 2; p >= 0; p--) {
            const fockext_table *table = fockext_tables[k][p];
            add_polynomial(&table->shape, folded + table->offset, t->x + first, t->y + first, result->of_order[k], depth);
            if (p > 0) IN_GROUP(v, depth) jet_times_third(TERM(result, k, v, depth), t->log_r[first + v], depth);
        }
    }
}

/* Divides a formal series that starts at order 1 by Psi's, in place. */
INLINE void divide_terms(terms *quotient, const terms *psi, int order, int depth)
{
    for (int k = 2; k <= order; k++) {
        for (int v = 0; v < GROUP(depth); v++) {
            vec sum[JET_SIZE];
            jet_clear(sum, depth);
            for (int j = 1; j < k; j++) jet_add_product(sum, TERM(quotient, j, v, depth), TERM(psi, k - j, v, depth), depth);
            EACH_PART(c, depth) TERM(quotient, k, v, depth)[c] -= sum[c];
        }
    }
}

/* The formal logarithm, from (ln Psi)' = Psi'/Psi. */
INLINE void logarithm_terms(const terms *psi, int order, terms *result, int depth)
{
    const int parts = GROUP(depth) * jet_size(depth);
    for (int k = 1; k <= order; k++) {
        UNROLL for (int c = 0; c < parts; c++) result->of_order[k][c] = (double)k * psi->of_order[k][c];
    }
    divide_terms(result, psi, order, depth);
    for (int k = 2; k <= order; k++) {
        const double inverse = 1.0 / k;
        UNROLL for (int c = 0; c < parts; c++) result->of_order[k][c] *= inverse;
    }
}

/* The terms of the wave's own form. */
INLINE void wave_terms(const fockext_wave *wave, const triangles *t, int first, int order, terms *result, int depth)
{
    terms psi;
    series_terms(t, first, wave->folded, order, wave->kind == SERIES_KIND ? result : &psi, depth);
    if (wave->kind != SERIES_KIND) logarithm_terms(&psi, order, result, depth);
}

/* The sum from order 2, as a jet in (r1, r2, r12) of depth 0 or 2. */
INLINE void sum_terms(const triangles *t, int first, const terms *all, int order, jet *result, int depth)
{
    for (int v = first; v < first + GROUP(depth); v++) {
        const vec w = t->w[v];
        chart_derivatives sum;
        jet_clear(sum.at_fixed_w.d, depth);
        EACH_PART(c, 1) sum.by_w[c] = sum.by_w_twice = splat(0);
        for (int k = order; k >= 2; k--) {
            const vec *term = TERM(all, k, v - first, depth);
            EACH_PART(c, depth) sum.at_fixed_w.d[c] = mul_add(sum.at_fixed_w.d[c], w, term[c]);
            if (depth == 0) continue;
            EACH_PART(c, 1) sum.by_w[c] = mul_add(sum.by_w[c], w, (double)k * term[c]);
            sum.by_w_twice = mul_add(sum.by_w_twice, w, (double)(k * (k - 1)) * term[VALUE]);
        }
        result[v].d[VALUE] = sum.at_fixed_w.d[VALUE] * w * w;
        if (depth > 0) to_distances(t, v, &sum, &result[v]);
    }
}

/* At depth 0 the block is one group. */
STAGE void fock_values(const fockext_wave *wave, triangles *t, terms *all, jet *result)
{
    find_log_radius(t);
    wave_terms(wave, t, 0, wave->order, all, 0);
    sum_terms(t, 0, all, wave->order, result, 0);
}

STAGE void fock_jets(const fockext_wave *wave, triangles *t, jet *result)
{
    terms all;
    find_log_radius(t);
    EACH_GROUP(first, 2) {
        if (wave->order == 2) {
            /* the usual Jastrow factor, for which the loops over orders would cost as much as the work */
            wave_terms(wave, t, first, 2, &all, 2);
            sum_terms(t, first, &all, 2, result, 2);
        } else {
            wave_terms(wave, t, first, wave->order, &all, 2);
            sum_terms(t, first, &all, wave->order, result, 2);
        }
    }
}

/* The first-order term, which holds both cusps. */
INLINE vec cusp_term(double Z, const triangles *t, int v)
{
    return mul_add(splat(-Z), t->side[0][v] + t->side[1][v], 0.5 * t->side[2][v]);
}

#endif
