#include "scene/thinning.h"

#include <string.h>

#include "scene/shape.h"

// man/blendrender-scene.5 states the first.
enum { FEWEST_POINTS = 100000, CELLS_PER_POINT = 4, MOST_CELLS = 1 << 25 };

// In pixels and as a share of the depth: more than snapping, and the slack of coplanar faces.
static const double MARGIN = 0.01, DEPTH_MARGIN = 1e-5;

// The screen in cells, each with the depth of the nearest point that covers all of it.
typedef struct {
    const View *view;
    const Mesh *mesh;
    double cell;
    int columns, rows;
    float *depths;
} Cover;

// The cells that the point covers, or with `touched` those that it touches. Empty if it is clipped.
static Region cells_of(const Cover *cover, size_t point, bool touched, float *depth) {
    const View *view = cover->view;
    Vector world =
        transform_point(&cover->mesh->transform, primitive_point(cover->mesh->primitive, point));
    Vector seen = view_point(view, world);
    double scale = view->focal / view_divisor(view, seen.z);
    double half = cover->mesh->mark_size / 2 + (touched ? MARGIN : -MARGIN);
    double middle[] = {seen.x * scale + view->width / 2.0, seen.y * scale + view->height / 2.0};
    int ends[2][2] = {{0}};
    for (int axis = 0; axis < 2 && seen.z >= view->near && seen.z <= view->far; axis++) {
        double count = axis == 0 ? cover->columns : cover->rows;
        ends[axis][0] = (int)CLAMP((middle[axis] - half) / cover->cell + !touched, 0, count);
        ends[axis][1] = (int)CLAMP((middle[axis] + half) / cover->cell + touched, 0, count);
    }
    // A depth buffer must tell the two apart as well.
    double step =
        4e-7 * (view->perspective ? seen.z * seen.z / view->near : view->far - view->near);
    *depth = (float)(seen.z - (touched ? DEPTH_MARGIN * view_magnitude(view, world) + step : 0));
    return (Region){ends[0][0], ends[1][0], ends[0][1] - ends[0][0], ends[1][1] - ends[1][0]};
}

static void cover_cells(const Cover *cover, size_t point) {
    float depth;
    Region cells = cells_of(cover, point, false, &depth);
    for (int y = cells.y; y < cells.y + cells.height; y++) {
        float *row = cover->depths + (ptrdiff_t)y * cover->columns + cells.x;
        for (int x = 0; x < cells.width; x++) {
            row[x] = MIN(row[x], depth);
        }
    }
}

static bool may_show(const Cover *cover, size_t point) {
    float depth;
    Region cells = cells_of(cover, point, true, &depth);
    bool shows = false;
    for (int y = cells.y; !shows && y < cells.y + cells.height; y++) {
        const float *row = cover->depths + (ptrdiff_t)y * cover->columns + cells.x;
        for (int x = 0; x < cells.width; x++) {
            shows |= row[x] >= depth;
        }
    }
    return shows;
}

static void *keep(Scene *scene, void *block) {
    array_push(&scene->blocks, block);
    return block;
}

static void keep_only(Scene *scene, Mesh *mesh, const IndexArray *kept) {
    Primitive *fewer = keep(scene, memory_allocate(1, sizeof *fewer));
    *fewer = *mesh->primitive;
    fewer->triangle_count = 2 * (uint32_t)kept->count;
    uint32_t *indices = keep(scene, memory_allocate(kept->count, sizeof *indices));
    for (size_t i = 0; i < kept->count; i++) {
        indices[i] =
            fewer->positions.indices ? fewer->positions.indices[kept->items[i]] : kept->items[i];
    }
    // All that a point has goes by one index.
    fewer->positions.indices = fewer->normals.indices = fewer->colors.indices =
        fewer->tangents.indices = indices;
    for (int set = 0; set < UV_COUNT; set++) {
        fewer->uvs[set].indices = indices;
    }
    scene->triangle_count -= mesh->primitive->triangle_count - fewer->triangle_count;
    mesh->primitive = fewer;
    mesh->kept_points = keep(scene, kept->items);
}

static void thin(Scene *scene, Mesh *mesh) {
    const View *view = &scene->view;
    size_t count = primitive_corner_count(mesh->primitive);
    Cover cover = {view, mesh,
                   .cell = MAX(mesh->mark_size / CELLS_PER_POINT,
                               sqrt((double)view->width * view->height / MOST_CELLS))};
    cover.columns = (int)(view->width / cover.cell) + 1;
    cover.rows = (int)(view->height / cover.cell) + 1;
    size_t cells = (size_t)cover.columns * (size_t)cover.rows;
    cover.depths = memory_allocate(cells, sizeof *cover.depths);
    for (size_t i = 0; i < cells; i++) {
        cover.depths[i] = INFINITY;
    }
    for (size_t i = 0; i < count; i++) {
        cover_cells(&cover, i);
    }
    IndexArray kept = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || may_show(&cover, i)) { // a mesh is never empty
            array_push(&kept, i);
        }
    }
    keep_only(scene, mesh, &kept);
    free(cover.depths);
}

void scene_thin_clouds(Scene *scene) {
    for (size_t i = 0; scene->meshes.count > 0 && i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        const State *state = &scene->states.items[shape->state];
        const Mesh *mesh = shape_mesh(scene, shape);
        if (mesh && mesh->primitive->kind == OF_POINTS &&
            primitive_corner_count(mesh->primitive) >= FEWEST_POINTS &&
            shape_material(scene, shape)->hides && state->shader == 0 && state->depth_test &&
            state->depth_write != DEPTH_WRITE_OFF) {
            thin(scene, &scene->meshes.items[shape->geometry]);
        }
    }
}
