// A polygon is first stored as a fan, which is right if it is convex. The others are split again by
// clipping ears.
#include "model/polygons.h"

#include <string.h>

// Tests of a corner against an ear, in a whole model.
static const int64_t MOST_STEPS = 1000000000;

typedef struct Fan {
    uint32_t first_triangle, corner_count;
} Fan;

const size_t CHANNEL_WIDTHS[CHANNEL_COUNT] = {3, 2, 3, 4};
const char *const CHANNEL_NAMES[CHANNEL_COUNT] = {"positions", "texture coordinates", "normals",
                                                  "colours"};

void channel_repair(Reader *reader, Channel channel, float *values) {
    if (!repair_values(values, CHANNEL_WIDTHS[channel], channel == CHANNEL_COLOR ? 1.0F : 0.0F)) {
        return;
    }
    if (channel == CHANNEL_POSITION) {
        reader_fail(reader, "a number is NaN or infinite");
    } else {
        reader_warn_of_repair(reader, CHANNEL_NAMES[channel]);
    }
}

static void add_triangle(Polygons *polygons, const Corner *corners[3]) {
    size_t first = 3 * (size_t)polygons->triangle_count++;
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        IndexArray *indices = &polygons->indices[channel];
        uint32_t added[] = {corners[0]->indices[channel], corners[1]->indices[channel],
                            corners[2]->indices[channel]};
        bool has_channel = added[0] != NO_INDEX || added[1] != NO_INDEX || added[2] != NO_INDEX;
        if (indices->count > 0 || has_channel) {
            while (indices->count < first) {
                array_push(indices, NO_INDEX);
            }
            memcpy(array_extend(indices, 3), added, sizeof added);
        }
    }
}

void polygons_close(Polygons *polygons, Reader *reader) {
    size_t count = polygons->corners.count;
    const Corner *corners = polygons->corners.items;
    polygons->corners.count = 0;
    if (count < 3) {
        reader_warn(reader, "its faces with fewer than three corners are not drawn");
        return;
    }
    if (reader->failed ||
        !reader_allows_triangles(reader, (double)(polygons->triangle_count + count - 2))) {
        return;
    }
    if (count > 3) {
        array_push(&polygons->fans, (Fan){polygons->triangle_count, (uint32_t)count});
    }
    for (size_t i = 2; i < count; i++) {
        add_triangle(polygons, (const Corner *[]){&corners[0], &corners[i - 1], &corners[i]});
    }
}

// A corner in the polygon's plane, where the polygon runs counter-clockwise.
typedef struct {
    double x, y;
    uint32_t previous, next;
} Link;

typedef struct {
    Polygons *polygons;
    const float *positions;
    ARRAY(Link) ring;
    int64_t steps;
} Splitter;

static size_t fan_corner(Fan fan, uint32_t corner) {
    return 3 * (size_t)fan.first_triangle + (corner < 2 ? corner : 3 * (size_t)corner - 4);
}

static Vector fan_point(const Splitter *splitter, Fan fan, uint32_t corner) {
    size_t index = splitter->polygons->indices[CHANNEL_POSITION].items[fan_corner(fan, corner)];
    return vector_from_floats(splitter->positions + 3 * index);
}

static double turn(const Link *a, const Link *b, const Link *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

// Returns whether the polygon is concave.
static bool flatten(Splitter *splitter, Fan fan) {
    uint32_t count = fan.corner_count;
    Vector origin = fan_point(splitter, fan, 0);
    Vector normal = {0};
    for (uint32_t i = 2; i < count; i++) {
        normal = vector_add(normal,
                            vector_cross(vector_subtract(fan_point(splitter, fan, i - 1), origin),
                                         vector_subtract(fan_point(splitter, fan, i), origin)));
    }
    double facing[] = {normal.x, normal.y, normal.z};
    int axis = fabs(normal.x) > fabs(normal.y) ? 0 : 1;
    axis = fabs(facing[axis]) > fabs(normal.z) ? axis : 2;
    array_resize(&splitter->ring, count);
    Link *ring = splitter->ring.items;
    for (uint32_t i = 0; i < count; i++) {
        Vector point = fan_point(splitter, fan, i);
        double at[] = {point.x, point.y, point.z};
        ring[i] = (Link){at[(axis + 1) % 3], at[(axis + 2) % 3] * (facing[axis] < 0 ? -1 : 1),
                         (i + count - 1) % count, (i + 1) % count};
    }
    // A fan is right exactly when none of its triangles is turned over.
    for (uint32_t i = 2; i < count; i++) {
        if (turn(&ring[0], &ring[i - 1], &ring[i]) < 0) {
            return true;
        }
    }
    return false;
}

static bool same_place(const Link *a, const Link *b) {
    return a->x == b->x && a->y == b->y;
}

static bool is_ear(Splitter *splitter, uint32_t tip) {
    const Link *ring = splitter->ring.items;
    const Link *b = &ring[tip];
    const Link *a = &ring[b->previous];
    const Link *c = &ring[b->next];
    splitter->steps++;
    if (turn(a, b, c) <= 0) {
        return turn(a, b, c) == 0;
    }
    for (const Link *other = &ring[c->next]; other != a; other = &ring[other->next]) {
        splitter->steps++;
        // A hole is joined to the outline by corners that lie on one another.
        if (turn(a, b, other) >= 0 && turn(b, c, other) >= 0 && turn(c, a, other) >= 0 &&
            !same_place(other, a) && !same_place(other, b) && !same_place(other, c)) {
            return false;
        }
    }
    return true;
}

static void clip_ears(Splitter *splitter, Fan fan) {
    Polygons *polygons = splitter->polygons;
    array_resize(&polygons->corners, fan.corner_count);
    for (uint32_t i = 0; i < fan.corner_count; i++) {
        for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
            const IndexArray *indices = &polygons->indices[channel];
            polygons->corners.items[i].indices[channel] =
                indices->count > 0 ? indices->items[fan_corner(fan, i)] : NO_INDEX;
        }
    }
    Link *ring = splitter->ring.items;
    size_t out = fan_corner(fan, 0);
    uint32_t tip = 1;
    for (uint32_t left = fan.corner_count; left >= 3 && splitter->steps < MOST_STEPS; left--) {
        // An outline that crosses itself may have no ear; any corner then serves.
        for (uint32_t tries = 0;
             tries < left && splitter->steps < MOST_STEPS && !is_ear(splitter, tip); tries++) {
            tip = ring[tip].next;
        }
        uint32_t ear[] = {ring[tip].previous, tip, ring[tip].next};
        for (int i = 0; i < 3; i++, out++) {
            for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
                if (polygons->indices[channel].count > 0) {
                    polygons->indices[channel].items[out] =
                        polygons->corners.items[ear[i]].indices[channel];
                }
            }
        }
        ring[ear[0]].next = tip = ear[2];
        ring[ear[2]].previous = ear[0];
    }
}

void polygons_settle(Polygons *polygons, Reader *reader, const float *positions,
                     const uint32_t *indices[CHANNEL_COUNT]) {
    Splitter splitter = {.polygons = polygons, .positions = positions};
    bool *continues = polygons->fans.count > 0
                          ? reader_allocate(reader, polygons->triangle_count, sizeof *continues)
                          : NULL;
    polygons->continues = continues;
    for (size_t i = 0; continues && !reader->failed && i < polygons->fans.count; i++) {
        Fan fan = polygons->fans.items[i];
        memset(continues + fan.first_triangle + 1, true, fan.corner_count - 3);
        if (flatten(&splitter, fan)) {
            clip_ears(&splitter, fan);
        }
        if (splitter.steps >= MOST_STEPS) {
            reader_fail(reader, "its concave polygons are too much work; export it as triangles");
        }
    }
    array_finish(&splitter.ring);
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        IndexArray *array = &polygons->indices[channel];
        indices[channel] = reader_keep(reader, array->items, array->count * sizeof(uint32_t));
        *array = (IndexArray){0};
    }
}

void polygons_finish(Polygons *polygons) {
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        array_finish(&polygons->indices[channel]);
    }
    array_finish(&polygons->fans);
    array_finish(&polygons->corners);
}
