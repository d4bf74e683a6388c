#include "scene/frames.h"

static void mark_stepped(Scene *scene, size_t first) {
    IndexArray waiting = {0};
    for (array_push(&waiting, (uint32_t)first); waiting.count > 0;) {
        Scene *one = scene_or_canvas(scene, waiting.items[--waiting.count]);
        for (size_t i = 0; !one->is_stepped && i < one->textures.count; i++) {
            if (one->textures.items[i].drawn && one->textures.items[i].canvas > 0) {
                array_push(&waiting, one->textures.items[i].canvas - 1);
            }
        }
        one->is_stepped = true;
    }
    array_finish(&waiting);
}

static void warn_of_coverage(const Scene *one, Diagnostics *diagnostics) {
    for (size_t i = 0; one->is_stepped && i < one->textures.count; i++) {
        const BoundTexture *texture = &one->textures.items[i];
        if (texture->canvas > 0 && texture->recipe.coverage > 0) {
            source_report(&one->source, diagnostics, STATUS_OK, texture->span,
                          "'keep-coverage' acts only in the last frame");
            diagnostics_hint(diagnostics, "the frames before it have the driver's plain mipmaps");
        }
    }
}

void scene_settle_frames(Scene *scene, Diagnostics *diagnostics) {
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *user = scene_or_canvas(scene, i);
        for (size_t j = 0; j < user->textures.count; j++) {
            const BoundTexture *texture = &user->textures.items[j];
            if (texture->drawn && texture->looks_back) {
                scene->has_frames = scene_or_canvas(scene, texture->canvas - 1)->is_remembered =
                    true;
                mark_stepped(scene, texture->canvas - 1);
            }
        }
    }
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        warn_of_coverage(scene_or_canvas(scene, i), diagnostics);
    }
    if (scene->has_frames) {
        scene->last_frame = lround(fmax(scene->settings.time, 0) * FRAMES_PER_SECOND);
        scene_set_frame(scene, scene->last_frame);
    }
}

void scene_set_frame(Scene *scene, long frame) {
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        Scene *one = scene_or_canvas(scene, i);
        if (one == scene || one->inherits[SETTING_TIME]) {
            one->settings.time = (double)frame / FRAMES_PER_SECOND;
        }
    }
}

#define HASH(hash, value) hash_bytes(hash, &(value), sizeof(value))

// All of the text but the line that gives the time.
static uint64_t hash_text(const Scene *scene) {
    const Buffer *text = &scene->source.text;
    Span time = scene->settings.spans[SETTING_TIME];
    const char *rest = strchrnul(buffer_text(text) + time.offset, '\n');
    uint64_t hash = hash_bytes(HASH_START, scene->source.name, strlen(scene->source.name));
    return time.line == 0
               ? hash_bytes(hash, buffer_text(text), text->size)
               : hash_bytes(hash_bytes(hash, text->data, time.offset), rest, strlen(rest));
}

// Under --watch a file may change while the text stays, and `compare` and `test` change settings.
uint64_t scene_frames_key(Scene *scene) {
    Buffer files = {0};
    for (size_t i = 0; i < scene->files.count; i++) {
        cache_key_add_file(&files, scene->files.items[i]);
    }
    uint64_t hash = hash_bytes(hash_text(scene), buffer_text(&files), files.size);
    hash = hash_bytes(hash, buffer_text(&scene->subject_file), scene->subject_file.size);
    buffer_finish(&files);
    for (size_t i = 0; i < scene->models.count; i++) {
        hash = scene->models.items[i].pose ? HASH(hash, scene->models.items[i].time) : hash;
    }
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *one = scene_or_canvas(scene, i);
        hash = HASH(HASH(HASH(hash, one->settings.sort), one->settings.peel), one->is_remembered);
        for (size_t j = 0; j < one->textures.count; j++) {
            hash = HASH(hash, one->textures.items[j].recipe.portable);
        }
    }
    return hash;
}
