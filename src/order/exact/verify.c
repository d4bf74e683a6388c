#include "order/exact/verify.h"

#include "base/key_sort.h"

// Snapping moves an edge by less than this many pixels, so faces that only meet along an edge can
// seem to cross by as much.
static const double CROSSING_SLACK = 1.0 / 256;
static const double SMALLEST_OVERLAP = 1e-6; // in square pixels

// Rough costs, in comparisons of two boxes.
enum { COST_OF_CLIPPING = 30, BUDGET_PER_FACE = 200, BUDGET_PER_FRAGMENT = 1 };

// Ordered by nearness, then as equal nearness is: by face.
typedef struct {
    double nearness;
    uint32_t face;
} Level;

typedef struct Checked {
    const Face *face;
    Box box; // within the tile
    double lowest, highest;
    Level highest_so_far; // of this face and all before it
    size_t first_rival;   // those before it are all farther than this face
} Checked;

typedef struct {
    double x, y;
} Spot;

typedef struct {
    Spot spots[16]; // a box and six edges need 10; rounding may add some
    int count;
} Overlap;

static bool is_above(Level a, Level b) {
    return a.nearness > b.nearness || (a.nearness == b.nearness && a.face > b.face);
}

static void range_over_box(const Plane *plane, Box box, double *lowest, double *highest) {
    Point low = {plane->per_x > 0 ? box.low.x : box.high.x,
                 plane->per_y > 0 ? box.low.y : box.high.y};
    Point high = {box.low.x + box.high.x - low.x, box.low.y + box.high.y - low.y};
    *lowest = plane_nearness(plane, to_pixels(low.x), to_pixels(low.y));
    *highest = plane_nearness(plane, to_pixels(high.x), to_pixels(high.y));
}

static Checked describe(const Arrangement *arrangement, const Face *face, Box tile) {
    const Plane *plane = &arrangement->planes.items[face->plane];
    Checked checked = {.face = face, .box = box_overlap(triangle_box(&face->triangle), tile)};
    range_over_box(plane, checked.box, &checked.lowest, &checked.highest);
    double at[3];
    for (int i = 0; i < 3; i++) {
        Point corner = face->triangle.corners[i];
        at[i] = plane_nearness(plane, to_pixels(corner.x), to_pixels(corner.y));
    }
    checked.lowest = MAX(checked.lowest, MIN(MIN(at[0], at[1]), at[2]));
    checked.highest = MIN(checked.highest, MAX(MAX(at[0], at[1]), at[2]));
    return checked;
}

static double side_of(Point from, Point to, Spot spot) {
    return (to.x - from.x) * (spot.y - to_pixels(from.y)) -
           (to.y - from.y) * (spot.x - to_pixels(from.x));
}

static void keep_inside(Overlap *overlap, const Triangle *triangle) {
    for (int edge = 0; edge < 3; edge++) {
        Point from = triangle->corners[edge];
        Point to = triangle->corners[(edge + 1) % 3];
        Overlap kept;
        kept.count = 0;
        for (int i = 0; i < overlap->count && kept.count + 2 <= (int)COUNT_OF(kept.spots); i++) {
            Spot a = overlap->spots[i];
            Spot b = overlap->spots[i + 1 < overlap->count ? i + 1 : 0];
            double a_side = side_of(from, to, a);
            double b_side = side_of(from, to, b);
            if (a_side >= 0) {
                kept.spots[kept.count++] = a;
            }
            if ((a_side >= 0) != (b_side >= 0)) {
                double t = a_side / (a_side - b_side);
                kept.spots[kept.count++] = (Spot){a.x + (b.x - a.x) * t, a.y + (b.y - a.y) * t};
            }
        }
        *overlap = kept;
    }
}

// False when the faces share no area within the box.
static bool find_overlap(const Face *a, const Face *b, Box box, Overlap *overlap) {
    Spot low = {to_pixels(box.low.x), to_pixels(box.low.y)};
    Spot high = {to_pixels(box.high.x), to_pixels(box.high.y)};
    *overlap = (Overlap){{low, {high.x, low.y}, high, {low.x, high.y}}, 4};
    keep_inside(overlap, &a->triangle);
    keep_inside(overlap, &b->triangle);
    const Spot *spots = overlap->spots;
    double doubled = 0;
    for (int i = 2; i < overlap->count; i++) {
        doubled += (spots[i - 1].x - spots[0].x) * (spots[i].y - spots[0].y) -
                   (spots[i - 1].y - spots[0].y) * (spots[i].x - spots[0].x);
    }
    return doubled > 2 * SMALLEST_OVERLAP;
}

static Verdict judge_pair(const Arrangement *arrangement, const Checked *earlier,
                          const Checked *later, int64_t *budget) {
    Box box = box_overlap(earlier->box, later->box);
    bool coplanar = earlier->face->plane == later->face->plane;
    *budget -= 1;
    if (box_is_empty(box) ||
        (coplanar ? earlier->face < later->face : earlier->highest < later->lowest)) {
        return TILE_IN_ORDER;
    }
    const Plane *back = &arrangement->planes.items[earlier->face->plane];
    const Plane *front = &arrangement->planes.items[later->face->plane];
    Plane lead = {front->per_x - back->per_x, front->per_y - back->per_y,
                  front->at_origin - back->at_origin};
    double least;
    double most;
    range_over_box(&lead, box, &least, &most);
    if (least > 0) {
        return TILE_IN_ORDER;
    }
    *budget -= COST_OF_CLIPPING;
    Overlap overlap;
    if (!find_overlap(earlier->face, later->face, box, &overlap)) {
        return TILE_IN_ORDER;
    }
    if (coplanar) {
        return TILE_REVERSED;
    }
    least = INFINITY;
    most = -INFINITY;
    for (int i = 0; i < overlap.count; i++) {
        double here = plane_nearness(&lead, overlap.spots[i].x, overlap.spots[i].y);
        least = MIN(least, here);
        most = MAX(most, here);
    }
    double slack = (fabs(lead.per_x) + fabs(lead.per_y)) * CROSSING_SLACK;
    if (least >= -slack) {
        return TILE_IN_ORDER;
    }
    return most <= slack ? TILE_REVERSED : TILE_TANGLED;
}

// The tile's faces in drawing order, in the low halves of `sequence`.
static void list_faces(Verifier *verifier, const Arrangement *arrangement, const Tile *tile,
                       const uint32_t *positions) {
    array_resize(&verifier->sequence, tile->count);
    for (size_t i = 0; i < tile->count; i++) {
        uint32_t face = arrangement->tile_faces.items[tile->first + i];
        int64_t position = positions ? positions[arrangement->faces.items[face].number] : 0;
        verifier->sequence.items[i] = position << 32 | face;
    }
    if (positions) {
        qsort(verifier->sequence.items, tile->count, sizeof(int64_t), compare_int64);
    }
}

static size_t find_first_rival(const Checked *checked, size_t index, Level bottom) {
    // Where the order is good this looks back only a step or two.
    size_t high = index;
    size_t step = 1;
    for (; high >= step && !is_above(bottom, checked[high - step].highest_so_far); step *= 2) {
        high -= step;
    }
    for (step /= 2; step > 0; step /= 2) {
        if (high >= step && !is_above(bottom, checked[high - step].highest_so_far)) {
            high -= step;
        }
    }
    return high;
}

// False when there are more pairs to judge than the budget allows.
static bool describe_faces(Verifier *verifier, const Arrangement *arrangement, Box bounds,
                           int64_t budget) {
    size_t count = verifier->sequence.count;
    const int64_t *sequence = verifier->sequence.items;
    const Face *faces = arrangement->faces.items;
    array_resize(&verifier->checked, count);
    Checked *checked = verifier->checked.items;
    for (size_t i = 0; i < count && budget >= 0; i++) {
        // A tile's faces lie far apart in memory.
        const Face *later = &faces[(uint32_t)sequence[MIN(i + 16, count - 1)]];
        const Face *sooner = &faces[(uint32_t)sequence[MIN(i + 8, count - 1)]];
        __builtin_prefetch(later);
        __builtin_prefetch(&later->plane);
        __builtin_prefetch(&arrangement->planes.items[sooner->plane]);
        uint32_t face = (uint32_t)sequence[i];
        checked[i] = describe(arrangement, &faces[face], bounds);
        Level top = {checked[i].highest, face};
        bool raises = i == 0 || is_above(top, checked[i - 1].highest_so_far);
        checked[i].highest_so_far = raises ? top : checked[i - 1].highest_so_far;
        checked[i].first_rival = find_first_rival(checked, i, (Level){checked[i].lowest, face});
        budget -= (int64_t)(i - checked[i].first_rival);
    }
    return budget >= 0;
}

Verdict verify_tile(Verifier *verifier, const Arrangement *arrangement, const View *view,
                    size_t tile, const uint32_t *positions, ConstraintArray *constraints) {
    const Tile *contents = &arrangement->tiles.items[tile];
    int64_t budget = (int64_t)contents->count * BUDGET_PER_FACE +
                     (int64_t)contents->fragments * BUDGET_PER_FRAGMENT;
    size_t earlier_constraints = constraints->count;
    list_faces(verifier, arrangement, contents, positions);
    if (!describe_faces(verifier, arrangement, region_box(tile_region(arrangement, view, tile)),
                        budget)) {
        return TILE_TANGLED;
    }
    const Checked *checked = verifier->checked.items;
    for (size_t i = 0; i < contents->count; i++) {
        for (size_t j = i; j > checked[i].first_rival; j--) {
            Verdict verdict = judge_pair(arrangement, &checked[j - 1], &checked[i], &budget);
            if (verdict == TILE_TANGLED || budget < 0) {
                constraints->count = earlier_constraints;
                return TILE_TANGLED;
            }
            if (verdict == TILE_REVERSED) {
                array_push(constraints,
                           (Constraint){checked[i].face->number, checked[j - 1].face->number});
            }
        }
    }
    return constraints->count > earlier_constraints ? TILE_REVERSED : TILE_IN_ORDER;
}

void verifier_finish(Verifier *verifier) {
    array_finish(&verifier->sequence);
    array_finish(&verifier->checked);
}
