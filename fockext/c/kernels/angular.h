/* Tables at (alpha, theta), and the folding of their parameters. */
#ifndef FOCKEXT_ANGULAR_H
#define FOCKEXT_ANGULAR_H

#include "domain.h"
#include "polynomial.h"

INLINE vec monomial(fockext_monomial powers, const vec *parameters, int stride, int varied)
{
    vec result = splat(varied == E_SLOT ? powers.e_power : varied == NO_SLOT || varied == powers.a_slot);
    for (int n = 0; n < powers.z_power; n++) result *= parameters[Z_SLOT * stride];
    for (int n = varied == E_SLOT; n < powers.e_power; n++) result *= parameters[E_SLOT * stride];
    if (powers.a_slot != NO_SLOT && powers.a_slot != varied) result *= parameters[powers.a_slot * stride];
    return result;
}

STAGE void fold(const fockext_table *table, const double parameters[SLOTS], int varied, double *folded)
{
    vec spread[SLOTS], weights[MAX_COMPONENTS];
    const int size = table->shape.size;
    for (int slot = 0; slot < SLOTS; slot++) spread[slot] = splat(parameters[slot]);
    for (int m = 0; m < table->components; m++) weights[m] = monomial(table->monomials[m], spread, 1, varied);
    for (int n = 0; n < size; n += SIZE_STEP) {
        vec sum[SIZE_STEP / LANES], coefficient;
        UNROLL for (int i = 0; i < SIZE_STEP / LANES; i++) sum[i] = splat(0);
        for (int m = 0; m < table->components; m++) {
            UNROLL for (int i = 0; i < SIZE_STEP / LANES; i++) {
                memcpy(&coefficient, table->coefficients + m * size + n + i * LANES, sizeof coefficient);
                sum[i] = mul_add(weights[m], coefficient, sum[i]);
            }
        }
        UNROLL for (int i = 0; i < SIZE_STEP / LANES; i++) memcpy(folded + n + i * LANES, &sum[i], sizeof(vec));
    }
}

/* Each point has its own parameters. The operations are those of fold and add_polynomial, so the bits are too. */
STAGE void add_unfolded(const fockext_table *table, const vec *parameters, const vec *x, const vec *y, vec *sum)
{
    vec weights[MAX_UFUNC_COMPONENTS][BLOCK], f[BLOCK], g[BLOCK], c[BLOCK];
    for (int m = 0; m < table->components; m++)
        EACH(v) weights[m][v] = monomial(table->monomials[m], parameters + v, BLOCK, NO_SLOT);
    const unsigned char *length = table->shape.lengths;
    const double *band_end = table->coefficients;
    EACH(v) f[v] = splat(0);
    for (int row = 0; row < table->shape.rows; row++) {
        if (row % BAND_ROWS == 0) band_end += BAND_ROWS * length[row + BAND_ROWS - 1];
        UNROLL EACH(v) g[v] = splat(0);
        for (int i = length[row]; i > 0; i--) {
            const double *coefficient = band_end - BAND_ROWS * i + row % BAND_ROWS;
            UNROLL EACH(v) c[v] = splat(0);
            for (int m = 0; m < table->components; m++) {
                UNROLL EACH(v) c[v] = mul_add(weights[m][v], splat(coefficient[m * table->shape.size]), c[v]);
            }
            UNROLL EACH(v) g[v] = mul_add(g[v], x[v], c[v]);
        }
        UNROLL EACH(v) f[v] = mul_add(f[v], y[v], g[v]);
    }
    EACH(v) sum[v] += f[v];
}

/* 1 - cos(t/2) in place, with a small relative error, for |t| <= pi/2. */
INLINE void half_versines(vec *t)
{
    vec square[BLOCK];
    UNROLL EACH(v) square[v] = t[v] * t[v];
    BLOCK_SERIES(VERSINE_SERIES, square, t);
    UNROLL EACH(v) t[v] *= square[v];
}

/* 1 - cos(t) from 1 - cos(t/2). */
INLINE vec versine(vec half) { return half * mul_add(half, splat(-2), splat(4)); }

/* w is NaN outside the domain. With d = alpha - pi/2 nothing cancels:
 * varsigma = sqrt(2) cos(d/2), and xi^2 = gap + (1 - gap) (1 - cos theta) with gap = 1 - cos d. */
INLINE void chart_from_angles(vec *alpha, vec *theta, vec *w, vec *x, vec *y)
{
    mask valid[BLOCK];
    vec offset[BLOCK], acute[BLOCK], xi[BLOCK];
    UNROLL EACH(v) {
        const mask alpha_valid = accept_angle(&alpha[v]);
        valid[v] = alpha_valid & accept_angle(&theta[v]);
        offset[v] = (alpha[v] - PI / 2) - PI_LOW / 2;
        acute[v] = smaller(theta[v], (PI - theta[v]) + PI_LOW);
    }
    half_versines(offset);
    half_versines(acute);
    UNROLL EACH(v) {
        const vec gap = versine(offset[v]), square = mul_add(1 - gap, versine(acute[v]), gap);
        xi[v] = choose(theta[v] > PI / 2, 2 - square, square);
    }
    UNROLL EACH(v) xi[v] = root(xi[v]);
    UNROLL EACH(v) {
        const double centre = CHART_W_R + CHART_W_S * CHART_VARSIGMA_CENTRE + CHART_W_U * CHART_XI_CENTRE;
        x[v] = xi[v] - CHART_XI_CENTRE;
        y[v] = mul_add(offset[v], splat(-SQRT2), splat((SQRT2 - CHART_VARSIGMA_CENTRE) + SQRT2_LOW));
        w[v] = centre + mul_add(x[v], splat(CHART_W_U), CHART_W_S * y[v]);
    }
    UNROLL EACH(v) { /* a shared reciprocal would add to the error of psi_42, the steepest coefficient */
        x[v] = CHART_X_SCALE * x[v] / w[v];
        y[v] = CHART_Y_SCALE * y[v] / w[v];
        w[v] = or_nan(valid[v], w[v]);
    }
}

STAGE void at_angles(const fockext_table *table, const double *folded, int64_t n, const fockext_input *in,
                     fockext_output out)
{
    for (int64_t start = 0; start < n; start += BLOCK_POINTS) {
        vec alpha[BLOCK], theta[BLOCK], w[BLOCK], x[BLOCK], y[BLOCK], sum[BLOCK];
        load_block(alpha, in[0], start, n);
        load_block(theta, in[1], start, n);
        chart_from_angles(alpha, theta, w, x, y);
        UNROLL EACH(v) sum[v] = 0 * w[v]; /* carries the NaN even when k is 0 */
        if (folded) {
            add_polynomial(&table->shape, folded, x, y, sum, 0);
        } else {
            vec parameters[SLOTS * BLOCK];
            for (int i = 0; i < table->slot_count; i++) {
                vec *parameter = parameters + (table->first_slot + i) * BLOCK;
                load_block(parameter, in[2 + i], start, n);
                EACH(v) sum[v] = or_nan(is_finite(parameter[v]), sum[v]);
            }
            add_unfolded(table, parameters, x, y, sum);
        }
        for (int power = 0; power < table->k; power++) {
            UNROLL EACH(v) sum[v] *= w[v];
        }
        store_block(sum, out, start, n);
    }
}

#endif
