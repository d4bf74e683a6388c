#include "batch/snapshots.h"

#include "base/threads.h"
#include "scene/frames.h"

Snapshot snapshots_find(const Snapshots *snapshots, Scene *scene) {
    uint64_t key = scene_frames_key(scene);
    const Snapshot *best = NULL;
    for (size_t i = 0; i < snapshots->count; i++) {
        const Snapshot *one = &snapshots->items[i];
        if (one->key == key && one->frames <= scene->last_frame &&
            (!best || one->frames > best->frames)) {
            best = one;
        }
    }
    Snapshot found;
    if (best) {
        found = snapshot_copy(best);
    } else {
        snapshot_init(&found, scene);
    }
    return found;
}

void snapshots_add(Snapshots *snapshots, const Snapshot *snapshot) {
    size_t size = 1;
    for (size_t i = 0; i < snapshot->pictures.count; i++) {
        size += snapshot_picture_size(&snapshot->pictures.items[i]);
    }
    // The workers may bring a family's images a little out of order.
    size_t most = CLAMP(512 * MIB / size, 1, MIN(processor_count(), 12) + 2);
    while (snapshots->count >= most) {
        snapshot_finish(snapshots->items);
        memmove(snapshots->items, snapshots->items + 1, --snapshots->count * sizeof(Snapshot));
    }
    array_push(snapshots, snapshot_copy(snapshot));
}

void snapshots_finish(Snapshots *snapshots) {
    for (size_t i = 0; i < snapshots->count; i++) {
        snapshot_finish(&snapshots->items[i]);
    }
    array_finish(snapshots);
}
