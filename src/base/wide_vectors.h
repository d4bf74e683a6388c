// Builds a hot loop a second time for AVX2, and picks one as it runs. Both give the same values,
// since nothing is fused or reordered.
#pragma once

// Defines the void function `name` from `body`, which is ALWAYS_INLINE. The last two are in
// brackets. NOLINTBEGIN(bugprone-macro-parentheses)
#ifdef __x86_64__
#define WITH_WIDE_VECTORS(name, body, parameters, arguments)                                       \
    __attribute__((target("avx2"))) static void name##_with_avx2 parameters {                      \
        body arguments;                                                                            \
    }                                                                                              \
    static void name parameters {                                                                  \
        if (__builtin_cpu_supports("avx2")) {                                                      \
            name##_with_avx2 arguments;                                                            \
        } else {                                                                                   \
            body arguments;                                                                        \
        }                                                                                          \
    }
#else
#define WITH_WIDE_VECTORS(name, body, parameters, arguments)                                       \
    static void name parameters {                                                                  \
        body arguments;                                                                            \
    }
#endif
// NOLINTEND(bugprone-macro-parentheses)
