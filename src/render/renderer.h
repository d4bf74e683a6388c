// A draw order in, an image out. A renderer belongs to the thread that created it, and keeps its
// programs, textures and framebuffers from one scene to the next.
#pragma once

#include "base/stats.h"
#include "gl/context.h"
#include "gl/environment.h"
#include "order/exact/pass_stream.h"
#include "order/order.h"

typedef struct Renderer Renderer;

// What a render gives. The caller chooses which, and finishes it on success.
typedef struct {
    bool as_floats; // for a canvas
    Image image;
    TextureLevel floats;
    _Atomic float share_drawn; // for another thread to watch
} Picture;

void picture_finish(Picture *picture);
// Allocates what the scene's depth and alpha mode give.
Image image_for_scene(const Scene *scene, int width, int height);

// Takes over the context.
Renderer *renderer_create(GlContext *context, ShaderCache shader_cache);
void renderer_destroy(Renderer *renderer);

// Where the driver puts that many samples; one in the middle if it cannot.
SamplePattern renderer_sample_pattern(Renderer *renderer, int samples);

// Whether the current context's compiler does, under that GLSL version.
bool renderer_defines_macro(const char *macro, int version);

// Starts sorting tangled tiles ahead of the render, on any thread. NULL when there is nothing to
// sort, or when that must wait for the driver.
PassStream *render_ahead(const DrawOrder *order);

// Has shaders compiled side by side, for the order that is drawn next and for those that follow it.
// It changes no pixel.
void renderer_precompile(Renderer *renderer, const DrawOrder *const *orders, size_t count);
// Only compiles the user's shaders.
bool renderer_check_shaders(Renderer *renderer, const DrawOrder *order, Diagnostics *diagnostics);
// `ahead` is from render_ahead(), and stays the caller's.
bool renderer_draw(Renderer *renderer, const DrawOrder *order, PassStream *ahead, Picture *picture,
                   Stats *stats, Diagnostics *diagnostics);
