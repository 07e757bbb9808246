/* A jet is a function of three variables with its derivatives through some depth, 0, 1 or 2. */
#ifndef FOCKEXT_JET_H
#define FOCKEXT_JET_H

#include "../simd/vector.h"

enum { VALUE, D1, D2, D3, D11, D22, D33, D12, D13, D23, JET_SIZE };

typedef struct {
    vec d[JET_SIZE];
} jet;

/* The two first derivatives that make up each second one. */
static const int FIRST_OF[JET_SIZE] = {0, 0, 0, 0, D1, D2, D3, D1, D1, D2};
static const int SECOND_OF[JET_SIZE] = {0, 0, 0, 0, D1, D2, D3, D2, D3, D3};

/* How often each part is differentiated by each variable, and the part that remains without the third. */
static const int ORDERS_OF[JET_SIZE][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0},
                                           {0, 2, 0}, {0, 0, 2}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}};
static const int WITHOUT_THIRD[JET_SIZE] = {VALUE, D1, D2, VALUE, D11, D22, VALUE, D12, D1, D2};

INLINE int jet_size(int depth) { return depth == 0 ? D1 : depth == 1 ? D11 : JET_SIZE; }

#define EACH_PART(c, depth) UNROLL for (int c = 0, parts_ = jet_size(depth); c < parts_; c++)

INLINE void jet_clear(jet *f, int depth) { EACH_PART(c, depth) f->d[c] = splat(0); }

/* sum += f g. */
INLINE void jet_add_product(jet *sum, const jet *f, const jet *g, int depth)
{
    EACH_PART(c, depth) {
        vec part = mul_add(f->d[c], g->d[VALUE], sum->d[c]);
        if (c >= D1) part = mul_add(f->d[VALUE], g->d[c], part);
        if (c >= D11) {
            part = mul_add(f->d[FIRST_OF[c]], g->d[SECOND_OF[c]], part);
            part = mul_add(f->d[SECOND_OF[c]], g->d[FIRST_OF[c]], part);
        }
        sum->d[c] = part;
    }
}

/* f *= the third variable, whose value is z. */
INLINE void jet_times_third(jet *f, vec z, int depth)
{
    vec *d = f->d;
    UNROLL for (int c = jet_size(depth) - 1; c >= 0; c--) {
        if (c == D33) d[c] = mul_add(d[c], z, 2 * d[D3]);
        else if (ORDERS_OF[c][2]) d[c] = mul_add(d[c], z, d[WITHOUT_THIRD[c]]);
        else d[c] *= z;
    }
}

/* A function of one variable, with two derivatives. */
typedef struct {
    vec d[3];
} curve;

#endif
