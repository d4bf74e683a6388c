#include "scene/canvas.h"

#include <strings.h>

#include "image/srgb.h"

void scene_mark_unused_canvases(Scene *scene, size_t goal) {
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        scene_or_canvas(scene, i)->unused = i != goal;
    }
    for (size_t i = scene->canvases.count + 1; i > 0; i--) {
        const Scene *user = scene_or_canvas(scene, i - 1);
        for (size_t j = 0; j < user->textures.count; j++) {
            BoundTexture *texture = &user->textures.items[j];
            texture->drawn = texture->used && !user->unused;
            if (texture->drawn && texture->canvas > 0) {
                scene->canvases.items[texture->canvas - 1]->unused = false;
            }
        }
    }
}

size_t scene_find_canvas(const Scene *scene, const char *name) {
    size_t index = 0;
    while (index < scene->canvases.count &&
           strcasecmp(scene->canvases.items[index]->canvas_name, name) != 0) {
        index++;
    }
    return index;
}

static const Texture *make_texture(const TextureLevel *picture, bool is_linear,
                                   TextureRecipe recipe) {
    TextureLevel copy = texture_level_copy(picture, SAMPLE_FLOAT, recipe.crop);
    float *samples = copy.texels;
    for (size_t i = 0;
         is_linear != recipe.linear && i < 4 * (size_t)copy.width * (size_t)copy.height; i++) {
        if (i % 4 != 3) {
            samples[i] = is_linear ? srgb_encode(samples[i]) : srgb_decode(samples[i]);
        }
    }
    Texture *texture = memory_allocate(1, sizeof *texture);
    texture_init(texture, copy, SAMPLE_FLOAT, recipe);
    return texture;
}

void scene_fill_canvas_textures(Scene *scene, size_t index, const TextureLevel *picture) {
    for (size_t i = index + 1; i <= scene->canvases.count; i++) {
        const Scene *user = scene_or_canvas(scene, i);
        for (size_t j = 0; j < user->textures.count; j++) {
            BoundTexture *texture = &user->textures.items[j];
            if (texture->drawn && texture->canvas == index + 1) {
                texture->texture = make_texture(
                    picture, scene->canvases.items[index]->settings.linear, texture->recipe);
            }
        }
    }
}

void scene_drop_canvas_textures(Scene *user) {
    for (size_t i = 0; i < user->textures.count; i++) {
        BoundTexture *texture = &user->textures.items[i];
        if (texture->canvas > 0 && texture->texture) {
            texture_finish((Texture *)texture->texture);
            free((Texture *)texture->texture);
            texture->texture = NULL;
        }
    }
}
