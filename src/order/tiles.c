// Projects the parts and lists, for each screen tile, the faces that touch it.
#include "order/arrangement.h"

enum { TILE_SUBPIXELS = TILE_SIZE * SUBPIXELS };

static void collect_faces(Arrangement *arrangement, const Scene *scene, const View *view) {
    array_reserve(&arrangement->faces, 2 * arrangement->parts.count);
    for (uint32_t part = 0; part < arrangement->parts.count; part++) {
        prefetch_part(scene, arrangement->parts.items, arrangement->parts.count, part);
        Mesh mesh;
        mesh_build(&mesh, scene, view, arrangement->parts.items[part]);
        for (int i = 0; i < mesh.triangle_count; i++) {
            if (!mesh.triangles[i].culled) {
                array_push(&arrangement->faces,
                           (Face){mesh_triangle(&mesh, i), part,
                                  arrangement->part_planes.items[part], (uint32_t)i});
            }
        }
    }
}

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

// Counts the face into each tile that it touches, and lists it there too once there is room.
static size_t visit_tiles(Arrangement *arrangement, uint32_t face) {
    const Triangle *triangle = &arrangement->faces.items[face].triangle;
    Box box = triangle_box(triangle);
    Point first = {box.low.x / TILE_SUBPIXELS, box.low.y / TILE_SUBPIXELS};
    Point last = {(box.high.x - 1) / TILE_SUBPIXELS, (box.high.y - 1) / TILE_SUBPIXELS};
    const Point *corners = triangle->corners;
    float area =
        (float)doubled_area(corners[0], corners[1], corners[2]) / (2 * SUBPIXELS * SUBPIXELS);
    uint32_t *lists = arrangement->tile_faces.items;
    size_t touched = 0;
    for (int row = first.y; row <= last.y; row++) {
        for (int column = first.x; column <= last.x; column++) {
            if (!touches_tile(triangle, column, row)) {
                continue;
            }
            Tile *tile = &arrangement->tiles.items[row * arrangement->columns + column];
            if (lists) {
                lists[tile->first + tile->count] = face;
                // As if the face were a square that fell anywhere on the tile.
                float side = sqrtf(area);
                float overlap = side * TILE_SIZE / (side + TILE_SIZE);
                tile->fragments += overlap * overlap;
            }
            tile->count++;
            touched++;
        }
    }
    return touched;
}

bool arrangement_fill_tiles(Arrangement *arrangement, const Scene *scene, const View *view,
                            size_t limit) {
    collect_faces(arrangement, scene, view);
    arrangement->columns = (view->width + TILE_SIZE - 1) / TILE_SIZE;
    for (int i = 0; i < arrangement->columns * ((view->height + TILE_SIZE - 1) / TILE_SIZE); i++) {
        array_push(&arrangement->tiles, (Tile){0});
    }
    size_t total = 0;
    for (uint32_t face = 0; face < arrangement->faces.count; face++) {
        total += visit_tiles(arrangement, face);
        if (total > limit) {
            return false;
        }
    }
    uint32_t next = 0;
    for (size_t i = 0; i < arrangement->tiles.count; i++) {
        Tile *tile = &arrangement->tiles.items[i];
        tile->first = next;
        next += tile->count;
        tile->count = 0;
    }
    array_resize(&arrangement->tile_faces, total);
    for (uint32_t face = 0; face < arrangement->faces.count; face++) {
        visit_tiles(arrangement, face);
    }
    return true;
}

void arrangement_finish(Arrangement *arrangement) {
    array_finish(&arrangement->tile_faces);
    array_finish(&arrangement->tiles);
    array_finish(&arrangement->faces);
    array_finish(&arrangement->planes);
    array_finish(&arrangement->part_planes);
    array_finish(&arrangement->parts);
}
