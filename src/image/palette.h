// A few colours to stand for many. Count every pixel, choose, and then ask for each pixel's index.
#pragma once

#include <stdint.h>

enum { PALETTE_SIZE = 256 };

typedef struct Palette Palette;

Palette *palette_create(void);
void palette_destroy(Palette *palette);
void palette_count(Palette *palette, const uint8_t rgb[3]);
// Returns how many it chose. Where `most` are enough, they are exactly those counted.
int palette_choose(Palette *palette, int most, uint8_t chosen[PALETTE_SIZE][3]);
// Dithers by the position alone, so a pixel that keeps its colour keeps its index.
uint8_t palette_index(Palette *palette, const uint8_t rgb[3], int x, int y);
