// The `model` statement: a shape for each primitive that the file places.
#include <string.h>

#include "model/read.h"
#include "parse/statements/parser.h"
#include "parse/statements/placement.h"
#include "parse/words/paths.h"
#include "scene/physical.h"
#include "scene/shading.h"

typedef enum { SCALE, FIT, ROTATE, AT, COLOR, NAME, VARIANT } ModelAttribute;

static const Vocabulary ATTRIBUTES =
    VOCABULARY("model attribute", {"scale", SCALE}, {"fit", FIT}, {"rotate", ROTATE}, {"at", AT},
               {"color", COLOR}, {"name", NAME}, {"variant", VARIANT});

typedef struct {
    Token token; // of the path
    Token variant;
    Span span;
    Placement placement; // its size is the scale
    double fit;          // or 0
    Shape shape;
    uint32_t model;
} Draft;

static Draft new_draft(const Parser *parser) {
    return (Draft){.placement = {.size = {1, 1, 1},
                                 .mirror_y = parser->scene->settings.camera.kind == CAMERA_PIXELS},
                   .shape = {.color = {1, 1, 1, 1}, .texture = NO_INDEX, .kind = SHAPE_MESH}};
}

static void list_files(Parser *parser, const Model *model) {
    for (size_t i = 0; i < model->files.count; i++) {
        parser_keep_file(parser, string_copy(model->files.items[i]));
    }
}

// Takes over `path`. A file is loaded, and reported, once in a scene.
static const Model *load(Parser *parser, Draft *draft, char *path) {
    Scene *scene = parser->top;
    Diagnostics *diagnostics = parser->lexer.diagnostics;
    char *variant =
        draft->variant.text ? string_copy_prefix(draft->variant.text, draft->variant.size) : NULL;
    ModelRequest request = {path, parser->shading.shader || parser->state.light == LIGHT_PHYSICAL,
                            variant};
    char *key =
        string_printf("%d%d%s\n%s", request.in_full, variant != NULL, variant ? variant : "", path);
    draft->model = interner_add(&parser->model_paths, key, strlen(key));
    free(key);
    if (draft->model < scene->models.count) {
        free(variant);
        free(path);
        return scene->models.items[draft->model].model;
    }
    Buffer why = {0};
    const Model *model =
        scene->caches.models ? model_cache_acquire(scene->caches.models, &request, &why) : NULL;
    array_push(&scene->models, (LoadedModel){model, parser_keep_file(parser, path)});
    // Where the model is the scene, each message starts with its name already.
    char *named =
        draft->span.line > 0 ? string_printf("model '%s'", path) : string_copy("the model");
    if (!model) {
        source_report(&scene->source, diagnostics, STATUS_BAD_INPUT, draft->span,
                      "cannot read %s: %s", named, buffer_text(&why));
        hint_nearest_file(path, diagnostics);
    } else {
        list_files(parser, model);
    }
    for (size_t i = 0; model && i < model->warnings.count; i++) {
        source_report(&scene->source, diagnostics, STATUS_OK, draft->span, "in %s, %s", named,
                      model->warnings.items[i]);
    }
    free(named);
    free(variant);
    buffer_finish(&why);
    return model;
}

static bool has_alpha(const Parser *parser, const BoundTexture *texture) {
    Image header;
    Buffer why = {0};
    bool known = texture_cache_probe(parser->scene->caches.textures, &texture->origin,
                                     texture->recipe, &header, &why);
    buffer_finish(&why);
    return known && header.channels == 4;
}

static uint32_t bind_map(Parser *parser, const Draft *draft, const Mesh *mesh, MapKind kind) {
    const Model *model = mesh->from.model;
    const ModelMaterial *material = mesh_material(mesh);
    const Map *map = &material->maps[kind];
    if (map->image == NO_INDEX || (parser->shading.shader && kind != MAP_COLOR)) {
        return NO_INDEX;
    }
    const ModelImage *image = &model->images.items[map->image];
    // Where alpha is ignored, the colour under it is meant to show.
    bool uses_alpha =
        material->alpha == MODEL_BLEND || (material->alpha == MODEL_MASK && material->cutoff > 0);
    BoundTexture texture = {
        .origin = {image->path, image->bytes.data ? &image->bytes : NULL, model->serial},
        .recipe = {.defringe = kind == MAP_COLOR && uses_alpha,
                   .linear = kind == MAP_COLOR ? mesh_works_in_linear(parser->scene, mesh)
                                               : map_is_color(kind),
                   .is_data = !map_is_color(kind),
                   .compact = mesh->is_physical && map_is_color(kind),
                   .remap = map->remap},
        .sampler = map->sampler,
        .span = draft->span};
    if (parser->shading.shader) {
        texture.recipe = (TextureRecipe){
            .linear = parser->scene->settings.linear, .upright = true, .remap = map->remap};
    }
    // Exporters name one image for both map_Kd and map_d, and its alpha counts once.
    if ((map->remap.source == FROM_ALPHA || map->remap.source == FROM_ALPHA_OR_LUMINANCE) &&
        map->remap.base == 0 && map->remap.extra_gain == 0 &&
        map->image == material->maps[MAP_COLOR].image && has_alpha(parser, &texture)) {
        return NO_INDEX;
    }
    size_t known = parser->scene->textures.count;
    uint32_t bound = parser_bind_texture(parser, &texture, draft->token);
    if (bound == known && !texture.origin.bytes) {
        parser_keep_file(parser, string_copy(image->path));
    }
    return bound;
}

static Transform place(const Draft *draft, const Model *model) {
    Placement placement = draft->placement;
    double longest = vector_reach(vector_subtract(model->bounds.high, model->bounds.low));
    placement.size =
        vector_scale(placement.size, draft->fit > 0 && longest > 0 ? 2 * draft->fit / longest : 2);
    Transform transform = placement_transform(&placement);
    if (draft->fit > 0) {
        transform.origin =
            transform_point(&transform, vector_scale(bounds_centre(&model->bounds), -1));
    }
    return transform;
}

static bool fits_limits(Parser *parser, const Draft *draft, const Model *model) {
    parser->triangle_count += model->triangle_count;
    parser->mesh_count += model->instances.count;
    if (parser->triangle_count > MAX_TRIANGLES) {
        lexer_error(&parser->lexer, draft->token, "too many triangles: the limit is %d in a scene",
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

// Takes over `path`.
static void add_model(Parser *parser, Draft *draft, char *path) {
    Scene *scene = parser->scene;
    const Model *model = load(parser, draft, path);
    if (!model || model->triangle_count == 0 || !fits_limits(parser, draft, model)) {
        return;
    }
    Transform transform = place(draft, model);
    Mesh *by_material = memory_zeroed(model->materials.count, sizeof *by_material);
    draft->shape.state = parser_keep_state(parser);
    for (size_t i = 0; i < model->instances.count; i++) {
        const Instance *instance = &model->instances.items[i];
        const Primitive *primitive = &model->primitives.items[instance->primitive];
        Mesh *mesh = &by_material[primitive->material];
        bool is_new = !mesh->primitive;
        mesh->primitive = primitive;
        mesh->from = parser->top->models.items[draft->model];
        mesh->is_physical = parser->state.light == LIGHT_PHYSICAL && !parser->shading.shader &&
                            !mesh_material(mesh)->unlit;
        for (MapKind kind = 0; is_new && kind < MAP_COUNT; kind++) {
            mesh->textures[kind] = bind_map(parser, draft, mesh, kind);
        }
        mesh->first_lamp = (uint32_t)scene->lamps.count;
        mesh->node_scale = (float)fmin(scale_of(&instance->transform), 1e18);
        mesh->node = instance->node;
        mesh->first_shape = (uint32_t)(scene->shapes.count - i);
        mesh->shape_count = (uint32_t)model->instances.count;
        mesh->transform = transform_combine(&transform, &instance->transform);
        // The pixel camera mirrors the view to match.
        mesh->mirrored =
            transform_mirrors(&mesh->transform) ^ primitive->mirrored ^ draft->placement.mirror_y;
        draft->shape.geometry = (uint32_t)scene->meshes.count;
        array_push(&scene->meshes, *mesh);
        array_push(&scene->shapes, draft->shape);
    }
    add_lamps(scene, model, &transform);
    scene->triangle_count += model->triangle_count;
    free(by_material);
}

static void parse_attribute(Parser *parser, Draft *draft, const Word *word) {
    Lexer *lexer = &parser->lexer;
    Vector *size = &draft->placement.size;
    Token token = lexer->token;
    switch ((ModelAttribute)word->value) {
    case SCALE:
        size->x = size->y = size->z = read_number(lexer, word->name);
        if (at_number(lexer)) {
            size->y = read_number(lexer, word->name);
            size->z = read_number(lexer, word->name);
        }
        break;
    case FIT:
        draft->fit = read_number(lexer, word->name);
        if (draft->fit <= 0) {
            lexer_error(lexer, token, "'fit' takes a size above 0");
        }
        break;
    case ROTATE:
        draft->placement.degrees = read_vector(lexer, word->name);
        break;
    case AT:
        draft->placement.centre = parse_position(lexer);
        break;
    case COLOR:
        parse_color(parser, word->name, false, draft->shape.color);
        break;
    case VARIANT:
        draft->variant = read_text(lexer, "the variant's name");
        break;
    case NAME:
        draft->shape.detail = (uint32_t)parser->scene->details.count;
        array_push(&parser->scene->details, DEFAULT_DETAIL);
        parser->scene->details.items[draft->shape.detail].name =
            lexer_span(lexer, read_text(lexer, "the model's name"));
        break;
    }
}

void parse_model(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    Draft draft = new_draft(parser);
    Span keyword = lexer_span(lexer, parser->keyword);
    draft.shape.line = keyword.line;
    draft.shape.offset = keyword.offset;
    draft.token = read_text(lexer, "the model's path");
    draft.span = lexer_span(lexer, draft.token);
    bool has_path = !lexer->failed;
    unsigned seen = 0;
    for (const Word *word; (word = read_attribute(lexer, &ATTRIBUTES, &seen));) {
        parse_attribute(parser, &draft, word);
    }
    if (!lexer->failed) {
        add_model(parser, &draft, parser_resolve_path(parser, draft.token));
    } else if (has_path && draft.token.kind == TOKEN_WORD && seen == 0) {
        diagnostics_hint(lexer->diagnostics, "a path with spaces needs double quotes");
    }
}

void parser_add_sole_model(Parser *parser, const char *path) {
    Draft draft = new_draft(parser);
    draft.token = parser->lexer.token;
    add_model(parser, &draft, string_copy(path));
}
