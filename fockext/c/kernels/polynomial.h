/* Horner's rule in (x, y), with derivatives. Nearly all the time is spent here. */
#ifndef FOCKEXT_POLYNOMIAL_H
#define FOCKEXT_POLYNOMIAL_H

#include "block.h"
#include "jet.h"

/* A group is as many vectors as keep their row sums in 16 registers. Sums of many polynomials go one group at a time,
 * with its jets packed, which keeps them in the first cache and the stack small. */
#define GROUP(depth) (BLOCK == 1 ? 1 : BLOCK >> (depth))
#define GROUP_PARTS (GROUP(2) * JET_SIZE) /* the most at any depth */
#define EACH_GROUP(first, depth) for (int first = 0; first < BLOCK; first += GROUP(depth))
#define IN_GROUP(v, depth) UNROLL for (int v = 0, group_ = GROUP(depth); v < group_; v++)
#define PACKED(jets, v, depth) ((jets) + (v) * jet_size(depth))

/* A row's sum and its derivatives with respect to x. Second derivatives are kept halved until the very end. */
#if LANES == 1
typedef double band __attribute__((vector_size(8 * BAND_ROWS)));
#if FUSED
#define BAND_MUL_ADD(a, b, c) a = _mm256_fmadd_pd(a, b, c)
#else
#define BAND_MUL_ADD(a, b, c) a = a * b + c
#endif

typedef struct {
    band g, gx, gxx;
} row_sums;

INLINE void sum_band(const double *c, const double *end, double x, row_sums *sums, int depth)
{
    const band zero = {0}, spread = x - zero;
    band g, gx = zero, gxx = zero, next;
    memcpy(&g, c, sizeof g);
    for (c += BAND_ROWS; c < end; c += BAND_ROWS) {
        memcpy(&next, c, sizeof next);
        if (depth >= 2) BAND_MUL_ADD(gxx, spread, gx);
        if (depth >= 1) BAND_MUL_ADD(gx, spread, g);
        BAND_MUL_ADD(g, spread, next);
    }
    sums->g = g, sums->gx = gx, sums->gxx = gxx;
}
#define OF_ROW(sums, v, row) (sums)[row]
#else
typedef struct {
    vec g[BLOCK], gx[BLOCK], gxx[BLOCK];
} row_sums;

INLINE void sum_row(const double *c, int length, const vec *x, row_sums *sums, int depth)
{
    IN_GROUP(v, depth) {
        sums->g[v] = splat(*c);
        sums->gx[v] = sums->gxx[v] = splat(0);
    }
    for (int i = 1; i < length; i++) {
        IN_GROUP(v, depth) {
            if (depth >= 2) sums->gxx[v] = mul_add(sums->gxx[v], x[v], sums->gx[v]);
            if (depth >= 1) sums->gx[v] = mul_add(sums->gx[v], x[v], sums->g[v]);
            sums->g[v] = mul_add(sums->g[v], x[v], splat(c[BAND_ROWS * i]));
        }
    }
}
#define OF_ROW(sums, v, row) (sums)[v]
#endif

/* Adds the polynomial to a group's packed jets, whose first two variables are x and y. */
INLINE void add_polynomial(const fockext_shape *shape, const double *c, const vec *x, const vec *y, vec *jets, int depth)
{
    vec f[BLOCK], fx[BLOCK], fy[BLOCK], fxx[BLOCK], fxy[BLOCK], fyy[BLOCK];
    IN_GROUP(v, depth) f[v] = fx[v] = fy[v] = fxx[v] = fxy[v] = fyy[v] = splat(0);
    for (const unsigned char *length = shape->lengths; length < shape->lengths + shape->rows; length += BAND_ROWS) {
        const double *const end = c + BAND_ROWS * length[BAND_ROWS - 1];
        row_sums sums;
#if LANES == 1
        sum_band(c, end, *x, &sums, depth);
        UNROLL
#endif
        for (int row = 0; row < BAND_ROWS; row++) {
            if (length[row] == 0) continue;
#if LANES > 1
            sum_row(end - BAND_ROWS * length[row] + row, length[row], x, &sums, depth);
#endif
            IN_GROUP(v, depth) {
                if (depth >= 2) {
                    fyy[v] = mul_add(fyy[v], y[v], fy[v]);
                    fxy[v] = mul_add(fxy[v], y[v], fx[v]);
                    fxx[v] = mul_add(fxx[v], y[v], OF_ROW(sums.gxx, v, row));
                }
                if (depth >= 1) {
                    fy[v] = mul_add(fy[v], y[v], f[v]);
                    fx[v] = mul_add(fx[v], y[v], OF_ROW(sums.gx, v, row));
                }
                f[v] = mul_add(f[v], y[v], OF_ROW(sums.g, v, row));
            }
        }
        c = end;
    }
    IN_GROUP(v, depth) {
        vec *sum = PACKED(jets, v, depth);
        sum[VALUE] += f[v];
        if (depth >= 1) {
            sum[D1] += fx[v];
            sum[D2] += fy[v];
        }
        if (depth >= 2) {
            sum[D11] = mul_add(splat(2), fxx[v], sum[D11]);
            sum[D22] = mul_add(splat(2), fyy[v], sum[D22]);
            sum[D12] += fxy[v];
        }
    }
}

#endif
