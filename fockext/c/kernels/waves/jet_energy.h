/* Laplacians and the local energy from the jet of u = ln|Psi| in (r1, r2, r12). With n_i along electron i's radius,
 * and n_3 away from the other electron,
 *
 *     Laplacian_i Psi/Psi = u_ii + u_33 + u_i^2 + u_3^2 + 2 (u_i3 + u_i u_3) n_i . n_3 + 2 u_i/r_i + 2 u_3/r12,
 *     H Psi/Psi = V - (Laplacian_1 Psi + Laplacian_2 Psi)/(2 mu Psi) - grad_1 . grad_2 Psi/(M Psi). */
#ifndef FOCKEXT_JET_ENERGY_H
#define FOCKEXT_JET_ENERGY_H

#include "fock_sum.h"

/* Electron i's Laplacian of Psi over Psi, without the terms in 1/r_i and 1/r12. */
INLINE vec laplacian_without_poles(const triangle *t, int i, const jet *u)
{
    const vec own = u->d[D1 + i], apart = u->d[D3];
    const vec straight = mul_add(own, own, u->d[D11 + i]) + mul_add(apart, apart, u->d[D33]);
    return mul_add(2 * t->cosine[i], mul_add(own, apart, u->d[D13 + i]), straight);
}

/* Of the angle between the electrons; 0 where one is on the nucleus. */
INLINE vec cosine_at_nucleus(const triangle *t)
{
    const mask first_is_outer = t->side[0] > t->side[1];
    const vec outer = larger(t->side[0], t->side[1]), inner = smaller(t->side[0], t->side[1]);
    const vec twice = (outer - t->side[2]) * (outer + t->side[2]) + inner * inner;
    const vec by_outer = choose(first_is_outer, t->inverse[0], t->inverse[1]);
    return clamp(0.5 * twice * by_outer * choose(first_is_outer, t->inverse[1], t->inverse[0]), splat(-1), splat(1));
}

/* grad_1 . grad_2 Psi/Psi, without the term -2 u_3/r12. */
INLINE vec polarisation_without_pole(const triangle *t, const jet *u)
{
    const vec *d = u->d;
    vec sum = cosine_at_nucleus(t) * mul_add(d[D1], d[D2], d[D12]) - mul_add(d[D3], d[D3], d[D33]);
    EACH_OF(i, 2) sum -= t->cosine[i] * mul_add(d[D1 + i], d[D3], d[D13 + i]);
    return sum;
}

/* H Psi/Psi from the jet without its cusp slopes. They cancel the potential, so both are left out. */
INLINE vec energy_of_jet(const fockext_wave *wave, const triangle *t, jet u)
{
    const double by_mu = 1 + wave->inverse_mass;
    vec poles = 2 * excess_over_side(t, 2, &u, u.d[D3]), rest = splat(0);
    EACH_OF(i, 2) poles += by_mu * excess_over_side(t, i, &u, u.d[D1 + i]);
    EACH_OF(i, 3) u.d[D1 + i] += cusp_slope(wave, i);
    EACH_OF(i, 2) rest += laplacian_without_poles(t, i, &u);
    if (wave->inverse_mass != 0) poles += wave->inverse_mass * polarisation_without_pole(t, &u);
    return -mul_add(rest, splat(0.5 * by_mu), poles);
}

#endif
