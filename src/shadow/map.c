// Each pixel of a 4x4 block sends rays to another group of the sky's lights. A receiver then adds
// up what the receivers around it found on the same surface, and so has all the lights for the
// price of one group.
#include "shadow/map.h"

#include <cglm/vec3.h>

#include "base/threads.h"
#include "shadow/lighting.h"

enum {
    REACH = 2,         // in pixels
    FEWEST_GROUPS = 8, // a receiver with too few neighbours traces the rest of these itself
    ROWS_AT_ONCE = 128,
    MOST_TEXELS = SHADOW_MAP_WIDTH * 16384
};

typedef struct {
    const Scene *scene;
    const Casters *casters;
    const SamplePattern *samples;
    Sky sky;
    ReceiverRow *rows;
    int first_row; // of those being worked on
    ARRAY(float) texels;
    size_t *first_texels; // of each row's faces
} Tracer;

// In a Bayer matrix, neighbours get groups that are far apart.
static int group_at(int x, int y) {
    static const uint8_t order[4][4] = {
        {0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}};
    return order[y % 4][x % 4];
}

static Lighting trace_group(const Tracer *tracer, const Receiver *receiver, int group) {
    return receiver_find_lighting(receiver, tracer->scene, tracer->casters,
                                  tracer->sky.lights[group]);
}

static void trace_row(void *context, size_t index) {
    const Tracer *tracer = context;
    int y = tracer->first_row + (int)index;
    ReceiverRow *row = &tracer->rows[y];
    receiver_row_find(row, tracer->scene, tracer->casters, tracer->samples, y);
    for (int x = 0; x < tracer->scene->view.width; x++) {
        for (uint32_t i = row->starts[x].receiver; i < row->starts[x + 1].receiver; i++) {
            row->receivers.items[i].lighting =
                trace_group(tracer, &row->receivers.items[i], group_at(x, y));
        }
    }
}

static void add_lighting(Lighting *sum, const Lighting *part, float weight) {
    for (int channel = 0; channel < 3; channel++) {
        sum->total[channel] += weight * part->total[channel];
        sum->arriving[channel] += weight * part->arriving[channel];
    }
}

// NULL if the pixel has none.
static const Receiver *find_alike(const Tracer *tracer, const Receiver *own, int x, int y,
                                  float pixels) {
    const ReceiverRow *row = &tracer->rows[y];
    for (uint32_t i = row->starts[x].receiver; i < row->starts[x + 1].receiver; i++) {
        if (receivers_are_alike(own, &row->receivers.items[i], pixels)) {
            return &row->receivers.items[i];
        }
    }
    return NULL;
}

static Lighting gather(const Tracer *tracer, const Receiver *own, int x, int y) {
    const View *view = &tracer->scene->view;
    Lighting groups[SKY_GROUPS] = {0};
    int counts[SKY_GROUPS] = {0};
    int found = 0;
    for (int row = MAX(y - REACH, 0); row <= MIN(y + REACH, view->height - 1); row++) {
        for (int column = MAX(x - REACH, 0); column <= MIN(x + REACH, view->width - 1); column++) {
            int pixels = MAX(abs(column - x), abs(row - y));
            const Receiver *other =
                pixels == 0 ? own : find_alike(tracer, own, column, row, (float)pixels);
            if (other) {
                add_lighting(&groups[group_at(column, row)], &other->lighting, 1);
                found += counts[group_at(column, row)]++ == 0;
            }
        }
    }
    Lighting sum = {0};
    for (int i = 0; i < SKY_GROUPS; i++) {
        int group = group_at(i % 4, i / 4);
        if (counts[group] == 0 && found < FEWEST_GROUPS) {
            groups[group] = trace_group(tracer, own, group);
            counts[group] = 1;
            found++;
        }
        add_lighting(&sum, &groups[group], 1.0F / (float)MAX(counts[group], 1));
    }
    return sum;
}

// The ground has one alpha for all channels, which goes by their brightness.
static void find_share(Lighting lighting, bool is_ground, float share[3]) {
    vec3 luminance = {0.2126F, 0.7152F, 0.0722F};
    for (int channel = 0; channel < 3; channel++) {
        float total = is_ground ? glm_vec3_dot(lighting.total, luminance) : lighting.total[channel];
        float arriving =
            is_ground ? glm_vec3_dot(lighting.arriving, luminance) : lighting.arriving[channel];
        share[channel] = arriving < total ? arriving / total : 1;
    }
}

static void write_row(void *context, size_t index) {
    const Tracer *tracer = context;
    int y = tracer->first_row + (int)index;
    size_t width = (size_t)tracer->scene->view.width;
    const ReceiverRow *row = &tracer->rows[y];
    float *texels = tracer->texels.items;
    for (size_t x = 0; x < width; x++) {
        PixelStart start = row->starts[x];
        PixelStart end = row->starts[x + 1];
        size_t first = tracer->first_texels[y] + start.face;
        size_t first_row = first / SHADOW_MAP_WIDTH;
        float list[] = {(float)(first % SHADOW_MAP_WIDTH), (float)first_row,
                        (float)(end.face - start.face), 0};
        memcpy(texels + 4 * ((size_t)y * width + x), list, sizeof list);
        for (uint32_t i = start.receiver; i < end.receiver; i++) {
            const Receiver *receiver = &row->receivers.items[i];
            float texel[4];
            find_share(gather(tracer, receiver, (int)x, y), receiver->is_ground, texel);
            for (uint32_t face = start.face; face < end.face; face++) {
                if (row->faces.items[face].receiver == i) {
                    texel[3] = row->faces.items[face].depth;
                    memcpy(texels + 4 * (tracer->first_texels[y] + face), texel, sizeof texel);
                }
            }
        }
    }
}

// A band of rows at a time, so that a large image does not hold all its receivers at once. False if
// the map would be too large.
static bool trace(Tracer *tracer) {
    int height = tracer->scene->view.height;
    int traced = 0;
    for (int written = 0, freed = 0; written < height; written += ROWS_AT_ONCE) {
        int count = MIN(ROWS_AT_ONCE, height - written);
        tracer->first_row = traced;
        traced = MIN(written + count + REACH, height);
        parallel_for((size_t)(traced - tracer->first_row), processor_count(), trace_row, tracer);
        size_t total = tracer->texels.count / 4;
        for (int y = written; y < written + count; y++) {
            tracer->first_texels[y] = total;
            total += tracer->rows[y].faces.count;
        }
        if (total > MOST_TEXELS) {
            return false;
        }
        array_resize(&tracer->texels, 4 * total);
        tracer->first_row = written;
        parallel_for((size_t)count, processor_count(), write_row, tracer);
        for (; freed < written + count - REACH; freed++) {
            receiver_row_finish(&tracer->rows[freed]);
        }
    }
    return true;
}

// NULL if it would be too large.
static Texture *make_texture(const Scene *scene, const Casters *casters,
                             const SamplePattern *samples) {
    size_t height = (size_t)scene->view.height;
    Tracer tracer = {scene, casters, samples, .rows = memory_zeroed(height, sizeof *tracer.rows),
                     .first_texels = memory_zeroed(height, sizeof *tracer.first_texels)};
    sky_init(&tracer.sky, scene);
    array_resize(&tracer.texels, 4 * height * (size_t)scene->view.width);
    Texture *texture = NULL;
    if (trace(&tracer)) {
        size_t used = tracer.texels.count;
        size_t rows = (used / 4 + SHADOW_MAP_WIDTH - 1) / SHADOW_MAP_WIDTH;
        float *texels =
            memory_resize(tracer.texels.items, 4 * rows * SHADOW_MAP_WIDTH, sizeof *texels);
        memset(texels + used, 0, (4 * rows * SHADOW_MAP_WIDTH - used) * sizeof *texels);
        texture = memory_allocate(1, sizeof *texture);
        texture_init(texture, (TextureLevel){SHADOW_MAP_WIDTH, (int)rows, texels}, SAMPLE_FLOAT,
                     (TextureRecipe){.is_data = true});
    } else {
        array_finish(&tracer.texels);
    }
    for (size_t y = 0; y < height; y++) {
        receiver_row_finish(&tracer.rows[y]);
    }
    free(tracer.first_texels);
    free(tracer.rows);
    return texture;
}

bool scene_make_shadow_map(Scene *scene, Cache *cache, const SamplePattern *samples, Stats *stats,
                           Diagnostics *diagnostics) {
    BoundTexture *bound = &scene->textures.items[scene->shadow_map];
    double start = clock_seconds();
    Buffer why = {0};
    const Casters *casters = casters_acquire(cache, scene, stats, &why);
    bound->texture = casters ? make_texture(scene, casters, samples) : NULL;
    if (!casters) {
        source_report(&scene->source, diagnostics, STATUS_NO_DRIVER, bound->span,
                      "shadows need the library Embree: %s", why.data);
        diagnostics_hint(diagnostics, "on Debian or Ubuntu, libembree-dev brings it");
    } else if (!bound->texture) {
        source_report(
            &scene->source, diagnostics, STATUS_BAD_INPUT, bound->span,
            "too much work for shadows: the pixels and the faces in them are over the limit of %d",
            MOST_TEXELS);
        diagnostics_hint(diagnostics, "use a smaller size, or fewer transparent layers");
    }
    cache_release(cache, casters);
    buffer_finish(&why);
    stats_charge(stats, STAGE_SHADOWS, start);
    return bound->texture != NULL;
}
