/* Points come and go in blocks of vectors. A kernel may make several short passes over a block, so that the processor
 * overlaps the slow divisions and roots of different vectors. */
#ifndef FOCKEXT_BLOCK_H
#define FOCKEXT_BLOCK_H

#include "vector.h"

#define BLOCK (LANES == 1 ? 1 : 8)
#define BLOCK_POINTS (BLOCK * LANES)

typedef struct {
    int64_t start;
    int points, vectors;
} block;

INLINE block block_at(int64_t start, int64_t n)
{
    const int points = LANES == 1 || n - start >= BLOCK_POINTS ? BLOCK_POINTS : (int)(n - start);
    return (block){start, points, (points + LANES - 1) / LANES};
}

/* The kernels of one lane get at most one point. Saying so keeps the compiler from preparing for a loop. */
#define EACH_BLOCK(b, n) \
    for (block b = block_at(0, n); b.start < (n) && (LANES > 1 || !b.start); b = block_at(b.start + BLOCK_POINTS, n))
#define EACH(v, b) for (int v = 0; v < (b).vectors; v++)
#define EACH_GROUP(v, b) for (int v = 0; v < (b).vectors; v += WAYS)

/* Memory would idle while a kernel computes, so a later block is asked for. It need not exist. */
INLINE void fetch_ahead(const char *current)
{
    enum { LINE = 64, BYTES = BLOCK_POINTS * sizeof(double) };
    EACH_OF(i, BYTES / LINE) __builtin_prefetch((const void *)((uintptr_t)current + 2 * BYTES + i * LINE));
}

/* A short vector repeats its last point. */
INLINE void load_block(vec *values, fockext_input in, block b)
{
    const char *source = in.data + b.start * in.stride;
    if (LANES == 1 || (b.points == BLOCK_POINTS && in.stride == sizeof(double))) {
        UNROLL for (int v = 0; v < BLOCK; v++) memcpy(values + v, source + v * sizeof(vec), sizeof(vec));
        fetch_ahead(source);
        return;
    }
    if (in.stride == 0) {
        double shared;
        memcpy(&shared, source, sizeof shared);
        EACH(v, b) values[v] = splat(shared);
        return;
    }
    char *target = (char *)values;
    UNROLL_FOUR for (int i = 0; i < b.points; i++)
        memcpy(target + i * sizeof(double), source + i * in.stride, sizeof(double));
    for (int i = b.points; i < b.vectors * LANES; i++)
        memcpy(target + i * sizeof(double), source + (b.points - 1) * in.stride, sizeof(double));
}

INLINE void store_block(const vec *values, fockext_output out, block b)
{
    char *target = out.data + b.start * out.stride;
    if (LANES == 1 || (b.points == BLOCK_POINTS && out.stride == sizeof(double))) {
        UNROLL for (int v = 0; v < BLOCK; v++) memcpy(target + v * sizeof(vec), values + v, sizeof(vec));
        fetch_ahead(target);
        return;
    }
    const char *source = (const char *)values;
    UNROLL_FOUR for (int i = 0; i < b.points; i++)
        memcpy(target + i * out.stride, source + i * sizeof(double), sizeof(double));
}

#endif
