#include "render/history.h"

#include "order/fragments.h"
#include "render/painter.h"

typedef struct {
    Painter painter;
    History *history;
    Point pixel, tile; // on screen; `tile` is its tile's corner
    int sample;
    bool accumulating, accumulated;
    uint8_t weighted_mask; // of the shapes in the sums
    Target probe;          // the pixel's tile, in floats, to catch source colours
    Target reader;         // one float pixel, to copy a single sample into
    GLuint query;
    PassChunk chunk;
} Replay;

// Where on screen the target begins.
static Point origin_of(const Replay *replay, const Target *target) {
    return target == &replay->probe ? replay->tile : (Point){0, replay->painter.band.y};
}

// Drawing then touches only the pixel and the sample in question.
static void aim_at(Replay *replay, const Target *target) {
    Point origin = replay->painter.origin = origin_of(replay, target);
    const View *view = &replay->painter.order->view;
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    glViewport(-origin.x, -origin.y, view->width, view->height);
    glEnable(GL_SCISSOR_TEST);
    glScissor(replay->pixel.x - origin.x, replay->pixel.y - origin.y, 1, 1);
    painter_select_sample(&replay->painter, replay->sample);
}

static void read_sample(Replay *replay, const Target *target, vec4 color) {
    Point origin = origin_of(replay, target);
    glBindFramebuffer(GL_FRAMEBUFFER, replay->reader.framebuffer);
    glViewport(0, 0, 1, 1);
    glDisable(GL_SCISSOR_TEST);
    painter_select_sample(&replay->painter, -1);
    state_set_blend(&BLEND_OFF);
    draw_screen(&replay->painter, PROGRAM_COPY, target,
                (Point){replay->pixel.x - origin.x, replay->pixel.y - origin.y}, replay->sample);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, color);
}

static float read_weight_sum(Replay *replay) {
    Target second = replay->painter.renderer->sums;
    second.colors[0] = second.colors[1];
    vec4 sum = {0};
    read_sample(replay, &second, sum);
    return sum[0];
}

// A NULL fragment is the composite.
// Returns whether it wrote the sample.
static bool draw_step(Replay *replay, const Fragment *fragment, const Target *target) {
    Painter *painter = &replay->painter;
    aim_at(replay, target);
    glBeginQuery(GL_SAMPLES_PASSED, replay->query);
    if (!fragment) {
        Point origin = origin_of(replay, target);
        weighted_composite(painter, (Point){origin.x, origin.y - painter->band.y}, replay->sample,
                           replay->weighted_mask);
    } else if (fragment->face == NO_INDEX) {
        draw_parts(painter, &fragment->part, 1);
    } else {
        pass_chunk_clear(&replay->chunk);
        pass_chunk_add_fragment(&replay->chunk, painter->order, fragment->face, replay->pixel.x,
                                replay->pixel.y, (uint32_t)replay->sample);
        draw_chunk(painter, &replay->chunk);
    }
    GLuint passed = 0;
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(replay->query, GL_QUERY_RESULT, &passed);
    return passed > 0;
}

// False when a user's shader discards the fragment, which nothing else does to a probe.
static bool probe(Replay *replay, const Fragment *fragment, Probe what, vec4 values) {
    replay->painter.probe = what;
    bool drawn = draw_step(replay, fragment, &replay->probe);
    read_sample(replay, &replay->probe, values);
    replay->painter.probe = PROBE_NONE;
    return drawn || !fragment || !part_material(replay->painter.scene, fragment->part)->discards;
}

static void work_out_factors(Replay *replay, const Fragment *fragment, Step *step) {
    BlendInputs inputs = {0};
    glm_vec4_copy(step->source, inputs.source);
    glm_vec4_copy(step->destination, inputs.destination);
    if (blend_uses_source1(&step->blend)) {
        probe(replay, fragment, PROBE_SOURCE1, inputs.source1);
    }
    blend_factor_values(&step->blend, &inputs, step->source_factor, step->destination_factor);
}

static void apply(Replay *replay, const Fragment *fragment, Step *step) {
    Renderer *renderer = replay->painter.renderer;
    const Scene *scene = replay->painter.scene;
    bool accumulating = step->kind == STEP_ACCUMULATE;
    const Target *target = accumulating ? &renderer->sums : &renderer->main;
    if (!probe(replay, fragment, PROBE_SOURCE, step->source)) {
        step->fate = FATE_SHADER;
        return;
    }
    if (fragment && part_material(scene, fragment->part)->coloring->result_field) {
        probe(replay, fragment, PROBE_COLOR, step->color);
        probe(replay, fragment, PROBE_THROUGH, step->through);
    }
    if (!accumulating && !format_is_float(scene->settings.format)) {
        glm_vec4_clamp(step->source, 0, 1);
    }
    read_sample(replay, target, step->destination);
    float earlier_weights = accumulating ? read_weight_sum(replay) : 0;

    if (!draw_step(replay, fragment, target) && fragment) {
        vec4 fate = {0};
        probe(replay, fragment, PROBE_FATE, fate);
        step->fate = fate[0] == FATE_APPLIED ? FATE_DEPTH_TEST : (Fate)fate[0];
        return;
    }
    read_sample(replay, target, step->result);
    work_out_factors(replay, fragment, step);
    if (accumulating && step->source[3] > 0) {
        step->weight = (read_weight_sum(replay) - earlier_weights) / step->source[3];
    }
}

static void composite_sums(Replay *replay) {
    if (replay->accumulated) {
        Step step = {.kind = STEP_COMPOSITE,
                     .shape = NO_INDEX,
                     .sample = replay->sample,
                     .blend = BLEND_OVER,
                     .masked_channels = replay->weighted_mask};
        apply(replay, NULL, &step);
        array_push(&replay->history->steps, step);
    }
    replay->accumulating = replay->accumulated = false;
}

// What is known without drawing it.
static Fate first_fate(const Replay *replay, const Fragment *fragment, const Material *material) {
    if (fragment->culled) {
        return FATE_CULLED;
    }
    if (!limits_allow(&material->limits, replay->history->x, replay->history->y)) {
        return FATE_SCISSORED;
    }
    return fragment->peeled ? FATE_PEELED : FATE_APPLIED;
}

static void replay_fragment(Replay *replay, const Fragment *fragment) {
    const Scene *scene = replay->painter.scene;
    const Material *material = part_material(scene, fragment->part);
    bool weighted = material->method == METHOD_WEIGHTED;
    if (!weighted || material->limits.masked_channels != replay->weighted_mask) {
        composite_sums(replay);
    }
    if (weighted && !replay->accumulating) {
        weighted_begin(&replay->painter);
        replay->accumulating = true;
        replay->weighted_mask = material->limits.masked_channels;
    }
    Step step = {.kind = weighted ? STEP_ACCUMULATE : STEP_BLEND,
                 .fate = first_fate(replay, fragment, material),
                 .sample = replay->sample,
                 .shape = fragment->part.shape,
                 .facet = fragment->part.facet,
                 .depth = fragment->depth,
                 .blend = material->method == METHOD_STOCHASTIC ? BLEND_OFF : material->blend,
                 .masked_channels = weighted ? 0 : material->limits.masked_channels};
    step.blend = weighted ? BLEND_WEIGHTED_SUMS : step.blend;
    if (step.fate == FATE_APPLIED) {
        apply(replay, fragment, &step);
    }
    replay->accumulated |= weighted && step.fate == FATE_APPLIED;
    array_push(&replay->history->steps, step);
}

// As DrawOrder.peels_while_drawing.
static void peel_by_probing(Replay *replay, FragmentArray *fragments) {
    const Scene *scene = replay->painter.scene;
    int layers = 0;
    for (size_t i = fragments->count; i > 0; i--) {
        Fragment *fragment = &fragments->items[i - 1];
        const Material *material = part_material(scene, fragment->part);
        if (!material->opaque && first_fate(replay, fragment, material) == FATE_APPLIED) {
            vec4 fate = {0};
            fragment->peeled = layers == scene->settings.peel;
            layers += !fragment->peeled && probe(replay, fragment, PROBE_FATE, fate) &&
                      fate[0] == FATE_APPLIED;
        }
    }
}

static void replay_sample(Replay *replay, FragmentArray *fragments) {
    const Painter *painter = &replay->painter;
    fragments_at(painter->order, replay->pixel, &painter->samples, replay->sample, fragments);
    if (painter->order->peels_while_drawing) {
        peel_by_probing(replay, fragments);
    }
    for (size_t i = 0; i < fragments->count && !painter_failed(painter); i++) {
        replay_fragment(replay, &fragments->items[i]);
    }
    composite_sums(replay);
}

static void replay_pixel(Replay *replay) {
    Painter *painter = &replay->painter;
    History *history = replay->history;
    TargetSpec probe = {TILE_SIZE, TILE_SIZE, painter->scene->settings.samples, {GL_RGBA32F}, 0};
    TargetSpec reader = {1, 1, 1, {GL_RGBA32F}, 0};
    if (!target_prepare(&replay->probe, &probe, &painter->why) ||
        !target_prepare(&replay->reader, &reader, &painter->why)) {
        return;
    }
    read_sample(replay, &painter->renderer->main, history->background);
    history->sample_count = painter->samples.count;
    FragmentArray fragments = {0};
    for (; replay->sample < painter->samples.count; replay->sample++) {
        replay_sample(replay, &fragments);
    }
    array_finish(&fragments);

    Picture picture = {0};
    picture_allocate(&picture, painter->scene, 1, 1);
    glDisable(GL_SCISSOR_TEST);
    read_back(painter, (Region){replay->pixel.x, replay->pixel.y, 1, 1}, &picture, 0);
    image_pixel(&picture.image, 0, 0, history->pixel);
    picture_finish(&picture);
}

bool renderer_explain(Renderer *renderer, const DrawOrder *order, History *history, Stats *stats,
                      Diagnostics *diagnostics) {
    double start = clock_seconds();
    Point pixel = {history->x, order->view.height - 1 - history->y};
    Replay replay = {.history = history,
                     .pixel = pixel,
                     .tile = {pixel.x - pixel.x % TILE_SIZE, pixel.y - pixel.y % TILE_SIZE}};
    if (!painter_begin(&replay.painter, renderer, order, stats, diagnostics)) {
        return false;
    }
    replay.painter.only = (Region){history->x, history->y, 1, 1};
    painter_start_band(&replay.painter, pixel.y);
    glGenQueries(1, &replay.query);
    replay_pixel(&replay);
    glDeleteQueries(1, &replay.query);
    pass_chunk_finish(&replay.chunk);
    target_finish(&replay.reader);
    target_finish(&replay.probe);
    stats_charge(stats, STAGE_DRAW, start);
    return painter_end(&replay.painter, diagnostics);
}

void history_finish(History *history) {
    array_finish(&history->steps);
}
