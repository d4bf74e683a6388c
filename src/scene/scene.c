#include "scene/scene.h"

#include "model/read.h"
#include "scene/materials.h"

void scene_sort_exactly(Scene *scene) {
    scene->settings.sort = SORT_EXACT;
    scene_assign_materials(scene, NULL);
}

Caches caches_create(void) {
    return (Caches){texture_cache_create(), model_cache_create()};
}

void caches_destroy(Caches *caches) {
    cache_destroy(caches->models);
    cache_destroy(caches->textures);
}

void scene_finish(Scene *scene) {
    for (size_t i = 0; i < scene->textures.count; i++) {
        cache_release(scene->caches.textures, scene->textures.items[i].texture);
    }
    for (size_t i = 0; i < scene->models.count; i++) {
        cache_release(scene->caches.models, scene->models.items[i].model);
    }
    string_array_finish(&scene->files);
    array_finish(&scene->expectations);
    array_finish(&scene->models);
    array_finish(&scene->textures);
    array_finish(&scene->details);
    array_finish(&scene->meshes);
    array_finish(&scene->points);
    array_finish(&scene->shapes);
    array_finish(&scene->materials);
    array_finish(&scene->states);
    source_finish(&scene->source);
}
