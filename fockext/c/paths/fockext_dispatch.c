/* Chooses the kernels for this processor. The compiler's runtime reads CPUID once, before main. */
#include "kernels/internal.h"

/* A build may cap the choice: 0 is portable, 1 is AVX2 and 2 is AVX-512. Python sets its cap at import. */
#if defined(FOCKEXT_PYTHON)
extern int fockext_isa_limit;
#define FOCKEXT_ISA_LIMIT fockext_isa_limit
#elif !defined(FOCKEXT_ISA_LIMIT)
#define FOCKEXT_ISA_LIMIT AVX512_ISA
#endif

#define FEW_POINTS 3 /* up to here, one at a time is faster than a mostly empty block */

int fockext_supported_isa(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? AVX512_ISA : AVX2_ISA;
#endif
    return PORTABLE_ISA;
}

static int chosen_isa(void)
{
    const int supported = fockext_supported_isa();
    return supported < FOCKEXT_ISA_LIMIT ? supported : FOCKEXT_ISA_LIMIT;
}

const char *fockext_instruction_set(void)
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    return names[chosen_isa()];
}

const fockext_kernels *fockext_kernels_for(int64_t points)
{
#if defined(__x86_64__)
    const int isa = chosen_isa();
    if (isa != PORTABLE_ISA)
        return points <= FEW_POINTS ? &fockext_fma_point : isa == AVX2_ISA ? &fockext_avx2 : &fockext_avx512;
#endif
    return points <= FEW_POINTS ? &fockext_portable_point : &fockext_portable;
}
