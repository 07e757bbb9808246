/* The core factor's term for one nucleus and one pair of electrons, as a jet in (r1, r2, r12). In units of 1/Z,
 *
 *     Z u = f(r1) f(r2) [G A(t) + L B(t) + sum of p_ijk (x1^i x2^j + x1^j x2^i) x12^k],
 *
 * with t = 1/(1 + r), x = 2r/(r + length) and f the cutoff function. codegen/solve/core_term.py defines the rest. */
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

/* The powers of x = 2r/(r + length), each as a curve in r. The first, which is 1, is left out. */
INLINE void core_powers(vec r, double length, curve powers[COUNT(CORE_POWERS)])
{
    const vec inverse = 1 / (r + length), x = 2 * r * inverse;
    const vec slope = 2 * length * inverse * inverse, bend = -2 * slope * inverse;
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

/* f, as a curve in r. */
INLINE curve core_cutoff(const fockext_core_form *form, vec r)
{
    const double scale = 1 / (form->reach * form->reach);
    const curve f = cutoff_function(smaller(scale * r * r, splat(1)));
    const vec q_slope = 2 * scale * r;
    return (curve){{f.d[0], f.d[1] * q_slope, mul_add(f.d[2] * q_slope, q_slope, 2 * scale * f.d[1])}};
}

/* G = w^2 (T + L ln r) and its logarithm's factor w^2 L, by their polynomials in the chart. */
INLINE void core_polynomials(const triangle *t, jet *T, jet *L)
{
    jet_clear(T, 2), jet_clear(L, 2);
    add_shape(3, CORE_FOCK_LEVEL, CORE_FOCK, 0, t->x, t->y, T, 2);
    add_shape(2, 4, CORE_LOG, 0, t->x, t->y, L, 2);
}

/* What depends on one distance alone. Its long chains of operations are best done for several vectors in a row. */
typedef struct {
    vec log_r;
    curve fock, harmonic, cutoff[2], powers[3][COUNT(CORE_POWERS)];
} core_curves;

INLINE void find_dampings(const fockext_core_form *form, const triangle *t, core_curves *c)
{
    const vec damping = 1 / (1 + t->r);
    c->fock = core_damping(form->parameters, &form->fock_amount, t->r, damping);
    c->harmonic = core_damping(form->parameters + COUNT(CORE_DAMPING_POWERS), NULL, t->r, damping);
}

INLINE void find_side_curves(const fockext_core_form *form, const triangle *t, core_curves *c)
{
    EACH_OF(i, 3) core_powers(t->side[i], form->length, c->powers[i]);
    EACH_OF(i, 2) c->cutoff[i] = core_cutoff(form, t->side[i]);
}

INLINE void find_fock_part(const triangle *t, const core_curves *c, jet *u)
{
    jet T, L;
    core_polynomials(t, &T, &L);
    second_order_term(t, c->log_r, &T, &L, c->fock, &c->harmonic, u, 2);
}

/* From the Fock part to Z u. */
INLINE void complete_term(const fockext_core_form *form, core_curves *c, jet *u)
{
    add_core_polynomial(form->parameters + 2 * COUNT(CORE_DAMPING_POWERS), c->powers, u);
    EACH_OF(i, 2) jet_times_curve(u, i, c->cutoff[i]);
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
            core_curves curves = {.log_r = log_radius(&t)};
            find_dampings(form, &t, &curves), find_side_curves(form, &t, &curves);
            find_fock_part(&t, &curves, &u), complete_term(form, &curves, &u);
            if (divided) divide_by_distances(&t, Z, &u);
            EACH_PART(c, 2)
                data[c * BLOCK + v] = or_nan(valid, or_zero(inside, u.d[c] * (c == VALUE ? 1 / Z : c < D11 ? 1 : Z)));
        }
        for (int c = 0; c < JET_SIZE; c++) store_block(data + c * BLOCK, out[c], b);
    }
}

#endif
