#include "shadow/receivers.h"

#include <cglm/vec3.h>

#include "shadow/transparency.h"

// man/blendrender-scene.5 states the first.
enum { MOST_LAYERS = 64, MOST_SAMPLES = 4, MOST_HITS = 4 * MOST_LAYERS };

// A line of sight in the casters' space. Its direction is one unit of depth long.
typedef struct {
    Vector origin, direction;
} Sight;

typedef struct {
    ReceiverRow *row;
    const Scene *scene;
    const Casters *casters;
    // Of the pixel.
    PixelStart start;
    Sight centre;
    const float *seen[MOST_SAMPLES * MOST_LAYERS]; // the corners of each of its faces
    size_t seen_count;
    Vector on_ground; // the sum over the samples that see it
    int ground_count;
} Search;

static Sight sight_through(const Search *search, double x, double y) {
    const View *view = &search->scene->view;
    Vector aside = {(x - view->width / 2.0) / view->focal, (y - view->height / 2.0) / view->focal,
                    0};
    Vector offset = view_offset(view, aside);
    return view->perspective
               ? (Sight){casters_place(search->casters, view->eye), vector_add(view->ahead, offset)}
               : (Sight){casters_place(search->casters, vector_add(view->eye, offset)),
                         view->ahead};
}

static double depth_of_plane(Sight sight, Vector point, Vector normal) {
    return vector_dot(vector_subtract(point, sight.origin), normal) /
           vector_dot(sight.direction, normal);
}

// `receiver` lacks its size.
static void add_face(Search *search, Receiver *receiver, Vector point, Vector facing) {
    const View *view = &search->scene->view;
    ReceiverRow *row = search->row;
    double depth = vector_dot(vector_subtract(point, search->centre.origin), view->forward);
    double at_centre = depth_of_plane(search->centre, point, facing);
    receiver->pixel_size =
        (float)((view->perspective ? depth : 1 / search->casters->radius) / view->focal);
    uint32_t number = search->start.receiver;
    while (number < row->receivers.count &&
           !receivers_are_alike(&row->receivers.items[number], receiver, 1)) {
        number++;
    }
    if (number == row->receivers.count) {
        array_push(&row->receivers, *receiver);
    }
    at_centre = (isfinite(at_centre) ? at_centre : depth) * search->casters->radius;
    array_push(&row->faces, (SeenFace){(float)CLAMP(at_centre, -1e30, 1e30), number});
}

// As the shader has it, but for any normal map.
static Vector shading_normal(const Mesh *mesh, uint32_t triangle, const float shares[3],
                             Vector facing) {
    if (!mesh || !mesh->primitive->normals.values) {
        return facing;
    }
    Transform turn = transform_for_normals(&mesh->transform);
    Vector sum = {0};
    for (int i = 0; i < 3; i++) {
        const float *given =
            attribute_at(&mesh->primitive->normals, mesh_corner(mesh, triangle, i), 3);
        sum = given ? vector_add(sum, vector_scale(vector_from_floats(given), shares[i])) : sum;
    }
    Vector normal = vector_unit(transform_direction(&turn, sum));
    double cosine = vector_dot(normal, facing);
    return fabs(cosine) > 0.1 ? vector_scale(normal, cosine < 0 ? -1 : 1) : facing;
}

// The rounding of floats grows with the coordinates that count along the normal.
static double clearance(const float *corners, Vector facing) {
    float reach[3];
    for (size_t i = 0; i < 3; i++) {
        reach[i] = MAX(MAX(fabsf(corners[i]), fabsf(corners[i + 3])), fabsf(corners[i + 6]));
    }
    return 3e-7 + 1e-5 * vector_dot(vector_from_floats(reach),
                                    (Vector){fabs(facing.x), fabs(facing.y), fabs(facing.z)});
}

static const Shape *shape_of(const Search *search, const CasterSet *set, const Hit *hit) {
    return &search->scene->shapes.items[set->casters.items[hit->triangle].shape];
}

static void add_hit(Search *search, const CasterSet *set, const Hit *hit, Vector direction) {
    const Shape *shape = shape_of(search, set, hit);
    const float *corners = caster_corners(set, hit->triangle);
    bool is_new = shape_material(search->scene, shape)->is_shadowed &&
                  search->seen_count < COUNT_OF(search->seen);
    for (size_t i = 0; is_new && i < search->seen_count; i++) {
        is_new = search->seen[i] != corners;
    }
    Vector facing = is_new ? vector_unit(caster_normal(set, hit->triangle)) : (Vector){0};
    if (!is_new || !isfinite(facing.x + facing.y + facing.z)) {
        return;
    }
    search->seen[search->seen_count++] = corners;
    facing = vector_scale(facing, vector_dot(facing, direction) > 0 ? -1 : 1);
    float shares[] = {1 - hit->u - hit->v, hit->u, hit->v};
    Vector point = {0};
    for (size_t i = 0; i < 3; i++) {
        point = vector_add(point, vector_scale(vector_from_floats(corners + 3 * i), shares[i]));
    }
    const Mesh *mesh = shape_mesh(search->scene, shape);
    Receiver receiver = {.lamp_count = mesh ? (uint32_t)mesh->from.model->lamps.count : 0};
    receiver.first_lamp = mesh && receiver.lamp_count > 0 ? mesh->first_lamp : 0;
    vector_to_floats(vector_add(point, vector_scale(facing, clearance(corners, facing))),
                     receiver.position);
    vector_to_floats(facing, receiver.facing);
    vector_to_floats(shading_normal(mesh, set->casters.items[hit->triangle].piece, shares, facing),
                     receiver.normal);
    add_face(search, &receiver, point, facing);
}

// The next that is not culled, which the ray's start then lies past.
static bool find_drawn(const CasterSet *set, Ray *ray, Hit *hit) {
    for (int i = 0;
         i < MOST_HITS && ray_meets_box(ray, set) && ray_find_nearest(set->target, ray, hit); i++) {
        ray_pass(ray, hit);
        if (!caster_is_open(set, hit->triangle,
                            vector_scale(vector_from_floats(ray->direction), -1))) {
            return true;
        }
    }
    return false;
}

// Returns whether anything behind them shows.
static bool add_layers(Search *search, Ray ray, Vector direction) {
    static const float FAINT = 2e-3F;
    const CasterSet *set = &search->casters->others;
    float showing[] = {1, 1, 1};
    Hit hit;
    for (int i = 0, kept = 0; i < MOST_HITS && kept < MOST_LAYERS && find_drawn(set, &ray, &hit);
         i++) {
        const Material *material = shape_material(search->scene, shape_of(search, set, &hit));
        float passed[] = {1, 1, 1};
        ray_attenuate(search->casters, search->scene, &hit, passed);
        // Where nothing is blocked, only glass and other blends still show.
        if (glm_vec3_min(passed) < 1 || material->shading.transmission > 0 ||
            (material->blend.enabled && !blend_is_source_over(&material->blend))) {
            add_hit(search, set, &hit, direction);
            kept++;
        }
        const Limits *limits = &material->limits;
        // With these, the picture may show what a ray would not reach.
        if (material->shader == 0 && !limits->scissored && limits->masked_channels == 0 &&
            !material_has(material, SLOT_MASK)) {
            glm_vec3_mul(showing, passed, showing);
        }
        if (glm_vec3_max(showing) < FAINT) {
            return false;
        }
    }
    return true;
}

static void look(Search *search, Sight sight) {
    const Scene *scene = search->scene;
    const Casters *casters = search->casters;
    double near = scene->view.near / casters->radius;
    double far = scene->view.far / casters->radius;
    // The ray starts near the casters, where floats are exact enough.
    double skipped = MAX(near, -vector_dot(sight.origin, scene->view.forward) - 1.01);
    Vector origin = vector_add(sight.origin, vector_scale(sight.direction, skipped));
    Ray ray = {.end = far > skipped ? (float)MIN(far - skipped, 3) : 0};
    double hidden_from = far;
    if (ray.end > 0 && vector_length(origin) < 1e6 && vector_length(sight.direction) < 1e6) {
        vector_to_floats(origin, ray.origin);
        vector_to_floats(sight.direction, ray.direction);
        Ray to_solid = ray;
        Hit hit;
        bool meets_solid = find_drawn(&casters->solid, &to_solid, &hit);
        ray.end = meets_solid ? hit.distance : ray.end;
        bool shows = add_layers(search, ray, sight.direction);
        if (meets_solid && shows) {
            add_hit(search, &casters->solid, &hit, sight.direction);
        }
        hidden_from = meets_solid ? skipped + hit.distance : far;
    }
    Vector ground = casters_place(casters, scene->ground.centre);
    double to_ground = depth_of_plane(sight, ground, (Vector){0, 1, 0});
    Vector point = vector_add(sight.origin, vector_scale(sight.direction, to_ground));
    if (sight.direction.y < 0 && to_ground > near && to_ground < hidden_from &&
        vector_length(point) < 1e6 &&
        vector_length(vector_subtract(point, ground)) < scene->ground.radius / casters->radius) {
        search->on_ground = vector_add(search->on_ground, point);
        search->ground_count++;
    }
}

static void add_ground(Search *search) {
    Vector point = vector_scale(search->on_ground, 1.0 / search->ground_count);
    Receiver receiver = {.normal = {0, 1, 0},
                         .facing = {0, 1, 0},
                         .lamp_count = (uint32_t)MIN(search->scene->lamps.count, MAX_LAMPS),
                         .is_ground = true};
    vector_to_floats(point, receiver.position);
    add_face(search, &receiver, point, (Vector){0, 1, 0});
}

void receiver_row_find(ReceiverRow *row, const Scene *scene, const Casters *casters,
                       const SamplePattern *samples, int y) {
    const View *view = &scene->view;
    Search search = {row, scene, .casters = casters};
    row->starts = memory_zeroed((size_t)view->width + 1, sizeof *row->starts);
    for (int x = 0; x < view->width; x++) {
        search.start = row->starts[x];
        search.centre = sight_through(&search, x + 0.5, y + 0.5);
        search.on_ground = (Vector){0};
        search.seen_count = 0;
        search.ground_count = 0;
        for (int i = 0; i < MIN(samples->count, MOST_SAMPLES); i++) {
            Point at = samples->positions[i];
            look(&search, sight_through(&search, x + (double)at.x / SUBPIXELS,
                                        y + (double)at.y / SUBPIXELS));
        }
        if (search.ground_count > 0) {
            add_ground(&search);
        }
        row->starts[x + 1] =
            (PixelStart){(uint32_t)row->receivers.count, (uint32_t)row->faces.count};
    }
}

void receiver_row_finish(ReceiverRow *row) {
    array_finish(&row->faces);
    array_finish(&row->receivers);
    free(row->starts);
    row->starts = NULL;
}
