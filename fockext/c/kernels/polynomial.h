/* Horner's rule in (x, y), with derivatives. Nearly all the time is spent here, so each shape that codegen uses is
 * compiled to straight code. */
#ifndef FOCKEXT_POLYNOMIAL_H
#define FOCKEXT_POLYNOMIAL_H

#include "block.h"
#include "jet.h"

#define CHAINS 12 /* independent sums at a time: enough to hide their latency, and few enough for 16 registers */
#define WAYS (LANES == 1 ? 1 : 4) /* vectors at a time, when only values are wanted */

/* Step number `step` of Horner's rule, on a sum and its first `depth` Taylor coefficients. */
#define HORNER_STEP(fused, sum, step, x, next, depth) \
    UNROLL for (int n_ = (depth); n_ >= 0; n_--) { \
        if (n_ < (step)) (sum)[n_] = fused((sum)[n_], x, n_ ? (sum)[n_ - 1] : (next)); \
        else if (n_ == (step)) (sum)[n_] = n_ ? (sum)[n_ - 1] : (next); \
    }

/* Taylor coefficients, by the order in x and then in y. */
typedef struct {
    vec of[3][3];
} taylor;

/* `room` is what the level leaves for the powers of x in this row. */
INLINE void add_row(taylor *total, int slope, int room, vec y, const vec *row, int depth)
{
    UNROLL for (int n = 0; n <= depth; n++)
        if (room >= 2 * n) HORNER_STEP(mul_add, total->of[n], (room - 2 * n) / slope, y, row[n], depth - n);
}

#if LANES > 1
/* For each of `ways` vectors. The rows start together, so the short ones are added up while the long ones run. */
INLINE void sum_rows(int slope, int level, const void *c, int spread, const vec *x, const vec *y, taylor *total, int ways,
                     int depth)
{
    const int band = CHAINS / (depth + 1) / ways;
    UNROLL for (int low = level / slope / band * band; low >= 0; low -= band) {
        vec rows[CHAINS][3];
        UNROLL for (int chain = 0; chain < CHAINS; chain++) rows[chain][0] = rows[chain][1] = rows[chain][2] = splat(0);
        UNROLL for (int step = 0; step <= (level - slope * low) / 2; step++) {
            UNROLL for (int chain = band * ways - 1; chain >= 0; chain--) {
                const int v = chain % ways, j = low + chain / ways, room = level - slope * j, i = room < 0 ? -1 : room / 2 - step;
                const int n = i < 0 ? 0 : place_of(slope, i, j);
                const vec next = spread ? ((const vec *)c)[n] : splat(((const double *)c)[n]);
                if (i >= 0) HORNER_STEP(mul_add, rows[chain], step, x[v], next, depth);
                if (i == 0) add_row(&total[v], slope, room, y[v], rows[chain], depth);
            }
        }
    }
}
#else
/* One point has no lanes to fill, so four rows take them, with the same operations. At each step their coefficients
 * are neighbours, if for slope 3 we take every other row. A lane runs on after its row has ended. */
INLINE void sum_rows(int slope, int level, const void *c, int spread, const vec *x, const vec *y, taylor *total, int ways,
                     int depth)
{
    const int gap = slope - 1, count = terms_through(slope, level);
    const double *stored = c;
    const quad zero = {0}, across = *x - zero;
    (void)spread, (void)ways;
    UNROLL for (int low = level / slope / (4 * gap) * (4 * gap); low >= 0; low -= 4 * gap) {
        quad sums[2][3] = {{zero, zero, zero}, {zero, zero, zero}};
        UNROLL for (int step = 0; step <= (level - slope * low) / 2; step++) {
            UNROLL for (int row = 0; row < gap; row++) {
                const int room = level - slope * (low + row), i = room / 2 - step, n = place_of(slope, i, low + row);
                if (room < 0 || i < 0) continue;
                quad next = {stored[n], n + 1 < count ? stored[n + 1] : 0, n + 2 < count ? stored[n + 2] : 0, 0};
                if (n + 3 < count) memcpy(&next, stored + n, sizeof next);
                HORNER_STEP(QUAD_MUL_ADD, sums[row], step, across, next, depth);
            }
            UNROLL for (int row = 4 * gap - 1; row >= 0; row--) {
                const int room = level - slope * (low + row), lane = row / gap;
                const quad *sum = sums[row % gap];
                if (room >= 0 && room / 2 == step) add_row(total, slope, room, *y, (vec[]){sum[0][lane], sum[1][lane], sum[2][lane]}, depth);
            }
        }
    }
}
#endif

INLINE void evaluate_shape(int slope, int level, const void *c, int spread, const vec *x, const vec *y, taylor *total,
                           int ways, int depth)
{
    UNROLL for (int v = 0; v < ways; v++) UNROLL for (int n = 0; n < 3 * depth + 1; n++) total[v].of[n / 3][n % 3] = splat(0);
    sum_rows(slope, level, c, spread, x, y, total, ways, depth);
}

/* Adds the polynomial to a jet whose first two variables are x and y. */
INLINE void add_shape(int slope, int level, const void *c, int spread, vec x, vec y, jet *sum, int depth)
{
    taylor total;
    vec *d = sum->d;
    evaluate_shape(slope, level, c, spread, &x, &y, &total, 1, depth);
    d[VALUE] += total.of[0][0];
    if (depth >= 1) d[D1] += total.of[1][0], d[D2] += total.of[0][1];
    if (depth >= 2) {
        d[D11] = mul_add(splat(2), total.of[2][0], d[D11]);
        d[D22] = mul_add(splat(2), total.of[0][2], d[D22]);
        d[D12] += total.of[1][1];
    }
}

#define FOR_SHAPE(shapes, action) switch (2 * shape.level + shape.slope - 2) { shapes(action) default: __builtin_unreachable(); }
#define SHAPE_CASE(slope, level) case 2 * (level) + (slope) - 2
#define ADD_SHAPE(slope, level) SHAPE_CASE(slope, level): add_shape(slope, level, c, spread, x, y, sum, depth); break;

OUTLINE void add_spread_value(fockext_shape shape, const vec *c, vec x, vec y, jet *sum)
{
    const int spread = 1, depth = 0;
    FOR_SHAPE(UFUNC_SHAPES, ADD_SHAPE)
}

OUTLINE void add_gradient(fockext_shape shape, const double *c, vec x, vec y, jet *sum)
{
    const int spread = 0, depth = 1;
    FOR_SHAPE(WAVE_SHAPES, ADD_SHAPE)
}

OUTLINE void add_hessian(fockext_shape shape, const double *c, vec x, vec y, jet *sum)
{
    const int spread = 0, depth = 2;
    FOR_SHAPE(WAVE_SHAPES, ADD_SHAPE)
}

/* A step of Horner's rule in a third variable z, whose coefficients are polynomials, on a whole block. */
typedef struct {
    vec x[BLOCK], y[BLOCK], z[BLOCK], sum[BLOCK];
    int vectors;
} block_sums;

INLINE void start_sums(block_sums *s, block b)
{
    s->vectors = b.vectors;
    for (int v = b.vectors; v % WAYS; v++) s->x[v] = s->y[v] = s->z[v] = splat(0);
}

#define EVALUATE_SHAPE(slope, level) \
    SHAPE_CASE(slope, level): evaluate_shape(slope, level, c, 0, s->x + first, s->y + first, total, WAYS, 0); break;

/* sum = sum z + the polynomial, or the polynomial alone if it is `fresh`. */
OUTLINE void step_sums(fockext_shape shape, const double *c, block_sums *s, int fresh)
{
    for (int first = 0; first < (LANES == 1 ? 1 : s->vectors); first += WAYS) {
        taylor total[WAYS];
        FOR_SHAPE(ALL_SHAPES, EVALUATE_SHAPE)
        UNROLL for (int v = 0; v < WAYS; v++)
            s->sum[first + v] = fresh ? total[v].of[0][0] : mul_add(s->sum[first + v], s->z[first + v], total[v].of[0][0]);
    }
}

#endif
