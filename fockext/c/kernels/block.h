/* Kernels work on a block of vectors at once, so that independent chains hide the latency of each operation.
 * That is also why a long formula is cut into several short loops over the block. */
#ifndef FOCKEXT_BLOCK_H
#define FOCKEXT_BLOCK_H

#include "vector.h"

#define BLOCK (LANES == 1 ? 1 : 8)
#define BLOCK_POINTS (BLOCK * LANES)
#if LANES == 1
#define UNROLL_FOR_ONE_POINT UNROLL
#else
#define UNROLL_FOR_ONE_POINT
#endif
#define EACH(v) for (int v = 0; v < BLOCK; v++)

/* `horner` on a whole block, one step at a time. */
INLINE void block_horner(const double *coefficients, int count, const vec *x, vec *sum)
{
    UNROLL EACH(v) sum[v] = splat(coefficients[count - 1]);
    UNROLL for (int n = count - 2; n >= 0; n--) {
        UNROLL EACH(v) sum[v] = mul_add(sum[v], x[v], splat(coefficients[n]));
    }
}

#define BLOCK_SERIES(table, x, sum) block_horner(table, COUNT(table), x, sum)

/* A short block repeats its last point. */
INLINE void load_block(vec *block, fockext_input in, int64_t start, int64_t n)
{
    const char *source = in.data + start * in.stride;
    if (LANES == 1 || (n - start >= BLOCK_POINTS && in.stride == sizeof(double))) {
        UNROLL EACH(v) memcpy(block + v, source + v * sizeof(vec), sizeof(vec));
        return;
    }
    const int count = n - start < BLOCK_POINTS ? (int)(n - start) : BLOCK_POINTS;
    char *target = (char *)block;
    UNROLL_FOUR for (int i = 0; i < count; i++)
        memcpy(target + i * sizeof(double), source + i * in.stride, sizeof(double));
    for (int i = count; i < BLOCK_POINTS; i++)
        memcpy(target + i * sizeof(double), source + (count - 1) * in.stride, sizeof(double));
}

INLINE void store_block(const vec *block, fockext_output out, int64_t start, int64_t n)
{
    char *target = out.data + start * out.stride;
    if (LANES == 1 || (n - start >= BLOCK_POINTS && out.stride == sizeof(double))) {
        UNROLL EACH(v) memcpy(target + v * sizeof(vec), block + v, sizeof(vec));
        return;
    }
    const int count = n - start < BLOCK_POINTS ? (int)(n - start) : BLOCK_POINTS;
    const char *source = (const char *)block;
    UNROLL_FOUR for (int i = 0; i < count; i++)
        memcpy(target + i * out.stride, source + i * sizeof(double), sizeof(double));
}

#endif
