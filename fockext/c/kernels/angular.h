/* Tables at (alpha, theta), and the folding of their parameters. */
#ifndef FOCKEXT_ANGULAR_H
#define FOCKEXT_ANGULAR_H

#include "block.h"
#include "domain.h"
#include "elementary.h"
#include "polynomial.h"

INLINE vec monomial(const fockext_component *part, const vec *parameters, int stride, int varied)
{
    vec result = splat(varied == E_SLOT ? part->e_power : varied == NO_SLOT || varied == part->a_slot);
    for (int n = 0; n < part->z_power; n++) result *= parameters[Z_SLOT * stride];
    for (int n = varied == E_SLOT; n < part->e_power; n++) result *= parameters[E_SLOT * stride];
    if (part->a_slot != NO_SLOT && part->a_slot != varied) result *= parameters[part->a_slot * stride];
    return result;
}

/* Sums the components, `step` coefficients at a time. If they are `spread`, each lane is a point with its own weights;
 * if not, the lanes are neighbouring coefficients. The operations are the same, and so are the bits. */
INLINE void sum_components(const fockext_table *table, const vec *weights, int spread, int step, void *sums)
{
    const int width = spread ? 1 : LANES;
    for (int n = 0; n < table->shape.size; n += step) {
        vec sum[SIZE_STEP], next;
        const double *c = table->coefficients + n;
        UNROLL for (int i = 0; i < step / width; i++) sum[i] = splat(0);
        for (int m = 0; m < table->count && n < table->components[m].size; c += table->components[m++].size) {
            UNROLL for (int i = 0; i < step / width; i++) {
                if (spread) next = splat(c[i]);
                else memcpy(&next, c + i * LANES, sizeof next);
                sum[i] = mul_add(weights[m], next, sum[i]);
            }
        }
        UNROLL for (int i = 0; i < step / width; i++) memcpy((char *)sums + (n / width + i) * sizeof(vec), &sum[i], sizeof(vec));
    }
}

OUTLINE void fold(const fockext_table *table, const double parameters[SLOTS], int varied, double *folded)
{
    vec spread[SLOTS], weights[MAX_COMPONENTS];
    UNROLL for (int slot = 0; slot < SLOTS; slot++) spread[slot] = splat(parameters[slot]);
    for (int m = 0; m < table->count; m++) weights[m] = monomial(&table->components[m], spread, 1, varied);
    sum_components(table, weights, 0, SIZE_STEP, folded);
}

/* Each point has its own parameters. */
OUTLINE void add_unfolded(const fockext_table *table, const vec *parameters, vec x, vec y, jet *sum)
{
    vec weights[MAX_UFUNC_COMPONENTS], folded[MAX_TABLE_SIZE];
    for (int m = 0; m < table->count; m++) weights[m] = monomial(&table->components[m], parameters, BLOCK, NO_SLOT);
    sum_components(table, weights, 1, LANES == 8 ? SIZE_STEP : SIZE_STEP / 2, folded);
    add_spread_value(table->shape, folded, x, y, sum);
}

/* xi^2 and varsigma - VARSIGMA_CENTRE; the second is NaN outside the domain. With d = alpha - pi/2 nothing cancels:
 * varsigma = sqrt(2) cos(d/2), and xi^2 = gap + (1 - gap) (1 - cos theta) with gap = 1 - cos d. */
INLINE void sphere_from_angles(vec alpha, vec theta, vec *xi_squared, vec *varsigma)
{
    const mask alpha_valid = accept_angle(&alpha), valid = alpha_valid & accept_angle(&theta);
    const vec half = half_versine((alpha - PI / 2) - PI_LOW / 2), gap = versine_from_half(half);
    const vec square = mul_add(1 - gap, versine_from_half(half_versine(acute_angle(theta))), gap);
    *xi_squared = choose(theta > PI / 2, 2 - square, square);
    *varsigma = or_nan(valid, mul_add(half, splat(-SQRT2), splat((SQRT2 - CHART_VARSIGMA_CENTRE) + SQRT2_LOW)));
}

/* From those two to x and y, in place; returns w. A shared reciprocal would add to the error of psi_42. */
INLINE vec chart_from_sphere(vec *x, vec *y)
{
    const double centre = CHART_W_R + CHART_W_S * CHART_VARSIGMA_CENTRE + CHART_W_U * CHART_XI_CENTRE;
    const vec xi = root(*x) - CHART_XI_CENTRE, w = centre + mul_add(xi, splat(CHART_W_U), CHART_W_S * *y);
    *x = CHART_X_SCALE * xi / w;
    *y = CHART_Y_SCALE * *y / w;
    return w;
}

OUTLINE void at_angles(const fockext_table *table, const double *folded, int64_t n, const fockext_input *in,
                     fockext_output out)
{
    EACH_BLOCK(b, n) {
        vec x[BLOCK], y[BLOCK], w[BLOCK], parameters[SLOTS * BLOCK];
        load_block(x, in[0], b);
        load_block(y, in[1], b);
        for (int i = 0; !folded && i < table->slot_count; i++)
            load_block(parameters + (table->first_slot + i) * BLOCK, in[2 + i], b);
        EACH(v, b) sphere_from_angles(x[v], y[v], &x[v], &y[v]);
        EACH(v, b) w[v] = chart_from_sphere(&x[v], &y[v]);
        EACH(v, b) {
            jet sum;
            sum.d[VALUE] = 0 * w[v]; /* carries the NaN even when k is 0 */
            if (folded) {
                add_polynomial(table->shape, folded, x[v], y[v], &sum, 0);
            } else {
                for (int i = table->first_slot; i < table->first_slot + table->slot_count; i++)
                    sum.d[VALUE] = or_nan(is_finite(parameters[i * BLOCK + v]), sum.d[VALUE]);
                add_unfolded(table, parameters + v, x[v], y[v], &sum);
            }
            x[v] = sum.d[VALUE];
            for (int power = 0; power < table->k; power++) x[v] *= w[v];
        }
        store_block(x, out, b);
    }
}

#endif
