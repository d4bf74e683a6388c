#pragma once

#include "scene/scene.h"

// A pixel of the scene's image as an 8-bit PNG would have it.
void scene_pixel(const Scene *scene, const Image *image, int x, int y, uint8_t rgba[4]);

// Reports each `expect` that the scene's image fails, as STATUS_MISMATCH. True when all hold.
bool scene_check_expectations(const Scene *scene, const Image *image, Diagnostics *diagnostics);
