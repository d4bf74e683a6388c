#include "shadow/casters.h"

static bool casts(const Scene *scene, const Shape *shape) {
    const Mesh *mesh = shape_mesh(scene, shape);
    return !shape->screen && !shape->is_ground && (!mesh || mesh->primitive->kind == OF_TRIANGLES);
}

// The pixel camera's view is mirrored, and so are the fronts of its shapes.
static int8_t open_way(const Scene *scene, const Shape *shape) {
    Cull cull = shape_material(scene, shape)->cull;
    bool is_mirrored = scene->settings.camera.kind == CAMERA_PIXELS;
    return (int8_t)(cull == CULL_NONE ? 0 : (cull == CULL_BACK) != is_mirrored ? -1 : 1);
}

static void add_shape(Casters *casters, const Scene *scene, uint32_t number) {
    const Shape *shape = &scene->shapes.items[number];
    CasterSet *set = shape_material(scene, shape)->hides ? &casters->solid : &casters->others;
    for (uint32_t facet = 0; facet < shape_facet_count(scene, shape); facet++) {
        Vector points[4];
        uint32_t halves = (uint32_t)facet_points(scene, shape, facet, points) - 2;
        for (uint32_t half = 0; half < halves; half++) {
            array_push(&set->casters, (Caster){number, halves * facet + half});
            array_push(&set->open_ways, open_way(scene, shape));
            for (int i = 0; i < 3; i++) {
                vector_to_floats(casters_place(casters, points[mark_corner(half, i)]),
                                 array_extend(&set->corners, 3));
            }
        }
    }
}

static bool prepare(CasterSet *set, Buffer *why) {
    static const Vector SLACK = {1e-4, 1e-4, 1e-4};
    Bounds box = BOUNDS_EMPTY;
    for (size_t i = 0; i < set->corners.count; i += 3) {
        bounds_add(&box, vector_from_floats(set->corners.items + i));
    }
    vector_to_floats(vector_subtract(box.low, SLACK), set->low);
    vector_to_floats(vector_add(box.high, SLACK), set->high);
    array_push(&set->corners, 0);
    set->target =
        ray_target_create(set->corners.items, set->open_ways.items, set->casters.count, why);
    return set->target != NULL;
}

static void destroy(void *item) {
    Casters *casters = item;
    for (int i = 0; i < 2; i++) {
        CasterSet *set = i == 0 ? &casters->solid : &casters->others;
        ray_target_destroy(set->target);
        array_finish(&set->open_ways);
        array_finish(&set->corners);
        array_finish(&set->casters);
    }
    free(casters);
}

typedef struct {
    const Scene *scene;
    Stats *stats;
    Buffer *why;
} Request;

static void *build(void *context, size_t *size) {
    enum { BYTES_OF_A_TRIANGLE = 150 }; // with Embree's own
    const Request *request = context;
    const Scene *scene = request->scene;
    Casters *casters = memory_zeroed(1, sizeof *casters);
    Bounds bounds = BOUNDS_EMPTY;
    for (size_t i = 0; i < scene->shapes.count; i++) {
        if (casts(scene, &scene->shapes.items[i])) {
            shape_add_to_bounds(scene, &scene->shapes.items[i], &bounds);
        }
    }
    double radius = vector_length(vector_subtract(bounds.high, bounds.low)) / 2;
    bool is_sound = isfinite(radius) && radius > 1e-200;
    casters->centre = is_sound ? bounds_centre(&bounds) : (Vector){0};
    casters->radius = is_sound ? radius : 1;
    for (uint32_t i = 0; is_sound && i < scene->shapes.count; i++) {
        if (casts(scene, &scene->shapes.items[i])) {
            add_shape(casters, scene, i);
        }
    }
    if (!prepare(&casters->solid, request->why) || !prepare(&casters->others, request->why)) {
        destroy(casters);
        return NULL;
    }
    *size = BYTES_OF_A_TRIANGLE * (casters->solid.casters.count + casters->others.casters.count);
    request->stats->ray_structures++;
    return casters;
}

Cache *caster_cache_create(void) {
    return cache_create(
        &(CacheRules){.size = 64 * MIB, .count = 2, .keep_latest = true, .destroy = destroy});
}

static void append_shape(Buffer *key, const Scene *scene, const Shape *shape) {
    const Mesh *mesh = shape_mesh(scene, shape);
    uint8_t traits[] = {shape->kind, casts(scene, shape), shape_material(scene, shape)->hides,
                        mesh && mesh->mirrored, (uint8_t)open_way(scene, shape)};
    buffer_append(key, traits, sizeof traits);
    if (mesh && casts(scene, shape)) {
        const Model *model = mesh->from.pose ? mesh->from.pose : mesh->from.model;
        double which[] = {(double)model->serial, mesh->from.pose ? mesh->from.time : 0,
                          (double)(mesh->primitive - model->primitives.items)};
        buffer_append(key, which, sizeof which);
        buffer_append(key, &mesh->transform, sizeof mesh->transform);
    } else if (casts(scene, shape)) {
        buffer_append(key, &scene->points.items[shape->geometry],
                      (shape->kind == SHAPE_CUBE ? CUBE_POINTS : 4) * sizeof(Vector));
    }
}

const Casters *casters_acquire(Cache *cache, const Scene *scene, Stats *stats, Buffer *why) {
    Buffer key = {0};
    for (size_t i = 0; i < scene->shapes.count; i++) {
        append_shape(&key, scene, &scene->shapes.items[i]);
    }
    const Casters *casters = cache_acquire(cache, &key, build, &(Request){scene, stats, why});
    buffer_finish(&key);
    return casters;
}
