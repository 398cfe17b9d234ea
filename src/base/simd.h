/* Naming for code that is compiled once for each instruction set. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

/* The Makefile sets this for *.simd.c. Other files that name a kernel get the baseline's. */
#ifndef SIMD_SUFFIX
#define SIMD_SUFFIX baseline
#endif

#define SIMD_JOIN(name, suffix) name##_##suffix
#define SIMD_EXPAND(name, suffix) SIMD_JOIN(name, suffix)
#define SIMD_NAME(name) SIMD_EXPAND(name, SIMD_SUFFIX)

#endif
