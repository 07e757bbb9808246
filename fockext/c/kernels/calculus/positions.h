/* From the six coordinates of two electrons to their triangle. */
#ifndef FOCKEXT_POSITIONS_H
#define FOCKEXT_POSITIONS_H

#include "triangle.h"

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

#endif
