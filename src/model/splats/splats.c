// From the splats that a reader has decoded to a primitive.
#include "base/threads.h"
#include "model/splats/readers.h"

enum { RANGE_SIZE = 16384 };

void rotation_from_smallest(const float smallest[3], unsigned largest, float rotation[4]) {
    float rest = 1;
    for (unsigned i = 0; i < 3; i++) {
        rotation[i + (i >= largest)] = smallest[i];
        rest -= smallest[i] * smallest[i];
    }
    rotation[largest] = sqrtf(MAX(rest, 0));
}

Splats *splats_allocate(Reader *reader, size_t count, size_t harmonic_count) {
    if (count > MAX_SPLATS) {
        reader_fail(reader, "%zu splats are more than the limit of %d", count, MAX_SPLATS);
    }
    Splats *splats = reader_allocate(reader, 1, sizeof *splats);
    if (splats) {
        splats->count = count;
        splats->harmonic_count = harmonic_count;
        splats->items = reader_allocate(reader, count, sizeof(Splat));
        splats->harmonics = reader_allocate(reader, count * harmonic_count, 3 * sizeof(uint16_t));
    }
    return reader->failed ? NULL : splats;
}

typedef struct {
    Splats *splats;
    void (*fill)(void *context, Splats *splats, size_t first, size_t end);
    void *context;
} Filling;

static void fill_range(void *context, size_t index) {
    const Filling *filling = context;
    filling->fill(filling->context, filling->splats, index * RANGE_SIZE,
                  MIN((index + 1) * RANGE_SIZE, filling->splats->count));
}

void splats_fill(Splats *splats,
                 void (*fill)(void *context, Splats *splats, size_t first, size_t end),
                 void *context) {
    parallel_for((splats->count + RANGE_SIZE - 1) / RANGE_SIZE, processor_count(), fill_range,
                 &(Filling){splats, fill, context});
}

// False for one that cannot be drawn.
static bool settle(Splat *splat) {
    double sizes = 0;
    double others = splat->opacity;
    double squared = 0;
    for (int i = 0; i < 3; i++) {
        sizes += fabsf(splat->scale[i]);
        others += (double)splat->centre[i] + splat->color[i];
    }
    for (int i = 0; i < 4; i++) {
        squared += (double)splat->rotation[i] * splat->rotation[i];
    }
    if (!isfinite(sizes + others + squared) || sizes == 0 || squared == 0) {
        *splat = (Splat){0};
        return false;
    }
    double factor = 1 / sqrt(squared);
    for (int i = 0; i < 4; i++) {
        splat->rotation[i] = (float)(splat->rotation[i] * factor);
    }
    splat->opacity = CLAMP(splat->opacity, 0, 1);
    return true;
}

static void settle_range(void *dropped, Splats *splats, size_t first, size_t end) {
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        count += !settle(&splats->items[i]);
    }
    *(_Atomic size_t *)dropped += count;
}

typedef ARRAY(const Splat *) SplatArray;

// An even sample of those that are not faint beside the most opaque.
static void sample_solid(const Splats *splats, SplatArray *sample) {
    enum { MOST_SAMPLED = 4000 };
    float most = 0;
    for (size_t i = 0; i < splats->count; i++) {
        most = MAX(most, splats->items[i].opacity);
    }
    float least = MAX(0.1F * most, 1e-30F);
    size_t solid = 0;
    for (size_t i = 0; i < splats->count; i++) {
        solid += splats->items[i].opacity >= least;
    }
    for (size_t i = 0, due = 0; i < splats->count; i++) {
        due += splats->items[i].opacity >= least ? MIN(solid, MOST_SAMPLED) : 0;
        if (due >= solid && solid > 0) {
            due -= solid;
            array_push(sample, &splats->items[i]);
        }
    }
}

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

// Along each axis, where the middle nine tenths of the sample lie.
static void find_core(const SplatArray *sample, float low[3], float high[3]) {
    float *values = memory_allocate(sample->count, sizeof *values);
    for (int axis = 0; axis < 3; axis++) {
        for (size_t i = 0; i < sample->count; i++) {
            values[i] = sample->items[i]->centre[axis];
        }
        qsort(values, sample->count, sizeof *values, compare_floats);
        low[axis] = values[sample->count / 20];
        high[axis] = values[sample->count - 1 - sample->count / 20];
    }
    free(values);
}

// Two sigma along an axis of the model.
static double reach_along(const Splat *splat, int axis) {
    Transform axes = splat_axes(splat);
    const Vector *of = axes.axes;
    Vector rows[] = {
        {of[0].x, of[1].x, of[2].x}, {of[0].y, of[1].y, of[2].y}, {of[0].z, of[1].z, of[2].z}};
    return 2 * vector_length(rows[axis]);
}

// Six points round each splat of the sample that is no stray. Returns their count.
static size_t outline_bulk(const SplatArray *sample, float *points) {
    enum { FEW = 100 }; // so each counts with its whole size
    float low[3];
    float high[3];
    find_core(sample, low, high);
    double size = vector_reach(vector_subtract(vector_from_floats(high), vector_from_floats(low)));
    double most_reach = sample->count < FEW || size == 0 ? INFINITY : size / 20;
    size_t count = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const Splat *splat = sample->items[i];
        bool is_stray = false;
        for (int axis = 0; axis < 3; axis++) {
            is_stray |= splat->centre[axis] < low[axis] - size / 2 ||
                        splat->centre[axis] > high[axis] + size / 2;
        }
        for (int side = 0; !is_stray && side < 6; side++, count++) {
            double reach = fmin(reach_along(splat, side / 2), most_reach);
            double moved = splat->centre[side / 2] + (side % 2 ? reach : -reach);
            memcpy(points + 3 * count, splat->centre, sizeof splat->centre);
            points[3 * count + (size_t)side / 2] = (float)CLAMP(moved, -3e38, 3e38);
        }
    }
    return count;
}

Primitive splats_make_primitive(Reader *reader, Splats *splats) {
    _Atomic size_t dropped = 0;
    splats_fill(splats, settle_range, (void *)&dropped);
    if (dropped > 0) {
        reader_warn(reader,
                    "%zu of its %zu splats %s a NaN, an infinity, or a size or rotation of zero, "
                    "and %s left out",
                    (size_t)dropped, splats->count, dropped == 1 ? "has" : "have",
                    dropped == 1 ? "is" : "are");
    }
    SplatArray sample = {0};
    sample_solid(splats, &sample);
    float *points = reader_allocate(reader, 6 * sample.count + 1, 3 * sizeof *points);
    splats->framed_count =
        points && sample.count > 0 ? outline_bulk(&sample, points) : points != NULL;
    array_finish(&sample);
    return (Primitive){OF_SPLATS, (uint32_t)splats->count, .positions = {points, NULL},
                       .splats = splats};
}

void splats_add_alone(Reader *reader, Splats *splats, bool is_y_down) {
    if (splats && !reader->failed) {
        Primitive primitive = splats_make_primitive(reader, splats);
        reader->model->is_y_down = is_y_down;
        reader_add_material(reader, NULL);
        reader_add_primitive(reader, &primitive, NO_INDEX);
    }
}
