// Goes through the splats from the front, and keeps the share of light that still passes at each
// pixel. That costs a fraction of what the driver would spend on the hidden ones.
#include "scene/splats/hidden.h"

#include "base/key_sort.h"
#include "base/threads.h"
#include "base/wide_vectors.h"
#include "scene/shape.h"

// man/blendrender-scene.5 states the first.
enum { FEWEST_SPLATS = 50000, LANES = 8, MOST_BANDS = 32, FEWEST_ROWS = 32 };
// Past this many pixels the rest is left to the limit on fragments, and to --timeout.
static const double MOST_WORK = 8e9;

typedef float Floats __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float))));
typedef int32_t Ints __attribute__((vector_size(LANES * sizeof(int32_t))));
typedef uint32_t Bits __attribute__((vector_size(LANES * sizeof(uint32_t))));

typedef struct {
    Footprint *print;
    float strength; // the factor on its alpha; 0 if it hides nothing
    uint16_t first_row, end_row;
} Entry;

typedef struct {
    const View *view;
    float least; // light that can still change the image
    ARRAY(Entry) entries;
    int band_height;
} Sweep;

typedef struct {
    const Sweep *sweep;
    int first_row, end_row;
    size_t stride;
    float *passing; // 0 beyond the right edge
} Band;

// Returns the slices that light reaches.
ALWAYS_INLINE uint32_t cover(const Band *band, const Entry *entry) {
    static const Floats CENTRES = {0.5F, 1.5F, 2.5F, 3.5F, 4.5F, 5.5F, 6.5F, 7.5F};
    const Footprint *print = entry->print;
    // Here u and v count slices.
    float to_slices = FOOTPRINT_SLICES / 2.0F / print->radius;
    float per_x[] = {to_slices * print->major[0] / print->sigmas[0],
                     -to_slices * print->major[1] / print->sigmas[1]};
    float per_y[] = {to_slices * print->major[1] / print->sigmas[0],
                     to_slices * print->major[0] / print->sigmas[1]};
    // Each row's chord lies within `half` of a slanting line.
    float inverse = 1 / (per_x[0] * per_x[0] + per_x[1] * per_x[1]);
    float slant = -(per_x[0] * per_y[0] + per_x[1] * per_y[1]) * inverse;
    float half = FOOTPRINT_SLICES / 2.0F * sqrtf(inverse);
    float fall = 0.5F / 32 / (to_slices * to_slices);
    float opacity = MIN(print->color[3], 0.99F) * entry->strength;
    float width = (float)band->sweep->view->width;
    float least = band->sweep->least;
    Bits reached = {0};
    for (int row = MAX(entry->first_row, band->first_row); row < MIN(entry->end_row, band->end_row);
         row++) {
        float y = (float)row + 0.5F - print->y;
        float middle = print->x + slant * y;
        int end = (int)CLAMP(middle + half + 0.5F, 0, width);
        float *passing = band->passing + (size_t)(row - band->first_row) * band->stride;
        for (int column = (int)CLAMP(middle - half + 0.5F, 0, width); column < end;
             column += LANES) {
            Floats *light = (Floats *)(passing + column);
            Floats x = CENTRES + ((float)column - print->x);
            Floats u = x * per_x[0] + y * per_y[0];
            Floats v = x * per_x[1] + y * per_y[1];
            Floats squared = u * u + v * v;
            Ints is_lit =
                (squared < FOOTPRINT_SLICES * FOOTPRINT_SLICES / 4.0F) & (*light >= least);
            Bits first = (Bits) __builtin_convertvector(
                (Floats)((Ints)u & is_lit) + FOOTPRINT_SLICES / 2.0F, Ints);
            Bits second = (Bits) __builtin_convertvector(
                (Floats)((Ints)v & is_lit) + FOOTPRINT_SLICES / 2.0F, Ints);
            reached |= (Bits)is_lit & (1U << first | 1U << FOOTPRINT_SLICES << second);
            // (1 - t / 32)^32, which is never more than exp(-t).
            Floats gaussian = 1 - (Floats)((Ints)squared & is_lit) * fall;
            for (int i = 0; i < 5; i++) {
                gaussian *= gaussian;
            }
            *light *= 1 - (Floats)((Ints)(gaussian * opacity) & is_lit);
        }
    }
    uint32_t slices = 0;
    for (int lane = 0; lane < LANES; lane++) {
        slices |= reached[lane];
    }
    return slices;
}

ALWAYS_INLINE void cover_all_body(const Band *band) {
    enum { AHEAD = 16 };
    const Entry *entries = band->sweep->entries.items;
    size_t count = band->sweep->entries.count;
    for (size_t i = 0; i < count; i++) {
        const Entry *later = &entries[MIN(i + AHEAD, count - 1)];
        if (later->first_row < band->end_row && later->end_row > band->first_row) {
            __builtin_prefetch(later->print);
            __builtin_prefetch(&later->print->slices);
        }
        if (entries[i].first_row < band->end_row && entries[i].end_row > band->first_row) {
            uint32_t slices = cover(band, &entries[i]);
            if (slices) {
                __atomic_fetch_or(&entries[i].print->slices, slices, __ATOMIC_RELAXED);
            }
        }
    }
}

WITH_WIDE_VECTORS(cover_all, cover_all_body, (const Band *band), (band))

static void sweep_band(void *context, size_t index) {
    const Sweep *sweep = context;
    int first_row = (int)index * sweep->band_height;
    Band band = {sweep, first_row, MIN(first_row + sweep->band_height, sweep->view->height),
                 (size_t)sweep->view->width + LANES, NULL};
    size_t size = band.stride * (size_t)(band.end_row - first_row);
    band.passing = memory_allocate(size, sizeof(float));
    for (float *row = band.passing; row < band.passing + size; row += band.stride) {
        for (size_t column = 0; column < band.stride; column++) {
            row[column] = column < (size_t)sweep->view->width ? 1.0F : 0.0F;
        }
    }
    cover_all(&band);
    free(band.passing);
}

static bool hides_by_alpha(const Material *material) {
    const Blend *blend = &material->blend;
    return blend_is_source_over(blend) && blend->alpha.equation == EQUATION_FUNC_ADD &&
           blend->alpha.destination == FACTOR_ONE_MINUS_SRC_ALPHA &&
           material->method == METHOD_BLEND && material->discard == 0 &&
           !material->limits.scissored && material->limits.masked_channels == 0 &&
           !material_has(material, SLOT_MASK);
}

// Any other blend could bring back what is hidden, and a depth test could take away what hides it.
static bool may_trim(const Scene *scene) {
    SortMode sort = scene->settings.sort;
    bool may = sort == SORT_EXACT || sort == SORT_DEPTH || sort == SORT_DISTANCE;
    for (size_t i = 0; may && i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        const Material *material = shape_material(scene, shape);
        may = (material->opaque || blend_is_source_over(&material->blend) ||
               material->tints_through) &&
              (sort == SORT_EXACT ||
               (shape_is_splats(scene, shape) ? !material->depth_write : shape->screen));
    }
    return may;
}

static Entry entry_of(const View *view, Footprint *print, float strength) {
    float reach = footprint_reach(print, 1);
    return (Entry){print, strength,
                   (uint16_t)CLAMP(print->y - reach + 0.5F, 0, (float)view->height),
                   (uint16_t)CLAMP(print->y + reach + 0.5F, 0, (float)view->height)};
}

static double area_of(const View *view, const Footprint *print) {
    return MIN(4 * print->radius * print->radius * print->sigmas[0] * print->sigmas[1],
               (double)view->width * view->height);
}

// Nearest first. Of two that are equally near, the later in the file is drawn over the other.
// With too much work there are none.
static void list_entries(Scene *scene, Sweep *sweep) {
    double work = 0;
    ARRAY(Entry) unsorted = {0};
    ARRAY(Keyed) keys = {0};
    array_reserve(&unsorted, scene->splat_count);
    array_reserve(&keys, scene->splat_count);
    for (size_t i = 0; i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        const Mesh *mesh = shape_mesh(scene, shape);
        float strength =
            hides_by_alpha(shape_material(scene, shape)) ? CLAMP(shape->color[3], 0, 1) : 0;
        for (size_t j = 0; mesh && j < mesh->footprint_count; j++) {
            Footprint *print = &mesh->footprints[j];
            if (print->slices) {
                array_push(&keys, (Keyed){.key = -print->key});
                work += area_of(sweep->view, print);
                array_push(&unsorted, entry_of(sweep->view, print, strength));
            }
        }
    }
    size_t count = work <= MOST_WORK ? keys.count : 0;
    for (size_t i = 0; i < count; i++) {
        keys.items[i].index = (uint32_t)i;
        unsorted.items[i].print->slices = 0;
    }
    key_sort(keys.items, count);
    array_resize(&sweep->entries, count);
    for (size_t i = 0; i < count; i++) {
        sweep->entries.items[i] = unsorted.items[keys.items[count - 1 - i].index];
    }
    array_finish(&keys);
    array_finish(&unsorted);
}

void scene_trim_hidden_splats(Scene *scene) {
    if (scene->splat_count < FEWEST_SPLATS || !may_trim(scene)) {
        return;
    }
    // Under half a step of the image, which in linear light is far finer near black.
    Sweep sweep = {.view = &scene->view,
                   .least = (scene->depth == DEPTH_8 ? 1 : 1 / 256.0F) /
                            (scene->settings.linear ? 8192.0F : 512.0F)};
    list_entries(scene, &sweep);
    int height = scene->view.height;
    sweep.band_height = MAX((height + MOST_BANDS - 1) / MOST_BANDS, FEWEST_ROWS);
    parallel_for((size_t)((height + sweep.band_height - 1) / sweep.band_height), processor_count(),
                 sweep_band, &sweep);
    array_finish(&sweep.entries);
}
