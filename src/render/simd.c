/* Picks the kernels for the processor at hand. */
#include "render/context.h"

extern const Kernel kernel_baseline, kernel_avx2, kernel_avx512;

const char *simd_name(Simd simd) {
    static const char *const names[SIMD_COUNT] = {"baseline", "avx2", "avx512"};
    return names[simd];
}

static const Kernel *const kernels[SIMD_COUNT] = {
    [SIMD_BASELINE] = &kernel_baseline,
#ifdef HAVE_SIMD_avx2
    [SIMD_AVX2] = &kernel_avx2,
#endif
#ifdef HAVE_SIMD_avx512
    [SIMD_AVX512] = &kernel_avx512,
#endif
};

bool simd_supported(Simd simd) {
    if (!kernels[simd]) return false;
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (simd == SIMD_AVX2) return avx2;
    if (simd == SIMD_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#endif
    return true;
}

Simd simd_best(void) {
    return simd_supported(SIMD_AVX512) ? SIMD_AVX512 : simd_supported(SIMD_AVX2) ? SIMD_AVX2 : SIMD_BASELINE;
}

const Kernel *simd_kernel(Simd simd) {
    return kernels[simd];
}
