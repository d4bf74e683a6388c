// The way from a scene file to an image. One thread owns OpenGL, and starts loading the driver as
// soon as the pipeline exists; any number of others parse, decode, order and encode around it.
#pragma once

#include "batch/open_scene.h"
#include "render/history.h"

typedef struct Pipeline Pipeline;

// With a `timeout` above 0, each task is instead done by a process of its own, which is stopped
// when loading and drawing have taken that many seconds.
Pipeline *pipeline_create(const ContextRequest *request, double timeout);
// No other call may be under way. Accepts NULL.
void pipeline_destroy(Pipeline *pipeline);

// So that a change to any file of a model is seen. No scene may be loaded.
void pipeline_forget_models(Pipeline *pipeline);

// All of these are thread-safe.
// As scene_open(), with the pipeline's caches.
bool pipeline_load(Pipeline *pipeline, ListedScene *listed, const Overrides *overrides,
                   Scene *scene, Stats *stats, Diagnostics *diagnostics);
// These draw the canvases first, so one scene may be in only one of them at a time.

// On success the caller finishes `image`.
bool pipeline_render(Pipeline *pipeline, Scene *scene, Image *image, Stats *stats,
                     Diagnostics *diagnostics);
// `subject` is the scene, or the canvas that it was loaded for.
bool pipeline_explain(Pipeline *pipeline, Scene *scene, const Scene *subject, History *history,
                      Stats *stats, Diagnostics *diagnostics);
// As count_layers().
bool pipeline_count_layers(Pipeline *pipeline, Scene *scene, uint32_t *counts, Stats *stats,
                           Diagnostics *diagnostics);

// Compiles the user's shaders of one scene or canvas, and draws nothing. Without OpenGL it warns.
bool pipeline_check_shaders(Pipeline *pipeline, Scene *scene, Stats *stats,
                            Diagnostics *diagnostics);

// Of the scene that has been in one of those longest. The caller frees `name`.
typedef struct {
    char *name; // NULL when there is none
    double seconds, share;
} Activity;

Activity pipeline_activity(Pipeline *pipeline);
// The context in use. NULL while it is starting, and when none could.
const Attempt *pipeline_context(Pipeline *pipeline);
// For a scene that is loaded without pipeline_load().
GlslDriver pipeline_glsl_driver(Pipeline *pipeline);
