/* Local energies of the truncated expansion. The recurrence has already cancelled all that would cancel. */
#ifndef FOCKEXT_FOCK_ENERGY_H
#define FOCKEXT_FOCK_ENERGY_H

#include "fock_sum.h"

/* With t_k the terms and K the order, (H - E) Psi = V t_K - E (t_K + t_K-1). */
STAGE void series_energy(const fockext_wave *wave, triangles *t, vec *energy)
{
    const int order = wave->order;
    terms all;
    jet rest[BLOCK];
    fock_values(wave, t, &all, rest);
    EACH(v) {
        const vec w = t->w[v];
        vec scale = splat(1);
        for (int k = 1; k < order; k++) scale *= w;
        const vec last = all.of_order[order][v] * scale * w;
        const vec before = order == 1 ? splat(1) : all.of_order[order - 1][v] * scale;
        const vec attracted = -wave->Z * last;
        vec potential = over_side(t, v, 0, attracted) + over_side(t, v, 1, attracted) + over_side(t, v, 2, last);
        if (order == 1) /* V t_1 depends on the shape alone, and describe() gives the origin one */
            potential = choose(w == 0, splat((SQRT2 / 4 - wave->Z) * (SQRT2 - 4 * wave->Z)), potential);
        const vec psi = 1 + (cusp_term(wave->Z, t, v) + rest[v].d[VALUE]);
        energy[v] = wave->E + (potential - wave->E * (last + before)) / psi;
    }
}

/* With phi_k the terms of the logarithm, E_L = E - 1/2 sum of grad phi_i . grad phi_j over i, j <= K < i + j.
 * E enters at order 2, so order 1 lacks it. */
STAGE void exponential_energy(const fockext_wave *wave, triangles *t, vec *energy)
{
    const int order = wave->order;
    terms all;
    find_log_radius(t);
    EACH(v) {
        if (v % GROUP(1) == 0) wave_terms(wave, t, v, order, &all, 1);
        vec jacobian[3][CHART_VARIABLES], gradient[FOCKEXT_MAX_ORDER + 1][3], scale = splat(1);
        chart_jacobian(t, v, jacobian);
        for (int k = 1; k <= order; k++) {
            const vec *d = TERM(&all, k, v % GROUP(1), 1);
            const vec first[] = {(double)k * d[VALUE], d[D1], d[D2], d[D3]};
            UNROLL for (int i = 0; i < 3; i++) gradient[k][i] = scale * contract(first, jacobian[i]);
            scale *= t->w[v];
        }
        vec partners[] = {splat(0), splat(0), splat(0)}, sum = splat(0);
        for (int k = 1; k <= order; k++) {
            UNROLL for (int i = 0; i < 3; i++) partners[i] += gradient[order + 1 - k][i];
            sum += gradient_product(t, v, gradient[k], partners);
        }
        energy[v] = mul_add(sum, splat(-0.5), splat(order == 1 ? 0 : wave->E));
    }
}

#endif
