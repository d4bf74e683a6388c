// Each pixel of a 4x4 block sends rays to another group of the sky's lights. A receiver then adds
// up what the receivers around it found on the same surface, and so has all the lights for the
// price of one group.
#include "shadow/map.h"

#include <cglm/vec3.h>

#include "base/threads.h"
#include "shadow/lighting.h"

enum {
    REACH = 3,         // in pixels, on the ground; one less on shapes, which have finer detail
    FEWEST_GROUPS = 8, // a receiver with too few neighbours traces the rest of these itself
    ROWS_AT_ONCE = 128,
    MOST_TEXELS = SHADOW_MAP_WIDTH * 16384
};

typedef struct {
    const Scene *scene;
    const Casters *casters;
    const SamplePattern *samples;
    Sky skies[2]; // for shapes, and for the ground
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

// The receivers are all on the ground, or all on shapes.
static void trace_group(const Tracer *tracer, Receiver *const *receivers, int count, int group) {
    receivers_find_lighting(receivers, count, tracer->scene, tracer->casters,
                            tracer->skies[receivers[0]->is_ground].lights[group]);
}

// Every fourth pixel of a row has the same lights.
static void trace_fourths(const Tracer *tracer, int first_x, int y, bool of_ground) {
    const ReceiverRow *row = &tracer->rows[y];
    Receiver *bundle[BUNDLE_SIZE];
    int count = 0;
    for (int x = first_x; x < tracer->scene->view.width; x += 4) {
        for (uint32_t i = row->starts[x].receiver; i < row->starts[x + 1].receiver; i++) {
            bundle[count] = &row->receivers.items[i];
            count += bundle[count]->is_ground == of_ground;
            if (count == BUNDLE_SIZE) {
                trace_group(tracer, bundle, count, group_at(x, y));
                count = 0;
            }
        }
    }
    if (count > 0) {
        trace_group(tracer, bundle, count, group_at(first_x, y));
    }
}

static void trace_row(void *context, size_t index) {
    const Tracer *tracer = context;
    int y = tracer->first_row + (int)index;
    receiver_row_find(&tracer->rows[y], tracer->scene, tracer->casters, tracer->samples, y);
    for (int x = 0; x < 4; x++) {
        trace_fourths(tracer, x, y, false);
        trace_fourths(tracer, x, y, true);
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

static Lighting trace_alone(const Tracer *tracer, const Receiver *receiver, int group) {
    Receiver copy = *receiver;
    trace_group(tracer, (Receiver *[]){&copy}, 1, group);
    return copy.lighting;
}

static Lighting gather(const Tracer *tracer, const Receiver *own, int x, int y) {
    const View *view = &tracer->scene->view;
    Lighting groups[SKY_GROUPS] = {0};
    float weights[SKY_GROUPS] = {0};
    int found = 0;
    int reach = own->is_ground ? REACH : REACH - 1;
    for (int row = MAX(y - reach, 0); row <= MIN(y + reach, view->height - 1); row++) {
        for (int column = MAX(x - reach, 0); column <= MIN(x + reach, view->width - 1); column++) {
            int pixels = MAX(abs(column - x), abs(row - y));
            const Receiver *other =
                pixels == 0 ? own : find_alike(tracer, own, column, row, (float)pixels);
            if (other) {
                // A group repeats every 4 pixels, so these weights interpolate it.
                float weight = (float)((4 - abs(column - x)) * (4 - abs(row - y)));
                int group = group_at(column, row);
                found += weights[group] == 0;
                weights[group] += weight;
                add_lighting(&groups[group], &other->lighting, weight);
            }
        }
    }
    Lighting sum = {0};
    for (int i = 0; i < SKY_GROUPS; i++) {
        int group = group_at(i % 4, i / 4);
        if (weights[group] == 0 && found < FEWEST_GROUPS) {
            groups[group] = trace_alone(tracer, own, group);
            weights[group] = 1;
            found++;
        }
        add_lighting(&sum, &groups[group], 1 / MAX(weights[group], 1));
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

// A crease or a narrow shadow is smeared by gathering. It shows as a receiver whose own rays
// disagree with the result, and that one then relies mostly on more rays of its own.
static void settle_share(const Tracer *tracer, const Receiver *own, int x, int y, float share[3]) {
    static const float DISAGREEMENT = 0.1F;
    static const float NOISE = 0.03F;         // of those further rays
    static const float MOST_OWN_PART = 0.75F; // the rest smooths a hard shadow's edge
    float alone[3];
    find_share(gather(tracer, own, x, y), own->is_ground, share);
    find_share(own->lighting, own->is_ground, alone);
    if (own->is_ground || fabsf(alone[1] - share[1]) < DISAGREEMENT) {
        return;
    }
    Lighting sum = {0};
    for (int group = 0; group < SKY_GROUPS; group += SKY_GROUPS / FEWEST_GROUPS) {
        Lighting part = trace_alone(tracer, own, group);
        add_lighting(&sum, &part, 1);
    }
    find_share(sum, false, alone);
    float part = 1 - NOISE / MAX(fabsf(alone[1] - share[1]), NOISE);
    glm_vec3_lerp(share, alone, MIN(part, MOST_OWN_PART), share);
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
            settle_share(tracer, receiver, (int)x, y, texel);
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
    sky_init(&tracer.skies[0], scene, false);
    if (scene->ground.radius > 0) {
        sky_init(&tracer.skies[1], scene, true);
    }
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
