#include "scene/scene.h"

#include "scene/materials.h"

void scene_sort_exactly(Scene *scene) {
    scene->settings.sort = SORT_EXACT;
    scene->materials.count = 0;
    scene_assign_materials(scene, NULL);
}

void scene_finish(Scene *scene) {
    for (size_t i = 0; i < scene->textures.count; i++) {
        texture_cache_release(scene->cache, scene->textures.items[i].texture);
        free(scene->textures.items[i].path);
    }
    array_finish(&scene->expectations);
    array_finish(&scene->textures);
    array_finish(&scene->details);
    array_finish(&scene->quads);
    array_finish(&scene->materials);
    array_finish(&scene->states);
    source_finish(&scene->source);
}

char *quad_name(const Scene *scene, const Quad *quad) {
    Span name = quad_detail(scene, quad)->name;
    return name.line > 0 ? string_copy_prefix(scene->source.text.data + name.offset, name.length)
                         : NULL;
}
