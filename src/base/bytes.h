// Integers as files store them. The caller has checked that the bytes are there.
#pragma once

#include <stddef.h>
#include <stdint.h>

// `size` is 1 to 8.
static inline uint64_t little_endian(const void *at, size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value |= (uint64_t)((const uint8_t *)at)[i] << (8 * i);
    }
    return value;
}

static inline uint64_t big_endian(const void *at, size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | ((const uint8_t *)at)[i];
    }
    return value;
}
