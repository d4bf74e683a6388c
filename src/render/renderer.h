// A draw order in, an image out. A renderer belongs to the thread that created it, and keeps its
// programs, textures and framebuffers from one scene to the next.
#pragma once

#include "base/stats.h"
#include "gl/context.h"
#include "order/exact/pass_stream.h"

typedef struct Renderer Renderer;

// Takes over the context.
Renderer *renderer_create(GlContext *context);
void renderer_destroy(Renderer *renderer);

// Starts sorting tangled tiles ahead of the render, on any thread. NULL when there is nothing to
// sort, or when that must wait for the driver's sample positions.
PassStream *render_ahead(const DrawOrder *order);

// `ahead` is from render_ahead(), and stays the caller's. On success the caller finishes `image`.
bool renderer_draw(Renderer *renderer, const DrawOrder *order, PassStream *ahead, Image *image,
                   Stats *stats, Diagnostics *diagnostics);
