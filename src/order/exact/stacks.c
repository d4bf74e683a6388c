// A scanline sweep. Neighbouring pixels have nearly the same stack, so each is found by mending
// the one to its left.
#include "order/exact/stacks.h"

#include "order/exact/ranks.h"

// The pixels of one row that a face covers.
typedef struct Run {
    uint32_t face;
    uint16_t start, end;
} Run;

// A face along the current row.
typedef struct Slope {
    double at_zero, per_x; // its nearness
    float slack;
    uint16_t end;
    bool hides;
} Slope;

// Narrows [start, end) to the pixels where `value + step * x` is positive.
static inline void keep_positive(int64_t value, int64_t step, int *start, int *end) {
    bool first_in = value > 0;
    bool last_in = value + step * (TILE_SIZE - 1) > 0;
    if (first_in == last_in) {
        *end = first_in ? *end : 0;
    } else if (last_in) {
        int first = (int)(-value / step) + 1;
        *start = MAX(*start, first);
    } else {
        int past = (int)((value - 1) / -step) + 1;
        *end = MIN(*end, past);
    }
}

// For a narrow triangle this is quicker than dividing.
enum { NARROW = 6 };
static inline void try_columns(const int64_t values[3], const int64_t steps[3], int first, int past,
                               int *start, int *end) {
    int count = 0;
    *end = 0;
    for (int x = first; x < past; x++) {
        bool is_in = ((values[0] + steps[0] * x - 1) | (values[1] + steps[1] * x - 1) |
                      (values[2] + steps[2] * x - 1)) >= 0;
        count += is_in;
        *end = is_in ? x + 1 : *end;
    }
    *start = *end - count;
}

// False when the triangle covers no sample.
static bool add_runs(Stacks *stacks, const Triangle *triangle, Region region, Point sample) {
    Box box = triangle_box(triangle);
    int first_row = MAX((box.low.y - sample.y + SUBPIXELS - 1) / SUBPIXELS - region.y, 0);
    int last_row = MIN((box.high.y - sample.y) / SUBPIXELS - region.y, region.height - 1);
    int first_column = MAX((box.low.x - sample.x + SUBPIXELS - 1) / SUBPIXELS - region.x, 0);
    int end_column = MIN((box.high.x - sample.x + SUBPIXELS) / SUBPIXELS - region.x, region.width);
    if (first_row > last_row || first_column >= end_column) {
        return false;
    }
    Point origin = {region.x * SUBPIXELS + sample.x, region.y * SUBPIXELS + sample.y};
    int64_t values[3];
    int64_t per_x[3];
    int64_t per_y[3];
    for (int edge = 0; edge < 3; edge++) {
        values[edge] = triangle_edge(triangle, edge, origin);
        per_x[edge] =
            triangle_edge(triangle, edge, (Point){origin.x + SUBPIXELS, origin.y}) - values[edge];
        per_y[edge] =
            triangle_edge(triangle, edge, (Point){origin.x, origin.y + SUBPIXELS}) - values[edge];
    }
    bool covers = false;
    for (int row = first_row; row <= last_row; row++) {
        int start = 0;
        int end = region.width;
        int64_t at[] = {values[0] + per_y[0] * row, values[1] + per_y[1] * row,
                        values[2] + per_y[2] * row};
        if (end_column - first_column <= NARROW) {
            try_columns(at, per_x, first_column, end_column, &start, &end);
        } else {
            for (int edge = 0; edge < 3; edge++) {
                keep_positive(at[edge], per_x[edge], &start, &end);
            }
        }
        if (start < end) {
            array_push(&stacks->runs[row],
                       (Run){(uint32_t)stacks->faces.count, (uint16_t)start, (uint16_t)end});
            covers = true;
        }
    }
    return covers;
}

// Ranks the faces at `x` into `to`, without those that end before `column`, and sorts them.
static inline size_t settle(const Stacks *stacks, const Rank *from, size_t count, uint32_t column,
                            double x, Rank *to) {
    const Slope *slopes = stacks->slopes.items;
    uint32_t face_mask = stacks->face_mask;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t face = (uint32_t)from[i] & face_mask;
        to[kept] = rank_of(slopes[face].at_zero + slopes[face].per_x * x, face, face_mask);
        kept += slopes[face].end > column;
    }
    ranks_sort_nearly_sorted(to, kept);
    return kept;
}

static void find_slopes(Stacks *stacks, const Arrangement *arrangement, int row, double y) {
    const Run *runs = stacks->runs[row].items;
    for (size_t i = 0; i < stacks->runs[row].count; i++) {
        const Face *face = &arrangement->faces.items[stacks->faces.items[runs[i].face]];
        const Plane *plane = &arrangement->planes.items[face->plane];
        stacks->slopes.items[runs[i].face] =
            (Slope){plane_at_row(plane, y), plane->per_x, face->slack, runs[i].end, face->hides};
    }
}

// Spares the sort what is plainly behind an opaque face: by more than all the pixel's faces could
// bridge as coplanar neighbours.
static void trim_hidden_runs(Stacks *stacks, const View *view, int row, double first_x) {
    Run *runs = stacks->runs[row].items;
    Slope *slopes = stacks->slopes.items;
    double limits[TILE_SIZE];
    double slacks[TILE_SIZE] = {0};
    for (int x = 0; x < TILE_SIZE; x++) {
        limits[x] = -INFINITY;
    }
    for (const Run *run = runs; run < runs + stacks->runs[row].count; run++) {
        Slope slope = slopes[run->face];
        for (int x = run->start; x < run->end; x++) {
            double nearness = slope.hides ? slope.at_zero + slope.per_x * (first_x + x) : -INFINITY;
            limits[x] = MAX(limits[x], nearness);
            slacks[x] += slope.slack;
        }
    }
    for (int x = 0; x < TILE_SIZE; x++) {
        static const double RANK_ROUNDING = 1e-6;
        limits[x] -= 2 * slacks[x] * (view->perspective ? fabs(limits[x]) : 1) +
                     RANK_ROUNDING * fabs(limits[x]);
    }
    size_t kept = 0;
    for (size_t i = 0; i < stacks->runs[row].count; i++) {
        Run run = runs[i];
        Slope *slope = &slopes[run.face];
        while (run.start < run.end &&
               slope->at_zero + slope->per_x * (first_x + run.start) < limits[run.start]) {
            run.start++;
        }
        runs[kept] = run;
        kept += run.start < run.end;
    }
    stacks->dropped |= kept < stacks->runs[row].count;
    stacks->runs[row].count = kept;
}

// Sorts the row's runs into `queued` by first column; those of column c end at ends[c].
static void queue_runs(Stacks *stacks, int row, uint32_t ends[TILE_SIZE + 1]) {
    const Run *runs = stacks->runs[row].items;
    size_t count = stacks->runs[row].count;
    size_t fragments = 0;
    for (size_t i = 0; i < count; i++) {
        ends[runs[i].start + 1]++;
        fragments += (size_t)(runs[i].end - runs[i].start);
    }
    for (int column = 1; column <= TILE_SIZE; column++) {
        ends[column] += ends[column - 1];
    }
    array_reserve(&stacks->layers, stacks->layers.count + fragments);
    array_reserve(&stacks->queued, count);
    array_reserve(&stacks->active, RANK_MARGIN + count);
    array_reserve(&stacks->entering, RANK_MARGIN + count);
    for (size_t i = 0; i < count; i++) {
        stacks->queued.items[ends[runs[i].start]++] = runs[i].face;
    }
}

// File order, but that a model's own transparent parts follow its opaque ones, as in an engine.
static double place_among_coplanar(const Scene *scene, Part part) {
    const Mesh *mesh = shape_mesh(scene, &scene->shapes.items[part.shape]);
    double place = 2.0 * part.shape;
    if (mesh) {
        bool is_opaque = mesh->shading.solid && mesh->shading.transmission == 0;
        place = (double)mesh->first_shape + part.shape + (is_opaque ? 0 : mesh->shape_count);
    }
    return place * MAX_TRIANGLES + part.facet;
}

static void sort_coplanar(const Stacks *stacks, const DrawOrder *order, uint32_t *layers,
                          size_t count) {
    Keyed few[8];
    Keyed *keys = count <= COUNT_OF(few) ? few : memory_allocate(count, sizeof *keys);
    for (size_t i = 0; i < count; i++) {
        Part part = order->arrangement.faces.items[stacks->faces.items[layers[i]]].part;
        keys[i] = (Keyed){.key = place_among_coplanar(order->scene, part), .index = layers[i]};
    }
    key_sort(keys, count);
    for (size_t i = 0; i < count; i++) {
        layers[i] = keys[i].index;
    }
    if (keys != few) {
        free(keys);
    }
}

// Finds the runs of a stack that are coplanar at `x`, of which rounding has decided the order.
static void settle_ties(const Stacks *stacks, const DrawOrder *order, uint32_t *layers,
                        size_t depth, double x) {
    const Slope *slopes = stacks->slopes.items;
    size_t start = 0;
    for (size_t i = 1; i <= depth; i++) {
        const Slope *behind = &slopes[layers[i - 1]];
        const Slope *ahead = &slopes[layers[i < depth ? i : i - 1]];
        double nearness = ahead->at_zero + ahead->per_x * x;
        double slack = MIN(behind->slack, ahead->slack) * (order->view.perspective ? nearness : 1);
        if (i < depth && nearness - (behind->at_zero + behind->per_x * x) <= slack &&
            slack < INFINITY) {
            continue;
        }
        if (i - start > 1) {
            sort_coplanar(stacks, order, layers + start, i - start);
        }
        start = i;
    }
}

// Returns the depth that is left.
static size_t drop_hidden(Stacks *stacks, uint32_t *layers, size_t depth) {
    size_t first = depth - 1;
    while (first > 0 && !stacks->slopes.items[layers[first]].hides) {
        first--;
    }
    for (size_t i = first; first > 0 && i < depth; i++) {
        layers[i - first] = layers[i];
    }
    stacks->dropped |= first > 0;
    return depth - first;
}

static void sweep_row(Stacks *stacks, const DrawOrder *order, int row, Point first_sample) {
    find_slopes(stacks, &order->arrangement, row, to_pixels(first_sample.y) + row);
    if (stacks->has_hiders && stacks->runs[row].count > 1) {
        trim_hidden_runs(stacks, &order->view, row, to_pixels(first_sample.x));
    }
    uint32_t ends[TILE_SIZE + 1] = {0};
    queue_runs(stacks, row, ends);
    Rank *active = stacks->active.items + RANK_MARGIN;
    Rank *entering = stacks->entering.items + RANK_MARGIN;
    uint32_t face_mask = stacks->face_mask;
    size_t depth = 0;
    uint32_t entered = 0;
    for (uint32_t column = 0; column < TILE_SIZE; column++) {
        double x = to_pixels(first_sample.x) + column;
        if (depth == 1 && ends[column] == entered) { // the commonest case, and nothing to rank
            depth = stacks->slopes.items[(uint32_t)active[0] & face_mask].end > column;
        } else if (depth > 0 || ends[column] > entered) {
            depth = settle(stacks, active, depth, column, x, active);
        }
        if (ends[column] > entered) {
            size_t extra = settle(stacks, stacks->queued.items + entered, ends[column] - entered,
                                  column, x, entering);
            ranks_merge(active, depth, entering, extra);
            depth += extra;
            entered = ends[column];
        }
        uint32_t *layers = stacks->layers.items + stacks->layers.count;
        for (size_t i = 0; i < depth; i++) {
            layers[i] = (uint32_t)active[i] & face_mask;
        }
        if (stacks->has_models && depth > 1) {
            settle_ties(stacks, order, layers, depth, x);
        }
        stacks->layers.count +=
            stacks->has_hiders && depth > 1 ? drop_hidden(stacks, layers, depth) : depth;
        stacks->starts[(uint32_t)row * TILE_SIZE + column + 1] = (uint32_t)stacks->layers.count;
    }
}

static void forget_unused_faces(Stacks *stacks) {
    array_resize(&stacks->renumbered, stacks->faces.count);
    uint32_t *numbers = memset(stacks->renumbered.items, 0, stacks->faces.count * sizeof *numbers);
    for (size_t i = 0; i < stacks->layers.count; i++) {
        numbers[stacks->layers.items[i]] = true;
    }
    uint32_t kept = 0;
    for (size_t i = 0; i < stacks->faces.count; i++) {
        uint32_t used = numbers[i];
        stacks->faces.items[kept] = stacks->faces.items[i];
        numbers[i] = kept;
        kept += used;
    }
    stacks->faces.count = kept;
    for (size_t i = 0; i < stacks->layers.count; i++) {
        stacks->layers.items[i] = numbers[stacks->layers.items[i]];
    }
}

void stacks_build(Stacks *stacks, const DrawOrder *order, size_t tile, Point sample) {
    const Arrangement *arrangement = &order->arrangement;
    const Tile *contents = &arrangement->tiles.items[tile];
    Region region = tile_region(arrangement, &order->view, tile);
    stacks->region = region;
    stacks->faces.count = stacks->layers.count = 0;
    stacks->has_models = stacks->has_hiders = stacks->dropped = false;
    for (size_t i = 0; i < contents->count; i++) {
        const uint32_t *listed = arrangement->tile_faces.items + contents->first;
        uint32_t face = listed[i];
        __builtin_prefetch(&arrangement->faces.items[listed[MIN(i + 12, contents->count - 1)]]);
        if (add_runs(stacks, &arrangement->faces.items[face].triangle, region, sample)) {
            array_push(&stacks->faces, face);
            stacks->has_models |= arrangement->faces.items[face].number == NO_INDEX;
            stacks->has_hiders |= arrangement->faces.items[face].hides && !stacks->keep_hidden;
        }
    }
    array_reserve(&stacks->slopes, stacks->faces.count);
    stacks->face_mask = UINT32_MAX >> __builtin_clz((unsigned)stacks->faces.count | 1);
    Point first_sample = {region.x * SUBPIXELS + sample.x, region.y * SUBPIXELS + sample.y};
    for (int row = 0; row < TILE_SIZE; row++) {
        sweep_row(stacks, order, row, first_sample);
        stacks->runs[row].count = 0;
    }
    if (stacks->dropped) {
        forget_unused_faces(stacks);
    }
}

void stacks_finish(Stacks *stacks) {
    array_finish(&stacks->renumbered);
    array_finish(&stacks->entering);
    array_finish(&stacks->active);
    array_finish(&stacks->queued);
    array_finish(&stacks->slopes);
    for (int row = 0; row < TILE_SIZE; row++) {
        array_finish(&stacks->runs[row]);
    }
    array_finish(&stacks->layers);
    array_finish(&stacks->faces);
}
