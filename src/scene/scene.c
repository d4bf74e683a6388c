#include "scene/scene.h"

#include "model/read.h"

Caches caches_create(void) {
    return (Caches){.textures = texture_cache_create(), .models = model_cache_create()};
}

void caches_destroy(Caches *caches) {
    cache_destroy(caches->models);
    cache_destroy(caches->textures);
}

// What a canvas has of its own.
static void finish_contents(Scene *scene) {
    for (size_t i = 0; i < scene->textures.count; i++) {
        const BoundTexture *bound = &scene->textures.items[i];
        if (bound->is_shadow_map && bound->texture) {
            texture_finish((Texture *)bound->texture);
            free((Texture *)bound->texture);
        } else {
            cache_release(caches_for_texture(&scene->caches, bound), bound->texture);
        }
    }
    free(scene->canvas_name);
    array_finish(&scene->textures);
    array_finish(&scene->numbers);
    array_finish(&scene->uniform_values);
    array_finish(&scene->shader_uses);
    array_finish(&scene->details);
    for (size_t i = 0; i < scene->blocks.count; i++) {
        free(scene->blocks.items[i]);
    }
    array_finish(&scene->blocks);
    array_finish(&scene->sweep);
    array_finish(&scene->lamps);
    for (size_t i = 0; i < scene->meshes.count; i++) {
        free(scene->meshes.items[i].footprints);
    }
    array_finish(&scene->meshes);
    array_finish(&scene->points);
    array_finish(&scene->shapes);
    array_finish(&scene->stand_ins);
    array_finish(&scene->materials);
    array_finish(&scene->states);
}

void scene_finish(Scene *scene) {
    for (size_t i = 0; i < scene->canvases.count; i++) {
        finish_contents(scene->canvases.items[i]);
        free(scene->canvases.items[i]);
    }
    array_finish(&scene->canvases);
    finish_contents(scene);
    for (size_t i = 0; i < scene->models.count; i++) {
        model_destroy(scene->models.items[i].pose);
        cache_release(scene->caches.models, scene->models.items[i].model);
    }
    array_finish(&scene->models);
    for (size_t i = 0; i < scene->outlines.count; i++) {
        cache_release(scene->caches.models, scene->outlines.items[i]);
    }
    array_finish(&scene->outlines);
    if (scene->caches.own_textures) {
        cache_destroy(scene->caches.own_textures);
        cache_destroy(scene->caches.models);
        scene->caches = (Caches){0};
    }
    for (size_t i = 0; i < scene->shaders.count; i++) {
        if (scene->shaders.items[i]) {
            user_shader_finish(scene->shaders.items[i]);
        }
        free(scene->shaders.items[i]);
    }
    array_finish(&scene->shaders);
    string_array_finish(&scene->files);
    array_finish(&scene->ignored);
    array_finish(&scene->expectations);
    buffer_finish(&scene->subject_file);
    source_finish(&scene->source);
}
