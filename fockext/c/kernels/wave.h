/* The methods of a wave function, for every kind. */
#ifndef FOCKEXT_WAVE_H
#define FOCKEXT_WAVE_H

#include "atom.h"
#include "fock_energy.h"
#include "jastrow.h"

STAGE void find_psi(const fockext_wave *wave, triangles *t, vec *psi)
{
    jet sum[BLOCK];
    terms all;
    describe(t, 0);
    if (wave->kind == ATOM_KIND) {
        atom_exponent(wave, t, sum, 0);
    } else if (wave->kind == JASTROW_KIND) {
        jastrow_exponent(wave, t, sum, 0);
    } else {
        fock_values(wave, t, &all, sum);
        EACH(v) sum[v].d[VALUE] += cusp_term(wave->Z, t, v);
    }
    EACH(v) psi[v] = sum[v].d[VALUE];
    if (wave->kind != SERIES_KIND) exponentials(psi);
    else EACH(v) psi[v] += 1;
}

/* The jets of ln|1 + f|, in place. */
STAGE void log_one_plus(jet *f)
{
    vec log_size[BLOCK];
    EACH(v) log_size[v] = magnitude(1 + f[v].d[VALUE]);
    logarithms(log_size);
    EACH(v) {
        vec *d = f[v].d;
        const vec psi = 1 + d[VALUE], inverse = 1 / psi;
        d[VALUE] = choose(psi == 0, splat(-INFINITY), choose(is_finite(psi), log_size[v], magnitude(psi)));
        UNROLL for (int c = D1; c < JET_SIZE; c++) {
            d[c] *= inverse;
            if (c >= D11) d[c] = mul_add(-d[FIRST_OF[c]], d[SECOND_OF[c]], d[c]);
        }
    }
}

/* The first derivatives of ln|Psi| that the cusps prescribe. */
INLINE double cusp_slope(const fockext_wave *wave, int side)
{
    return wave->kind == JASTROW_KIND ? 0 : side == 2 ? 0.5 : -wave->Z;
}

/* Sets the jet of ln|Psi|, and the excess of each first derivative over its cusp, free of cancellation. */
STAGE void find_log_jets(const fockext_wave *wave, triangles *t, jet *u, vec excess[3][BLOCK])
{
    if (wave->kind == ATOM_KIND) {
        atom_exponent(wave, t, u, 2);
    } else if (wave->kind == JASTROW_KIND) {
        jastrow_exponent(wave, t, u, 2);
    } else {
        fock_jets(wave, t, u);
        EACH(v) u[v].d[VALUE] += cusp_term(wave->Z, t, v);
    }
    for (int i = 0; i < 3; i++) {
        const double slope = cusp_slope(wave, i);
        EACH(v) {
            excess[i][v] = u[v].d[D1 + i];
            u[v].d[D1 + i] += slope;
        }
    }
    if (wave->kind == SERIES_KIND) log_one_plus(u);
}

STAGE void find_log_derivatives(const fockext_wave *wave, triangles *t, vec (*result)[BLOCK])
{
    jet u[BLOCK];
    vec excess[3][BLOCK];
    describe(t, 2);
    find_log_jets(wave, t, u, excess);
    EACH(v) EACH_PART(c, 2) result[c][v] = u[v].d[c];
}

/* excess/side. The excess vanishes with the side, and this near to 0 Taylor's formula beats the rounding. */
INLINE vec excess_over_side(const triangles *t, int v, int side, const jet *u, vec excess)
{
    const vec limit = side == 2 ? u->d[D33] : mul_add(u->d[D13 + side], t->cosine[side][v], u->d[D11 + side]);
    return choose(t->side[side][v] <= 0x1p-22 * smaller(t->r[v], splat(1)), limit, excess * t->inverse[side][v]);
}

/* Electron i's Laplacian of Psi over Psi, without the terms in 1/r_i and 1/r12. */
INLINE vec laplacian_without_poles(const triangles *t, int v, int i, const jet *u)
{
    const vec own = u->d[D1 + i], pair = u->d[D3];
    const vec straight = mul_add(own, own, u->d[D11 + i]) + mul_add(pair, pair, u->d[D33]);
    return mul_add(2 * t->cosine[i][v], mul_add(own, pair, u->d[D13 + i]), straight);
}

/* The cusps cancel the potential exactly, so both are left out. */
STAGE void atom_energy(const fockext_wave *wave, triangles *t, vec *energy)
{
    jet u[BLOCK];
    vec excess[3][BLOCK];
    find_log_jets(wave, t, u, excess);
    EACH(v) {
        vec sum = 2 * excess_over_side(t, v, 2, &u[v], excess[2][v]);
        UNROLL for (int i = 0; i < 2; i++)
            sum += excess_over_side(t, v, i, &u[v], excess[i][v]) + 0.5 * laplacian_without_poles(t, v, i, &u[v]);
        energy[v] = choose(t->w[v] == 0, splat(wave->E), -sum);
    }
}

STAGE void find_local_energy(const fockext_wave *wave, triangles *t, vec *energy)
{
    describe(t, 1);
    find_inverses(t);
    if (wave->kind == SERIES_KIND) {
        series_energy(wave, t, energy);
        return;
    }
    find_cosines(t);
    if (wave->kind == ATOM_KIND) atom_energy(wave, t, energy);
    else exponential_energy(wave, t, energy);
}

/* A power of two keeps the squares from overflowing or vanishing. */
INLINE vec length_of(vec x, vec y, vec z)
{
    const vec size = magnitude(x) + magnitude(y) + magnitude(z);
    const vec down = choose(size > 0x1p500, splat(0x1p-600), choose(size < 0x1p-400, splat(0x1p600), splat(1)));
    const vec up = from_bits(2 * to_bits(splat(1)) - to_bits(down));
    x *= down, y *= down, z *= down;
    return root(mul_add(x, x, mul_add(y, y, z * z))) * up;
}

/* From six coordinates to ln|Psi|, six components of its gradient, and two Laplacians. */
STAGE void find_vgl(const fockext_wave *wave, triangles *t, vec (*position)[BLOCK], vec (*result)[BLOCK])
{
    vec direction[3][3][BLOCK], excess[3][BLOCK];
    jet u[BLOCK];
    EACH(v) {
        UNROLL for (int axis = 0; axis < 3; axis++) {
            direction[0][axis][v] = position[axis][v];
            direction[1][axis][v] = position[3 + axis][v];
            direction[2][axis][v] = position[axis][v] - position[3 + axis][v];
        }
        UNROLL for (int i = 0; i < 3; i++)
            t->side[i][v] = length_of(direction[i][0][v], direction[i][1][v], direction[i][2][v]);
    }
    describe(t, 2);
    find_inverses(t);
    find_log_jets(wave, t, u, excess);
    EACH(v) {
        vec quotient[3];
        t->cosine[0][v] = t->cosine[1][v] = splat(0);
        UNROLL for (int axis = 0; axis < 3; axis++) {
            UNROLL for (int i = 0; i < 2; i++) {
                const vec radial = direction[i][axis][v] * t->inverse[i][v];
                const vec apart = (i ? -direction[2][axis][v] : direction[2][axis][v]) * t->inverse[2][v];
                t->cosine[i][v] = mul_add(radial, apart, t->cosine[i][v]);
                result[1 + 3 * i + axis][v] = mul_add(u[v].d[D1 + i], radial, u[v].d[D3] * apart);
            }
        }
        UNROLL for (int i = 0; i < 3; i++) {
            if (wave->kind == SERIES_KIND) quotient[i] = over_side(t, v, i, u[v].d[D1 + i]);
            else quotient[i] = excess_over_side(t, v, i, &u[v], excess[i][v]);
            if (wave->kind == EXPONENTIAL_KIND || wave->kind == ATOM_KIND)
                quotient[i] += over_side(t, v, i, splat(cusp_slope(wave, i)));
        }
        result[0][v] = u[v].d[VALUE];
        UNROLL for (int i = 0; i < 2; i++) {
            /* At the origin both poles are infinite, and the nucleus's decides. */
            const vec poles = quotient[i] + or_zero(is_finite(quotient[i]), quotient[2]);
            result[7 + i][v] = mul_add(splat(2), poles, laplacian_without_poles(t, v, i, &u[v]));
        }
    }
}

INLINE void store_valid(const triangles *t, vec *values, fockext_output out, int64_t start, int64_t n)
{
    EACH(v) values[v] = or_nan(t->valid[v], values[v]);
    store_block(values, out, start, n);
}

INLINE void run_method(const fockext_wave *wave, fockext_method method, int64_t n, const fockext_input *in,
                       const fockext_output *out)
{
    const int inputs = method == VGL ? 6 : 3, outputs = method == VGL ? 9 : method == LOG_DERIVATIVES ? JET_SIZE : 1;
    for (int64_t start = 0; start < n; start += BLOCK_POINTS) {
        triangles t;
        vec position[6][BLOCK], result[JET_SIZE][BLOCK];
        UNROLL_FOR_ONE_POINT for (int i = 0; i < inputs; i++)
            load_block(method == VGL ? position[i] : t.side[i], in[i], start, n);
        if (method == PSI) find_psi(wave, &t, result[0]);
        else if (method == LOCAL_ENERGY) find_local_energy(wave, &t, result[0]);
        else if (method == VGL) find_vgl(wave, &t, position, result);
        else find_log_derivatives(wave, &t, result);
        UNROLL_FOR_ONE_POINT for (int i = 0; i < outputs; i++) store_valid(&t, result[i], out[i], start, n);
    }
}

STAGE void wave_method(const fockext_wave *wave, fockext_method method, int64_t n, const fockext_input *in,
                       const fockext_output *out)
{
    if (method == PSI) run_method(wave, PSI, n, in, out);
    else if (method == LOCAL_ENERGY) run_method(wave, LOCAL_ENERGY, n, in, out);
    else if (method == VGL) run_method(wave, VGL, n, in, out);
    else run_method(wave, LOG_DERIVATIVES, n, in, out);
}

/* Monte Carlo codes that move one electron at a time wait for this call. With everything inlined and the strides
 * known, its intermediate results stay in registers. */
#if LANES == 1
__attribute__((flatten)) static double vgl_of_point(const fockext_wave *wave, const double *positions, double *gradient,
                                                    double *laplacian)
{
    triangles t;
    vec position[6][BLOCK], result[9][BLOCK];
    UNROLL for (int i = 0; i < 6; i++) position[i][0] = positions[i];
    find_vgl(wave, &t, position, result);
    UNROLL for (int i = 0; i < 6; i++) gradient[i] = or_nan(t.valid[0], result[1 + i][0]);
    UNROLL for (int i = 0; i < 2; i++) laplacian[i] = or_nan(t.valid[0], result[7 + i][0]);
    return or_nan(t.valid[0], result[0][0]);
}
#else
#define vgl_of_point NULL
#endif

STAGE void variation(const fockext_wave *wave, const double *varied, int64_t n, const fockext_input *in,
                     fockext_output out)
{
    for (int64_t start = 0; start < n; start += BLOCK_POINTS) {
        triangles t;
        vec result[BLOCK];
        for (int i = 0; i < 3; i++) load_block(t.side[i], in[i], start, n);
        describe(&t, 0);
        jastrow_variation(wave, varied, &t, result);
        store_valid(&t, result, out, start, n);
    }
}

#endif
