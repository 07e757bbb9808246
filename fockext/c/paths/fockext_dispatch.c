/* Chooses the kernels for this processor. The compiler's runtime reads CPUID once, before main. */
#include "kernels/data/paths.h"

/* A build may cap the choice: 0 is portable, 1 is AVX2 or NEON, and 2 is AVX-512. Python sets its cap at import. */
#if defined(FOCKEXT_PYTHON)
extern int fockext_isa_limit;
#define FOCKEXT_ISA_LIMIT fockext_isa_limit
#elif !defined(FOCKEXT_ISA_LIMIT)
#define FOCKEXT_ISA_LIMIT AVX512_ISA
#endif

static inline int supported_isa(void)
{
#if defined(WIDE_X86)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? AVX512_ISA : FUSED_ISA;
#elif defined(__aarch64__)
    return FUSED_ISA;
#endif
    return PORTABLE_ISA;
}

int fockext_supported_isa(void) { return supported_isa(); }

static inline int chosen_isa(void)
{
    const int supported = supported_isa();
    return supported < FOCKEXT_ISA_LIMIT ? supported : FOCKEXT_ISA_LIMIT;
}

const char *fockext_isa_name(int isa)
{
#if defined(__aarch64__)
    return isa == PORTABLE_ISA ? "portable" : "neon";
#else
    return isa == PORTABLE_ISA ? "portable" : isa == FUSED_ISA ? "avx2" : "avx512";
#endif
}

const char *fockext_instruction_set(void) { return fockext_isa_name(chosen_isa()); }

/* From two points on, even a mostly empty vector is faster than one point at a time. */
const fockext_kernels *fockext_kernels_for(int64_t points)
{
    const int isa = chosen_isa(), one = points <= 1;
#if defined(WIDE_X86)
    if (isa != PORTABLE_ISA) return one ? &fockext_fma_point : isa == FUSED_ISA ? &fockext_avx2 : &fockext_avx512;
#elif defined(__aarch64__)
    if (isa != PORTABLE_ISA) return one ? &fockext_fma_point : &fockext_neon;
#endif
    (void)isa;
    return one ? &fockext_portable_point : &fockext_portable;
}

double fockext_weighted_table(const fockext_table *table, const double *weights, double alpha, double theta)
{
    return fockext_kernels_for(1)->at_one_angle(table, weights, alpha, theta);
}
