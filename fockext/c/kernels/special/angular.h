/* A table at (alpha, theta), which is the chart at r = 1:
 *
 *     psi = w^k sum over m of (a monomial in Z, E and the a_kl) T_m(x, y),    times cos(alpha) for a triplet.
 *
 * To fold is to add up the T_m for given parameters. That is done once if all the points share them. */
#ifndef FOCKEXT_ANGULAR_H
#define FOCKEXT_ANGULAR_H

#include "../calculus/polynomial.h"
#include "../simd/block.h"
#include "../simd/domain.h"
#include "../simd/elementary.h"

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

INLINE void add_components(const fockext_table *table, const double *weights, double *folded)
{
    enum { RUNS = SIZE_STEP / RUN_LENGTH };
    const run zero = {0};
    for (int n = 0; n < table->shape.size; n += SIZE_STEP) {
        run sum[RUNS], next;
        UNROLL for (int i = 0; i < RUNS; i++) sum[i] = zero;
        EACH_COMPONENT(m, c, table, n) {
            UNROLL for (int i = 0; i < RUNS; i++) {
                memcpy(&next, c + i * RUN_LENGTH, sizeof next);
                sum[i] = RUN_MUL_ADD(weights[m] - zero, next, sum[i]);
            }
        }
        UNROLL for (int i = 0; i < RUNS; i++) memcpy(folded + n + i * RUN_LENGTH, &sum[i], sizeof(run));
    }
}

OUTLINE void fold(const fockext_table *table, const double *weights, double *folded)
{
    add_components(table, weights, folded);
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

/* From alpha and theta to xi and varsigma - VARSIGMA_CENTRE, in place; the second is NaN outside the domain. With
 * d = alpha - pi/2 nothing cancels: varsigma = sqrt(2) cos(d/2), and xi^2 = gap + (1 - gap) (1 - cos theta) with
 * gap = 1 - cos d. */
INLINE void sphere_from_angles(vec x[WAYS], vec y[WAYS])
{
    mask valid[WAYS], obtuse[WAYS];
    vec half[2 * WAYS];
    EACH_OF(i, WAYS) {
        vec alpha = x[i], theta = y[i];
        valid[i] = accept_angle(&alpha), valid[i] &= accept_angle(&theta), obtuse[i] = theta > PI / 2;
        half[i] = (alpha - PI / 2) - PI_LOW / 2, half[WAYS + i] = acute_angle(theta);
    }
    half_versines(half, 2 * WAYS);
    EACH_OF(i, WAYS) {
        const vec gap = versine_from_half(half[i]), square = mul_add(1 - gap, versine_from_half(half[WAYS + i]), gap);
        x[i] = root(choose(obtuse[i], 2 - square, square));
        y[i] = or_nan(valid[i], mul_add(half[i], splat(-SQRT2), splat((SQRT2 - CHART_VARSIGMA_CENTRE) + SQRT2_LOW)));
    }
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
    const vec xi = *x - CHART_XI_CENTRE, w = centre + mul_add(xi, splat(CHART_W_U), CHART_W_S * *y);
#if defined(INTRINSIC) && LANES == 8 /* the divider is busy with the roots, and `quotient` mends the last bit */
    vec inverse = INTRINSIC(rcp14)(w);
    EACH_OF(i, 2) inverse = mul_add(mul_add(-w, inverse, splat(1)), inverse, inverse);
#else
    const vec inverse = 1 / w;
#endif
    *x = quotient(CHART_X_SCALE * xi, w, inverse);
    *y = quotient(CHART_Y_SCALE * *y, w, inverse);
    return w;
}

OUTLINE void at_angles(const fockext_table *table, const double *folded, int64_t n, const fockext_input *in,
                       fockext_output out)
{
    EACH_BLOCK(b, n) {
        block_sums s;
        vec w[BLOCK];
        start_sums(&s, b);
        load_block(s.x, in[0], b);
        load_block(s.y, in[1], b);
        EACH_GROUP(v, b) sphere_from_angles(s.x + v, s.y + v);
        EACH_GROUP(v, b) EACH_OF(i, WAYS) w[v + i] = chart_from_sphere(s.x + v + i, s.y + v + i);
        if (folded) step_sums(table->shape, folded, &s, 1);
        else sum_unfolded(table, in + 2, b, &s);
        if (table->k == 0) EACH(v, b) s.sum[v] += 0 * w[v]; /* for the NaN */
        EACH_GROUP(v, b) {
            vec sum[WAYS];
            EACH_OF(i, WAYS) sum[i] = s.sum[v + i];
            for (int power = 0; power < table->k; power++) EACH_OF(i, WAYS) sum[i] *= w[v + i];
            EACH_OF(i, WAYS) s.sum[v + i] = sum[i];
        }
        if (table->triplet) {
            load_block(s.x, in[0], b);
            EACH(v, b) s.sum[v] *= sine((PI / 2 - clamp(s.x[v], splat(0), splat(PI))) + PI_LOW / 2);
        }
        store_block(s.sum, out, b);
    }
}

/* The same steps for one point of a singlet's table, with no strides or blocks. The chart comes first, so that the
 * folding fills the time that its root and its division take. */
#if LANES == 1
#define SUM_IF_IT_FITS(slope, level) /* the larger shapes are the waves' alone */ \
    SHAPE_CASE(slope, level): \
        if (terms_through(slope, level) <= MAX_TABLE_SIZE) total = sum_rows(slope, level, c, 0, x, y, 0).f; \
        break;

OUTLINE double at_one_angle(const fockext_table *table, const double *weights, double alpha, double theta)
{
    double c[MAX_TABLE_SIZE] __attribute__((aligned(64)));
    sphere_from_angles(&alpha, &theta);
    const double w = chart_from_sphere(&alpha, &theta);
    const fockext_shape shape = table->shape;
    const sums x = alike(alpha), y = alike(theta);
    sums total = alike(0);
    add_components(table, weights, c);
    FOR_SHAPE(ALL_SHAPES, SUM_IF_IT_FITS)
    double value = table->k == 0 ? total.a + 0 * w : total.a;
    for (int power = 0; power < table->k; power++) value *= w;
    return value;
}
#else
#define at_one_angle NULL
#endif

#endif
