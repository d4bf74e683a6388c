#include "scene/materials.h"

#include <string.h>

static bool has_full_alpha(const Scene *scene, const Quad *quad) {
    for (int corner = 0; corner < 4; corner++) {
        if (quad_corner_color(scene, quad, corner)[3] < 1) {
            return false;
        }
    }
    return quad->texture == NO_INDEX || scene->textures.items[quad->texture].texture->opaque;
}

static bool is_opaque(const Scene *scene, const Quad *quad) {
    const Blend *blend = &scene->states.items[quad->state].blend;
    return !blend->enabled || (blend_hides_at_full_alpha(blend) && has_full_alpha(scene, quad));
}

static State overridden(State state, const State *given) {
    if (given->blend_span.line > 0) {
        state.blend.enabled = given->blend.enabled;
        state.blend.color.source = given->blend.color.source;
        state.blend.color.destination = given->blend.color.destination;
        state.blend.alpha.source = given->blend.alpha.source;
        state.blend.alpha.destination = given->blend.alpha.destination;
        state.factors_named = given->factors_named;
        state.blend_span = (Span){0};
    }
    if (given->equation_span.line > 0) {
        state.blend.color.equation = given->blend.color.equation;
        state.blend.alpha.equation = given->blend.alpha.equation;
        state.equation_span = (Span){0};
    }
    return state;
}

static void override_transparent_quads(Scene *scene, const State *given) {
    uint32_t count = (uint32_t)scene->states.count;
    for (uint32_t i = 0; i < count; i++) {
        array_push(&scene->states, overridden(scene->states.items[i], given));
    }
    for (size_t i = 0; i < scene->quads.count; i++) {
        Quad *quad = &scene->quads.items[i];
        quad->state += is_opaque(scene, quad) ? 0 : count;
    }
}

// Materials are compared as bytes, so this goes field by field over zeroed padding.
static void describe_material(const Scene *scene, const Quad *quad, bool opaque,
                              Material *material) {
    const State *state = &scene->states.items[quad->state];
    SortMode sort = scene->settings.sort;
    memset(material, 0, sizeof *material);
    material->blend.enabled = state->blend.enabled;
    material->blend.premultiply = state->blend.premultiply;
    material->blend.color = state->blend.color;
    material->blend.alpha = state->blend.alpha;
    if (blend_uses_constant(&state->blend)) {
        memcpy(material->blend.constant, state->blend.constant, sizeof(vec4));
    }
    material->discard = state->discard;
    material->texture = quad->texture;
    material->cull = state->cull;
    material->opaque = opaque;
    material->gradient = quad_detail(scene, quad)->gradient;
    material->depth_test = state->depth_test && sort != SORT_EXACT;
    // As in OpenGL, nothing is written while the test is off.
    bool may_write = material->depth_test && (opaque || sort != SORT_WEIGHTED);
    material->depth_write = may_write && (state->depth_write == DEPTH_WRITE_ON ||
                                          (state->depth_write == DEPTH_WRITE_AUTO && opaque));
}

void scene_assign_materials(Scene *scene, const Overrides *overrides) {
    if (overrides && (overrides->state.blend_span.line || overrides->state.equation_span.line)) {
        override_transparent_quads(scene, &overrides->state);
    }
    Interner distinct = {0};
    for (size_t i = 0; i < scene->quads.count; i++) {
        Quad *quad = &scene->quads.items[i];
        bool opaque = is_opaque(scene, quad);
        const Material *last = i > 0 ? quad_material(scene, quad - 1) : NULL;
        if (last && quad[-1].state == quad->state && last->texture == quad->texture &&
            last->opaque == opaque && last->gradient == quad_detail(scene, quad)->gradient) {
            quad->material = quad[-1].material;
            continue;
        }
        Material material;
        describe_material(scene, quad, opaque, &material);
        quad->material = interner_add(&distinct, &material, sizeof material);
        if (quad->material == scene->materials.count) {
            array_push(&scene->materials, material);
        }
    }
    interner_finish(&distinct);
}
