/* A solved S state, whose table has one component: Psi, or for a triplet Phi = Psi/(r1^2 - r2^2).
 * Near an infinitely heavy nucleus, psi_origin times the exponential form of its expansion takes the table's place. */
#ifndef FOCKEXT_S_STATE_H
#define FOCKEXT_S_STATE_H

#include "fock_energy.h"
#include "jet_energy.h"
#include "table.h"

#define EXPANSION_RANGE 0.05 /* over Z */
#define NEAREST_ENERGY 1e-3  /* over Z. Closer to the nucleus, the table's rounding over rho would show. */
#define TAYLOR_RANGE 0x1p-21 /* of a side over r. Below it a slope's excess is too inexact to divide by the side. */

INLINE mask is_near(const fockext_wave *wave, const triangle *t)
{
    return t->r < (wave->order ? EXPANSION_RANGE / wave->Z : 0);
}

OUTLINE void state_values(const fockext_wave *wave, triangle *t, block b, vec *values)
{
    const state_view table = view_of(wave->file);
    vec exponents[BLOCK];
    int near = 0;
    EACH(v, b) {
        components found;
        look_up_values(&table, &t[v], &found);
        values[v] = found.f[0].d[VALUE], near |= any(is_near(wave, &t[v]));
    }
    if (!near) return;
    expansion_sums(wave, t, b, exponents);
    EACH(v, b) values[v] = choose(is_near(wave, &t[v]), table.header->origin * exponential(exponents[v]), values[v]);
}

/* The logarithm, with the cusp slopes left out of its derivatives. It is NaN where Psi is lost in its own error. */
OUTLINE void state_jet(const fockext_wave *wave, triangle *t, jet *u)
{
    const state_view table = view_of(wave->file);
    const mask near = is_near(wave, t);
    components found;
    look_up_jets(&table, t, &found);
    *u = found.f[0];
    jet_logarithm(u);
    find_inverses(t), find_cosines(t);
    EACH_OF(i, 3) {
        const mask close = t->side[i] < (i < 2 ? 1 : 16) * TAYLOR_RANGE * smaller(t->r, splat(1 / wave->Z));
        u->d[D1 + i] = choose(close, t->side[i] * excess_limit(t, i, u), u->d[D1 + i] - cusp_slope(wave, i));
    }
    EACH_PART(c, 2) u->d[c] = or_nan(magnitude(found.f[0].d[VALUE]) > found.least[0], u->d[c]);
    if (!any(near)) return;
    jet series;
    expansion_jet(wave, t, &series);
    series.d[VALUE] += logarithm(splat(table.header->origin));
    EACH_PART(c, 2) u->d[c] = choose(near, series.d[c], u->d[c]);
}

/* What the factor r1^2 - r2^2 takes from the local energy, less the pole that the cusp cancels. With s = r1 + r2 and
 * g = r1 - r2 that is 2 (u_s/s + u_g/g)/mu + 2 cos(theta) (u_s/s - u_g/g)/M + 2 excess/r12, and u is even in g. */
INLINE vec node_energy(const fockext_wave *wave, const triangle *t, const jet *u)
{
    const vec *d = u->d, gap = t->side[0] - t->side[1];
    const mask close = magnitude(gap) < 512 * TAYLOR_RANGE * smaller(t->r, splat(1 / wave->Z));
    const vec by_gap = choose(close, 0.5 * (d[D11] + d[D22]) - d[D12], (d[D1] - d[D2]) / gap);
    const vec by_sum = (d[D1] + d[D2] + 2 * cusp_slope(wave, 0)) / (t->side[0] + t->side[1]);
    vec energy = by_sum + by_gap + 2 * excess_over_side(t, 2, u, d[D3]);
    if (wave->inverse_mass != 0)
        energy += wave->inverse_mass * mul_add(cosine_at_nucleus(t), by_sum - by_gap, by_sum + by_gap);
    return energy;
}

/* A triangle too small for the table grows, and keeps its shape. */
INLINE void enlarge(const fockext_wave *wave, triangle *t)
{
    const mask small = t->r < NEAREST_ENERGY / wave->Z, empty = t->r == 0;
    if (wave->order || !any(small)) return;
    const vec by_r = 1 / larger(t->r, splat(SHORTEST_DISTANCE));
    EACH_OF(i, 3) {
        const vec share = choose(empty, splat(i < 2 ? SQRT2 / 2 : 1), t->side[i] * by_r);
        t->side[i] = choose(small, share * (NEAREST_ENERGY / wave->Z), t->side[i]);
    }
    describe(t, 2);
}

OUTLINE void state_energies(const fockext_wave *wave, triangle *t, block b, vec *energies)
{
    EACH(v, b) {
        const mask near = is_near(wave, &t[v]);
        jet u;
        enlarge(wave, &t[v]);
        state_jet(wave, &t[v], &u);
        energies[v] = energy_of_jet(wave, &t[v], u);
        if (wave->triplet) energies[v] -= node_energy(wave, &t[v], &u);
        if (any(near)) energies[v] = choose(near, exponential_energy(wave, &t[v]), energies[v]);
    }
}

#endif
