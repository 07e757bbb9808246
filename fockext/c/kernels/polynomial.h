/* Horner's rule in (x, y), with derivatives. Nearly all the time is spent here. */
#ifndef FOCKEXT_POLYNOMIAL_H
#define FOCKEXT_POLYNOMIAL_H

#include "block.h"
#include "jet.h"

/* As many vectors at a time as keep their row sums in 16 registers. */
#define GROUP(depth) (BLOCK == 1 ? 1 : BLOCK >> (depth))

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
    const int group = GROUP(depth);
    UNROLL for (int v = 0; v < group; v++) {
        sums->g[v] = splat(*c);
        sums->gx[v] = sums->gxx[v] = splat(0);
    }
    for (int i = 1; i < length; i++) {
        UNROLL for (int v = 0; v < group; v++) {
            if (depth >= 2) sums->gxx[v] = mul_add(sums->gxx[v], x[v], sums->gx[v]);
            if (depth >= 1) sums->gx[v] = mul_add(sums->gx[v], x[v], sums->g[v]);
            sums->g[v] = mul_add(sums->g[v], x[v], splat(c[BAND_ROWS * i]));
        }
    }
}
#define OF_ROW(sums, v, row) (sums)[v]
#endif

/* Adds the polynomial to jets whose first two variables are x and y. */
INLINE void add_polynomial_to_group(const fockext_shape *shape, const double *c, const vec *x, const vec *y, jet *sum,
                                    int depth)
{
    const int group = GROUP(depth);
    vec f[BLOCK], fx[BLOCK], fy[BLOCK], fxx[BLOCK], fxy[BLOCK], fyy[BLOCK];
    UNROLL for (int v = 0; v < group; v++) f[v] = fx[v] = fy[v] = fxx[v] = fxy[v] = fyy[v] = splat(0);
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
            UNROLL for (int v = 0; v < group; v++) {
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
    UNROLL for (int v = 0; v < group; v++) {
        sum[v].d[VALUE] += f[v];
        if (depth >= 1) {
            sum[v].d[D1] += fx[v];
            sum[v].d[D2] += fy[v];
        }
        if (depth >= 2) {
            sum[v].d[D11] = mul_add(splat(2), fxx[v], sum[v].d[D11]);
            sum[v].d[D22] = mul_add(splat(2), fyy[v], sum[v].d[D22]);
            sum[v].d[D12] += fxy[v];
        }
    }
}

INLINE void add_polynomial(const fockext_shape *shape, const double *c, const vec *x, const vec *y, jet *sum, int depth)
{
    for (int v = 0; v < BLOCK; v += GROUP(depth)) add_polynomial_to_group(shape, c, x + v, y + v, sum + v, depth);
}

#endif
