// Allocation that never returns NULL. Input-sized requests are checked against a limit first, so
// a failure here means the machine is exhausted, and one handler deals with that.
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

// With constant arguments, each call gets a loop of its own.
#define ALWAYS_INLINE __attribute__((always_inline)) static inline
#define MIB ((size_t)1 << 20)

// The handler must not return. Set it before starting threads; the default aborts.
void memory_set_exhausted_handler(void (*handler)(void));
_Noreturn void memory_exhausted(void);

// Results are released with free(). `count * size` is checked for overflow.
__attribute__((returns_nonnull)) void *memory_allocate(size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_zeroed(size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_resize(void *memory, size_t count, size_t size);
__attribute__((returns_nonnull)) char *string_copy(const char *text);
__attribute__((returns_nonnull)) char *string_copy_prefix(const char *text, size_t length);
