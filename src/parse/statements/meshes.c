// From a loaded model to the scene's shapes, textures, lamps and camera.
#include <string.h>

#include "base/roots.h"
#include "image/srgb.h"
#include "model/edges.h"
#include "parse/statements/model.h"
#include "scene/coloring/coloring.h"
#include "scene/shading.h"

static bool has_alpha(const Parser *parser, const BoundTexture *texture) {
    Image header;
    Buffer why = {0};
    bool known = texture_cache_probe(parser->scene->caches.textures, &texture->origin,
                                     texture->recipe, &header, &why);
    buffer_finish(&why);
    return known && header.channels == 4;
}

static bool is_left_out(Parser *parser, const ModelDraft *draft, const BoundTexture *texture) {
    const char *path = texture->origin.path;
    Buffer why = {0};
    bool left_out = !texture_cache_probe(parser->scene->caches.textures, &texture->origin,
                                         texture->recipe, &(Image){0}, &why);
    if (left_out && interner_is_new(&parser->textures_left_out, path, strlen(path))) {
        source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_OK, draft->span,
                      "texture '%s' is left out: %s", path, why.data);
    }
    buffer_finish(&why);
    return left_out;
}

static uint32_t bind_map(Parser *parser, const ModelDraft *draft, const Mesh *mesh, MapKind kind) {
    const Model *model = mesh->from.model;
    const ModelMaterial *material = mesh_material(mesh);
    const Map *map = &material->maps[kind];
    if (map->image == NO_INDEX || kind >= mesh->coloring->map_count) {
        return NO_INDEX;
    }
    const ModelImage *image = &model->images.items[map->image];
    // Where alpha is ignored, the colour under it is meant to show.
    bool uses_alpha =
        material->alpha == MODEL_BLEND || (material->alpha == MODEL_MASK && material->cutoff > 0);
    BoundTexture texture = {
        .origin = {image->path, image->bytes.data ? &image->bytes : NULL, model->serial},
        .is_of_model = true,
        .recipe = {.defringe = kind == MAP_COLOR && uses_alpha,
                   .linear = kind == MAP_COLOR ? mesh_works_in_linear(parser->scene, mesh)
                                               : map_is_color(kind),
                   .is_data = !map_is_color(kind),
                   .remap = map->remap},
        .sampler = map->sampler,
        .span = draft->span};
    if (mesh->coloring->prepare_map) {
        mesh->coloring->prepare_map(parser->scene, kind, &texture.recipe);
    }
    // Exporters name one image for both map_Kd and map_d, and its alpha counts once.
    if ((map->remap.source == FROM_ALPHA || map->remap.source == FROM_ALPHA_OR_LUMINANCE) &&
        map->remap.base == 0 && map->remap.extra_gain == 0 &&
        map->image == material->maps[MAP_COLOR].image && has_alpha(parser, &texture)) {
        return NO_INDEX;
    }
    if (draft->is_lenient && is_left_out(parser, draft, &texture)) {
        return NO_INDEX;
    }
    size_t known = parser->scene->textures.count;
    uint32_t bound = parser_bind_texture(parser, &texture, draft->token);
    if (bound == known && !texture.origin.bytes) {
        parser_keep_file(parser, string_copy(image->path));
    }
    return bound;
}

static Transform place(const ModelDraft *draft, const Model *model) {
    Placement placement = draft->placement;
    double longest = vector_reach(vector_subtract(model->bounds.high, model->bounds.low));
    placement.size =
        vector_scale(placement.size, draft->fit > 0 && longest > 0 ? 2 * draft->fit / longest : 2);
    Transform transform = placement_transform(&placement);
    if (draft->up == UP_Z) {
        transform =
            transform_combine(&transform, &(Transform){.axes = {{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}});
    } else if (draft->up == UP_MINUS_Y || (draft->up == UP_OF_FORMAT && model->is_y_down)) {
        transform = transform_combine(&transform,
                                      &(Transform){.axes = {{1, 0, 0}, {0, -1, 0}, {0, 0, -1}}});
    }
    if (draft->fit > 0) {
        transform.origin =
            transform_point(&transform, vector_scale(bounds_centre(&model->bounds), -1));
    }
    return transform;
}

static bool fits_limits(Parser *parser, const ModelDraft *draft, const Model *model) {
    parser->triangle_count += model->triangle_count;
    parser->mesh_count += model->instances.count;
    if (parser->triangle_count > MAX_TRIANGLES) {
        lexer_error(&parser->lexer, draft->token,
                    "too many triangles: the limit is %d in a scene; a splat counts as one, and a "
                    "point, a line's segment or an edge counts as two",
                    MAX_TRIANGLES);
    } else if (parser->mesh_count > MAX_INSTANCES) {
        lexer_error(&parser->lexer, draft->token,
                    "too many placed primitives: the limit is %d in a scene", MAX_INSTANCES);
    }
    return !parser->lexer.failed;
}

static double scale_of(const Transform *transform) {
    const Vector *axes = transform->axes;
    return (vector_length(axes[0]) + vector_length(axes[1]) + vector_length(axes[2])) / 3;
}

// Under an uneven scale, the way through a volume depends on its direction.
static void set_volume_scale(Mesh *mesh, const Transform *node, const Transform *model) {
    mesh->node_scale = (float)fmin(scale_of(node), 1e18);
    const Vector *axes = node->axes;
    double squared = pow(scale_of(node), 2);
    bool is_even = true;
    for (int i = 0; i < 3; i++) {
        is_even &= fabs(vector_dot(axes[i], axes[i]) - squared) <= 1e-4 * squared &&
                   fabs(vector_dot(axes[i], axes[(i + 1) % 3])) <= 1e-4 * squared;
    }
    // The rows of the inverse are those of the matrix for normals, over the determinant.
    Transform cofactors = transform_for_normals(&mesh->transform);
    double factor = scale_of(model) / vector_dot(mesh->transform.axes[0], cofactors.axes[0]);
    for (int row = 0; !is_even && fabs(factor) < 1e30 && row < 3; row++) {
        vector_to_floats(vector_scale(cofactors.axes[row], factor), mesh->to_node[row]);
    }
}

// They grow with the model, so that it looks the same at any size.
static void add_lamps(Scene *scene, const Model *model, const Transform *transform) {
    double scale = scale_of(transform);
    for (size_t i = 0; i < model->lamps.count; i++) {
        Lamp lamp = model->lamps.items[i];
        lamp.transform = transform_combine(transform, &lamp.transform);
        lamp.range *= scale;
        for (int channel = 0; !lamp.is_directional && channel < 3; channel++) {
            lamp.intensity[channel] = (float)fmin(lamp.intensity[channel] * scale * scale, 1e30);
        }
        array_push(&scene->lamps, lamp);
    }
}

// At the model, since the camera's line may be an option for a whole batch.
static void refuse_camera(Parser *parser, const ModelDraft *draft, const char *why) {
    source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_BAD_INPUT, draft->span,
                  "cannot use the model's camera: %s", why);
}

static const ModelCamera *find_camera(Parser *parser, const ModelDraft *draft, const Model *model,
                                      const Settings *settings) {
    Span span = settings->camera.name;
    char *name = span.line > 0
                     ? string_copy_prefix(parser->top->source.text.data + span.offset, span.length)
                     : string_copy("0");
    Buffer why = {0};
    uint32_t number = model_choose(&model->camera_names, name, "camera", &why);
    for (uint32_t i = 0; number == NO_INDEX && i < model->cameras.count; i++) {
        uint32_t node = model->cameras.items[i].node;
        const char *of_node = node == NO_INDEX ? NULL : model->node_names.items[node];
        number = of_node && strcmp(of_node, name) == 0 ? i : NO_INDEX;
    }
    if (number == NO_INDEX) {
        refuse_camera(parser, draft, why.data);
    }
    buffer_finish(&why);
    free(name);
    return number == NO_INDEX ? NULL : &model->cameras.items[number];
}

static void take_camera(Parser *parser, const ModelDraft *draft, const Model *model,
                        const Transform *transform, Settings *settings) {
    const ModelCamera *own = find_camera(parser, draft, model, settings);
    Camera *camera = &settings->camera;
    camera->kind = own && !own->is_perspective ? CAMERA_ORTHO : CAMERA_PERSPECTIVE;
    if (!own) {
        return;
    }
    Transform placed = transform_combine(transform, &own->transform);
    double scale = scale_of(transform);
    camera->eye = placed.origin;
    camera->target = vector_subtract(
        placed.origin, vector_scale(vector_unit(placed.axes[2]), 1 + vector_reach(placed.origin)));
    camera->up = placed.axes[1];
    camera->fov = own->size * 180 / M_PI;
    camera->height = 2 * own->size * scale;
    camera->near = own->near * scale;
    camera->far = own->far * scale;
    bool has_lens = own->is_perspective
                        ? camera->fov >= 1e-9 && camera->fov < 180 && camera->near >= 1e-30
                        : camera->height >= 1e-100 && camera->near >= 0;
    if (!has_lens || !(camera->far > camera->near) ||
        !(vector_length(vector_cross(vector_unit(placed.axes[1]), vector_unit(placed.axes[2]))) >
          1e-9)) {
        refuse_camera(parser, draft, "its size, near or far is out of range, or its node is flat");
    }
}

// A trained view is in the model's own coordinates.
static void move_camera(const Model *model, const Transform *transform, Camera *camera) {
    static const double TRAINERS_NEAR = 0.2;
    bool has_splats = false;
    for (size_t i = 0; i < model->primitives.count; i++) {
        has_splats |= model->primitives.items[i].splats != NULL;
    }
    camera->kind = CAMERA_PERSPECTIVE;
    if (vector_length(transform_for_normals(transform).axes[0]) > 0 && scale_of(transform) < 1e30) {
        camera->eye = transform_point(transform, camera->eye);
        camera->target = transform_point(transform, camera->target);
        camera->up = transform_direction(transform, camera->up);
        camera->near = (has_splats ? TRAINERS_NEAR : camera->near) * scale_of(transform);
    }
}

static void choose_color(const Parser *parser, const ModelDraft *draft, Mesh *mesh) {
    const ModelMaterial *material = mesh_material(mesh);
    bool is_linear = mesh->from.model->linear_colors;
    memcpy(mesh->own_color, material->color, sizeof(vec4));
    if (!draft->has_default_color || material->has_color || mesh->primitive->colors.values ||
        mesh->textures[MAP_COLOR] != NO_INDEX) {
        return;
    }
    for (int channel = 0; channel < 3; channel++) {
        float value = draft->default_color[channel];
        mesh->own_color[channel] = is_linear == parser->scene->settings.linear
                                       ? value
                                       : (is_linear ? srgb_decode : srgb_encode)(value);
    }
}

// `likes` has an earlier mesh for each material, lit and unlit, whose textures a later one shares.
static Mesh describe_mesh(Parser *parser, const ModelDraft *draft, LoadedModel loaded,
                          const Primitive *primitive, Mesh *likes) {
    Mesh mesh = {.primitive = primitive, .from = loaded};
    mesh.is_unlit = mesh_material(&mesh)->unlit ||
                    (primitive->kind != OF_TRIANGLES && !primitive->normals.values);
    mesh.coloring = primitive->splats ? coloring_for(&(ColoringChoice){.is_splats = true})
                                      : parser_choose_coloring(parser, mesh.is_unlit);
    mesh.is_antialiased =
        primitive->splats && (primitive->splats->is_antialiased || draft->is_antialiased);
    mesh.mark_size =
        primitive->kind == OF_POINTS ? parser->state.point_size : parser->state.line_width;
    Mesh *like = &likes[2 * primitive->material + mesh.is_unlit];
    for (MapKind kind = 0; !like->primitive && kind < MAP_COUNT; kind++) {
        like->textures[kind] = bind_map(parser, draft, &mesh, kind);
    }
    like->primitive = primitive;
    memcpy(mesh.textures, like->textures, sizeof mesh.textures);
    choose_color(parser, draft, &mesh);
    return mesh;
}

// Splats have their own colouring, so they take the state in force without its shader.
static uint32_t state_for_splats(Parser *parser, const ModelDraft *draft) {
    Scene *scene = parser->scene;
    State state = scene->states.items[draft->shape.state];
    if (state.shader == 0) {
        return draft->shape.state;
    }
    source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_OK, draft->span,
                  "a shader does not colour splats, so they keep their own colours");
    diagnostics_hint(
        parser->lexer.diagnostics,
        "draw them in a canvas, and shade a quad that shows it; or put 'shader off' above");
    state.shader = 0;
    array_push(&scene->states, state);
    parser->state_changed = true;
    return (uint32_t)scene->states.count - 1;
}

// They keep the blend state in force, but neither its light nor its shader.
static void add_edges(Parser *parser, const ModelDraft *draft, LoadedModel loaded,
                      const Transform *transform) {
    Scene *scene = parser->scene;
    const Model *model = loaded.pose ? loaded.pose : loaded.model;
    const Model *outline =
        edges_acquire(parser->top->caches.models, model, loaded.time, draft->edge_degrees);
    array_push(&parser->top->outlines, outline);
    if (outline->triangle_count == 0) {
        source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_OK, draft->span,
                      "no edges are drawn: it has no open border, and no faces that meet at more "
                      "than %g degrees",
                      draft->edge_degrees);
        diagnostics_hint(parser->lexer.diagnostics,
                         "'edges 0' draws every edge; points, lines and splats have none");
    }
    if (outline->triangle_count == 0 || !fits_limits(parser, draft, outline)) {
        return;
    }
    State state = scene->states.items[draft->shape.state];
    state.shader = 0;
    state.light = LIGHT_OFF;
    Mesh mesh = {.primitive = outline->primitives.items,
                 .coloring = coloring_for(&(ColoringChoice){.is_unlit = true}),
                 .from = {.model = outline, .path = loaded.path},
                 .node = NO_INDEX,
                 .first_shape = (uint32_t)scene->shapes.count,
                 .shape_count = 1,
                 .transform = transform_combine(transform, &outline->instances.items[0].transform),
                 .is_unlit = true,
                 .is_swept = model->sweep.count > 0,
                 .mark_size = state.line_width > 0 ? state.line_width : 1,
                 .own_color = {1, 1, 1, 1}};
    memset(mesh.textures, 0xFF, sizeof mesh.textures);
    Shape shape = draft->shape;
    shape.state = (uint32_t)scene->states.count;
    shape.geometry = (uint32_t)scene->meshes.count;
    memcpy(shape.color, draft->edge_color, sizeof shape.color);
    array_push(&scene->states, state);
    array_push(&scene->meshes, mesh);
    array_push(&scene->shapes, shape);
    parser->state_changed = true;
    scene->triangle_count += outline->triangle_count;
}

void parser_place_model(Parser *parser, ModelDraft *draft, LoadedModel loaded) {
    Scene *scene = parser->scene;
    const Model *model = loaded.pose ? loaded.pose : loaded.model;
    Transform transform = model->triangle_count > 0 ? place(draft, model) : TRANSFORM_IDENTITY;
    if (parser_camera_owner(parser)->settings.camera.kind == CAMERA_MODEL) {
        take_camera(parser, draft, model, &transform, &parser_camera_owner(parser)->settings);
    }
    if (parser_camera_owner(parser)->settings.camera.kind == CAMERA_FILE) {
        move_camera(model, &transform, &parser_camera_owner(parser)->settings.camera);
    }
    if (model->triangle_count == 0 || !fits_limits(parser, draft, model)) {
        return;
    }
    Mesh *likes = memory_zeroed(2 * model->materials.count, sizeof *likes);
    draft->shape.state = parser_keep_state(parser);
    uint32_t splat_state = NO_INDEX;
    size_t splat_count = 0;
    for (size_t i = 0; i < model->instances.count; i++) {
        const Instance *instance = &model->instances.items[i];
        Mesh mesh = describe_mesh(parser, draft, loaded,
                                  &model->primitives.items[instance->primitive], likes);
        mesh.first_lamp = (uint32_t)scene->lamps.count;
        mesh.node = instance->node;
        mesh.first_shape = (uint32_t)(scene->shapes.count - i);
        mesh.shape_count = (uint32_t)model->instances.count;
        mesh.transform = transform_combine(&transform, &instance->transform);
        if (mesh_material(&mesh)->has_volume) {
            set_volume_scale(&mesh, &instance->transform, &transform);
        }
        mesh.is_swept = model->sweep.count > 0;
        // The pixel camera mirrors the view to match.
        mesh.mirrored = transform_mirrors(&mesh.transform) ^ mesh.primitive->mirrored ^
                        draft->placement.mirror_y;
        draft->shape.geometry = (uint32_t)scene->meshes.count;
        array_push(&scene->meshes, mesh);
        array_push(&scene->shapes, draft->shape);
        if (mesh.primitive->splats) {
            splat_state = splat_state == NO_INDEX ? state_for_splats(parser, draft) : splat_state;
            scene->shapes.items[scene->shapes.count - 1].state = splat_state;
            splat_count += mesh.primitive->splats->count;
        }
    }
    if (draft->is_antialiased && splat_count == 0) {
        source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_OK, draft->span,
                      "'antialiased' is for splats, and this model has none");
        diagnostics_hint(parser->lexer.diagnostics, "'samples 4' smooths the edges of triangles");
    }
    for (size_t i = 0; i < model->sweep.count; i++) {
        array_push(&scene->sweep, transform_point(&transform, model->sweep.items[i]));
    }
    if (draft->has_edges) {
        add_edges(parser, draft, loaded, &transform);
    }
    add_lamps(scene, model, &transform);
    scene->triangle_count += model->triangle_count - splat_count;
    scene->splat_count += splat_count;
    free(likes);
}
