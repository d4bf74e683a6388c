// Pixel history: the scene is drawn again one fragment at a time, and the real framebuffer is read
// after each.
#pragma once

#include "render/renderer.h"

typedef enum {
    FATE_APPLIED,
    FATE_DISCARDED,
    FATE_DEPTH_TEST,
    FATE_CULLED,
    FATE_CUTOFF,
    FATE_MASKED,
    FATE_SCISSORED,
    FATE_COVERAGE,
    FATE_CHANCE,
    FATE_PEELED,
    FATE_SHADER
} Fate;

typedef enum {
    STEP_BLEND,
    STEP_ACCUMULATE, // into the sums of `sort weighted`
    STEP_COMPOSITE,  // those sums, into the framebuffer
} StepKind;

// It holds no pointer, since it may cross between processes. Colours are the framebuffer's own:
// in the scene's blend space, before any alpha conversion.
typedef struct {
    StepKind kind;
    Fate fate;
    int sample;
    uint32_t shape; // NO_INDEX for STEP_COMPOSITE
    uint32_t facet;
    double depth;
    Blend blend;
    uint8_t masked_channels;
    vec4 color, through; // from the colouring stage, if it has a source
    vec4 source;         // see step_has_source()
    vec4 destination, source_factor, destination_factor, result; // when applied
    float weight;                                                // for STEP_ACCUMULATE
} Step;

typedef struct {
    int x, y; // from the top left
    int sample_count;
    vec4 background;
    ARRAY(Step) steps; // sample by sample
    uint8_t pixel[4];  // as in the output image
} History;

// NULL for STEP_COMPOSITE.
static inline const Shape *step_shape(const Scene *scene, const Step *step) {
    return step->shape == NO_INDEX ? NULL : &scene->shapes.items[step->shape];
}

static inline bool step_has_source(const Step *step) {
    return step->fate != FATE_CULLED && step->fate != FATE_SCISSORED && step->fate != FATE_PEELED &&
           step->fate != FATE_SHADER;
}

// `x` and `y` must be set and inside the image. Finish the history either way.
bool renderer_explain(Renderer *renderer, const DrawOrder *order, History *history, Stats *stats,
                      Diagnostics *diagnostics);
void history_finish(History *history);
