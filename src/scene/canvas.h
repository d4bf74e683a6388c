// From a drawn canvas to the textures that later shapes use.
#pragma once

#include "scene/scene.h"

// Marks the canvases that nothing on the way to canvas number `goal` uses. The number after the
// last is the scene itself.
void scene_mark_unused_canvases(Scene *scene, size_t goal);
// In any letter case. The count of canvases when there is none.
size_t scene_find_canvas(const Scene *scene, const char *name);

// `picture` is the float RGBA of canvas number `index`, as its `alpha` setting leaves it: in this
// frame, or with `is_earlier` in the one before.
void scene_fill_canvas_textures(Scene *scene, size_t index, const TextureLevel *picture,
                                bool is_earlier);
// Those of one scene or canvas, once it has been drawn.
void scene_drop_canvas_textures(Scene *user);
