/* T(x, y) = sum of c_ij x^i y^j over 2i + slope j <= level, with up to two derivatives, by Horner's rule along each row
 * in x and then across the rows in y. Nearly all the time is spent here, so each shape that codegen uses is compiled to
 * straight code. */
#ifndef FOCKEXT_POLYNOMIAL_H
#define FOCKEXT_POLYNOMIAL_H

#include "../simd/block.h"
#include "jet.h"

/* A sum with its first two Taylor coefficients, or the values alone of four vectors. These are fields and not arrays,
 * and go by value, because the unrolled loops then compile many times as fast. */
typedef struct {
    vec a, b, c, d;
} sums;

enum { FOUR_VALUES = -1 }; /* in the place of a depth */

/* Step number `step` of Horner's rule, for sums that start at zero. */
#define TAYLOR_STEP(fused, s, step, x, next, depth) \
    if ((depth) >= 2) s.c = (step) > 2 ? fused(s.c, x, s.b) : s.b; \
    if ((depth) >= 1) s.b = (step) > 1 ? fused(s.b, x, s.a) : s.a; \
    s.a = (step) > 0 ? fused(s.a, x, next) : (next)

INLINE sums horner_step(sums s, int step, sums x, sums next, int depth)
{
    if (depth != FOUR_VALUES) {
        TAYLOR_STEP(mul_add, s, step, x.a, next.a, depth);
        return s;
    }
    if (step == 0) return next;
    s.a = mul_add(s.a, x.a, next.a), s.b = mul_add(s.b, x.b, next.b);
    s.c = mul_add(s.c, x.c, next.c), s.d = mul_add(s.d, x.d, next.d);
#if defined(__clang__) && defined(INTRINSIC) /* or it does the four one after another, and spills each coefficient */
    __asm__("" : "+v"(s.a), "+v"(s.b), "+v"(s.c), "+v"(s.d));
#endif
    return s;
}

INLINE sums alike(vec x) { return (sums){x, x, x, x}; }

/* The sums in y of the rows, and of their first and second Taylor coefficients in x. */
typedef struct {
    sums f, fx, fxx;
} totals;

/* `room` is what the level leaves for the powers of x in this row. */
INLINE totals add_row(totals t, int slope, int room, sums y, sums row, int depth)
{
    if (room >= 0) t.f = horner_step(t.f, room / slope, y, row, depth);
    if (depth >= 1 && room >= 2) t.fx = horner_step(t.fx, (room - 2) / slope, y, alike(row.b), depth - 1);
    if (depth >= 2 && room >= 4) t.fxx = horner_step(t.fxx, (room - 4) / slope, y, alike(row.c), 0);
    return t;
}

#if LANES > 1
/* All lanes share the coefficients, unless they are `spread`. */
INLINE sums add_term(sums row, int slope, int level, int i, int j, const void *c, int spread, sums x, int depth)
{
    const int room = level - slope * j - 2 * i, n = place_of(slope, i, j);
    if (room < 0) return row;
    return horner_step(row, room / 2, x, alike(spread ? ((const vec *)c)[n] : splat(((const double *)c)[n])), depth);
}

/* Enough rows at a time to hide the latency, and few enough for the registers, of which AVX-512 has 32. */
INLINE totals sum_rows(int slope, int level, const void *c, int spread, sums x, sums y, int depth)
{
    const sums zero = alike(splat(0));
    totals t = {zero, zero, zero};
    const int rows = depth == FOUR_VALUES && LANES < 8 ? 2 : 3;
    UNROLL for (int j = level / slope / rows * rows; j >= 0; j -= rows) {
        sums first = zero, second = zero, third = zero;
        UNROLL for (int i = (level - slope * j) / 2; i >= 0; i--) {
            first = add_term(first, slope, level, i, j, c, spread, x, depth);
            second = add_term(second, slope, level, i, j + 1, c, spread, x, depth);
            if (rows == 3) third = add_term(third, slope, level, i, j + 2, c, spread, x, depth);
        }
        if (rows == 3) t = add_row(t, slope, level - slope * (j + 2), y, third, depth);
        t = add_row(t, slope, level - slope * (j + 1), y, second, depth);
        t = add_row(t, slope, level - slope * j, y, first, depth);
    }
    return t;
}
#else
/* One point has no lanes to fill, so several rows take them, with the same operations. They start together, and at each
 * step their coefficients are neighbours, if for slope 3 we take every other row. A lane runs on after its row ends. */
typedef struct {
    run a, b, c;
} row_sums;

#define LANE(r, n) ((n) == 0 ? (r)[0] : (n) == 1 ? (r)[1] : (n) == 2 ? (r)[RUN_LENGTH - 2] : (r)[RUN_LENGTH - 1])

INLINE void add_terms(row_sums *rows, int slope, int level, int j, int step, const double *c, double x, int depth)
{
    const int room = level - slope * j - 2 * step, n = place_of(slope, room / 2, j);
    const int left = terms_through(slope, level) - n;
    if (room < 0) return;
    const run zero = {0};
    run next = {c[n], left > 1 ? c[n + 1] : 0};
    if (left >= RUN_LENGTH) memcpy(&next, c + n, sizeof next);
    else if (left > 2) next[RUN_LENGTH - 2] = c[n + 2];
    TAYLOR_STEP(RUN_MUL_ADD, (*rows), step, x - zero, next, depth);
}

INLINE totals sum_rows(int slope, int level, const void *c, int spread, sums x, sums y, int depth)
{
    const int gap = slope - 1, rows = RUN_LENGTH * gap;
    totals t = {alike(0), alike(0), alike(0)};
    (void)spread;
    UNROLL for (int low = level / slope / rows * rows; low >= 0; low -= rows) {
        row_sums even = {{0}, {0}, {0}}, odd = even;
        UNROLL for (int step = 0; step <= (level - slope * low) / 2; step++) {
            add_terms(&even, slope, level, low, step, c, x.a, depth);
            if (gap == 2) add_terms(&odd, slope, level, low + 1, step, c, x.a, depth);
            const int j = (level - 2 * step) / slope, room = level - slope * j, lane = (j - low) / gap;
            const row_sums ended = (j - low) % gap ? odd : even;
            const sums row = {LANE(ended.a, lane), LANE(ended.b, lane), LANE(ended.c, lane), 0};
            if (room / 2 == step && lane < RUN_LENGTH) t = add_row(t, slope, room, y, row, depth);
        }
    }
    return t;
}
#endif

/* Adds the polynomial to a jet whose first two variables are x and y. */
INLINE void add_shape(int slope, int level, const void *c, int spread, vec x, vec y, jet *sum, int depth)
{
    const totals t = sum_rows(slope, level, c, spread, alike(x), alike(y), depth);
    vec *d = sum->d;
    d[VALUE] += t.f.a;
    if (depth >= 1) d[D1] += t.fx.a, d[D2] += t.f.b;
    if (depth >= 2) {
        d[D11] = mul_add(splat(2), t.fxx.a, d[D11]);
        d[D22] = mul_add(splat(2), t.f.c, d[D22]);
        d[D12] += t.fx.b;
    }
}

#define FOR_SHAPE(shapes, action) \
    switch (2 * shape.level + shape.slope - 2) { shapes(action) default: __builtin_unreachable(); }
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

#define SUM_SHAPE(slope, level) \
    SHAPE_CASE(slope, level): total = sum_rows(slope, level, c, 0, x, y, WAYS == 1 ? 0 : FOUR_VALUES).f; break;

INLINE sums gather(const vec *v) { return (sums){v[0], v[1 % WAYS], v[2 % WAYS], v[3 % WAYS]}; }

/* sum = sum z + the polynomial, or the polynomial alone if it is `fresh`. */
OUTLINE void step_sums(fockext_shape shape, const double *c, block_sums *s, int fresh)
{
    for (int v = 0; v < (LANES == 1 ? 1 : s->vectors); v += WAYS) {
        const sums x = gather(s->x + v), y = gather(s->y + v);
        sums total;
        FOR_SHAPE(ALL_SHAPES, SUM_SHAPE)
        if (!fresh) total = horner_step(gather(s->sum + v), 1, gather(s->z + v), total, FOUR_VALUES);
        s->sum[v + 3 % WAYS] = total.d, s->sum[v + 2 % WAYS] = total.c;
        s->sum[v + 1 % WAYS] = total.b, s->sum[v] = total.a;
    }
}

#endif
