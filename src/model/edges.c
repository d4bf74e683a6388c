#include "model/edges.h"

#include <string.h>

// The triangles of all instances, over vertices of which no two are in one place.
typedef struct {
    Vector centre;
    double cells_per_unit;
    ARRAY(float) positions; // from the centre
    ARRAY(uint64_t) cells;  // for each vertex
    uint32_t *slots;        // open addressing; a vertex's number plus 1, or 0
    int slot_bits;
    IndexArray corners, polygons; // three and one for each triangle
} Surface;

// Vertices are in one place if they share a cell of a grid this fine over the model's box.
enum { CELL_BITS = 20 };

static uint32_t *slot_of(const Surface *surface, uint64_t cell) {
    size_t slot = cell * 0x9E3779B97F4A7C15U >> (64 - surface->slot_bits);
    while (surface->slots[slot] != 0 && surface->cells.items[surface->slots[slot] - 1] != cell) {
        slot = (slot + 1) & (((size_t)1 << surface->slot_bits) - 1);
    }
    return &surface->slots[slot];
}

static void make_slots(Surface *surface, int bits) {
    free(surface->slots);
    surface->slot_bits = bits;
    surface->slots = memory_zeroed((size_t)1 << bits, sizeof *surface->slots);
    for (uint32_t i = 0; i < surface->cells.count; i++) {
        *slot_of(surface, surface->cells.items[i]) = i + 1;
    }
}

static uint32_t vertex_at(Surface *surface, Vector point) {
    // The fraction keeps round coordinates, which many vertices have, off the cells' borders.
    static const double MIDDLE = (1 << CELL_BITS) + 0.382;
    point = vector_subtract(point, surface->centre);
    double along[] = {point.x, point.y, point.z};
    uint64_t cell = 0;
    for (int i = 0; i < 3; i++) {
        double place = along[i] * surface->cells_per_unit + MIDDLE;
        cell = cell << (CELL_BITS + 1) | (uint64_t)(place > 0 && place < 2 * MIDDLE ? place : 0);
    }
    if (2 * surface->cells.count >> surface->slot_bits > 0) {
        make_slots(surface, surface->slot_bits + 2);
    }
    uint32_t *slot = slot_of(surface, cell);
    if (*slot == 0) {
        array_push(&surface->cells, cell);
        vector_to_floats(point, array_extend(&surface->positions, 3));
        *slot = (uint32_t)surface->cells.count;
    }
    return *slot - 1;
}

static void add_instance(Surface *surface, const Primitive *primitive, const Transform *transform) {
    uint32_t polygon = 0;
    for (uint32_t i = 0; i < primitive->triangle_count; i++) {
        uint32_t corners[3];
        for (size_t j = 0; j < 3; j++) {
            corners[j] = vertex_at(
                surface, transform_point(transform, primitive_point(primitive, 3 * (size_t)i + j)));
        }
        if (!primitive->continues_polygon || !primitive->continues_polygon[i]) {
            polygon = (uint32_t)surface->polygons.count;
        }
        if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0]) {
            memcpy(array_extend(&surface->corners, 3), corners, sizeof corners);
            array_push(&surface->polygons, polygon);
        }
    }
}

static Surface weld(const Model *model, const Bounds *bounds) {
    double size = vector_reach(vector_subtract(bounds->high, bounds->low));
    Surface surface = {.centre = bounds_centre(bounds),
                       .cells_per_unit = size > 1e-200 ? (1 << CELL_BITS) / size : 0};
    array_reserve(&surface.corners, 3 * model->triangle_count);
    array_reserve(&surface.polygons, model->triangle_count);
    make_slots(&surface, (int)log2(4.0 * (double)model->triangle_count + 4));
    for (size_t i = 0; i < model->instances.count; i++) {
        const Instance *instance = &model->instances.items[i];
        const Primitive *primitive = &model->primitives.items[instance->primitive];
        if (primitive->kind == OF_TRIANGLES) {
            add_instance(&surface, primitive, &instance->transform);
        }
    }
    free(surface.slots);
    array_finish(&surface.cells);
    return surface;
}

// The side of a triangle that runs from one of its corners to the next.
typedef struct {
    uint32_t higher_vertex, corner;
} Side;

static uint32_t vertex_after(const Surface *surface, uint32_t corner, uint32_t steps) {
    return surface->corners.items[corner - corner % 3 + (corner + steps) % 3];
}

// By their lower vertex. `ends` gets the end of each vertex's sides.
static Side *group_sides(const Surface *surface, uint32_t *ends, size_t vertex_count) {
    uint32_t count = (uint32_t)surface->corners.count;
    for (uint32_t i = 0; i < count; i++) {
        ends[MIN(surface->corners.items[i], vertex_after(surface, i, 1))]++;
    }
    for (uint32_t i = 0, start = 0; i < vertex_count; i++) {
        uint32_t own = ends[i];
        ends[i] = start;
        start += own;
    }
    Side *sides = memory_allocate(count, sizeof *sides);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t from = surface->corners.items[i];
        uint32_t to = vertex_after(surface, i, 1);
        sides[ends[MIN(from, to)]++] = (Side){MAX(from, to), i};
    }
    return sides;
}

static int compare_sides(const void *first, const void *second) {
    const Side *a = first;
    const Side *b = second;
    return a->higher_vertex != b->higher_vertex ? (a->higher_vertex > b->higher_vertex ? 1 : -1)
                                                : (a->corner > b->corner) - (a->corner < b->corner);
}

static void sort_sides(Side *sides, size_t count) {
    enum { FEW = 16 };
    if (count > FEW) {
        qsort(sides, count, sizeof *sides, compare_sides);
    }
    for (size_t i = 1; i < count; i++) {
        Side side = sides[i];
        size_t place = i;
        for (; place > 0 && sides[place - 1].higher_vertex > side.higher_vertex; place--) {
            sides[place] = sides[place - 1];
        }
        sides[place] = side;
    }
}

static const float *position_of(const Surface *surface, uint32_t corner, uint32_t steps) {
    return surface->positions.items + 3 * (size_t)vertex_after(surface, corner, steps);
}

// The shortest way from a side's line to its triangle's third corner.
static Vector wing_of(const Surface *surface, uint32_t corner) {
    Vector start = vector_from_floats(position_of(surface, corner, 0));
    Vector along = vector_subtract(vector_from_floats(position_of(surface, corner, 1)), start);
    Vector out = vector_subtract(vector_from_floats(position_of(surface, corner, 2)), start);
    double share = vector_dot(out, along) / vector_dot(along, along);
    return vector_subtract(out, vector_scale(along, isfinite(share) ? share : 0));
}

// `sides` are all that lie on one edge. Faces that go on flat have opposite wings, however they are
// wound. One that lies on another is no new face, and a sliver with no area has no angle.
static bool is_drawn(const Surface *surface, const Side *sides, size_t count, double degrees,
                     double least_cosine) {
    const uint32_t *polygons = surface->polygons.items;
    bool is_diagonal = count % 2 == 0;
    for (size_t i = 1; i < count; i += 2) {
        is_diagonal &= polygons[sides[i].corner / 3] == polygons[sides[i - 1].corner / 3];
    }
    if (is_diagonal || degrees == 0 || count == 1) {
        return !is_diagonal;
    }
    Vector first = wing_of(surface, sides[0].corner);
    bool goes_on = false;
    for (size_t i = 1; i < count; i++) {
        Vector other = wing_of(surface, sides[i].corner);
        double product = vector_dot(first, other);
        double least = least_cosine * sqrt(vector_dot(first, first) * vector_dot(other, other));
        if (-product >= least) {
            goes_on = true;
        } else if (product < least) {
            return true;
        }
    }
    return !goes_on;
}

typedef struct {
    const Model *model;
    double degrees;
    ARRAY(float) ends, wings;
} Search;

static void add_segment(Search *search, const Surface *surface, const Side *sides, size_t count) {
    for (uint32_t i = 0; i < 2; i++) {
        memcpy(array_extend(&search->ends, 3), position_of(surface, sides[0].corner, i),
               3 * sizeof(float));
        vector_to_floats(wing_of(surface, sides[i * (count - 1)].corner),
                         array_extend(&search->wings, 3));
    }
}

// It stops past the limit of a scene, which then refuses the model.
static void find_segments(Search *search, const Surface *surface) {
    size_t vertex_count = surface->positions.count / 3;
    uint32_t *ends = memory_zeroed(vertex_count, sizeof *ends);
    Side *sides = group_sides(surface, ends, vertex_count);
    // Faces that meet at just the angle, as those of a regular prism do, all get no line.
    double least_cosine = cos(fmin(search->degrees + 0.01, 180) * M_PI / 180) - 1e-12;
    size_t first = 0;
    for (size_t i = 0; i < vertex_count && search->ends.count / 3 <= MAX_TRIANGLES; i++) {
        sort_sides(sides + first, ends[i] - first);
        for (size_t next = first; first < ends[i]; first = next) {
            while (next < ends[i] && sides[next].higher_vertex == sides[first].higher_vertex) {
                next++;
            }
            if (is_drawn(surface, sides + first, next - first, search->degrees, least_cosine)) {
                add_segment(search, surface, sides + first, next - first);
            }
        }
    }
    free(sides);
    free(ends);
}

static void *make_outline(void *context, size_t *size) {
    Search *search = context;
    const Model *model = search->model;
    Bounds bounds = BOUNDS_EMPTY; // a pose has those of its model at rest
    for (size_t i = 0; i < model->instances.count; i++) {
        const Instance *instance = &model->instances.items[i];
        primitive_add_to_bounds(&model->primitives.items[instance->primitive], &instance->transform,
                                &bounds);
    }
    Surface surface = weld(model, &bounds);
    find_segments(search, &surface);
    array_finish(&surface.polygons);
    array_finish(&surface.corners);
    array_finish(&surface.positions);

    Model *outline = memory_zeroed(1, sizeof *outline);
    Primitive lines = {OF_LINES, (uint32_t)(search->ends.count / 3),
                       .positions = {search->ends.items, NULL}, .wings = search->wings.items};
    Instance instance = {TRANSFORM_IDENTITY, 0, NO_INDEX};
    instance.transform.origin = surface.centre;
    primitive_measure(&lines);
    array_push(&outline->primitives, lines);
    array_push(&outline->instances, instance);
    array_push(&outline->materials, model_material_plain());
    array_push(&outline->blocks, search->ends.items);
    array_push(&outline->blocks, search->wings.items);
    outline->materials.items[0].name = string_copy("edges");
    outline->triangle_count = lines.triangle_count;
    *size = 2 * search->ends.count * sizeof(float);
    return outline;
}

const Model *edges_acquire(Cache *models, const Model *model, double time, double degrees) {
    Buffer key = {0};
    buffer_printf(&key, "edges %llu %a %a", (unsigned long long)model->serial,
                  model->is_pose ? time : NAN, degrees);
    const Model *outline =
        cache_acquire(models, &key, make_outline, &(Search){.model = model, .degrees = degrees});
    buffer_finish(&key);
    return outline;
}
