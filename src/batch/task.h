// One thing to do with a loaded scene, and how its outcome crosses from one process to another.
#pragma once

#include "render/frames.h"
#include "render/history.h"

typedef enum {
    TASK_RENDER,
    TASK_EXPLAIN,
    TASK_COUNT_LAYERS,
    TASK_COMPILE,
    TASK_ASK_MACRO
} TaskKind;

typedef struct {
    TaskKind kind;
    Scene *scene;
    const Scene *subject; // the scene, or the canvas to explain
    Image *image;         // one of these three gets the result
    History *history;
    uint32_t *counts;
    const char *macro; // which succeeds if the driver defines it under that GLSL version
    int version;
    Snapshot snapshot; // from before the last frame, if the scene has frames; the task's own
    Stats *stats;
    Diagnostics *diagnostics;
    bool succeeded;
    Attempt context; // that did it; the label is empty if none did
} Task;

// Appends all that doing the task has changed.
void task_pack(Task *task, Buffer *packed);
// Makes those changes, in the process that the packing one was forked from.
void task_unpack(Task *task, Buffer *packed);
