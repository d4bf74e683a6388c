// The sRGB transfer function, continued past 0..1 for float framebuffers.
#pragma once

#include <stdint.h>

float srgb_decode(float encoded);
float srgb_encode(float linear);

// Tables for whole images, built on first use. Thread-safe.
// Indexed by a 16-bit encoded sample.
const float *srgb_decode_table(void);
// Indexed by an 8-bit encoded sample; gives the 16-bit linear one.
const uint16_t *srgb_decode_bytes(void);
// Indexed by a 16-bit linear sample; gives the 8-bit encoded one.
const uint8_t *srgb_encode_table(void);
