// A scene in which a canvas is used before it is drawn looks a frame back, and is stepped from
// frame 0. A canvas that is looked back at is *remembered*. It and all that it needs are *stepped*:
// drawn in each frame before the last.
#pragma once

#include "scene/scene.h"

enum { FRAMES_PER_SECOND = 60 };

// Sets those flags, and the time of the last frame. The unused canvases must be marked.
void scene_settle_frames(Scene *scene, Diagnostics *diagnostics);
// For shaders, in the scene and in each canvas that has its time.
void scene_set_frame(Scene *scene, long frame);
// Equal for scenes whose frames are the same, however many each takes.
uint64_t scene_frames_key(Scene *scene);
