/* Tables at (alpha, theta), and the folding of their parameters. */
#ifndef FOCKEXT_ANGULAR_H
#define FOCKEXT_ANGULAR_H

#include "block.h"
#include "domain.h"
#include "elementary.h"
#include "polynomial.h"

INLINE void find_weights(const fockext_component *part, vec parameters[SLOTS][BLOCK], vec *weights)
{
    vec product[BLOCK];
    UNROLL for (int v = 0; v < BLOCK; v++) product[v] = splat(1);
    for (int n = 0; n < part->degree; n++)
        UNROLL for (int v = 0; v < BLOCK; v++) product[v] *= parameters[part->slots[n]][v];
    UNROLL for (int v = 0; v < BLOCK; v++) weights[v] = product[v];
}

/* Both ways of summing the components do the same operations, so they give the same bits. */
#define EACH_COMPONENT(m, c, table, n) \
    const double *c = (table)->coefficients + (n); \
    for (int m = 0; m < (table)->count && (n) < (table)->components[m].size; \
         c += ((table)->components[m++].size + SIZE_STEP - 1) & -SIZE_STEP)

#if LANES == 1
typedef quad run; /* of neighbouring coefficients */
#define RUN_MUL_ADD QUAD_MUL_ADD
#else
typedef vec run;
#define RUN_MUL_ADD mul_add
#endif

OUTLINE void fold(const fockext_table *table, const double *weights, double *folded)
{
    enum { WIDTH = sizeof(run) / sizeof(double), RUNS = SIZE_STEP / WIDTH };
    const run zero = {0};
    for (int n = 0; n < table->shape.size; n += SIZE_STEP) {
        run sum[RUNS], next;
        UNROLL for (int i = 0; i < RUNS; i++) sum[i] = zero;
        EACH_COMPONENT(m, c, table, n) {
            UNROLL for (int i = 0; i < RUNS; i++) {
                memcpy(&next, c + i * WIDTH, sizeof next);
                sum[i] = RUN_MUL_ADD(weights[m] - zero, next, sum[i]);
            }
        }
        UNROLL for (int i = 0; i < RUNS; i++) memcpy(folded + n + i * WIDTH, &sum[i], sizeof(run));
    }
}

/* Each point has its own parameters, and so its own folded polynomial. */
OUTLINE void sum_unfolded(const fockext_table *table, const fockext_input *in, block b, block_sums *s)
{
    enum { PAIR = LANES == 1 ? 1 : 2, STEP = LANES == 8 ? 8 : 4 };
    vec parameters[SLOTS][BLOCK], weights[MAX_UFUNC_COMPONENTS][BLOCK], folded[PAIR][MAX_TABLE_SIZE];
    for (int i = 0; i < table->slot_count; i++) {
        load_block(parameters[table->first_slot + i], in[i], b);
        for (int v = b.vectors; v < BLOCK; v++) parameters[table->first_slot + i][v] = splat(0);
    }
    for (int m = 0; m < table->count; m++) find_weights(&table->components[m], parameters, weights[m]);
    for (int first = 0; first < b.vectors; first += PAIR) {
        for (int n = 0; n < terms_through(table->shape.slope, table->shape.level); n += STEP) {
            vec sum[PAIR * STEP];
            UNROLL for (int i = 0; i < PAIR * STEP; i++) sum[i] = splat(0);
            EACH_COMPONENT(m, c, table, n) {
                UNROLL for (int i = 0; i < PAIR * STEP; i++)
                    sum[i] = mul_add(weights[m][first + i % PAIR], splat(c[i / PAIR]), sum[i]);
            }
            UNROLL for (int i = 0; i < PAIR * STEP; i++) folded[i % PAIR][n + i / PAIR] = sum[i];
        }
        for (int v = first; v < first + PAIR; v++) {
            jet sum;
            sum.d[VALUE] = splat(0);
            /* NaN unless finite */
            for (int i = 0; i < table->slot_count; i++) sum.d[VALUE] *= parameters[table->first_slot + i][v];
            add_spread_value(table->shape, folded[v - first], s->x[v], s->y[v], &sum);
            s->sum[v] = sum.d[VALUE];
        }
    }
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

/* a/b, rounded as a division would; a times the inverse alone would add to the error of psi_42. */
INLINE vec quotient(vec a, vec b, vec inverse)
{
    return FUSED ? mul_add(mul_add(-(a * inverse), b, a), inverse, a * inverse) : a / b;
}

/* From those two to x and y, in place; returns w. */
INLINE vec chart_from_sphere(vec *x, vec *y)
{
    const double centre = CHART_W_R + CHART_W_S * CHART_VARSIGMA_CENTRE + CHART_W_U * CHART_XI_CENTRE;
    const vec xi = root(*x) - CHART_XI_CENTRE, w = centre + mul_add(xi, splat(CHART_W_U), CHART_W_S * *y);
    const vec inverse = 1 / w;
    *x = quotient(CHART_X_SCALE * xi, w, inverse);
    *y = quotient(CHART_Y_SCALE * *y, w, inverse);
    return w;
}

#define LAG (LANES == 1 ? 0 : 2)

OUTLINE void at_angles(const fockext_table *table, const double *folded, int64_t n, const fockext_input *in,
                       fockext_output out)
{
    EACH_BLOCK(b, n) {
        block_sums s;
        vec w[BLOCK];
        start_sums(&s, b);
        load_block(s.x, in[0], b);
        load_block(s.y, in[1], b);
        /* the divider works on one vector while the multipliers work on another */
        for (int v = -LAG; v < b.vectors; v++) {
            if (v + LAG < b.vectors) sphere_from_angles(s.x[v + LAG], s.y[v + LAG], &s.x[v + LAG], &s.y[v + LAG]);
            if (v >= 0) w[v] = chart_from_sphere(&s.x[v], &s.y[v]);
        }
        if (folded) step_sums(table->shape, folded, &s, 1);
        else sum_unfolded(table, in + 2, b, &s);
        EACH(v, b) {
            if (table->k == 0) s.sum[v] += 0 * w[v]; /* for the NaN */
            for (int power = 0; power < table->k; power++) s.sum[v] *= w[v];
        }
        if (table->triplet) {
            load_block(s.x, in[0], b);
            EACH(v, b) s.sum[v] *= sine((PI / 2 - clamp(s.x[v], splat(0), splat(PI))) + PI_LOW / 2);
        }
        store_block(s.sum, out, b);
    }
}

#endif
