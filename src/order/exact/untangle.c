#include "order/exact/untangle.h"

#include "base/threads.h"
#include "order/exact/verify.h"

// Moving one part can put it out of order with another, so repairs are checked and repeated.
enum { MOST_REPAIRS = 4, MOST_CONSTRAINTS = 1 << 23 };

// Checking a face costs about as much as sorting this many fragments pixel by pixel. Below
// FEW_FACES a repair is always tried, since it may save compiling a shader.
enum { FRAGMENTS_PER_CHECK = 16, FEW_FACES = 20000 };

// For each part, the parts that must come before it: predecessors[starts[part]] onward.
typedef struct {
    uint32_t *starts, *predecessors;
} Graph;

static Graph build_graph(const ConstraintArray *constraints, size_t part_count) {
    Graph graph = {memory_zeroed(part_count + 1, sizeof(uint32_t)),
                   memory_allocate(constraints->count, sizeof(uint32_t))};
    for (size_t i = 0; i < constraints->count; i++) {
        graph.starts[constraints->items[i].later]++;
    }
    for (size_t part = 1; part <= part_count; part++) {
        graph.starts[part] += graph.starts[part - 1];
    }
    for (size_t i = 0; i < constraints->count; i++) {
        Constraint constraint = constraints->items[i];
        graph.predecessors[--graph.starts[constraint.later]] = constraint.earlier;
    }
    return graph;
}

// Canonical order, with each part's predecessors pulled in just ahead of it. A cycle is cut where
// it closes, and the next check finds the tiles that this leaves wrong.
static void order_by_constraints(const ConstraintArray *constraints, IndexArray *order,
                                 uint32_t *positions) {
    typedef struct {
        uint32_t part, next;
    } Visit;
    size_t count = order->count;
    Graph graph = build_graph(constraints, count);
    bool *seen = memory_zeroed(count, sizeof *seen);
    Visit *stack = memory_allocate(count, sizeof *stack);
    uint32_t placed = 0;
    for (uint32_t root = 0; root < count; root++) {
        size_t depth = seen[root] ? 0 : 1;
        stack[0] = (Visit){root, graph.starts[root]};
        seen[root] = true;
        while (depth > 0) {
            Visit *visit = &stack[depth - 1];
            if (visit->next == graph.starts[visit->part + 1]) {
                positions[visit->part] = placed;
                order->items[placed++] = visit->part;
                depth--;
                continue;
            }
            uint32_t before = graph.predecessors[visit->next++];
            if (!seen[before]) {
                seen[before] = true;
                stack[depth++] = (Visit){before, graph.starts[before]};
            }
        }
    }
    free(stack);
    free(seen);
    free(graph.predecessors);
    free(graph.starts);
}

// Tiles are checked side by side in a fixed number of strands, each taking every STRANDS-th tile,
// so that the result does not depend on the number of processors.
enum { STRANDS = 16 };

typedef struct {
    ConstraintArray constraints;
    IndexArray reversed_tiles;
    double fragments_at_stake;
    size_t faces_checked;
} Findings;

typedef struct {
    Arrangement *arrangement;
    const View *view;
    uint32_t *positions;
    ConstraintArray constraints; // of all rounds
    IndexArray reversed_tiles;   // of the latest
    Findings strands[STRANDS];
} Search;

static void check_strand(void *context, size_t strand) {
    Search *search = context;
    Arrangement *arrangement = search->arrangement;
    Verifier verifier = {0};
    Findings found = {0};
    for (size_t i = strand; i < arrangement->tiles.count; i += STRANDS) {
        Tile *tile = &arrangement->tiles.items[i];
        if (tile->tangled || tile->count < 2) {
            continue;
        }
        Verdict verdict = found.constraints.count > MOST_CONSTRAINTS / STRANDS
                              ? TILE_TANGLED
                              : verify_tile(&verifier, arrangement, search->view, i,
                                            search->positions, &found.constraints);
        tile->tangled = verdict == TILE_TANGLED;
        found.faces_checked += tile->tangled ? 0 : tile->count;
        if (verdict == TILE_REVERSED) {
            array_push(&found.reversed_tiles, (uint32_t)i);
            found.fragments_at_stake += tile->fragments;
        }
    }
    verifier_finish(&verifier);
    search->strands[strand] = found;
}

// Returns whether another repair is worth its cost.
static bool check_tiles(Search *search) {
    bool large = search->arrangement->tile_faces.count >= FEW_FACES;
    parallel_for(STRANDS, large ? processor_count() : 1, check_strand, search);
    double fragments_at_stake = 0;
    size_t faces_checked = 0;
    search->reversed_tiles.count = 0;
    for (Findings *found = search->strands; found < search->strands + STRANDS; found++) {
        for (size_t i = 0; i < found->constraints.count; i++) {
            array_push(&search->constraints, found->constraints.items[i]);
        }
        for (size_t i = 0; i < found->reversed_tiles.count; i++) {
            array_push(&search->reversed_tiles, found->reversed_tiles.items[i]);
        }
        fragments_at_stake += found->fragments_at_stake;
        faces_checked += found->faces_checked;
        array_finish(&found->reversed_tiles);
        array_finish(&found->constraints);
    }
    return search->reversed_tiles.count > 0 &&
           (faces_checked < FEW_FACES ||
            fragments_at_stake > (double)faces_checked * FRAGMENTS_PER_CHECK);
}

void untangle(Arrangement *arrangement, const View *view, IndexArray *order) {
    for (uint32_t part = 0; part < arrangement->parts.count; part++) {
        array_push(order, part);
    }
    Search search = {.arrangement = arrangement, .view = view};
    for (int repairs = 0; check_tiles(&search) && repairs < MOST_REPAIRS; repairs++) {
        search.positions = memory_resize(search.positions, order->count, sizeof(uint32_t));
        order_by_constraints(&search.constraints, order, search.positions);
    }
    for (size_t i = 0; i < search.reversed_tiles.count; i++) {
        arrangement->tiles.items[search.reversed_tiles.items[i]].tangled = true;
    }
    free(search.positions);
    array_finish(&search.reversed_tiles);
    array_finish(&search.constraints);
}
