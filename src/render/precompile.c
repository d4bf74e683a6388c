// llvmpipe compiles a shader for each state at its first draw, on the drawing thread. So every new
// state of the scenes at hand is first drawn with no pixels, shared out between contexts on other
// threads, whose results reach the main one through the driver's cache on disk.
#include <stdatomic.h>
#include <string.h>

#include "base/threads.h"
#include "render/painter.h"

// Several times what loading a shader from the cache takes.
static const double COMPILING_SECONDS = 0.03;
// Enough to meet every material of most scenes, and too few to slow a huge one.
enum { MOST_SHAPES_VISITED = 20000 };

typedef struct {
    const DrawOrder *order;
    ProgramKind kind;
    uint32_t material;
} Variant;

// What llvmpipe's machine code depends on, beside the program. A variant that this fails to tell
// apart is simply compiled when it is drawn.
typedef struct {
    TargetSpec target;
    BlendRule color, alpha;
    Sampler samplers[SLOT_COUNT];
    SampleType texel_types[SLOT_COUNT];
    bool blended, depth_test, depth_write;
    uint8_t masked_channels;
} VariantKey;

typedef struct {
    Renderer *main;
    ARRAY(Variant) variants;
    atomic_size_t next_variant, next_helper;
} Work;

static TargetSpec smallest_target(const DrawOrder *order) {
    TargetSpec spec = main_target_spec(order);
    spec.width = spec.height = 1;
    return spec;
}

static void describe_material(const Scene *scene, const Material *material, VariantKey *key) {
    key->blended = !material->opaque;
    key->color = (key->blended ? &material->blend : &BLEND_OFF)->color;
    key->alpha = (key->blended ? &material->blend : &BLEND_OFF)->alpha;
    key->depth_test = material->depth_test;
    key->depth_write = material->depth_write;
    key->masked_channels = material->limits.masked_channels;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        if (material->textures[slot] != NO_INDEX) {
            const BoundTexture *bound = &scene->textures.items[material->textures[slot]];
            key->samplers[slot] = bound->sampler;
            key->texel_types[slot] = bound->texture->type;
        }
    }
}

static void add_if_new(Work *work, Variant variant) {
    const Scene *scene = variant.order->scene;
    VariantKey key;
    memset(&key, 0, sizeof key); // it is compared as bytes
    key.target = smallest_target(variant.order);
    Buffer bytes = {0};
    if (variant.kind == PROGRAM_RESOLVE) {
        key.target.depth = 0;
    } else {
        const Material *material = &scene->materials.items[variant.material];
        ProgramKey program;
        program_key_of_material(
            &(Painter){.renderer = work->main, .order = variant.order, .scene = scene}, material,
            variant.kind, &program);
        program_key_append(&program, &bytes);
        describe_material(scene, material, &key);
    }
    buffer_append(&bytes, &key, sizeof key);
    if (interner_is_new(&work->main->variants, bytes.data, bytes.size)) {
        array_push(&work->variants, variant);
    }
    buffer_finish(&bytes);
}

static void add_materials(Work *work, const DrawOrder *order, ProgramKind kind, bool *met) {
    for (uint32_t i = 0; i < order->scene->materials.count; i++) {
        // Weighted parts are drawn into a target of their own.
        if (met[i] && order->scene->materials.items[i].method != METHOD_WEIGHTED) {
            add_if_new(work, (Variant){order, kind, i});
        }
        met[i] = false;
    }
}

static void find_variants(Work *work, const DrawOrder *order) {
    const Scene *scene = order->scene;
    const Arrangement *arrangement = &order->arrangement;
    bool *met = memory_zeroed(scene->materials.count, sizeof *met);
    size_t step = arrangement->tile_faces.count / MOST_SHAPES_VISITED + 1;
    for (size_t i = 0; i < order->tangled_tiles.count; i++) {
        const Tile *tile = &arrangement->tiles.items[order->tangled_tiles.items[i]];
        for (size_t j = 0; j < tile->count; j += step) {
            uint32_t face = arrangement->tile_faces.items[tile->first + j];
            met[scene_stand_in(scene, face_shape(order, face)->material)] = true;
        }
    }
    add_materials(work, order, PROGRAM_PASS, met);
    if (scene->settings.samples > 1) {
        add_if_new(work, (Variant){order, PROGRAM_RESOLVE, 0});
    }
    step = order->parts.count / MOST_SHAPES_VISITED + 1;
    for (size_t i = 0; i < order->parts.count; i += step) {
        met[scene->shapes.items[order->parts.items[i].shape].material] = true;
    }
    add_materials(work, order, PROGRAM_PART, met);
    free(met);
}

// Multisampling and passes take longest, and starting with those lets the threads end together.
static int compare_costs(const void *a, const void *b) {
    const Variant *both[] = {a, b};
    int costs[2];
    for (int i = 0; i < 2; i++) {
        costs[i] = both[i]->order->scene->settings.samples * 2 + (both[i]->kind == PROGRAM_PASS);
    }
    return costs[1] - costs[0];
}

// False when none is left. A failure loses only time: the real draw meets it again, and reports it.
static bool compile_next(Work *work, Renderer *renderer) {
    size_t index = work->next_variant++;
    if (index >= work->variants.count) {
        return false;
    }
    Variant variant = work->variants.items[index];
    Painter painter = {.renderer = renderer,
                       .order = variant.order,
                       .scene = variant.order->scene,
                       .stats = &(Stats){0},
                       .samples = ONE_SAMPLE};
    TargetSpec spec = smallest_target(variant.order);
    if (uploaded_textures_load(&renderer->textures, painter.scene, true, &painter.why) &&
        target_prepare(&renderer->main, &spec, &painter.why)) {
        if (variant.kind == PROGRAM_RESOLVE) {
            bind_for_reading(&painter, (Region){0, 0, 1, 1});
        } else {
            (variant.kind == PROGRAM_PASS ? draw_empty_pass : draw_empty_part)(&painter,
                                                                               variant.material);
        }
    }
    gl_check_errors(&painter.why);
    buffer_finish(&painter.why);
    return true;
}

static void *help(void *argument) {
    Work *work = argument;
    Renderer **own = &work->main->helpers[work->next_helper++];
    GlContext *context = *own ? (*own)->context : gl_context_create_beside(work->main->context);
    if (!context || !gl_context_enter(context)) {
        gl_context_destroy(*own ? NULL : context);
        return NULL;
    }
    *own = *own ? *own : renderer_create(context, SHADER_CACHE_OFF);
    while (compile_next(work, *own)) {
    }
    gl_context_leave(context);
    return NULL;
}

// Unlike the wall clock, this does not run on while other programs have the processor.
static double thread_seconds(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

// With a cache that is in use, only the time of a draw tells whether it has what this run needs.
static bool is_compiling(Work *work) {
    while (work->main->shader_cache == SHADER_CACHE_IN_USE &&
           work->next_variant + 2 < work->variants.count) {
        double start = thread_seconds();
        compile_next(work, work->main);
        if (thread_seconds() - start > COMPILING_SECONDS) {
            return true;
        }
    }
    return work->main->shader_cache == SHADER_CACHE_EMPTY && work->variants.count > 0;
}

static void compile_side_by_side(Work *work, size_t processors) {
    pthread_t threads[MOST_HELPERS];
    size_t left = work->variants.count - work->next_variant;
    size_t started = 0;
    for (; started + 1 < MIN(processors, left) && started < MOST_HELPERS; started++) {
        threads[started] = thread_start(help, work);
    }
    while (started > 0 && compile_next(work, work->main)) {
    }
    for (size_t i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
    }
}

void renderer_precompile(Renderer *renderer, const DrawOrder *const *orders, size_t count) {
    size_t processors = processor_count();
    if (renderer->shader_cache == SHADER_CACHE_OFF || processors == 1 ||
        !renderer->driver->llvmpipe) {
        return;
    }
    Work work = {.main = renderer};
    array_reserve(&work.variants, 1);
    find_variants(&work, orders[0]);
    if (is_compiling(&work)) {
        for (size_t i = 1; i < count; i++) {
            find_variants(&work, orders[i]);
        }
        qsort(work.variants.items + work.next_variant, work.variants.count - work.next_variant,
              sizeof(Variant), compare_costs);
        compile_side_by_side(&work, processors);
    }
    array_finish(&work.variants);
}
