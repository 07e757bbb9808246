/* Values and local energies of the truncated expansion. In the energies the recurrence has already cancelled all that
 * would cancel, and a triplet's factor r1^2 - r2^2 drops out. */
#ifndef FOCKEXT_FOCK_ENERGY_H
#define FOCKEXT_FOCK_ENERGY_H

#include "fock_sum.h"

/* For a block of points: ln Psi, or Psi - 1 for the series. */
OUTLINE void expansion_sums(const fockext_wave *wave, triangle *t, block b, vec *exponents)
{
    series_sums(wave->triplet, wave->folded, last_order(wave), t, b);
    EACH(v, b) {
        jet sum;
        fock_sum(wave, &t[v], &sum, 0), add_first_order(wave, &t[v], &sum, 0);
        exponents[v] = sum.d[VALUE];
    }
}

/* The same with its derivatives, less the cusp slopes. */
OUTLINE void expansion_jet(const fockext_wave *wave, triangle *t, jet *u)
{
    fock_sum(wave, t, u, 2), add_first_order(wave, t, u, 2);
}

/* With t_k the terms and K the order, (H - E) Psi = V t_K - E (t_K + t_K-1). */
OUTLINE vec series_energy(const fockext_wave *wave, const triangle *t)
{
    const int order = last_order(wave);
    jet rest;
    fock_sum(wave, t, &rest, 0);
    add_first_order(wave, t, &rest, 0);
    const vec scale = integer_power(t->w, order - 1), last = t->sums[order] * scale * t->w;
    const vec before = order == 1 ? splat(1) : t->sums[order - 1] * scale, attracted = -wave->Z * last;
    vec potential = over_side(t, 0, attracted) + over_side(t, 1, attracted) + over_side(t, 2, last);
    if (order == 1) /* V t_1 depends on the shape alone, and describe() gives the origin one */
        potential = choose(t->w == 0, t->sums[1] * t->w_over_r * (1 - 2 * SQRT2 * wave->Z), potential);
    return wave->E + (potential - wave->E * (last + before)) / (1 + rest.d[VALUE]);
}

/* With phi_k the terms of the logarithm, E_L = E - 1/2 sum of grad phi_i . grad phi_j over i, j <= K < i + j.
 * E enters at order 2, so order 1 lacks it. */
OUTLINE vec exponential_energy(const fockext_wave *wave, const triangle *t)
{
    const int order = last_order(wave);
    terms found;
    vec jacobian[3][CHART_VARIABLES], gradient[FOCKEXT_MAX_ORDER + 1][3], scale = splat(1);
    wave_terms(wave, t, found, 1);
    chart_jacobian(t, jacobian);
    for (int k = 1; k <= order; k++, scale *= t->w) {
        const vec *d = found[k].d, first[] = {(double)k * d[VALUE], d[D1], d[D2], d[D3]};
        UNROLL for (int i = 0; i < 3; i++) gradient[k][i] = scale * contract(first, jacobian[i], i);
    }
    vec partners[] = {splat(0), splat(0), splat(0)}, sum = splat(0);
    for (int k = 1; k <= order; k++) {
        UNROLL for (int i = 0; i < 3; i++) partners[i] += gradient[order + 1 - k][i];
        sum += gradient_product(t, gradient[k], partners);
    }
    return mul_add(sum, splat(-0.5), splat(order == 1 ? 0 : wave->E));
}

#endif
