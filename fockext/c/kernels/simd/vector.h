/* The vector type that the kernels are written in.
 * The including file sets LANES (doubles in a vector) and FUSED (whether mul_add rounds once). The default is plain
 * doubles. Lanes never interact, so with the same FUSED every width gives the same bits. */
#ifndef FOCKEXT_VECTOR_H
#define FOCKEXT_VECTOR_H

#include "../data/paths.h"

#ifndef LANES
#define LANES 1
#define FUSED 0
#endif

/* Without optimisation, inlining would give each copy its own room on the stack. */
#ifdef __OPTIMIZE__
#define INLINE static inline __attribute__((always_inline, unused))
#else
#define INLINE static inline __attribute__((unused))
#endif
#define OUTLINE static __attribute__((noinline, unused))

#if defined(__clang__)
#define UNROLL _Pragma("clang loop unroll(full)")
#define UNROLL_FOUR _Pragma("unroll 4")
#else
#define UNROLL _Pragma("GCC unroll 32")
#define UNROLL_FOUR _Pragma("GCC unroll 4")
#endif

#define EACH_OF(i, count) UNROLL for (int i = 0; i < (count); i++)
#define WAYS (LANES == 1 ? 1 : 4) /* vectors at a time, where one would leave the processor waiting */

#if LANES == 1
typedef double vec;
typedef int mask;
typedef uint64_t bits;
#define IN_LANE(x, lane) (x)
#else
typedef double vec __attribute__((vector_size(8 * LANES)));
typedef int64_t mask __attribute__((vector_size(8 * LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
#define IN_LANE(x, lane) (x)[lane]
#endif

INLINE bits to_bits(vec x)
{
    bits result;
    memcpy(&result, &x, sizeof result);
    return result;
}

INLINE vec from_bits(bits x)
{
    vec result;
    memcpy(&result, &x, sizeof result);
    return result;
}

INLINE vec splat(double x)
{
    const vec zero = {0};
    return x - zero;
}

#if LANES == 1
INLINE vec choose(mask m, vec yes, vec no) { return m ? yes : no; }
INLINE int lanes_of(mask m) { return m; }
INLINE vec root(vec x) { return sqrt(x); }
INLINE vec magnitude(vec x) { return fabs(x); }
INLINE vec mul_add(vec a, vec b, vec c) { return FUSED ? fma(a, b, c) : a * b + c; }
#else
INLINE vec choose(mask m, vec yes, vec no) { return from_bits(((bits)m & to_bits(yes)) | (~(bits)m & to_bits(no))); }
INLINE vec magnitude(vec x) { return from_bits(to_bits(x) & (UINT64_MAX >> 1)); }

/* A bit for each lane. */
INLINE int lanes_of(mask m)
{
#if defined(INTRINSIC) && LANES == 8
    return _mm512_movepi64_mask((__m512i)m);
#elif defined(INTRINSIC)
    return INTRINSIC(movemask)((vec)m);
#else
    int found = 0;
    for (int lane = 0; lane < LANES; lane++) found |= (int)m[lane] & 1 << lane;
    return found;
#endif
}

INLINE vec root(vec x)
{
#ifdef INTRINSIC
    return INTRINSIC(sqrt)(x);
#elif defined(__aarch64__)
    return (vec)vsqrtq_f64((float64x2_t)x);
#else
    for (int lane = 0; lane < LANES; lane++) x[lane] = sqrt(x[lane]);
    return x;
#endif
}

INLINE vec mul_add(vec a, vec b, vec c)
{
#if !FUSED
    return a * b + c;
#elif defined(INTRINSIC)
    return INTRINSIC(fmadd)(a, b, c);
#elif defined(__aarch64__)
    return (vec)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
#else
    for (int lane = 0; lane < LANES; lane++) c[lane] = fma(a[lane], b[lane], c[lane]);
    return c;
#endif
}
#endif

/* A register of neighbouring coefficients. It lets a single point do some of its work side by side. */
#if LANES > 1
typedef vec run;
#define RUN_MUL_ADD mul_add
#elif FUSED && defined(__x86_64__)
typedef __m256d run;
#define RUN_MUL_ADD _mm256_fmadd_pd
#elif FUSED
typedef float64x2_t run;
#define RUN_MUL_ADD(a, b, c) vfmaq_f64(c, a, b)
#else
typedef double run __attribute__((vector_size(16)));
#define RUN_MUL_ADD(a, b, c) ((a) * (b) + (c))
#endif
enum { RUN_LENGTH = sizeof(run) / sizeof(double) };

/* Both return b when either is NaN. */
#ifdef INTRINSIC
INLINE vec larger(vec a, vec b) { return INTRINSIC(max)(a, b); }
INLINE vec smaller(vec a, vec b) { return INTRINSIC(min)(a, b); }
#else
INLINE vec larger(vec a, vec b) { return choose(a > b, a, b); }
INLINE vec smaller(vec a, vec b) { return choose(a < b, a, b); }
#endif

INLINE vec with_sign_of(vec x, vec y) { return from_bits(to_bits(magnitude(x)) | (to_bits(y) & ~(UINT64_MAX >> 1))); }
INLINE int any(mask m) { return lanes_of(m) != 0; }
INLINE int all(mask m) { return !any(m == 0); }
INLINE vec clamp(vec x, vec low, vec high) { return smaller(larger(x, low), high); }
INLINE vec or_zero(mask m, vec x) { return choose(m, x, splat(0)); }
INLINE vec or_nan(mask m, vec x) { return choose(m, x, splat(NAN)); }

/* Whatever the host's rounding mode, for |x| < 2^51. */
INLINE vec nearest_integer(vec x)
{
#if defined(INTRINSIC) && LANES == 8
    return _mm512_roundscale_pd(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif defined(INTRINSIC) && LANES == 4
    return _mm256_round_pd(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif defined(TARGET) && LANES == 1
    return _mm_round_pd(_mm_set1_pd(x), _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)[0];
#elif defined(__aarch64__) && LANES == 2
    return (vec)vrndnq_f64((float64x2_t)x);
#else
    const vec near = (x + ROUNDER) - ROUNDER, miss = x - near;
    return near + or_zero(magnitude(miss) > 0.5, with_sign_of(splat(1), miss));
#endif
}

INLINE vec scalar_product(const vec a[3], const vec b[3])
{
    return mul_add(a[0], b[0], mul_add(a[1], b[1], a[2] * b[2]));
}

INLINE vec integer_power(vec base, int exponent)
{
    vec result = exponent & 1 ? base : splat(1);
    UNROLL for (int bit = 1; bit < 10; bit++) {
        if (!(exponent >> bit)) break;
        base *= base;
        if (exponent >> bit & 1) result *= base;
    }
    return result;
}

/* The coefficients run from the constant up. The small terms of a long series go in two chains, to halve the wait. */
INLINE vec horner(const double *coefficients, int count, vec x)
{
    const int plain = count < 7 ? count - 1 : 2 - count % 2;
    vec sum = splat(coefficients[count - 1]);
    if (plain < count - 1) {
        vec other = splat(coefficients[count - 2]);
        UNROLL for (int n = count - 4; n >= plain; n -= 2) {
            sum = mul_add(sum, x * x, splat(coefficients[n + 1]));
            other = mul_add(other, x * x, splat(coefficients[n]));
        }
        sum = mul_add(sum, x, other);
    }
    UNROLL for (int n = plain - 1; n >= 0; n--) sum = mul_add(sum, x, splat(coefficients[n]));
    return sum;
}

#define SERIES(table, x) horner(table, COUNT(table), x)

#endif
