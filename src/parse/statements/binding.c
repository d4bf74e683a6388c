// From a declared texture or a model's image to a texture of the scene or canvas being read. Each
// way of using an image, such as a crop of it, is a texture of its own.
#include <strings.h>

#include "parse/statements/parser.h"

bool parser_has_room_for_texture(Parser *parser, size_t count, Token token) {
    if (count >= MAX_TEXTURES) {
        lexer_error(&parser->lexer, token, "too many textures: the limit is %d", MAX_TEXTURES);
    }
    return count < MAX_TEXTURES;
}

static uint32_t add_to_scene(Scene *scene, BoundTexture texture, bool used) {
    texture.recipe.mipmaps = texture.sampler.between_levels != FILTER_NONE;
    texture.used = texture.drawn = used;
    array_push(&scene->textures, texture);
    return (uint32_t)scene->textures.count - 1;
}

uint32_t parser_bind_texture(Parser *parser, const BoundTexture *texture, Token token) {
    Buffer key = {0};
    buffer_append(&key, (const void *[]){parser->scene, texture->origin.path}, 2 * sizeof(void *));
    buffer_append(&key, &texture->sampler, sizeof texture->sampler);
    buffer_append(&key, &texture->looks_back, sizeof texture->looks_back);
    texture_recipe_key(&texture->recipe, &key);
    uint32_t known = interner_find(&parser->binding_keys, key.data, key.size);
    if (known == NO_INDEX && parser_has_room_for_texture(parser, parser->bindings.count, token)) {
        known = interner_add(&parser->binding_keys, key.data, key.size);
        array_push(&parser->bindings, add_to_scene(parser->scene, *texture, true));
    }
    buffer_finish(&key);
    return known < parser->bindings.count ? parser->bindings.items[known] : NO_INDEX;
}

static BoundTexture options_in(const Parser *parser, const Declaration *declaration) {
    BoundTexture texture = declaration->options;
    texture.recipe.linear = parser->scene->settings.linear && !texture.recipe.is_data;
    texture.recipe.upright = texture.is_flipped;
    texture.looks_back = texture.canvas > parser->canvases_ended;
    return texture;
}

bool parser_measure_texture(Parser *parser, uint32_t declaration, Region *whole) {
    if (declaration == NO_INDEX) {
        return false;
    }
    Declaration *declared = &parser->declarations.items[declaration];
    Cache *cache = parser->top->caches.textures;
    Buffer why = {0};
    if (declared->header.width == 0 && cache && declared->options.origin.path &&
        !texture_cache_probe(cache, &declared->options.origin, declared->options.recipe,
                             &declared->header, &why)) {
        declared->header.width = -1;
    }
    buffer_finish(&why);
    *whole = (Region){0, 0, declared->header.width, declared->header.height};
    return whole->width > 0;
}

uint32_t parser_use_texture(Parser *parser, uint32_t declaration, Region crop, bool for_shader,
                            Token token) {
    if (declaration == NO_INDEX) {
        return NO_INDEX;
    }
    Declaration *declared = &parser->declarations.items[declaration];
    if (declared->options.faces[0] && !for_shader) {
        lexer_error(&parser->lexer, token, "a cube map is only for a shader's samplerCube");
        return NO_INDEX;
    }
    if (crop.width == 0 && declared->user == parser->scene &&
        declared->bound_for_shader == for_shader) {
        return declared->bound;
    }
    BoundTexture texture = options_in(parser, declared);
    texture.recipe.for_shader = for_shader;
    texture.recipe.upright ^= for_shader;
    texture.recipe.defringe &= !for_shader;
    Region whole;
    if (crop.width > 0 && parser_measure_texture(parser, declaration, &whole)) {
        if (crop.x + crop.width > whole.width || crop.y + crop.height > whole.height) {
            lexer_error(&parser->lexer, token, "the crop reaches outside the %dx%d texture",
                        whole.width, whole.height);
            return NO_INDEX;
        }
        texture.recipe.crop = crop;
    }
    declared->used = true;
    declared->user = crop.width == 0 && !texture.looks_back ? parser->scene : NULL;
    declared->bound_for_shader = for_shader;
    declared->bound = parser_bind_texture(parser, &texture, token);
    return declared->bound;
}

uint32_t parser_use_last_frame(Parser *parser) {
    BoundTexture texture = {
        .origin.path = parser->top->source.name,
        .recipe = {.linear = parser->top->settings.linear, .for_shader = true, .upright = true},
        .sampler.between_levels = FILTER_NONE,
        .canvas = (uint32_t)parser->top->canvases.count + 1,
        .looks_back = true};
    return parser_bind_texture(parser, &texture, parser->keyword);
}

uint32_t parser_use_mask(Parser *parser, uint32_t declaration, Token token) {
    Region whole = {0};
    if (declaration == NO_INDEX) {
        return NO_INDEX;
    }
    parser_measure_texture(parser, declaration, &whole);
    Declaration *declared = &parser->declarations.items[declaration];
    const Settings *settings = &parser->scene->settings;
    BoundTexture texture = options_in(parser, declared);
    if (texture.faces[0]) {
        lexer_error(&parser->lexer, token, "a cube map is only for a shader's samplerCube");
    }
    declared->used = true;
    texture.recipe.defringe = false; // only its alpha is read
    texture.sampler.wrap[0] = texture.sampler.wrap[1] = WRAP_CLAMP;
    // At its own size, rounding in a filter could only make an alpha of 0 something else.
    if (whole.width == settings->width && whole.height == settings->height) {
        texture.sampler = (Sampler){
            .magnify = FILTER_NEAREST, .minify = FILTER_NEAREST, .between_levels = FILTER_NONE};
    }
    return parser_bind_texture(parser, &texture, token);
}

// The sampler of that name in one of the scene's shaders, in any letter case, or NULL.
static const char *sampler_named(const Scene *scene, const char *name) {
    for (size_t i = 0; i < scene->shaders.count; i++) {
        const UserShader *shader = scene->shaders.items[i];
        for (size_t j = 0; shader && j < shader->uniforms.count; j++) {
            const ShaderVariable *uniform = &shader->uniforms.items[j];
            if (glsl_type_is_sampler(uniform->type) && strcasecmp(uniform->name, name) == 0) {
                return uniform->name;
            }
        }
    }
    return NULL;
}

static void warn_of_unused(const Parser *parser, uint32_t declaration) {
    const BoundTexture *texture = &parser->declarations.items[declaration].options;
    Diagnostics *diagnostics = parser->lexer.diagnostics;
    size_t size;
    const char *key = interner_key(&parser->declaration_keys, declaration, &size);
    if (key[0] != '\n' || diagnostics->errors > 0 ||
        !source_line_is_own(parser->lexer.source, texture->span.line)) {
        return;
    }
    char *name = string_copy_prefix(key + 1, size - 1);
    const char *sampler = sampler_named(parser->top, name);
    source_report(parser->lexer.source, diagnostics, STATUS_OK, texture->span,
                  "nothing uses the %s '%s'", texture->canvas ? "canvas" : "texture",
                  sampler ? sampler : name);
    if (texture->faces[0] && !sampler) {
        diagnostics_hint(diagnostics, "give it to a shader, as in: uniform iChannel0 %s", name);
    } else if (sampler) {
        diagnostics_hint(diagnostics, "a shader gets it from a further line: uniform %s %s",
                         sampler, sampler);
    } else {
        diagnostics_hint(diagnostics, "name it below, as in: quad texture %s", name);
    }
    free(name);
}

void parser_bind_unused_textures(Parser *parser) {
    for (uint32_t i = 0; i < parser->declarations.count; i++) {
        const Declaration *declared = &parser->declarations.items[i];
        if (!declared->used && !declared->has_alias && !parser->shows_a_canvas) {
            warn_of_unused(parser, i);
        }
        if (!declared->used && declared->options.canvas == 0) {
            add_to_scene(parser->top, options_in(parser, declared), false);
        }
    }
}
