// Splits quads into flat parts and groups the coplanar ones.
#include "base/threads.h"
#include "order/exact/arrangement.h"
#include "order/part_list.h"

// A search for a plane's members gives up after this many neighbours that are not.
enum { MOST_MISSES = 256 };
enum { SLOTS_PER_STRIP = 1 << 15, PREFETCH_DISTANCE = 16 };
static const double LARGEST_WOBBLE = 1e-3;

typedef struct {
    Part part;
    uint32_t leader; // the largest part of its plane
    uint32_t slot;   // in the list sorted by signature
    bool on_axis;    // in a plane of constant x, y or z, where no digits were rounded away
    bool level;      // and its corners agree to the last bit
    Vector normal, centre;
    double area, magnitude;
    double wobble; // by how much the normal may be off
} Flat;

typedef struct {
    const Scene *scene;
    const View *view;
    ARRAY(Flat) flats;
    Keyed *by_signature, *scratch; // one of each for a flat
    float widest_slack;
} Grouping;

static int part_corners(const Scene *scene, Part part, Vector corners[4]) {
    Vector all[4];
    part_points(scene, part, all);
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
    if (plane->level && flat->level && fabs(vector_dot(plane->normal, flat->normal)) == 1 &&
        vector_dot(plane->normal, vector_subtract(flat->centre, plane->centre)) == 0) {
        return true;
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
    flat.level = (flat.normal.x == 0) + (flat.normal.y == 0) + (flat.normal.z == 0) == 2;
    for (int i = 0; i < count; i++) {
        flat.level &= vector_dot(flat.normal, vector_subtract(corners[i], flat.centre)) == 0;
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

// Sorted lists jump all over the flats.
ALWAYS_INLINE void prefetch_flat(const Grouping *grouping, const Keyed *list, size_t count,
                                 size_t index) {
    const Flat *later =
        &grouping->flats.items[list[MIN(index + PREFETCH_DISTANCE, count - 1)].index];
    __builtin_prefetch(later);
    __builtin_prefetch(&later->wobble);
}

// No plane has members on both sides of such a gap in the signatures.
static bool starts_cluster(const Grouping *grouping, size_t slot) {
    return slot == 0 || slot >= grouping->flats.count ||
           grouping->by_signature[slot].key - grouping->by_signature[slot - 1].key >
               2 * grouping->widest_slack;
}

// Largest first, because a large part's plane is the best known. `members` is scratch space.
static void choose_leaders(Grouping *grouping, size_t first_slot, Keyed *members, size_t count) {
    Flat *flats = grouping->flats.items;
    for (size_t i = 0; i < count; i++) {
        prefetch_flat(grouping, grouping->by_signature, grouping->flats.count, first_slot + i);
        uint32_t index = grouping->by_signature[first_slot + i].index;
        flats[index].slot = (uint32_t)(first_slot + i);
        members[i] = (Keyed){.key = index, .index = index};
    }
    key_sort(members, count);
    for (size_t i = 0; i < count; i++) {
        members[i].key = -flats[members[i].index].area;
    }
    key_sort(members, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t leader = members[i].index;
        if (flats[leader].leader == NO_INDEX) {
            flats[leader].leader = leader;
            claim_neighbours(grouping, leader, 1);
            claim_neighbours(grouping, leader, -1);
        }
    }
}

// Takes the clusters that start in the strip, and leaves the depths of their leaders in `scratch`.
static void group_strip(void *context, size_t strip) {
    Grouping *grouping = context;
    size_t limit = MIN((strip + 1) * SLOTS_PER_STRIP, grouping->flats.count);
    size_t start = strip * SLOTS_PER_STRIP;
    while (start < limit && !starts_cluster(grouping, start)) {
        start++;
    }
    for (size_t end = start; start < limit; start = end) {
        while (!starts_cluster(grouping, ++end)) {
        }
        choose_leaders(grouping, start, grouping->scratch + start, end - start);
        for (size_t slot = start; slot < end; slot++) {
            uint32_t index = grouping->by_signature[slot].index;
            const Flat *flat = &grouping->flats.items[index];
            grouping->scratch[slot] = (Keyed){.key = -view_point(grouping->view, flat->centre).z,
                                              .index = flat->leader == index ? index : NO_INDEX};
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
static uint32_t *number_planes(const Grouping *grouping, Arrangement *arrangement) {
    const Flat *flats = grouping->flats.items;
    Keyed *scratch = grouping->scratch;
    size_t count = 0;
    for (size_t slot = 0; slot < grouping->flats.count; slot++) {
        scratch[count] = scratch[slot];
        count += scratch[slot].index != NO_INDEX;
    }
    key_sort(scratch, count);
    uint32_t *plane_of_leader = memory_allocate(grouping->flats.count, sizeof *plane_of_leader);
    for (uint32_t i = 0; i < count; i++) {
        prefetch_flat(grouping, scratch, count, i);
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
    Keyed *scratch = grouping.scratch = memory_allocate(count, sizeof *scratch);
    sort_by_signature(&grouping);
    parallel_for((count + SLOTS_PER_STRIP - 1) / SLOTS_PER_STRIP, processor_count(), group_strip,
                 &grouping);

    uint32_t *plane_of_leader = number_planes(&grouping, arrangement);
    for (uint32_t i = 0; i < count; i++) {
        scratch[i] = (Keyed){.key = plane_of_leader[flats[i].leader], .index = i};
    }
    key_sort(scratch, count);
    add_screens(arrangement, scene, SCREEN_BACK);
    for (size_t i = 0; i < count; i++) {
        prefetch_flat(&grouping, scratch, count, i);
        array_push(&arrangement->parts, flats[scratch[i].index].part);
        array_push(&arrangement->part_planes, (uint32_t)scratch[i].key);
    }
    add_screens(arrangement, scene, SCREEN_FRONT);
    free(plane_of_leader);
    free(scratch);
    free(grouping.by_signature);
    array_finish(&grouping.flats);
}
