/* A solved state. Near the nucleus it is psi_origin times the exponential form of its expansion. Elsewhere it is a
 * table in r and, with a the longer radius and b the shorter,
 *
 *     P = (b + r12 - a)/(2a),    Q = (a + b - r12)/(2a),
 *
 * in which Psi is analytic, coalescences included. For a triplet all this is Phi = Psi/(r1^2 - r2^2). */
#ifndef FOCKEXT_STATE_H
#define FOCKEXT_STATE_H

#include "cell.h"
#include "fock_energy.h"
#include "node.h"

#define TAYLOR_RANGE 0x1p-21 /* of a side over r. Below it a slope's excess is too inexact to divide by the side. */

INLINE const fockext_state *state_of_wave(const fockext_wave *wave) { return (const fockext_state *)wave; }
INLINE mask is_near(const fockext_wave *wave, const triangle *t) { return t->r < state_of_wave(wave)->shells->inner; }

/* As a jet in (P, Q, r), and zero outside the table. Returns the least size that may be divided by. */
INLINE vec look_up(const fockext_state *state, const triangle *t, vec *P, vec *Q, vec *half, jet *f, int depth)
{
    const vec a = larger(t->side[0], t->side[1]), b = smaller(t->side[0], t->side[1]);
    const fockext_kernels *point = fockext_kernels_for(1);
    vec least = splat(0);
    *half = 0.5 / larger(a, splat(SHORTEST_DISTANCE));
    *P = (b + (t->side[2] - a)) * *half, *Q = (b - (t->side[2] - a)) * *half;
    jet_clear(f, depth);
    for (int lane = 0; lane < LANES; lane++) {
        const double r = IN_LANE(t->r, lane);
        double parts[JET_SIZE];
        if (!(r >= state->shells->inner && r < state->reach)) continue;
        IN_LANE(least, lane) = point->state_cell(state, IN_LANE(*P, lane), IN_LANE(*Q, lane), r, depth, parts);
        EACH_PART(c, depth) IN_LANE(f->d[c], lane) = parts[c];
    }
    return least;
}

OUTLINE void state_values(const fockext_wave *wave, triangle *t, block b, vec *values)
{
    int near = 0;
    EACH(v, b) {
        vec P, Q, half;
        jet f;
        look_up(state_of_wave(wave), &t[v], &P, &Q, &half, &f, 0);
        values[v] = f.d[VALUE], near |= any(is_near(wave, &t[v]));
    }
    if (near) series_sums(wave->triplet, wave->folded, last_order(wave), t, b);
    EACH(v, b) {
        if (near && any(is_near(wave, &t[v]))) {
            jet sum;
            fock_sum(wave, &t[v], &sum, 0), add_first_order(wave, &t[v], &sum, 0);
            const vec series = state_of_wave(wave)->origin * exponential(sum.d[VALUE]);
            values[v] = choose(is_near(wave, &t[v]), series, values[v]);
        }
        values[v] = or_nan(t[v].valid, wave->triplet ? times_node(&t[v], values[v]) : values[v]);
    }
}

/* The chain rule from (P, Q, r) to (a, b, r12), and then to the electrons' own order. */
INLINE void from_table(const triangle *t, vec P, vec Q, vec half, const jet *f, jet *u)
{
    const mask swapped = t->side[1] > t->side[0];
    const vec by_a = larger(t->r_slope[0], t->r_slope[1]), by_b = smaller(t->r_slope[0], t->r_slope[1]), *d = f->d;
    const vec slopes[3][3] = {
        {-half * (1 + 2 * P), half * (1 - 2 * Q), by_a}, {half, half, by_b}, {half, -half, splat(0)}};
    const vec second[3][3] = {{d[D11], d[D12], d[D13]}, {d[D12], d[D22], d[D23]}, {d[D13], d[D23], d[D33]}};
    vec angular[3], mixed[3][3], *g = u->d;
    g[VALUE] = d[VALUE];
    EACH_OF(i, 3) {
        angular[i] = mul_add(d[D1], slopes[i][0], d[D2] * slopes[i][1]);
        g[D1 + i] = mul_add(d[D3], slopes[i][2], angular[i]);
        EACH_OF(m, 3) mixed[i][m] = scalar_product(second[m], slopes[i]);
    }
    UNROLL for (int c = D11; c < JET_SIZE; c++)
        g[c] = scalar_product(mixed[FIRST_OF[c] - D1], slopes[SECOND_OF[c] - D1]);
    const vec curvature = d[D3] / larger(t->r, splat(SHORTEST_DISTANCE));
    g[D11] += mul_add(curvature, by_b * by_b, -4 * half * angular[0]);
    g[D22] += curvature * (by_a * by_a);
    g[D12] -= mul_add(curvature, by_a * by_b, 2 * half * angular[1]);
    g[D13] -= 2 * half * angular[2];
    static const int exchanged[] = {D1, D11, D13};
    EACH_OF(n, 3) {
        const vec first = g[exchanged[n]], other = g[exchanged[n] + 1];
        g[exchanged[n]] = choose(swapped, other, first), g[exchanged[n] + 1] = choose(swapped, first, other);
    }
}

/* The logarithm, with the cusp slopes left out of its derivatives. It is NaN where Psi is lost in its own error. */
OUTLINE void state_jet(const fockext_wave *wave, triangle *t, jet *u)
{
    const mask near = is_near(wave, t);
    vec P, Q, half;
    jet f, series;
    const vec least = look_up(state_of_wave(wave), t, &P, &Q, &half, &f, 2);
    from_table(t, P, Q, half, &f, u);
    jet_logarithm(u);
    find_inverses(t), find_cosines(t);
    EACH_OF(i, 3) {
        const mask close = t->side[i] < (i < 2 ? 1 : 16) * TAYLOR_RANGE * smaller(t->r, splat(1 / wave->Z));
        u->d[D1 + i] = choose(close, t->side[i] * excess_limit(t, i, u), u->d[D1 + i] - cusp_slope(wave, i));
    }
    EACH_PART(c, 2) u->d[c] = or_nan(magnitude(f.d[VALUE]) > least, u->d[c]);
    if (!any(near)) return;
    fock_sum(wave, t, &series, 2), add_first_order(wave, t, &series, 2);
    series.d[VALUE] += logarithm(splat(state_of_wave(wave)->origin));
    EACH_PART(c, 2) u->d[c] = choose(near, series.d[c], u->d[c]);
}

/* What the factor r1^2 - r2^2 takes from the local energy, less the pole that the cusp cancels. With s = r1 + r2 and
 * g = r1 - r2 that is 2 (u_s/s + u_g/g + excess/r12), and u is even in g. */
INLINE vec node_energy(const fockext_wave *wave, const triangle *t, const jet *u)
{
    const vec *d = u->d, gap = t->side[0] - t->side[1];
    const mask close = magnitude(gap) < 512 * TAYLOR_RANGE * smaller(t->r, splat(1 / wave->Z));
    const vec by_gap = choose(close, 0.5 * (d[D11] + d[D22]) - d[D12], (d[D1] - d[D2]) / gap);
    return (d[D1] + d[D2] - 2 * wave->Z) / (t->side[0] + t->side[1]) + by_gap + 2 * excess_over_side(t, 2, u, d[D3]);
}

#endif
