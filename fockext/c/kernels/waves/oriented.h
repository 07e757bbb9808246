/* A solved state as a function of positions,
 *
 *     Psi = sum over a of T_a(r1, r2) f_a(r1, r2, r12).
 *
 * The f_a come from the table. T_a couples L vectors to an angular momentum L with none about z: the first electron's
 * position a times, and the second's for the rest, with r1 x r2 once for the other parity. An S state has T = 1, or
 * T = r1^2 - r2^2 for a triplet. The table is for r1 >= r2, so the electrons are exchanged first where need be.
 *
 * The input is six coordinates. The result is Psi; or it with its gradient and Laplacians; or the local energy. */
#ifndef FOCKEXT_ORIENTED_H
#define FOCKEXT_ORIENTED_H

#include "../calculus/positions.h"
#include "../simd/block.h"
#include "table.h"

/* Psi may vanish at a coalescence, and the table's error would then swamp the local energy. So that is taken at a small
 * clearance: the first of these at which Psi stands well above its error. They are over Z. */
static const double CLEARANCES[] = {1e-3, 1e-2, 1e-1};
#define NEAREST_ORIGIN 0.02 /* over Z */
#define WELL_ABOVE 1000

typedef struct {
    vec value, gradient[2][3], laplacian[2];
    vec polarisation; /* grad_1 . grad_2 Psi */
    vec least;        /* below which the value is too inexact to divide by */
} plain_derivatives;

typedef struct {
    vec value, gradient[2][3];
} angular_factor;

INLINE void cross_product(const vec a[3], const vec b[3], vec out[3])
{
    EACH_OF(i, 3) out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* T is linear in each of its L vectors. This is its gradient by one of them, where the others are u and w. */
INLINE void slope_of_coupling(int L, const vec *u, const vec *w, vec slope[3])
{
    EACH_OF(axis, 2) slope[axis] = L == 1 ? splat(0) : -0.5 * (L == 2 ? u[axis] : u[2] * w[axis] + w[2] * u[axis]);
    slope[2] = L == 1 ? splat(1) : L == 2 ? u[2] : u[2] * w[2] - 0.5 * (u[0] * w[0] + u[1] * w[1]);
}

INLINE void find_factor(const state_header *state, int a, vec x[2][3], angular_factor *T, int depth)
{
    const int L = (int)state->L, plain = L - (int)state->crossed;
    if (L == 0) {
        T->value = state->triplet ? scalar_product(x[0], x[0]) - scalar_product(x[1], x[1]) : splat(1);
        EACH_OF(i, 2) EACH_OF(axis, 3) T->gradient[i][axis] = (i ? -2.0 : 2.0) * state->triplet * x[i][axis];
        return;
    }
    vec cross[3], slope[3], turned[2][3];
    const vec *vectors[3];
    cross_product(x[0], x[1], cross);
    EACH_OF(n, 3) vectors[n] = n < plain ? x[n >= a] : cross;
    EACH_OF(i, 2) EACH_OF(axis, 3) T->gradient[i][axis] = splat(0);
    T->value = splat(0);
    for (int n = 0; n < (depth ? L : 1); n++) {
        slope_of_coupling(L, vectors[(n + 1) % L], vectors[(n + 2) % L], slope);
        if (n == 0) T->value = scalar_product(vectors[0], slope);
        if (n < plain) {
            EACH_OF(axis, 3) T->gradient[n >= a][axis] += slope[axis];
        } else {
            cross_product(x[1], slope, turned[0]), cross_product(slope, x[0], turned[1]);
            EACH_OF(i, 2) EACH_OF(axis, 3) T->gradient[i][axis] += turned[i][axis];
        }
    }
}

/* Beyond the table the components are 0, and the T_a must stay finite. */
INLINE void usable_positions(const triangle *t, vec x[2][3])
{
    const mask usable = t->valid & (t->r < FARTHEST_POSITION);
    EACH_OF(i, 2) EACH_OF(axis, 3) x[i][axis] = or_zero(usable, x[i][axis]);
}

OUTLINE vec oriented_value(const state_view *table, const triangle *t, vec x[2][3])
{
    components found;
    angular_factor T;
    vec sum = splat(0);
    look_up_values(table, t, &found);
    for (int a = 0; a < table->components; a++) {
        find_factor(table->header, a, x, &T, 0);
        sum = mul_add(T.value, found.f[a].d[VALUE], sum);
    }
    return sum;
}

/* By the product rule. Each T_a with L > 0 is harmonic in each electron, and grad_1 . grad_2 T_a = 0. */
OUTLINE void oriented_derivatives(const state_view *table, const triangle *t, vec x[2][3], plain_derivatives *psi)
{
    components found;
    jet sum;          /* of T_a times the jet of f_a */
    vec own[2][3];    /* the unit vectors along each electron's radius, */
    vec apart[2][3];  /* and away from the other electron */
    look_up_jets(table, t, &found);
    jet_clear(&sum, 2);
    memset(psi, 0, sizeof *psi);
    EACH_OF(i, 2) EACH_OF(axis, 3) {
        own[i][axis] = x[i][axis] * t->inverse[i];
        apart[i][axis] = (x[i][axis] - x[1 - i][axis]) * t->inverse[2];
    }
    for (int a = 0; a < table->components; a++) {
        const vec *f = found.f[a].d;
        angular_factor T;
        find_factor(table->header, a, x, &T, 2);
        EACH_PART(c, 2) sum.d[c] = mul_add(T.value, f[c], sum.d[c]);
        psi->least = mul_add(magnitude(T.value), found.least[a], psi->least);
        EACH_OF(i, 2) {
            vec of_f[3];
            EACH_OF(axis, 3) {
                of_f[axis] = mul_add(f[D1 + i], own[i][axis], f[D3] * apart[i][axis]);
                psi->gradient[i][axis] += mul_add(T.value, of_f[axis], f[VALUE] * T.gradient[i][axis]);
            }
            psi->laplacian[i] += 2 * scalar_product(T.gradient[i], of_f);
            psi->polarisation += scalar_product(T.gradient[1 - i], of_f);
            if (table->header->L == 0 && table->header->triplet) psi->laplacian[i] += (i ? -6 : 6) * f[VALUE];
        }
    }
    const vec *d = sum.d, of_r12 = d[D33] + 2 * over_side(t, 2, d[D3]);
    psi->value = d[VALUE];
    psi->polarisation += d[D12] * scalar_product(own[0], own[1]) - of_r12;
    EACH_OF(i, 2) {
        const vec mixed = d[D13 + i] * scalar_product(own[i], apart[i]);
        psi->laplacian[i] += d[D11 + i] + 2 * (mixed + over_side(t, i, d[D1 + i])) + of_r12;
        psi->polarisation -= mixed;
    }
}

/* Lengthens a vector to at least that. One of no length takes a direction with no symmetry. */
INLINE void lengthen(vec vector[3], vec least, const double fallback[3])
{
    const vec length = scaled_length(vector[0], vector[1], vector[2]);
    const vec scale = choose(length < least, least / larger(length, splat(SHORTEST_DISTANCE)), splat(1));
    EACH_OF(axis, 3) vector[axis] = choose(length < SHORTEST_DISTANCE, least * fallback[axis], vector[axis] * scale);
}

INLINE vec clearance_of(double Z, int n, const triangle *t)
{
    return smaller(splat(CLEARANCES[n] / Z), 0.2 * larger(t->side[0], splat(NEAREST_ORIGIN / Z)));
}

/* Moves the points that are too near to a coalescence. The first electron is the outer one, and stays so. */
OUTLINE void keep_clear(double Z, int n, triangle *t, vec x[2][3])
{
    static const double first_way[] = {0.36, 0.48, 0.8}, second_way[] = {-0.64, 0.48, -0.6};
    const vec least = clearance_of(Z, n, t);
    const mask central = t->side[0] < NEAREST_ORIGIN / Z, close = t->side[2] < least;
    if (!any(t->valid & (central | close | (t->side[1] < least)))) return;
    const mask valid = t->valid;
    const vec growth = choose(central, NEAREST_ORIGIN / Z / larger(t->side[0], splat(SHORTEST_DISTANCE)), splat(1));
    vec between[3];
    lengthen(x[0], splat(NEAREST_ORIGIN / Z), first_way);
    EACH_OF(axis, 3) x[1][axis] *= growth;
    lengthen(x[1], least, second_way);
    EACH_OF(axis, 3) between[axis] = x[0][axis] - x[1][axis];
    const mask touching = scaled_length(between[0], between[1], between[2]) < least;
    lengthen(between, least, second_way);
    const vec outward = with_sign_of(splat(1), scalar_product(between, x[1]));
    EACH_OF(axis, 3) x[0][axis] = choose(touching, mul_add(outward, between[axis], x[1][axis]), x[0][axis]);
    const vec moved[] = {x[0][0], x[0][1], x[0][2], x[1][0], x[1][1], x[1][2]};
    describe_positions(moved, 1, t);
    t->valid = valid, t->side[1] = smaller(t->side[1], t->side[0]); /* whatever the rounding */
}

INLINE vec energy_of_derivatives(const fockext_wave *wave, const triangle *t, const plain_derivatives *psi)
{
    const vec potential = t->inverse[2] - wave->Z * (t->inverse[0] + t->inverse[1]);
    const vec kinetic = 0.5 * (1 + wave->inverse_mass) * (psi->laplacian[0] + psi->laplacian[1]) +
        wave->inverse_mass * psi->polarisation;
    return potential - kinetic / psi->value;
}

INLINE vec oriented_energy(const fockext_wave *wave, const state_view *table, triangle *t, vec x[2][3])
{
    const vec shortest = smaller(t->side[1], t->side[2]), widest = clearance_of(wave->Z, COUNT(CLEARANCES) - 1, t);
    mask unsettled = t->valid & (t->r < FARTHEST_POSITION);
    vec energy = splat(NAN);
    for (int n = 0; n < COUNT(CLEARANCES) && any(unsettled); n++) {
        plain_derivatives psi;
        keep_clear(wave->Z, n, t, x);
        oriented_derivatives(table, t, x, &psi);
        energy = choose(unsettled & (magnitude(psi.value) > psi.least), energy_of_derivatives(wave, t, &psi), energy);
        unsettled &= (magnitude(psi.value) <= WELL_ABOVE * psi.least) & (shortest < widest);
    }
    return energy;
}

/* The nine results of VGL, for the electrons in their own order. */
INLINE void oriented_vgl(const plain_derivatives *psi, mask swapped, vec result[9])
{
    const vec size = magnitude(psi->value), scale = or_nan(size > psi->least, 1 / psi->value);
    result[0] = or_nan(size > psi->least, logarithm(size));
    EACH_OF(i, 2) {
        EACH_OF(axis, 3)
            result[1 + 3 * i + axis] = scale * choose(swapped, psi->gradient[1 - i][axis], psi->gradient[i][axis]);
        result[7 + i] = scale * choose(swapped, psi->laplacian[1 - i], psi->laplacian[i]);
    }
}

/* The results take the place of the inputs, which are BLOCK vectors apart. */
OUTLINE void oriented_point(const fockext_wave *wave, const state_view *table, fockext_method method, vec *data)
{
    triangle t;
    vec x[2][3], result[9];
    plain_derivatives psi;
    describe_positions(data, BLOCK, &t);
    const mask swapped = t.side[1] > t.side[0];
    const vec sign = choose(swapped, splat(wave->triplet ? -1 : 1), splat(1));
    const vec sides[] = {t.side[0], t.side[1]}, inverses[] = {t.inverse[0], t.inverse[1]};
    EACH_OF(i, 2) {
        t.side[i] = choose(swapped, sides[1 - i], sides[i]);
        t.inverse[i] = choose(swapped, inverses[1 - i], inverses[i]);
        EACH_OF(axis, 3) x[i][axis] = choose(swapped, data[(3 - 3 * i + axis) * BLOCK], data[(3 * i + axis) * BLOCK]);
    }
    usable_positions(&t, x);
    if (method == PSI_AT || method == LOCAL_ENERGY_AT) {
        const vec value = method == PSI_AT ? sign * oriented_value(table, &t, x) : oriented_energy(wave, table, &t, x);
        data[0] = or_nan(t.valid, value);
        return;
    }
    oriented_derivatives(table, &t, x, &psi);
    oriented_vgl(&psi, swapped, result);
    EACH_OF(i, 9) data[i * BLOCK] = or_nan(t.valid, result[i]);
}

OUTLINE void run_oriented(const fockext_wave *wave, fockext_method method, int64_t n, const fockext_input *in,
                          const fockext_output *out)
{
    const state_view table = view_of(wave->file);
    EACH_BLOCK(b, n) {
        vec data[9 * BLOCK];
        for (int i = 0; i < 6; i++) load_block(data + i * BLOCK, in[i], b);
        EACH(v, b) oriented_point(wave, &table, method, data + v);
        for (int i = 0; i < fixed_output_count(method); i++) store_block(data + i * BLOCK, out[i], b);
    }
}

#endif
