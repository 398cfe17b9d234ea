/* Picks the kernels for the processor at hand. */
#include "trace/stage.h"

extern const Kernel kernel_baseline, kernel_avx2, kernel_avx512;

const char *simd_name(Simd simd) {
    static const char *const names[SIMD_COUNT] = {"baseline", "avx2", "avx512"};
    return names[simd];
}

bool simd_supported(Simd simd) {
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (simd == SIMD_AVX2) return avx2;
    if (simd == SIMD_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#endif
    return simd == SIMD_BASELINE;
}

Simd simd_best(void) {
    return simd_supported(SIMD_AVX512) ? SIMD_AVX512 : simd_supported(SIMD_AVX2) ? SIMD_AVX2 : SIMD_BASELINE;
}

const Kernel *simd_kernel(Simd simd) {
#ifdef __x86_64__
    if (simd == SIMD_AVX512) return &kernel_avx512;
    if (simd == SIMD_AVX2) return &kernel_avx2;
#else
    (void)simd;
#endif
    return &kernel_baseline;
}
