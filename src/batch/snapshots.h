// The latest states of stepped scenes, so that images which differ only in time share their steps.
// Not thread-safe.
#pragma once

#include "render/frames.h"

// Zeroed is empty.
typedef ARRAY(Snapshot) Snapshots;

// A copy of the furthest one that the scene can go on from, or else its start.
Snapshot snapshots_find(const Snapshots *snapshots, Scene *scene);
// Keeps a copy, and forgets the oldest.
void snapshots_add(Snapshots *snapshots, const Snapshot *snapshot);
void snapshots_finish(Snapshots *snapshots);
