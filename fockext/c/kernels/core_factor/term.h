/* The core factor's term for one nucleus and one pair of electrons; codegen/solve/core_term.py defines its form.
 * Lengths are in units of 1/Z until the last step. */
#ifndef FOCKEXT_CORE_TERM_H
#define FOCKEXT_CORE_TERM_H

#include "../simd/block.h"
#include "../waves/second_order.h"

#define NUDGE 1e-40 /* off a coalescence, so that every direction is defined */

/* The sum of c_n t^n for t = 1/(1 + r), as a curve in ln r. The first amounts are free; the last two make it `start`
 * at the origin, with no slope of their own. */
INLINE curve core_damping(const double *amounts, const double *start, vec r, vec t)
{
    vec moments[] = {splat(0), splat(0), splat(0)};
    double rest = start ? *start : 0;
    UNROLL for (int i = 0; i < COUNT(CORE_DAMPING_POWERS) + 2; i++) {
        const int extra = i - COUNT(CORE_DAMPING_POWERS);
        const int n = extra < 0 ? CORE_DAMPING_POWERS[i] : CORE_CONFINEMENT - extra;
        if (extra >= 0 && !start) break;
        const double amount = extra < 0 ? amounts[i] : rest * (extra ? CORE_CONFINEMENT : 1 - CORE_CONFINEMENT);
        const vec term = amount * integer_power(t, n);
        if (extra < 0) rest -= amount;
        moments[0] += term;
        UNROLL for (int m = 1; m < 3; m++) moments[m] = mul_add(term, splat(m == 1 ? n : n * n), moments[m]);
    }
    const vec m = r * t;
    return (curve){{moments[0], -m * moments[1], m * mul_add(m, moments[2], -t * moments[1])}};
}

/* The powers of x = 2r/(r + length), each as a curve in r. */
INLINE void core_powers(vec r, vec inverse, double length, curve powers[COUNT(CORE_POWERS)])
{
    const vec x = 2 * r * inverse, slope = 2 * length * inverse * inverse, bend = -2 * slope * inverse;
    UNROLL for (int i = 1; i < COUNT(CORE_POWERS); i++) {
        const double n = CORE_POWERS[i];
        const vec lower = integer_power(x, CORE_POWERS[i] - 2), first = n * (lower * x);
        powers[i] = (curve){{lower * (x * x), first * slope,
            mul_add(n * (n - 1) * lower, slope * slope, first * bend)}};
    }
}

/* Adds amount times a derivative of the i-th power. The first power is the constant. */
INLINE vec add_power(vec sum, vec amount, const curve *powers, int i, int order)
{
    return i ? mul_add(amount, powers[i].d[order], sum) : order ? sum : amount + sum;
}

/* The compiler shares the inner sums among the parts of the jet. */
INLINE void add_core_polynomial(const double *amounts, curve powers[3][COUNT(CORE_POWERS)], jet *sum)
{
    EACH_PART(c, 2) {
        UNROLL for (int i = 0; i < COUNT(CORE_POWERS); i++) {
            vec over_j = splat(-0.0);
            UNROLL for (int j = 0; j < COUNT(CORE_POWERS); j++) {
                vec over_k = splat(-0.0);
                UNROLL for (int k = 0; k < COUNT(CORE_POWERS); k++) {
                    const int n = CORE_INDICES[(i * COUNT(CORE_POWERS) + j) * COUNT(CORE_POWERS) + k];
                    if (n >= 0) over_k = add_power(over_k, splat(amounts[n]), powers[2], k, ORDERS_OF[c][2]);
                }
                over_j = add_power(over_j, over_k, powers[1], j, ORDERS_OF[c][1]);
            }
            sum->d[c] = add_power(sum->d[c], over_j, powers[0], i, ORDERS_OF[c][0]);
        }
    }
}

/* f *= the cutoff function of side i. */
INLINE void times_cutoff(jet *f, int i, vec r, double scale)
{
    const curve g = cutoff_function(smaller(scale * r * r, splat(1)));
    const vec q_slope = 2 * scale * r, slope = g.d[1] * q_slope;
    const vec bend = mul_add(g.d[2] * q_slope, q_slope, 2 * scale * g.d[1]);
    vec *d = f->d;
    UNROLL for (int c = JET_SIZE - 1; c >= 0; c--) {
        const int other = c < D11 ? VALUE : FIRST_OF[c] + SECOND_OF[c] - (D1 + i);
        d[c] *= g.d[0];
        if (ORDERS_OF[c][i] == 1) d[c] = mul_add(d[other], slope, d[c]);
        if (ORDERS_OF[c][i] == 2) d[c] = mul_add(d[VALUE], bend, mul_add(2 * d[other], slope, d[c]));
    }
}

/* Z u, for a triangle that has its sides and its chart. */
INLINE void core_jet(const fockext_core_form *form, const triangle *t, jet *u)
{
    const double *p = form->parameters;
    const vec damping = 1 / (1 + t->r);
    const curve fock = core_damping(p, &form->fock_amount, t->r, damping);
    const curve harmonic = core_damping(p + COUNT(CORE_DAMPING_POWERS), NULL, t->r, damping);
    curve powers[3][COUNT(CORE_POWERS)];
    jet T, L;
    jet_clear(&T, 2), jet_clear(&L, 2);
    add_shape(3, CORE_FOCK_LEVEL, CORE_FOCK, 0, t->x, t->y, &T, 2);
    add_shape(2, 4, CORE_LOG, 0, t->x, t->y, &L, 2);
    second_order_term(t, &T, &L, fock, &harmonic, u, 2);
    UNROLL for (int i = 0; i < 3; i++)
        core_powers(t->side[i], 1 / (t->side[i] + form->length), form->length, powers[i]);
    add_core_polynomial(p + 2 * COUNT(CORE_DAMPING_POWERS), powers, u);
    UNROLL for (int i = 0; i < 2; i++) times_cutoff(u, i, t->side[i], 1 / (form->reach * form->reach));
}

OUTLINE void whole_core_jet(const fockext_core_form *form, const triangle *t, jet *u) { core_jet(form, t, u); }

INLINE void load_sides(double Z, const fockext_triples *triples, int first, vec along[3][3])
{
    UNROLL for (int axis = 0; axis < 3; axis++) {
        UNROLL for (int i = 0; i < 2; i++) {
            memcpy(&along[i][axis], &triples->offsets[i][axis][first], sizeof(vec));
            along[i][axis] = mul_add(along[i][axis], splat(Z), splat(i == axis ? NUDGE : 0));
        }
        along[2][axis] = along[0][axis] - along[1][axis];
    }
    along[2][2] += NUDGE * 0x1p-30;
}

INLINE void core_triples_of(const fockext_core_form *form, fockext_triples *triples, int electrons)
{
    const int vectors = (triples->count + LANES - 1) / LANES;
    for (int first = 0; first < vectors; first += BLOCK) {
        const block b = block_at(first * LANES, vectors * LANES);
        triangle triangles[BLOCK];
        vec along[3][3], result[4];
        EACH(v, b) {
            triangle *t = &triangles[v];
            load_sides(form->Z, triples, (first + v) * LANES, along);
            UNROLL for (int i = 0; i < 3; i++) {
                vec square = splat(0x1p-200 * NUDGE * NUDGE);
                UNROLL for (int axis = 0; axis < 3; axis++) square = mul_add(along[i][axis], along[i][axis], square);
                t->side[i] = root(square);
                if (i < electrons || i == 2) t->inverse[i] = 1 / t->side[i];
            }
            find_chart(t, t->side, 2);
        }
        EACH(v, b) {
            const int start = (first + v) * LANES;
            triangle *t = &triangles[v];
            jet u;
            if (electrons == 1) core_jet(form, t, &u); /* inline, so that the other electron's parts drop out */
            else whole_core_jet(form, t, &u);
            load_sides(form->Z, triples, start, along);
            result[0] = u.d[VALUE] * (1 / form->Z);
            memcpy(&triples->value[start], result, sizeof(vec));
            UNROLL for (int i = 0; i < electrons; i++) {
                find_gradient(t, along, i, &u, result);
                const vec poles = excess_over_side(t, i, &u, u.d[D1 + i]) + excess_over_side(t, 2, &u, u.d[D3]);
                result[3] = form->Z * mul_add(splat(2), mul_add(t->cosine[i], u.d[D13 + i], poles),
                                              u.d[D11 + i] + u.d[D33]);
                UNROLL for (int c = 0; c < 4; c++) memcpy(&triples->derivatives[i][c][start], &result[c], sizeof(vec));
            }
        }
    }
}

OUTLINE void core_triples(const fockext_core_form *form, fockext_triples *triples, int electrons)
{
    if (electrons == 1) core_triples_of(form, triples, 1);
    else core_triples_of(form, triples, 2);
}

INLINE void divide_by_distances(triangle *t, double Z, jet *u)
{
    find_inverses(t);
    find_cosines(t);
    UNROLL for (int i = 0; i < 3; i++) u->d[D1 + i] = Z * excess_over_side(t, i, u, u->d[D1 + i]);
    UNROLL for (int c = D12; c < JET_SIZE; c++)
        u->d[c] *= Z * Z * t->inverse[FIRST_OF[c] - D1] * t->inverse[SECOND_OF[c] - D1];
}

OUTLINE void core_distances(const fockext_core_form *form, int divided, int64_t n, const fockext_input *in,
                          const fockext_output *out)
{
    const double Z = form->Z, cutoff = form->reach / Z;
    EACH_BLOCK(b, n) {
        vec data[JET_SIZE * BLOCK];
        for (int i = 0; i < 3; i++) load_block(data + i * BLOCK, in[i], b);
        EACH(v, b) {
            triangle t;
            jet u;
            vec *r = t.side;
            UNROLL for (int i = 0; i < 3; i++) r[i] = data[i * BLOCK + v];
            const mask valid = accept_triangle(&r[0], &r[1], &r[2]), inside = (r[0] < cutoff) & (r[1] < cutoff);
            UNROLL for (int i = 0; i < 3; i++) r[i] = Z * or_zero(inside & (r[i] > NUDGE), r[i]);
            describe(&t, 2);
            whole_core_jet(form, &t, &u);
            if (divided) divide_by_distances(&t, Z, &u);
            EACH_PART(c, 2)
                data[c * BLOCK + v] = or_nan(valid, or_zero(inside, u.d[c] * (c == VALUE ? 1 / Z : c < D11 ? 1 : Z)));
        }
        for (int c = 0; c < JET_SIZE; c++) store_block(data + c * BLOCK, out[c], b);
    }
}

#endif
