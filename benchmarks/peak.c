/* 96 fused multiply-adds a point, at the rate that this processor allows: about what a coefficient cannot do without.
 */
#define CHAINS 12

#define PEAK(name, lanes, instructions)                                                                            \
    __attribute__((target(instructions))) void name(long n, const double *alpha, double *out)                     \
    {                                                                                                              \
        typedef double vec __attribute__((vector_size(8 * lanes)));                                                \
        const vec zero = {0}, x = 0.25 * alpha[0] - zero;                                                          \
        vec sums[CHAINS];                                                                                          \
        for (int i = 0; i < CHAINS; i++) sums[i] = x + i;                                                          \
        for (long step = 0; step < n / lanes * 96 / CHAINS; step++) {                                              \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) sums[i] = sums[i] * x + x;                   \
        }                                                                                                          \
        for (int i = 0; i < CHAINS * lanes; i++) out[0] += sums[i / lanes][i % lanes];                             \
    }

#if defined(__x86_64__)
PEAK(peak_avx512, 8, "avx512f")
PEAK(peak_avx2, 4, "avx2,fma")
#endif
