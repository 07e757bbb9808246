/* Finds the particles near a point. The results do not depend on the width of a vector. */
#ifndef FOCKEXT_SEARCH_H
#define FOCKEXT_SEARCH_H

#include "../simd/vector.h"

INLINE vec along_row(const double row[3], const vec x[3])
{
    return mul_add(x[0], splat(row[0]), mul_add(x[1], splat(row[1]), x[2] * row[2]));
}

INLINE vec gather_axis(const double *const at[LANES], int axis)
{
#if LANES == 1
    return at[0][axis];
#elif LANES == 2
    return (vec){at[0][axis], at[1][axis]};
#elif LANES == 4
    return (vec){at[0][axis], at[1][axis], at[2][axis], at[3][axis]};
#else
    return (vec){at[0][axis], at[1][axis], at[2][axis], at[3][axis],
                 at[4][axis], at[5][axis], at[6][axis], at[7][axis]};
#endif
}

/* The offsets from a centre of the points from `first` on. Returns the lanes that hold one; the last fills the rest. */
INLINE int load_offsets(fockext_points points, int first, const double centre[3], vec offset[3])
{
    const int left = points.count - first < LANES ? points.count - first : LANES;
    const double *at[LANES];
    if (left == LANES && !points.chosen) {
        EACH_OF(lane, LANES) at[lane] = points.positions + (first + lane) * points.stride;
    } else {
        EACH_OF(lane, LANES) {
            const int n = first + (lane < left ? lane : left - 1);
            at[lane] = points.positions + (points.chosen ? points.chosen[n] : n) * points.stride;
        }
    }
    EACH_OF(axis, 3) offset[axis] = gather_axis(at, axis) - centre[axis];
    return (1 << left) - 1;
}

/* The tests leave a bit for each of 64 points, and are listed afterwards. Neither a branch nor a store then waits for a
 * test. */
INLINE int list_bits(uint64_t passed, int first, uint16_t *list, int count)
{
    for (; passed; passed &= passed - 1) list[count++] = (uint16_t)(first + __builtin_ctzll(passed));
    return count;
}

/* In a cell an offset goes to the image that is in the cell about the centre, and so to the nearest if that is within
 * half of every height. Returns its squared length. */
INLINE vec wrap_offset(const core_state *core, vec offset[3])
{
    if (core->periodic) {
        vec cells[3];
        EACH_OF(i, 3) cells[i] = nearest_integer(along_row(core->reciprocal[i], offset));
        EACH_OF(i, 3) EACH_OF(axis, 3) offset[axis] = mul_add(cells[i], splat(-core->lattice[i][axis]), offset[axis]);
    }
    return scalar_product(offset, offset);
}

/* Tries the next NEIGHBOURS points from `first` on, and lists those that are within the radius. */
OUTLINE void in_sphere(const core_state *core, const double centre[3], double radius, const fockext_points *points,
                       int first, fockext_neighbours *restrict found)
{
    const int tried = points->count - first < NEIGHBOURS ? points->count - first : NEIGHBOURS;
    int count = 0;
    for (int word = 0; word < tried; word += 64) {
        uint64_t passed = 0;
        for (int n = word; n < tried && n < word + 64; n += LANES) {
            vec offset[3];
            const int lanes = load_offsets(*points, first + n, centre, offset);
            passed |= (uint64_t)(lanes & lanes_of(wrap_offset(core, offset) < radius * radius)) << (n - word);
            EACH_OF(axis, 3) memcpy(&found->offset[axis][n], &offset[axis], sizeof(vec));
        }
        count = list_bits(passed, word, found->place, count);
    }
    found->count = count, found->first = first;
}

/* Whether a place, in the box's coordinates, has an image in the box. Unlike a sphere, a box may be of any size. */
INLINE mask box_holds(const core_state *core, const core_box *box, const vec place[3])
{
    vec excess[3];
    EACH_OF(i, 3) {
        const vec across = place[i] - box->centre[i];
        excess[i] = magnitude(core->periodic ? across - nearest_integer(across) : across) - box->half[i];
    }
    return larger(excess[0], larger(excess[1], excess[2])) <= 0;
}

/* Lists the points that the box holds, and returns their number, or -1 if there may be more than MOST_CHOSEN.
 * Points that are a list already are brought to its front, so the whole list keeps its members. */
OUTLINE int in_box(const core_state *core, const core_box *box, const fockext_points *points, uint16_t *chosen)
{
    static const double origin[3];
    const fockext_points given = *points;
    int count = 0;
    for (int word = 0; word < given.count; word += 64) {
        uint64_t passed = 0;
        for (int n = word; n < given.count && n < word + 64; n += LANES) {
            vec position[3], place[3];
            const int lanes = load_offsets(given, n, origin, position);
            EACH_OF(i, 3) place[i] = along_row(core->reciprocal[i], position);
            passed |= (uint64_t)(lanes & lanes_of(box_holds(core, box, place))) << (n - word);
        }
        if (!given.chosen && count + 64 > MOST_CHOSEN) return -1;
        if (!given.chosen) count = list_bits(passed, word, chosen, count);
        for (; given.chosen && passed; passed &= passed - 1) {
            uint16_t *member = chosen + word + __builtin_ctzll(passed), held = *member;
            *member = chosen[count], chosen[count++] = held;
        }
    }
    return count;
}

/* As all_finite, a vector at a time. */
OUTLINE int many_finite(const double *values, int64_t count)
{
    bits carried = to_bits(splat(0)), pattern;
    int64_t i = 0;
    for (; i + WAYS * LANES <= count; i += WAYS * LANES) {
        EACH_OF(way, WAYS) {
            memcpy(&pattern, values + i + way * LANES, sizeof pattern);
            carried |= (pattern & EXPONENT_BITS) + (UINT64_C(1) << 52);
        }
    }
    return !any((mask)(carried >> 63) != 0) && all_finite(values + i, count - i);
}

#endif
