/* A jet is a function of three variables with its derivatives through some depth, 0, 1 or 2. */
#ifndef FOCKEXT_JET_H
#define FOCKEXT_JET_H

#include "vector.h"

enum { VALUE, D1, D2, D3, D11, D22, D33, D12, D13, D23, JET_SIZE };

typedef struct {
    vec d[JET_SIZE];
} jet;

/* The two first derivatives that make up each second one. */
static const int FIRST_OF[JET_SIZE] = {0, 0, 0, 0, D1, D2, D3, D1, D1, D2};
static const int SECOND_OF[JET_SIZE] = {0, 0, 0, 0, D1, D2, D3, D2, D3, D3};

INLINE int jet_size(int depth) { return depth == 0 ? D1 : depth == 1 ? D11 : JET_SIZE; }

#define EACH_PART(c, depth) UNROLL for (int c = 0, parts_ = jet_size(depth); c < parts_; c++)

/* These take the parts alone, so that an array of shallow jets can be packed. */
INLINE void jet_clear(vec *f, int depth) { EACH_PART(c, depth) f[c] = splat(0); }

/* sum += f g. */
INLINE void jet_add_product(vec *sum, const vec *f, const vec *g, int depth)
{
    EACH_PART(c, depth) {
        vec part = mul_add(f[c], g[VALUE], sum[c]);
        if (c >= D1) part = mul_add(f[VALUE], g[c], part);
        if (c >= D11) {
            part = mul_add(f[FIRST_OF[c]], g[SECOND_OF[c]], part);
            part = mul_add(f[SECOND_OF[c]], g[FIRST_OF[c]], part);
        }
        sum[c] = part;
    }
}

/* f *= the third variable, whose value is z. */
INLINE void jet_times_third(vec *f, vec z, int depth)
{
    UNROLL for (int c = jet_size(depth) - 1; c >= 0; c--) {
        if (c == D33) f[c] = mul_add(f[c], z, 2 * f[D3]);
        else if (c == D13 || c == D23) f[c] = mul_add(f[c], z, f[FIRST_OF[c]]);
        else if (c == D3) f[c] = mul_add(f[c], z, f[VALUE]);
        else f[c] *= z;
    }
}

#endif
