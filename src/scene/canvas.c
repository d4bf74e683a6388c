#include "scene/canvas.h"

#include <strings.h>

#include "image/srgb.h"

void scene_mark_unused_canvases(Scene *scene, size_t goal) {
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        scene_or_canvas(scene, i)->unused = i != goal;
    }
    IndexArray waiting = {0};
    for (array_push(&waiting, (uint32_t)goal); waiting.count > 0;) {
        const Scene *user = scene_or_canvas(scene, waiting.items[--waiting.count]);
        for (size_t i = 0; i < user->textures.count; i++) {
            const BoundTexture *texture = &user->textures.items[i];
            if (texture->used && texture->canvas > 0 &&
                scene_or_canvas(scene, texture->canvas - 1)->unused) {
                scene_or_canvas(scene, texture->canvas - 1)->unused = false;
                array_push(&waiting, texture->canvas - 1);
            }
        }
    }
    array_finish(&waiting);
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *user = scene_or_canvas(scene, i);
        for (size_t j = 0; j < user->textures.count; j++) {
            user->textures.items[j].drawn = user->textures.items[j].used && !user->unused;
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
    for (size_t i = 0; !recipe.is_data && i < 4 * (size_t)copy.width * (size_t)copy.height; i++) {
        if (i % 4 == 3 && !recipe.for_shader) {
            samples[i] = CLAMP(samples[i], 0, 1); // as a share of coverage
        } else if (i % 4 != 3 && is_linear != recipe.linear) {
            samples[i] = is_linear ? srgb_encode(samples[i]) : srgb_decode(samples[i]);
        }
    }
    Texture *texture = memory_allocate(1, sizeof *texture);
    texture_init(texture, copy, SAMPLE_FLOAT, recipe);
    return texture;
}

void scene_fill_canvas_textures(Scene *scene, size_t index, const TextureLevel *picture,
                                bool is_earlier) {
    for (size_t i = is_earlier ? 0 : index + 1; i <= scene->canvases.count; i++) {
        const Scene *user = scene_or_canvas(scene, i);
        for (size_t j = 0; j < user->textures.count; j++) {
            BoundTexture *texture = &user->textures.items[j];
            if (texture->drawn && texture->canvas == index + 1 &&
                texture->looks_back == is_earlier) {
                texture->texture = make_texture(
                    picture, scene_or_canvas(scene, index)->settings.linear, texture->recipe);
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
