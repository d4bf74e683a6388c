#pragma once

#include "scene/scene.h"

// Grows `bounds` to hold the shapes that an orbit must show.
void scene_add_to_bounds(const Scene *scene, Bounds *bounds);
// Places an orbit camera where the sphere around `bounds` just fits the image. False when they are
// too large for that.
bool orbit_fit(Settings *settings, const Bounds *bounds);
// Then moves and narrows it, until the shapes of these scenes take nine tenths of the image.
void orbit_tighten(Settings *settings, const Scene *const *scenes, size_t count);
