#include "render/frames.h"

#include "render/painter.h"
#include "scene/frames.h"

size_t snapshot_picture_size(const TextureLevel *picture) {
    return (size_t)picture->width * (size_t)picture->height * sizeof(vec4);
}

void snapshot_init(Snapshot *snapshot, Scene *scene) {
    *snapshot = (Snapshot){.key = scene_frames_key(scene)};
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        const Scene *one = scene_or_canvas(scene, i);
        TextureLevel picture = {0};
        if (one->is_remembered) {
            picture = (TextureLevel){one->settings.width, one->settings.height, NULL};
            picture.texels = memory_zeroed(snapshot_picture_size(&picture), 1);
        }
        array_push(&snapshot->pictures, picture);
    }
}

Snapshot snapshot_copy(const Snapshot *snapshot) {
    Snapshot copy = {.key = snapshot->key, .frames = snapshot->frames};
    for (size_t i = 0; i < snapshot->pictures.count; i++) {
        const TextureLevel *picture = &snapshot->pictures.items[i];
        array_push(&copy.pictures, picture->texels
                                       ? texture_level_copy(picture, SAMPLE_FLOAT, (Region){0})
                                       : *picture);
    }
    return copy;
}

void snapshot_finish(Snapshot *snapshot) {
    for (size_t i = 0; i < snapshot->pictures.count; i++) {
        free(snapshot->pictures.items[i].texels);
    }
    array_finish(&snapshot->pictures);
    *snapshot = (Snapshot){0};
}

// One way in which a canvas is used as a texture.
typedef struct {
    Texture description; // without texels
    Target target;       // unless the canvas's picture serves as it is
} Use;

// A stepped canvas, or the scene.
typedef struct {
    Scene *scene;
    const DrawOrder *order;
    Target framebuffer; // unless it is drawn straight into its picture
    Target pictures[2]; // of the even frames and the odd ones
    Use *uses;          // for each of its textures
    GLuint *names;
    bool changes; // from frame to frame
} Reel;

typedef struct {
    Renderer *renderer;
    Reel *reels;
    Stats *stats;
    Diagnostics *diagnostics;
} Film;

static bool draws_into_picture(const Scene *scene) {
    const Settings *settings = &scene->settings;
    return scene->is_data && settings->format == FORMAT_RGBA32F && settings->samples == 1;
}

static TargetSpec picture_spec(const Reel *reel) {
    const Settings *settings = &reel->scene->settings;
    return draws_into_picture(reel->scene)
               ? main_target_spec(reel->order)
               : (TargetSpec){settings->width, settings->height, 1, {GL_RGBA32F}, 0};
}

static bool changes_by_itself(const Scene *scene) {
    bool changes = false;
    for (size_t i = 0; i < scene->shader_uses.count; i++) {
        changes |= user_shader_reads_time(scene->shader_uses.items[i].shader);
    }
    return changes;
}

// Gives the scene's canvas textures their descriptions, until finish_reel().
static void start_reel(Film *film, Reel *reel) {
    Scene *scene = reel->scene;
    reel->uses = memory_zeroed(scene->textures.count, sizeof *reel->uses);
    reel->names = memory_zeroed(scene->textures.count, sizeof *reel->names);
    reel->changes = changes_by_itself(scene);
    for (size_t i = 0; i < scene->textures.count; i++) {
        BoundTexture *texture = &scene->textures.items[i];
        if (texture->drawn && texture->canvas > 0) {
            const Reel *source = &film->reels[texture->canvas - 1];
            Region crop =
                texture->recipe.crop.width > 0
                    ? texture->recipe.crop
                    : (Region){0, 0, source->scene->settings.width, source->scene->settings.height};
            reel->uses[i].description =
                (Texture){.type = SAMPLE_FLOAT,
                          .premultiplied = texture->recipe.defringe && !texture->opaque,
                          .level_count = 1,
                          .levels = {{crop.width, crop.height, NULL}}};
            texture->texture = &reel->uses[i].description;
            reel->changes |= texture->looks_back || source->changes;
        }
    }
}

static void finish_reel(Reel *reel) {
    for (size_t i = 0; reel->uses && i < reel->scene->textures.count; i++) {
        BoundTexture *texture = &reel->scene->textures.items[i];
        texture->texture = texture->canvas > 0 ? NULL : texture->texture;
        target_finish(&reel->uses[i].target);
    }
    target_finish(&reel->pictures[1]);
    target_finish(&reel->pictures[0]);
    target_finish(&reel->framebuffer);
    free(reel->names);
    free(reel->uses);
}

// Binds the target, and gives the uniforms of shaders/canvas.frag. NULL on failure.
static const Uniforms *begin_copy(Painter *painter, Target *to, const TargetSpec *spec,
                                  const Target *from) {
    if (painter_failed(painter) || !target_prepare(to, spec, &painter->why)) {
        return NULL;
    }
    glViewport(0, 0, spec->width, spec->height);
    state_set_blend(&BLEND_OFF);
    return screen_use_program(painter, PROGRAM_CANVAS, from);
}

// Returns the name of the texture.
static GLuint make_texture(Painter *painter, const Reel *source, const Target *picture,
                           TextureRecipe recipe, Use *use) {
    bool converts = !recipe.is_data && source->scene->settings.linear != recipe.linear;
    bool clamps_alpha = !recipe.is_data && !recipe.for_shader;
    if (recipe.upright && !recipe.mipmaps && recipe.crop.width == 0 && !converts && !clamps_alpha &&
        !use->description.premultiplied) {
        return picture->colors[0];
    }
    const TextureLevel *size = use->description.levels;
    const Uniforms *uniforms =
        begin_copy(painter, &use->target,
                   &(TargetSpec){size->width, size->height, 1, {GL_RGBA32F}, 0}, picture);
    if (!uniforms) {
        return 0;
    }
    SET_UNIFORM(uniforms, "makes_picture", false);
    SET_UNIFORM(uniforms, "turns_over", !recipe.upright);
    SET_UNIFORM(uniforms, "height", size->height);
    SET_UNIFORM(uniforms, "encodes", converts && !recipe.linear);
    SET_UNIFORM(uniforms, "decodes", converts && recipe.linear);
    SET_UNIFORM(uniforms, "clamps_alpha", clamps_alpha);
    SET_UNIFORM(uniforms, "premultiplies", use->description.premultiplied);
    draw_screen(painter, PROGRAM_CANVAS, picture,
                (Point){recipe.crop.x, picture->spec.height - recipe.crop.y - size->height}, 0);
    if (recipe.mipmaps) {
        glBindTexture(GL_TEXTURE_2D, use->target.colors[0]);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, MAX_TEXTURE_LEVELS);
        glGenerateMipmap(GL_TEXTURE_2D);
    }
    return use->target.colors[0];
}

static void make_picture(Painter *painter, const Reel *reel, Target *picture) {
    const Scene *scene = reel->scene;
    ResolveRules rules = scene_resolve_rules(scene, main_target_type(&scene->settings));
    bind_for_reading(painter, painter->band);
    const Target *from =
        scene->settings.samples > 1 ? &painter->renderer->resolved : &painter->renderer->main;
    TargetSpec spec = picture_spec(reel);
    const Uniforms *uniforms = begin_copy(painter, picture, &spec, from);
    if (uniforms) {
        SET_UNIFORM(uniforms, "makes_picture", true);
        SET_UNIFORM(uniforms, "turns_over", false);
        SET_UNIFORM(uniforms, "is_backed", rules.backed);
        SET_UNIFORM(uniforms, "unpremultiplies", rules.unpremultiply && !scene->is_data);
        SET_UNIFORM(uniforms, "is_opaque", !rules.keep_alpha && !scene->is_data);
        SET_UNIFORM(uniforms, "is_bounded", !format_is_float(scene->settings.format));
        draw_screen(painter, PROGRAM_CANVAS, from, (Point){0}, 0);
    }
}

static void swap_targets(Target *a, Target *b) {
    Target held = *a;
    *a = *b;
    *b = held;
}

static bool draw_frame(Film *film, Reel *reel, long frame) {
    Renderer *renderer = film->renderer;
    Painter painter = {
        .renderer = renderer, .order = reel->order, .scene = reel->scene, .stats = film->stats};
    for (size_t i = 0; i < reel->scene->textures.count; i++) {
        const BoundTexture *texture = &reel->scene->textures.items[i];
        if (texture->drawn && texture->canvas > 0) {
            const Reel *source = &film->reels[texture->canvas - 1];
            reel->names[i] =
                make_texture(&painter, source, &source->pictures[(frame + texture->looks_back) % 2],
                             texture->recipe, &reel->uses[i]);
        }
    }
    if (painter_failed(&painter)) {
        return painter_end(&painter, film->diagnostics);
    }
    Target *picture = &reel->pictures[frame % 2];
    Target *own = draws_into_picture(reel->scene) ? picture : &reel->framebuffer;
    swap_targets(&renderer->main, own);
    renderer->textures.of_canvases = reel->names;
    bool ok = painter_begin(&painter, renderer, reel->order, film->stats, film->diagnostics);
    if (ok) {
        painter_start_band(&painter, 0);
        draw_band(&painter, NULL);
        if (own != picture) {
            make_picture(&painter, reel, picture);
        }
        ok = painter_end(&painter, film->diagnostics);
    }
    renderer->textures.of_canvases = NULL;
    swap_targets(&renderer->main, own);
    return ok;
}

// A snapshot's rows run from the top, and OpenGL's from the bottom.
static void exchange_rows(const Target *target, const TextureLevel *picture, bool reads) {
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, target->colors[0]);
    for (int y = 0; y < picture->height; y++) {
        float *row = (float *)picture->texels +
                     4 * (size_t)(picture->height - 1 - y) * (size_t)picture->width;
        if (reads) {
            glReadPixels(0, y, picture->width, 1, GL_RGBA, GL_FLOAT, row);
        } else {
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, picture->width, 1, GL_RGBA, GL_FLOAT, row);
        }
    }
}

static bool load_reel(Film *film, Reel *reel, const TextureLevel *picture, long frames) {
    const Scene *scene = reel->scene;
    if (main_target_spec(reel->order).height < scene->settings.height) {
        return diagnostics_error(
            film->diagnostics, STATUS_BAD_INPUT, scene->source.name,
            "what is drawn in every frame may have a framebuffer of 256 MiB, and %s%s%s has more",
            scene->canvas_name ? "canvas '" : "the image",
            scene->canvas_name ? scene->canvas_name : "", scene->canvas_name ? "'" : "");
    }
    start_reel(film, reel);
    Buffer why = {0};
    TargetSpec spec = picture_spec(reel);
    Target *earlier = &reel->pictures[(frames + 1) % 2];
    bool ok = target_prepare(earlier, &spec, &why) ||
              diagnostics_error(film->diagnostics, STATUS_NO_DRIVER, scene->source.name,
                                "cannot render: %s", why.data);
    if (ok) {
        exchange_rows(earlier, picture, false);
    }
    buffer_finish(&why);
    return ok;
}

bool renderer_step(Renderer *renderer, Scene *scene, const DrawOrder *orders, Snapshot *snapshot,
                   _Atomic float *share_done, Stats *stats, Diagnostics *diagnostics) {
    double start = clock_seconds();
    size_t count = scene->canvases.count + 1;
    long first = snapshot->frames;
    Film film = {renderer, memory_zeroed(count, sizeof(Reel)), stats, diagnostics};
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        film.reels[i] = (Reel){.scene = scene_or_canvas(scene, i), .order = &orders[i]};
    }
    for (size_t i = 0; ok && i < count; i++) {
        ok = !film.reels[i].scene->is_stepped ||
             load_reel(&film, &film.reels[i], &snapshot->pictures.items[i], first);
    }
    for (long frame = first; ok && frame < scene->last_frame; frame++, stats->frames++) {
        scene_set_frame(scene, frame);
        for (Reel *reel = film.reels; ok && reel < film.reels + count; reel++) {
            bool is_loaded = reel->uses != NULL; // as only a stepped one is
            bool is_due = is_loaded && (reel->changes || frame < first + 2);
            ok = !is_due || draw_frame(&film, reel, frame);
        }
        *share_done = (float)(frame - first) / (float)(scene->last_frame - first);
    }
    scene_set_frame(scene, scene->last_frame);
    snapshot->frames = scene->last_frame;
    for (size_t i = 0; i < count; i++) {
        if (ok && snapshot->pictures.items[i].texels) {
            exchange_rows(&film.reels[i].pictures[(scene->last_frame + 1) % 2],
                          &snapshot->pictures.items[i], true);
        }
        finish_reel(&film.reels[i]);
    }
    free(film.reels);
    stats_charge(stats, STAGE_DRAW, start);
    return ok;
}
