/* A jet is a function of three variables with its derivatives through some depth, 0, 1 or 2. */
#ifndef FOCKEXT_JET_H
#define FOCKEXT_JET_H

#include "../simd/domain.h"
#include "../simd/elementary.h"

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

/* ln|f|, in place. */
INLINE void jet_logarithm(jet *f)
{
    vec *d = f->d;
    const vec size = magnitude(d[VALUE]), inverse = 1 / d[VALUE];
    d[VALUE] = choose(size == 0, splat(-INFINITY), choose(is_finite(size), logarithm(size), size));
    UNROLL for (int c = D1; c < JET_SIZE; c++) {
        d[c] *= inverse;
        if (c >= D11) d[c] = mul_add(-d[FIRST_OF[c]], d[SECOND_OF[c]], d[c]);
    }
}

/* A function of one variable, with two derivatives. */
typedef struct {
    vec d[3];
} curve;

INLINE curve curve_product(curve f, curve g)
{
    return (curve){{f.d[0] * g.d[0], mul_add(f.d[1], g.d[0], f.d[0] * g.d[1]),
                    mul_add(f.d[2], g.d[0], mul_add(2 * f.d[1], g.d[1], f.d[0] * g.d[2]))}};
}

/* f *= a function of its variable i. */
INLINE void jet_times_curve(jet *f, int i, curve g)
{
    vec *d = f->d;
    UNROLL for (int c = JET_SIZE - 1; c >= 0; c--) {
        const int other = c < D11 ? VALUE : FIRST_OF[c] + SECOND_OF[c] - (D1 + i);
        d[c] *= g.d[0];
        if (ORDERS_OF[c][i] == 1) d[c] = mul_add(d[other], g.d[1], d[c]);
        if (ORDERS_OF[c][i] == 2) d[c] = mul_add(d[VALUE], g.d[2], mul_add(2 * d[other], g.d[1], d[c]));
    }
}

#endif
