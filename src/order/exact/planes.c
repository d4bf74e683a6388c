// Splits quads into flat parts and groups the coplanar ones.
#include "order/exact/arrangement.h"
#include "order/part_list.h"

// A search for a plane's members gives up after this many neighbours that are not.
enum { MOST_MISSES = 256 };
static const double LARGEST_WOBBLE = 1e-3;

typedef struct {
    Part part;
    uint32_t leader; // the largest part of its plane
    uint32_t slot;   // in the list sorted by signature
    bool on_axis;    // in a plane of constant x, y or z, where no digits were rounded away
    Vector normal, centre;
    double area, magnitude;
    double wobble; // by how much the normal may be off
} Flat;

typedef struct {
    const Scene *scene;
    const View *view;
    ARRAY(Flat) flats;
    Keyed *by_signature;
    float widest_slack;
} Grouping;

static int part_corners(const Scene *scene, Part part, Vector corners[4]) {
    Vector all[4];
    facet_points(scene, &scene->shapes.items[part.shape], part.facet, all);
    int count = 0;
    for (int i = 0; i < 4; i++) {
        if (!(i == 1 && part.halves == SECOND_HALF) && !(i == 3 && part.halves == FIRST_HALF)) {
            corners[count++] = all[i];
        }
    }
    return count;
}

static double slack_between(const Flat *a, const Flat *b) {
    return (a->on_axis && b->on_axis ? ARITHMETIC_SLACK : WRITING_SLACK) * b->magnitude;
}

static bool holds_point(const Flat *plane, Vector point, double slack, double wobble) {
    Vector offset = vector_subtract(point, plane->centre);
    return fabs(vector_dot(plane->normal, offset)) <=
           slack + (wobble + 1e-15) * vector_reach(offset);
}

static bool lies_in(const Scene *scene, const Flat *plane, const Flat *flat, double wobble) {
    double slack = slack_between(plane, flat);
    // The centre settles most cases without a trip to the quad's memory.
    if (!holds_point(plane, flat->centre, slack, wobble)) {
        return false;
    }
    Vector corners[4];
    int count = part_corners(scene, flat->part, corners);
    for (int i = 0; i < count; i++) {
        if (!holds_point(plane, corners[i], slack, wobble)) {
            return false;
        }
    }
    return true;
}

// False for a part with no area, or one that is not flat.
static bool add_flat(Grouping *grouping, Part part) {
    const Shape *quad = &grouping->scene->shapes.items[part.shape];
    Vector corners[4];
    int count = part_corners(grouping->scene, part, corners);
    Vector one = vector_subtract(corners[2], corners[0]);
    Vector other = vector_subtract(corners[count == 4 ? 3 : 0], corners[1]);
    double span = MAX(vector_reach(one), vector_reach(other));
    Vector cross = vector_cross(vector_scale(one, 1 / span), vector_scale(other, 1 / span));
    double breadth = vector_length(cross) * span;
    if (!(breadth > 0)) {
        return false;
    }
    Flat flat = {
        .part = part, .leader = NO_INDEX, .normal = vector_unit(cross), .area = breadth * span};
    for (int i = 0; i < count; i++) {
        flat.centre = vector_add(flat.centre, vector_scale(corners[i], 1.0 / count));
    }
    flat.magnitude = view_magnitude(grouping->view, flat.centre);
    flat.on_axis = vector_is_axis(flat.normal);
    if (quad->by_corners && !flat.on_axis) {
        flat.wobble = fmin(WRITING_SLACK * flat.magnitude / breadth, LARGEST_WOBBLE);
    }
    if (count == 4 && quad->by_corners && !lies_in(grouping->scene, &flat, &flat, 0)) {
        return false;
    }
    array_push(&grouping->flats, flat);
    return true;
}

static void collect_flats(Grouping *grouping) {
    const Scene *scene = grouping->scene;
    array_reserve(&grouping->flats, scene->quad_count);
    for (uint32_t i = 0; i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        for (uint32_t facet = 0;
             shape->kind != SHAPE_MESH && !shape->screen && facet < shape_facet_count(scene, shape);
             facet++) {
            Vector points[4];
            facet_points(scene, shape, facet, points);
            if (quad_may_show(grouping->view, points) &&
                !add_flat(grouping, part_of(i, facet, BOTH_HALVES))) {
                add_flat(grouping, part_of(i, facet, FIRST_HALF));
                add_flat(grouping, part_of(i, facet, SECOND_HALF));
            }
        }
    }
}

// A plane's signature is one number that is close for close planes, whichever way they face.
static void sort_by_signature(Grouping *grouping) {
    static const Vector skew = {0.3717, 0.5773, 0.7270};
    size_t count = grouping->flats.count;
    Flat *flats = grouping->flats.items;
    double extent = 1e-300;
    for (size_t i = 0; i < count; i++) {
        extent = MAX(extent, flats[i].magnitude);
    }
    grouping->by_signature = memory_allocate(count, sizeof(Keyed));
    for (uint32_t i = 0; i < count; i++) {
        double offset =
            vector_dot(flats[i].normal, vector_subtract(flats[i].centre, grouping->view->eye));
        float slack =
            (float)(3 * (flats[i].on_axis ? ARITHMETIC_SLACK : flats[i].wobble + WRITING_SLACK));
        grouping->by_signature[i] =
            (Keyed){fabs(vector_dot(flats[i].normal, skew)) + fabs(offset) / extent, i, slack};
        grouping->widest_slack = MAX(grouping->widest_slack, slack);
    }
    key_sort(grouping->by_signature, count);
    for (uint32_t slot = 0; slot < count; slot++) {
        flats[grouping->by_signature[slot].index].slot = slot;
    }
}

static void claim_neighbours(Grouping *grouping, uint32_t leader, int step) {
    const Flat *plane = &grouping->flats.items[leader];
    Keyed own = grouping->by_signature[plane->slot];
    int64_t count = (int64_t)grouping->flats.count;
    int misses = 0;
    for (int64_t slot = (int64_t)plane->slot + step;
         slot >= 0 && slot < count && misses < MOST_MISSES; slot += step) {
        Keyed other = grouping->by_signature[slot];
        double apart = fabs(other.key - own.key);
        if (apart > own.slack + grouping->widest_slack) {
            return;
        }
        Flat *flat = &grouping->flats.items[other.index];
        if (apart <= own.slack + other.slack && flat->leader == NO_INDEX &&
            lies_in(grouping->scene, plane, flat, plane->wobble)) {
            flat->leader = leader;
        } else {
            misses++;
        }
    }
}

// Largest first, because a large part's plane is the best known.
static void choose_leaders(Grouping *grouping, Keyed *scratch) {
    size_t count = grouping->flats.count;
    Flat *flats = grouping->flats.items;
    for (uint32_t i = 0; i < count; i++) {
        scratch[i] = (Keyed){.key = -flats[i].area, .index = i};
    }
    key_sort(scratch, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t leader = scratch[i].index;
        if (flats[leader].leader == NO_INDEX) {
            flats[leader].leader = leader;
            claim_neighbours(grouping, leader, 1);
            claim_neighbours(grouping, leader, -1);
        }
    }
}

static Plane plane_of(const View *view, const Flat *flat) {
    double divisor;
    Plane plane = screen_plane(view, flat->normal, flat->centre, &divisor);
    // Seen exactly edge-on it covers nothing but what snapping leaves, at any depth.
    return plane_is_finite(&plane) ? plane : (Plane){0};
}

// Numbers the planes farthest first. Ties go by signature, so file order has no say.
static uint32_t *number_planes(const Grouping *grouping, Keyed *scratch, Arrangement *arrangement) {
    const Flat *flats = grouping->flats.items;
    size_t count = 0;
    for (size_t slot = 0; slot < grouping->flats.count; slot++) {
        uint32_t index = grouping->by_signature[slot].index;
        if (flats[index].leader == index) {
            scratch[count++] =
                (Keyed){.key = -view_point(grouping->view, flats[index].centre).z, .index = index};
        }
    }
    key_sort(scratch, count);
    uint32_t *plane_of_leader = memory_allocate(grouping->flats.count, sizeof *plane_of_leader);
    for (uint32_t i = 0; i < count; i++) {
        plane_of_leader[scratch[i].index] = i;
        array_push(&arrangement->planes, plane_of(grouping->view, &flats[scratch[i].index]));
    }
    return plane_of_leader;
}

// They share a plane that is nearer, or farther, than any other.
static void add_screens(Arrangement *arrangement, const Scene *scene, Screen screen) {
    list_screens(scene, screen, true, true, &arrangement->parts);
    while (arrangement->part_planes.count < arrangement->parts.count) {
        array_push(&arrangement->part_planes, (uint32_t)arrangement->planes.count);
    }
    array_push(&arrangement->planes, (Plane){.at_origin = screen == SCREEN_FRONT ? 1e295 : -1e295});
}

void arrangement_find_planes(Arrangement *arrangement, const Scene *scene, const View *view) {
    Grouping grouping = {.scene = scene, .view = view};
    collect_flats(&grouping);
    size_t count = grouping.flats.count;
    const Flat *flats = grouping.flats.items;
    Keyed *scratch = memory_allocate(count, sizeof *scratch);
    sort_by_signature(&grouping);
    choose_leaders(&grouping, scratch);

    uint32_t *plane_of_leader = number_planes(&grouping, scratch, arrangement);
    for (uint32_t i = 0; i < count; i++) {
        scratch[i] = (Keyed){.key = plane_of_leader[flats[i].leader], .index = i};
    }
    key_sort(scratch, count);
    add_screens(arrangement, scene, SCREEN_BACK);
    for (size_t i = 0; i < count; i++) {
        array_push(&arrangement->parts, flats[scratch[i].index].part);
        array_push(&arrangement->part_planes, (uint32_t)scratch[i].key);
    }
    add_screens(arrangement, scene, SCREEN_FRONT);
    free(plane_of_leader);
    free(scratch);
    free(grouping.by_signature);
    array_finish(&grouping.flats);
}
