/* The methods of a wave function, for every kind. Each kind gives u = ln|Psi| as a jet in (r1, r2, r12), and then
 *
 *     grad_i u = u_i n_i + u_3 n_3,    H Psi/Psi = V - (Laplacian_1 Psi + Laplacian_2 Psi)/(2 Psi),
 *     Laplacian_i Psi/Psi = u_ii + u_33 + u_i^2 + u_3^2 + 2 (u_i3 + u_i u_3) n_i . n_3 + 2 u_i/r_i + 2 u_3/r12,
 *
 * with n_i along electron i's radius and n_3 away from the other. The inputs are three distances or six coordinates. */
#ifndef FOCKEXT_WAVE_H
#define FOCKEXT_WAVE_H

#include "../simd/block.h"
#include "atom.h"
#include "fock_energy.h"
#include "jastrow.h"
#include "node.h"
#include "state.h"

/* ln Psi, or Psi - 1 for the series. */
INLINE vec find_exponent(const fockext_wave *wave, triangle *t)
{
    jet sum;
    if (wave->kind == ATOM_KIND) atom_exponent(wave, t, &sum, 0);
    else if (wave->kind == JASTROW_KIND) jastrow_exponent(wave, t, &sum, 0);
    else fock_sum(wave, t, &sum, 0), add_first_order(wave, t, &sum, 0);
    return sum.d[VALUE];
}

/* Sets the jet of ln|Psi|, or a triplet's ln|Phi|, and the excess of each first derivative over its cusp, free
 * of cancellation. */
INLINE void find_log_jet(const fockext_wave *wave, triangle *t, jet *u, vec excess[3])
{
    if (wave->kind == JASTROW_KIND) jastrow_exponent(wave, t, u, 2);
    else if (wave->kind == ATOM_KIND) atom_jet(wave, t, u);
    else if (wave->kind == STATE_KIND) state_jet(wave, t, u);
    else fock_sum(wave, t, u, 2), add_first_order(wave, t, u, 2);
    UNROLL for (int i = 0; i < 3; i++) {
        excess[i] = u->d[D1 + i];
        if (wave->kind != JASTROW_KIND) u->d[D1 + i] += cusp_slope(wave, i);
    }
    if (wave->kind == SERIES_KIND) u->d[VALUE] += 1, jet_logarithm(u);
}

/* Electron i's Laplacian of Psi over Psi, without the terms in 1/r_i and 1/r12. */
INLINE vec laplacian_without_poles(const triangle *t, int i, const jet *u)
{
    const vec own = u->d[D1 + i], apart = u->d[D3];
    const vec straight = mul_add(own, own, u->d[D11 + i]) + mul_add(apart, apart, u->d[D33]);
    return mul_add(2 * t->cosine[i], mul_add(own, apart, u->d[D13 + i]), straight);
}

/* H Psi/Psi from the jet of ln Psi without its cusp slopes. They cancel the potential, so both are left out. */
INLINE vec energy_of_jet(const fockext_wave *wave, const triangle *t, jet u)
{
    vec poles = 2 * excess_over_side(t, 2, &u, u.d[D3]), rest = splat(0);
    UNROLL for (int i = 0; i < 2; i++) poles += excess_over_side(t, i, &u, u.d[D1 + i]);
    UNROLL for (int i = 0; i < 3; i++) u.d[D1 + i] += cusp_slope(wave, i);
    UNROLL for (int i = 0; i < 2; i++) rest += laplacian_without_poles(t, i, &u);
    return -mul_add(rest, splat(0.5), poles);
}

OUTLINE vec atom_energy(const fockext_wave *wave, const triangle *t)
{
    jet u;
    atom_jet(wave, t, &u);
    return choose(t->w == 0, splat(wave->E), energy_of_jet(wave, t, u));
}

OUTLINE vec state_energy(const fockext_wave *wave, triangle *t)
{
    jet u;
    state_jet(wave, t, &u);
    vec energy = energy_of_jet(wave, t, u);
    if (wave->triplet) energy -= node_energy(wave, t, &u);
    return any(is_near(wave, t)) ? choose(is_near(wave, t), exponential_energy(wave, t), energy) : energy;
}

INLINE vec find_local_energy(const fockext_wave *wave, triangle *t)
{
    if (wave->kind == SERIES_KIND) return series_energy(wave, t);
    if (wave->kind == STATE_KIND) return state_energy(wave, t);
    find_cosines(t);
    return wave->kind == ATOM_KIND ? atom_energy(wave, t) : exponential_energy(wave, t);
}

INLINE vec plain_length(vec x, vec y, vec z) { return root(mul_add(x, x, mul_add(y, y, z * z))); }

/* A power of two keeps the squares from overflowing or vanishing. */
OUTLINE vec scaled_length(vec x, vec y, vec z)
{
    const vec up = leading_bit(clamp(magnitude(x) + magnitude(y) + magnitude(z), splat(DBL_MIN), splat(0x1p1022)));
    return plain_length(x * inverse_power(up), y * inverse_power(up), z * inverse_power(up)) * up;
}

/* From six coordinates, `stride` vectors apart. */
INLINE void find_sides(const vec *position, int stride, vec along[3][3])
{
    UNROLL for (int axis = 0; axis < 3; axis++) {
        along[0][axis] = position[axis * stride];
        along[1][axis] = position[(3 + axis) * stride];
        along[2][axis] = along[0][axis] - along[1][axis];
    }
}

/* Scaling by a power of two changes no bit, so it may be left out where no lane needs it. */
INLINE void describe_positions(const vec *position, int stride, triangle *t)
{
    vec along[3][3], size[3];
    find_sides(position, stride, along);
    UNROLL for (int i = 0; i < 3; i++)
        size[i] = magnitude(along[i][0]) + magnitude(along[i][1]) + magnitude(along[i][2]);
    t->valid = (size[0] + size[1] < 0x1p200) & (smaller(smaller(size[0], size[1]), size[2]) > 0x1p-200);
    if (__builtin_expect(all(t->valid), 1)) {
        UNROLL for (int i = 0; i < 3; i++) t->side[i] = plain_length(along[i][0], along[i][1], along[i][2]);
        find_chart(t, t->side, 2);
        UNROLL for (int i = 0; i < 3; i++) t->inverse[i] = 1 / t->side[i];
        return;
    }
    UNROLL for (int i = 0; i < 3; i++) t->side[i] = scaled_length(along[i][0], along[i][1], along[i][2]);
    t->valid = (t->side[0] <= LONGEST_DISTANCE) & (t->side[1] <= LONGEST_DISTANCE);
    UNROLL for (int i = 0; i < 3; i++) t->side[i] = or_zero(t->valid, t->side[i]);
    describe(t, 2);
    find_inverses(t);
}

INLINE void describe_input(fockext_method method, const vec *input, int stride, triangle *t)
{
    if (method == VGL) {
        describe_positions(input, stride, t);
        return;
    }
    UNROLL for (int i = 0; i < 3; i++) t->side[i] = input[i * stride];
    t->valid = accept_triangle(&t->side[0], &t->side[1], &t->side[2]);
    describe(t, method != PSI);
    if (method == LOCAL_ENERGY) find_inverses(t);
}

/* The Jastrow factor of order 2 gets code of its own, in which everything stays in registers. */
INLINE int is_usual(const fockext_wave *wave) { return wave->kind == JASTROW_KIND && wave->order == 2; }

/* ln|Psi|, six components of its gradient, and two Laplacians. */
INLINE void find_vgl(const fockext_wave *wave, int usual, triangle *t, const vec *position, int stride, vec result[9])
{
    const int kind = usual ? JASTROW_KIND : wave->kind;
    vec along[3][3], excess[3], quotient[3];
    jet u;
    if (usual) {
        second_order_exponent(wave, t, &u, 2);
        UNROLL for (int i = 0; i < 3; i++) excess[i] = u.d[D1 + i];
    } else {
        find_log_jet(wave, t, &u, excess);
    }
    find_sides(position, stride, along);
    result[0] = u.d[VALUE];
    UNROLL for (int i = 0; i < 2; i++) find_gradient(t, along, i, &u, result + 1 + 3 * i);
    UNROLL for (int i = 0; i < 3; i++) {
        if (kind == SERIES_KIND) quotient[i] = over_side(t, i, u.d[D1 + i]);
        else quotient[i] = excess_over_side(t, i, &u, excess[i]);
        if (kind != SERIES_KIND && kind != JASTROW_KIND) quotient[i] += over_side(t, i, splat(cusp_slope(wave, i)));
    }
    UNROLL for (int i = 0; i < 2; i++) {
        /* At the origin both poles are infinite, and the nucleus's decides. */
        const vec poles = quotient[i] + (usual ? quotient[2] : or_zero(is_finite(quotient[i]), quotient[2]));
        result[7 + i] = mul_add(splat(2), poles, laplacian_without_poles(t, i, &u));
    }
    if (!usual && wave->triplet) add_node_to_vgl(t, along, result);
}

INLINE void run_method(const fockext_wave *wave, fockext_method method, int64_t n, const fockext_input *in,
                       const fockext_output *out)
{
    const int inputs = method == VGL ? 6 : 3, outputs = method == VGL ? 9 : method == LOG_DERIVATIVES ? JET_SIZE : 1;
    EACH_BLOCK(b, n) {
        triangle t[BLOCK];
        vec data[JET_SIZE * BLOCK]; /* the inputs, and then the outputs */
        for (int i = 0; i < inputs; i++) load_block(data + i * BLOCK, in[i], b);
        EACH(v, b) describe_input(method, data + v, BLOCK, &t[v]);
        if (method == PSI && wave->kind == STATE_KIND) {
            state_values(wave, t, b, data);
            store_block(data, out[0], b);
            continue;
        }
        if (method == PSI && wave->kind == ATOM_KIND) atom_sums(&fockext_atoms[(int)wave->Z - 1], t, b);
        else if (method == PSI && wave->kind == JASTROW_KIND) jastrow_sums(wave, t, b);
        else if (method == PSI || (method == LOCAL_ENERGY && wave->kind == SERIES_KIND))
            series_sums(wave->triplet, wave->folded, last_order(wave), t, b);
        EACH(v, b) {
            jet result;
            vec excess[3];
            if (method == PSI) result.d[0] = find_exponent(wave, &t[v]);
            else if (method == LOCAL_ENERGY) result.d[0] = find_local_energy(wave, &t[v]);
            else if (method == VGL && is_usual(wave)) find_vgl(wave, 1, &t[v], data + v, BLOCK, result.d);
            else if (method == VGL) find_vgl(wave, 0, &t[v], data + v, BLOCK, result.d);
            else find_log_jet(wave, &t[v], &result, excess);
            if (method == LOG_DERIVATIVES && wave->triplet) add_node_to_jet(&t[v], &result);
            UNROLL for (int i = 0; i < outputs; i++) data[i * BLOCK + v] = or_nan(t[v].valid, result.d[i]);
        }
        if (method == PSI) EACH(v, b) data[v] = wave->kind == SERIES_KIND ? 1 + data[v] : exponential(data[v]);
        if (method == PSI && wave->triplet) EACH(v, b) data[v] = times_node(&t[v], data[v]);
        for (int i = 0; i < outputs; i++) store_block(data + i * BLOCK, out[i], b);
    }
}

OUTLINE void wave_method(const fockext_wave *wave, fockext_method method, int64_t n, const fockext_input *in,
                       const fockext_output *out)
{
    if (method == PSI) run_method(wave, PSI, n, in, out);
    else if (method == LOCAL_ENERGY) run_method(wave, LOCAL_ENERGY, n, in, out);
    else if (method == VGL) run_method(wave, VGL, n, in, out);
    else run_method(wave, LOG_DERIVATIVES, n, in, out);
}

/* Monte Carlo codes that move one electron at a time wait for this call, so it skips the strides and the blocks. */
#if LANES == 1
OUTLINE double usual_vgl(const fockext_wave *wave, const double *positions, double *gradient, double *laplacian)
{
    triangle t;
    double result[9];
    describe_positions(positions, 1, &t);
    find_vgl(wave, 1, &t, positions, 1, result);
    UNROLL for (int i = 0; i < 6; i++) gradient[i] = or_nan(t.valid, result[1 + i]);
    UNROLL for (int i = 0; i < 2; i++) laplacian[i] = or_nan(t.valid, result[7 + i]);
    return or_nan(t.valid, result[0]);
}
#else
#define usual_vgl NULL
#endif

OUTLINE void variation(const fockext_wave *wave, const double *varied, int64_t n, const fockext_input *in,
                     fockext_output out)
{
    EACH_BLOCK(b, n) {
        triangle t[BLOCK];
        vec data[3 * BLOCK];
        for (int i = 0; i < 3; i++) load_block(data + i * BLOCK, in[i], b);
        EACH(v, b) describe_input(PSI, data + v, BLOCK, &t[v]);
        jastrow_variation(wave, varied, t, b, data);
        store_block(data, out, b);
    }
}

#endif
