#include "scene/materials.h"

#include <string.h>

#include "scene/coloring/coloring.h"
#include "scene/shading.h"
#include "scene/splats/project.h"

// Glass adds its own colour to the share of each channel that it lets through.
static const Blend BLEND_THROUGH = {
    .color = {FACTOR_ONE, FACTOR_SRC1_COLOR, EQUATION_FUNC_ADD},
    .alpha = {FACTOR_ONE, FACTOR_SRC1_ALPHA, EQUATION_FUNC_ADD},
    .enabled = true,
};

static bool is_opaque(const Scene *scene, const Shape *shape) {
    const State *state = &scene->states.items[shape->state];
    return !state->blend.enabled || state->alpha_to_coverage ||
           (blend_hides_at_full_alpha(&state->blend) && shape_has_full_alpha(scene, shape));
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

static void override_transparent_shapes(Scene *scene, const State *given) {
    uint32_t count = (uint32_t)scene->states.count;
    for (uint32_t i = 0; i < count; i++) {
        array_push(&scene->states, overridden(scene->states.items[i], given));
    }
    for (size_t i = 0; i < scene->shapes.count; i++) {
        Shape *shape = &scene->shapes.items[i];
        bool is_transparent = !is_opaque(scene, shape) && !shape->is_ground;
        shape->state += is_transparent ? count : 0;
        scene->has_overridden_blend |= is_transparent;
    }
}

static Method method_of(const Scene *scene, const Shape *shape, bool opaque) {
    SortMode sort = scene->settings.sort;
    if (scene->states.items[shape->state].alpha_to_coverage) {
        return METHOD_COVERAGE;
    }
    // A quad that covers the screen has its place in any order, so it is simply blended.
    if (opaque || shape->screen || (sort != SORT_WEIGHTED && sort != SORT_STOCHASTIC)) {
        return METHOD_BLEND;
    }
    return sort == SORT_WEIGHTED ? METHOD_WEIGHTED : METHOD_STOCHASTIC;
}

static void describe_blend(const State *state, Material *material) {
    const Blend *blend = material->method == METHOD_COVERAGE ? &BLEND_OFF : &state->blend;
    // Under any other blend the shader gives glass a plain alpha.
    if (material->shading.transmission > 0 && blend_is_source_over(blend) &&
        material->method == METHOD_BLEND) {
        blend = &BLEND_THROUGH;
        material->tints_through = true;
    }
    material->blend.enabled = blend->enabled;
    material->blend.premultiply = blend->premultiply;
    material->blend.color = blend->color;
    material->blend.alpha = blend->alpha;
    if (blend_uses_constant(blend)) {
        memcpy(material->blend.constant, blend->constant, sizeof(vec4));
    }
}

static void describe_depth(const Scene *scene, const Shape *shape, Material *material) {
    const State *state = &scene->states.items[shape->state];
    SortMode sort = scene->settings.sort;
    if (shape->screen) {
        // Only under-blending draws what is behind after the opaque shapes.
        material->depth_test = shape->screen == SCREEN_BACK && sort == SORT_NEAREST_FIRST;
    } else if (sort == SORT_STOCHASTIC) {
        material->depth_test = material->depth_write = true;
    } else {
        material->depth_test = state->depth_test && !sort_is_exact(sort);
        // As in OpenGL, nothing is written while the test is off.
        material->depth_write = material->depth_test && material->method != METHOD_WEIGHTED &&
                                (state->depth_write == DEPTH_WRITE_ON ||
                                 (state->depth_write == DEPTH_WRITE_AUTO && material->opaque));
    }
}

static void describe_limits(const State *state, Material *material) {
    material->textures[SLOT_MASK] = state->mask;
    material->limits.scissor = state->limits.scissor;
    material->limits.scissored = state->limits.scissored;
    material->limits.invert_mask = state->limits.invert_mask;
    material->limits.masked_channels = state->limits.masked_channels;
}

// Materials are compared as bytes, so their padding is zeroed and each field is set by itself.
static void describe_material(const Scene *scene, const Shape *shape, bool opaque,
                              Material *material) {
    const State *state = &scene->states.items[shape->state];
    const Mesh *mesh = shape_mesh(scene, shape);
    memset(material, 0, sizeof *material);
    material->opaque = opaque;
    material->discard = state->discard;
    material->cull = state->cull;
    material->gradient = shape_detail(scene, shape)->gradient;
    memset(material->textures, 0xFF, sizeof material->textures);
    material->textures[SLOT_COLOR] = shape->texture;
    if (mesh) {
        memcpy(material->textures, mesh->textures, HEADLIGHT_MAPS * sizeof *mesh->textures);
        material->gradient = mesh->primitive->colors.values != NULL;
        material->cull =
            !state->cull_given && mesh_material(mesh)->one_sided ? CULL_BACK : state->cull;
    }
    shape_describe_shading(scene, shape, &material->shading);
    material->method = method_of(scene, shape, opaque);
    describe_blend(state, material);
    describe_depth(scene, shape, material);
    describe_limits(state, material);
    if (material_has_source1(material)) {
        material->textures[SLOT_SOURCE1] = shape_detail(scene, shape)->source1_texture;
    }
    material->varyings = varying_if(VARYING_UV0, material_has(material, SLOT_SOURCE1));
    material->shader = state->shader;
    material->is_stepped = scene->is_stepped;
    material->coloring = shape_coloring(scene, shape);
    if (material->coloring->describe) {
        material->coloring->describe(scene, shape, material);
    }
    material->cull = mesh && mesh->primitive->kind != OF_TRIANGLES ? CULL_NONE : material->cull;
    material->hides = opaque && !material_may_discard(material) && !state->limits.scissored &&
                      state->limits.masked_channels == 0;
}

// Whether the shape is sure to have the material of the one before it, as most sprites do.
static bool follows_its_like(const Scene *scene, const Shape *shape, bool opaque) {
    const Shape *last = shape - 1;
    return shape->kind != SHAPE_MESH && last->kind != SHAPE_MESH && last->state == shape->state &&
           last->texture == shape->texture && shape_material(scene, last)->opaque == opaque &&
           last->screen == shape->screen &&
           shape_detail(scene, last)->gradient == shape_detail(scene, shape)->gradient &&
           shape_detail(scene, last)->source1_texture ==
               shape_detail(scene, shape)->source1_texture;
}

static uint32_t add_material(Scene *scene, Interner *distinct, const Material *material) {
    uint32_t index = interner_add(distinct, material, sizeof *material);
    if (index == scene->materials.count) {
        memcpy(array_extend(&scene->materials, 1), material, sizeof *material);
    }
    return index;
}

static bool takes_stand_in(const Material *material) {
    return blend_uses_constant(&material->blend) && !material_has_source1(material);
}

// Stand-ins need a shader of their own, which pays only where there are many blend constants.
static void add_stand_ins(Scene *scene, Interner *distinct) {
    enum { FEWEST_CONSTANTS = 8 };
    size_t count = scene->materials.count;
    size_t constants = 0;
    for (size_t i = 0; i < count; i++) {
        constants += takes_stand_in(&scene->materials.items[i]);
    }
    for (uint32_t i = 0; constants >= FEWEST_CONSTANTS && i < count; i++) {
        Material material;
        memcpy(&material, &scene->materials.items[i], sizeof material);
        if (takes_stand_in(&material)) {
            blend_take_constant_from_source1(&material.blend);
        }
        array_push(&scene->stand_ins, add_material(scene, distinct, &material));
    }
}

// Whether the scene has glass that Scene.is_backed is for, and no state that it would disturb.
static bool needs_backing(const Scene *scene) {
    bool needs = false;
    for (size_t i = 0; i < scene->materials.count; i++) {
        needs |= scene->materials.items[i].tints_through &&
                 scene->materials.items[i].coloring->uses_environment;
    }
    for (size_t i = 0; needs && i < scene->shapes.count; i++) {
        const Material *material = shape_material(scene, &scene->shapes.items[i]);
        const Blend *blend = &material->blend;
        bool covers = blend_is_source_over(blend) && blend->alpha.source == FACTOR_ONE &&
                      blend->alpha.destination == FACTOR_ONE_MINUS_SRC_ALPHA &&
                      blend->alpha.equation == EQUATION_FUNC_ADD;
        needs = material->limits.masked_channels == 0 &&
                (covers || material->tints_through || material->method == METHOD_COVERAGE ||
                 (material->opaque && shape_has_full_alpha(scene, &scene->shapes.items[i])));
    }
    return needs && scene->settings.alpha == ALPHA_STRAIGHT;
}

void scene_assign_materials(Scene *scene, const Overrides *overrides) {
    scene->view = view_of(&scene->settings);
    for (size_t i = 0; scene->meshes.count > 0 && i < scene->shapes.count; i++) {
        if (scene->shapes.items[i].kind == SHAPE_MESH) {
            mesh_settle_shading(scene, &scene->shapes.items[i]);
        }
    }
    if (overrides && (overrides->state.blend_span.line || overrides->state.equation_span.line)) {
        override_transparent_shapes(scene, &overrides->state);
    }
    Interner distinct = {0};
    scene->materials.count = scene->stand_ins.count = 0;
    for (size_t i = 0; i < scene->shapes.count; i++) {
        Shape *shape = &scene->shapes.items[i];
        bool opaque = is_opaque(scene, shape);
        if (i > 0 && follows_its_like(scene, shape, opaque)) {
            shape->material = shape[-1].material;
            continue;
        }
        Material material;
        describe_material(scene, shape, opaque, &material);
        shape->material = add_material(scene, &distinct, &material);
    }
    add_stand_ins(scene, &distinct);
    scene->is_backed = needs_backing(scene);
    interner_finish(&distinct);
}

void scene_set_sort(Scene *scene, SortMode mode, int peel) {
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        Scene *one = scene_or_canvas(scene, i);
        if (one == scene || (one->inherits[SETTING_SORT] && !one->unused)) {
            one->settings.sort = mode;
            one->settings.peel = peel;
            scene_assign_materials(one, NULL);
            scene_project_splats(one);
        }
    }
}
