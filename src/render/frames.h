// Steps a scene that looks a frame back, with nothing leaving the driver between frames.
#pragma once

#include "render/renderer.h"

// What is remembered once some frames have been drawn. Zeroed is the start.
typedef struct {
    uint64_t key; // from scene_frames_key()
    long frames;
    // For each canvas and then the scene, as Picture.floats; no texels if it is not remembered.
    ARRAY(TextureLevel) pictures;
} Snapshot;

// All zeros, as before frame 0.
void snapshot_init(Snapshot *snapshot, Scene *scene);
Snapshot snapshot_copy(const Snapshot *snapshot);
size_t snapshot_picture_size(const TextureLevel *picture);
void snapshot_finish(Snapshot *snapshot);

// Brings the snapshot up to the scene's last frame, which it does not draw. `orders` has one for
// each canvas and then the scene; only those that are stepped count.
bool renderer_step(Renderer *renderer, Scene *scene, const DrawOrder *orders, Snapshot *snapshot,
                   _Atomic float *share_done, Stats *stats, Diagnostics *diagnostics);
