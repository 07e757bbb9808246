/* Adds the core factor's term for queued pairs of electrons to the results. From the jet of u in (r1, r2, r12),
 *
 *     grad_i u = u_i n_i + u_3 n_3,    Laplacian_i u = u_ii + u_33 + 2 (u_i/r_i + u_3/r12 + u_i3 n_i . n_3),
 *
 * with n_i along the electron's radius and n_3 away from the other electron. */
#ifndef FOCKEXT_TRIPLES_H
#define FOCKEXT_TRIPLES_H

#include "search.h"
#include "term.h"

#define GROUP (LANES == 8 ? 4 : BLOCK) /* vectors at a time, as the stack allows */
#define FEW_VECTORS 3                  /* which are quicker one at a time */

/* The geometry of a vector of pairs. Lengths are in units of 1/Z. */
typedef struct {
    triangle t;
    vec radial[2][3], apart[3]; /* n_i, and n_3 of the first electron */
} pair_geometry;

INLINE void describe_pairs(double Z, const fockext_triples *triples, int first, int sides, pair_geometry *g)
{
    vec along[3][3];
    triangle *t = &g->t;
    EACH_OF(axis, 3) {
        EACH_OF(i, 2) {
            memcpy(&along[i][axis], &triples->offsets[i][axis][first], sizeof(vec));
            along[i][axis] = mul_add(along[i][axis], splat(Z), splat(i == axis ? NUDGE : 0));
        }
        along[2][axis] = along[0][axis] - along[1][axis];
    }
    along[2][2] += NUDGE * 0x1p-30;
    EACH_OF(i, 3) {
        vec square = splat(0x1p-200 * NUDGE * NUDGE);
        EACH_OF(axis, 3) square = mul_add(along[i][axis], along[i][axis], square);
        t->side[i] = root(square);
        if (i < sides || i == 2) t->inverse[i] = 1 / t->side[i];
    }
    find_chart(t, t->side, 2);
    EACH_OF(axis, 3) g->apart[axis] = along[2][axis] * t->inverse[2];
    EACH_OF(i, sides) {
        t->cosine[i] = splat(-0.0);
        EACH_OF(axis, 3) {
            g->radial[i][axis] = along[i][axis] * t->inverse[i];
            t->cosine[i] = mul_add(g->radial[i][axis], i ? -g->apart[axis] : g->apart[axis], t->cosine[i]);
        }
    }
}

/* The results of the pairs from `first` on go to the rows that are `term` further on. */
INLINE void add_results(double Z, const pair_geometry *g, const jet *u, const fockext_triples *triples, int first,
                        int sides, int term)
{
    const triangle *t = &g->t;
    const int lanes = triples->count - first < LANES ? triples->count - first : LANES;
    const vec shared = mul_add(splat(2), excess_over_side(t, 2, u, u->d[D3]), u->d[D33]);
    vec parts[2][4], value = u->d[VALUE] * (1 / Z);
    EACH_OF(i, sides) {
        const vec own = mul_add(t->cosine[i], u->d[D13 + i], excess_over_side(t, i, u, u->d[D1 + i]));
        EACH_OF(axis, 3)
            parts[i][axis] = mul_add(u->d[D1 + i], g->radial[i][axis], (i ? -u->d[D3] : u->d[D3]) * g->apart[axis]);
        parts[i][3] = Z * mul_add(splat(2), own, u->d[D11 + i] + shared);
    }
    const int64_t shift = term * triples->columns;
    double *const values = triples->value + term, *const gradient = triples->gradient;
    for (int lane = 0; lane < lanes; lane++) {
        values[triples->row[first + lane]] += IN_LANE(value, lane);
        if (!gradient) continue;
        EACH_OF(i, sides) {
            const int64_t place = triples->place[i][first + lane] + shift;
            EACH_OF(axis, 3) gradient[3 * place + axis] += IN_LANE(parts[i][axis], lane);
            triples->laplacian[place] += IN_LANE(parts[i][3], lane);
        }
    }
}

/* The derivative by each parameter. The geometry, G, L and the powers are found once for them all. */
OUTLINE void add_each_term(const fockext_core_form *form, const pair_geometry *g, core_curves *curves,
                           const fockext_triples *triples, int first)
{
    enum { DAMPINGS = COUNT(CORE_DAMPING_POWERS), POWERS = COUNT(CORE_POWERS) };
    const triangle *t = &g->t;
    const curve one = {{splat(1), splat(0), splat(0)}}, zero = {{splat(0), splat(0), splat(0)}};
    const double origin = 0;
    const vec damping = 1 / (1 + t->r);
    curve(*powers)[POWERS] = curves->powers;
    jet T, L, u;
    core_polynomials(t, &T, &L);
    for (int i = 0; i < 3; i++) {
        powers[i][0] = one;
        for (int n = 0; i < 2 && n < POWERS; n++) powers[i][n] = curve_product(powers[i][n], curves->cutoff[i]);
    }
    for (int n = 0; n < 2 * DAMPINGS; n++) {
        double unit[DAMPINGS] = {0};
        unit[n % DAMPINGS] = 1;
        const curve own = core_damping(unit, n < DAMPINGS ? &origin : NULL, t->r, damping);
        second_order_term(t, curves->log_r, &T, &L, n < DAMPINGS ? own : zero, n < DAMPINGS ? &zero : &own, &u, 2);
        EACH_OF(i, 2) jet_times_curve(&u, i, curves->cutoff[i]);
        add_results(form->Z, g, &u, triples, first, 2, n);
    }
    for (int i = 0; i < POWERS; i++) {
        for (int j = i; j < POWERS; j++) {
            jet plane;
            EACH_PART(c, 2) {
                const int by_first = ORDERS_OF[c][0], by_second = ORDERS_OF[c][1];
                const vec part = powers[0][i].d[by_first] * powers[1][j].d[by_second];
                plane.d[c] = i == j ? part : mul_add(powers[0][j].d[by_first], powers[1][i].d[by_second], part);
            }
            for (int k = 0, n; k < POWERS; k++) {
                if ((n = CORE_INDICES[(i * POWERS + j) * POWERS + k]) < 0) continue;
                EACH_PART(c, 2) u.d[c] = plane.d[c] * powers[2][k].d[ORDERS_OF[c][2]];
                add_results(form->Z, g, &u, triples, first, 2, 2 * DAMPINGS + n);
            }
        }
    }
}

/* So that the compiler drops the work behind the parts that no result needs. */
INLINE void forget_unused(jet *u, int sides)
{
    EACH_PART(c, 2) if (c == D12 || (sides == 1 && ORDERS_OF[c][1])) u->d[c] = splat(0);
}

/* In short passes over a few vectors, so that their waits overlap. */
INLINE void add_triples(const fockext_core_form *form, const fockext_triples *triples, int sides)
{
    for (int first = 0; first < triples->count; first += GROUP * LANES) {
        const int end = first + GROUP * LANES;
        const block b = block_at(first, end < triples->count ? end : triples->count);
        pair_geometry pairs[GROUP];
        core_curves curves[GROUP];
        jet u[GROUP];
        EACH(v, b) describe_pairs(form->Z, triples, first + v * LANES, sides, &pairs[v]);
        EACH(v, b) curves[v].log_r = log_radius(&pairs[v].t);
        EACH(v, b) find_side_curves(form, &pairs[v].t, &curves[v]);
        if (sides == 2 && triples->by_parameter) {
            EACH(v, b) add_each_term(form, &pairs[v], &curves[v], triples, first + v * LANES);
            continue;
        }
        EACH(v, b) find_dampings(form, &pairs[v].t, &curves[v]);
        EACH(v, b) {
            jet part;
            find_fock_part(&pairs[v].t, &curves[v], &part), forget_unused(&part, sides);
            u[v] = part;
        }
        EACH(v, b) {
            jet part = u[v];
            complete_term(form, &curves[v], &part), forget_unused(&part, sides);
            u[v] = part;
        }
        EACH(v, b) add_results(form->Z, &pairs[v], &u[v], triples, first + v * LANES, sides, 0);
    }
}

/* For the first electron of each pair alone. One move fills too few vectors to repay the setting up of the passes.
 * core_distances repeats the middle steps: with one function for both, Clang 14 divides 0 by 0 in an unused lane. */
OUTLINE void add_one_vector(const fockext_core_form *form, const fockext_triples *triples, int first)
{
    pair_geometry pair;
    core_curves curves;
    jet u;
    describe_pairs(form->Z, triples, first, 1, &pair);
    curves.log_r = log_radius(&pair.t);
    find_dampings(form, &pair.t, &curves), find_side_curves(form, &pair.t, &curves);
    find_fock_part(&pair.t, &curves, &u), complete_term(form, &curves, &u);
    add_results(form->Z, &pair, &u, triples, first, 1, 0);
}

OUTLINE void core_triples(const fockext_core_form *form, const fockext_triples *triples)
{
    if (triples->sides == 2 || triples->by_parameter) add_triples(form, triples, 2);
    else if (LANES > 1 && triples->count > FEW_VECTORS * LANES) add_triples(form, triples, 1);
    else for (int first = 0; first < triples->count; first += LANES) add_one_vector(form, triples, first);
}

#endif
