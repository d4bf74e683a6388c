// Lists, for each screen tile, the faces that touch it.
#include "order/exact/arrangement.h"

enum { TILE_SUBPIXELS = TILE_SIZE * SUBPIXELS };

static bool touches_tile(const Triangle *triangle, int column, int row) {
    for (int edge = 0; edge < 3; edge++) {
        Point from = triangle->corners[edge];
        Point to = triangle->corners[(edge + 1) % 3];
        Point innermost = {(column + (to.y < from.y)) * TILE_SUBPIXELS,
                           (row + (to.x > from.x)) * TILE_SUBPIXELS};
        if (doubled_area(from, to, innermost) < 0) {
            return false;
        }
    }
    return true;
}

// Counts the face into each tile that it touches, and lists it there too once there is room,
// with `fragments` as its share of each.
static size_t visit_tiles(Arrangement *arrangement, uint32_t face, double fragments) {
    const Triangle *triangle = &arrangement->faces.items[face].triangle;
    Box box = triangle_box(triangle);
    Point first = {box.low.x / TILE_SUBPIXELS, box.low.y / TILE_SUBPIXELS};
    Point last = {(box.high.x - 1) / TILE_SUBPIXELS, (box.high.y - 1) / TILE_SUBPIXELS};
    uint32_t *lists = arrangement->tile_faces.items;
    bool within_one = first.x == last.x && first.y == last.y;
    size_t touched = 0;
    for (int row = first.y; row <= last.y; row++) {
        for (int column = first.x; column <= last.x; column++) {
            if (!within_one && !touches_tile(triangle, column, row)) {
                continue;
            }
            Tile *tile = &arrangement->tiles.items[row * arrangement->columns + column];
            if (lists) {
                lists[tile->first + tile->count] = face;
                tile->fragments += fragments;
                tile->tangled |= arrangement->faces.items[face].number == NO_INDEX;
            }
            tile->count++;
            touched++;
        }
    }
    return touched;
}

static void list_faces(Arrangement *arrangement, const IndexArray *tile_counts, size_t total) {
    uint32_t next = 0;
    for (size_t i = 0; i < arrangement->tiles.count; i++) {
        Tile *tile = &arrangement->tiles.items[i];
        tile->first = next;
        next += tile->count;
        tile->count = 0;
    }
    array_resize(&arrangement->tile_faces, total);
    for (uint32_t face = 0; face < tile_counts->count; face++) {
        const Point *corners = arrangement->faces.items[face].triangle.corners;
        double area =
            (double)doubled_area(corners[0], corners[1], corners[2]) / (2 * SUBPIXELS * SUBPIXELS);
        visit_tiles(arrangement, face, area / tile_counts->items[face]);
    }
}

bool arrangement_fill_tiles(Arrangement *arrangement, const View *view, size_t limit) {
    arrangement->columns = (view->width + TILE_SIZE - 1) / TILE_SIZE;
    for (int i = 0; i < arrangement->columns * ((view->height + TILE_SIZE - 1) / TILE_SIZE); i++) {
        array_push(&arrangement->tiles, (Tile){0});
    }
    size_t total = 0;
    IndexArray tile_counts = {0};
    for (uint32_t face = 0; face < arrangement->faces.count && total <= limit; face++) {
        array_push(&tile_counts, (uint32_t)visit_tiles(arrangement, face, 0));
        total += tile_counts.items[face];
    }
    if (total <= limit) {
        list_faces(arrangement, &tile_counts, total);
    }
    array_finish(&tile_counts);
    return total <= limit;
}

void arrangement_finish(Arrangement *arrangement) {
    array_finish(&arrangement->tile_faces);
    array_finish(&arrangement->tiles);
    array_finish(&arrangement->faces);
    array_finish(&arrangement->planes);
    array_finish(&arrangement->part_planes);
    array_finish(&arrangement->parts);
}
