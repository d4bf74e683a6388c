// From a shape under `light physical` to what shaders/physical.glsl needs.
#pragma once

#include "scene/shape.h"

// A user's shader and an unlit material are exempt, and so is a quad that covers the screen.
bool shape_is_physical(const Scene *scene, const Shape *shape);
// Replaces the headlight's textures, varyings and shading. The rest must be described.
void physical_describe(const Scene *scene, const Shape *shape, Material *material);
// The map in one of its slots.
const Map *physical_map_in(const Physical *physical, int slot);
// Whether the scene has glass that Scene.is_backed is for, and no state that it would disturb.
bool scene_needs_backing(const Scene *scene);

bool map_is_color(MapKind kind);
const char *map_name(MapKind kind);
