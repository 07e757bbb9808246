/* IEEE arithmetic whatever the host's flags are. Every file includes this before anything else.
 * The kernels round on purpose and test for NaN, which -ffast-math and each of its parts would undo. */
#ifndef FOCKEXT_STRICT_H
#define FOCKEXT_STRICT_H

/* No pragma undoes this part: Clang keeps it for calls and selections, and GCC for its choice of comparisons on x86. */
#if __FINITE_MATH_ONLY__
#error "fockext needs NaN and infinity: add -fno-finite-math-only after -ffast-math or -Ofast, for its files"
#endif

/* Only the explicit mul_add is fused, so that all widths give the same bits. */
#if defined(__clang__)
#if defined(__x86_64__) || __clang_major__ >= 16
#pragma float_control(precise, on)
#else
#pragma clang fp reassociate(off)
#endif
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__)
#pragma GCC optimize("no-unsafe-math-optimizations", "no-associative-math", "no-reciprocal-math")
#pragma GCC optimize("signed-zeros", "trapping-math", "fp-contract=off")
#else
#error "fockext needs the vector extensions of GCC or Clang"
#endif

#include <float.h>

#if FLT_EVAL_METHOD == 2
#error "fockext needs IEEE double arithmetic: on x86, build it with -msse2 -mfpmath=sse"
#endif

typedef char fockext_must_be_built_without_fsingle_precision_constant[sizeof 0.1 == sizeof(double) ? 1 : -1];

#endif
