// Every shape as the same kind of thing: facets over shared points. A quad is one facet of four
// corners, a cube is six, and a mesh has a facet for each triangle, or for each splat that may
// show.
#pragma once

#include "scene/coloring/coloring.h"
#include "scene/scene.h"

// A cube's facets, in order.
typedef enum {
    SIDE_FRONT,
    SIDE_BACK,
    SIDE_RIGHT,
    SIDE_LEFT,
    SIDE_TOP,
    SIDE_BOTTOM,
    SIDE_COUNT
} CubeSide;

// A cube's point number has a bit for each of x, y and z that is on the positive side.
enum { CUBE_POINTS = 8 };

static inline const Material *shape_material(const Scene *scene, const Shape *shape) {
    return &scene->materials.items[shape->material];
}

// NULL when it has none.
static inline const ShaderUse *shape_shader(const Scene *scene, const Shape *shape) {
    return scene_shader_use(scene, scene->states.items[shape->state].shader);
}

static inline uint32_t scene_stand_in(const Scene *scene, uint32_t material) {
    return scene->stand_ins.count > 0 ? scene->stand_ins.items[material] : material;
}

static inline const Detail *shape_detail(const Scene *scene, const Shape *shape) {
    return &scene->details.items[shape->detail];
}

// NULL for a quad or a cube.
static inline const Mesh *shape_mesh(const Scene *scene, const Shape *shape) {
    return shape->kind == SHAPE_MESH ? &scene->meshes.items[shape->geometry] : NULL;
}

static inline bool shape_is_splats(const Scene *scene, const Shape *shape) {
    return shape->kind == SHAPE_MESH && shape_mesh(scene, shape)->primitive->splats;
}

// NULL unless the facet is a splat.
static inline const Footprint *facet_footprint(const Scene *scene, const Shape *shape,
                                               uint32_t facet) {
    return shape_is_splats(scene, shape) ? &shape_mesh(scene, shape)->footprints[facet] : NULL;
}

// In pixels. Alpha is that of a pixel's centre, so a splat must cover all samples of its pixels.
static inline float splat_margin(const Scene *scene) {
    return scene->settings.samples > 1 ? 0.72F : 0.01F;
}

static inline const Coloring *shape_coloring(const Scene *scene, const Shape *shape) {
    const State *state = &scene->states.items[shape->state];
    return shape->kind == SHAPE_MESH ? shape_mesh(scene, shape)->coloring
           : shape->screen           ? state->of_screens
                                     : state->of_quads;
}

static inline const ModelMaterial *mesh_material(const Mesh *mesh) {
    return &mesh->from.model->materials.items[mesh->primitive->material];
}

static inline uint32_t shape_facet_count(const Scene *scene, const Shape *shape) {
    if (shape->kind == SHAPE_MESH) {
        const Mesh *mesh = shape_mesh(scene, shape);
        return mesh->primitive->splats ? mesh->footprint_count : mesh->primitive->triangle_count;
    }
    return shape->kind == SHAPE_CUBE ? SIDE_COUNT : 1;
}

static inline const float *shape_corner_color(const Scene *scene, const Shape *shape, int corner) {
    const Detail *detail = shape_detail(scene, shape);
    return detail->gradient ? detail->colors[corner] : shape->color;
}

// The corner of a point's square or a segment's strip, counter-clockwise from its start's right.
static inline int mark_corner(uint32_t triangle, int corner) {
    return corner > 0 ? corner + (int)(triangle % 2) : 0;
}

// The primitive's corner that is this one of a triangle.
static inline size_t mesh_corner(const Mesh *mesh, uint32_t triangle, int corner) {
    if (mesh->primitive->kind == OF_POINTS) {
        return triangle / 2;
    }
    if (mesh->primitive->kind == OF_LINES) {
        return (triangle & ~1U) + (mark_corner(triangle, corner) % 3 != 0);
    }
    return 3 * (size_t)triangle + (size_t)(mesh->mirrored && corner > 0 ? 3 - corner : corner);
}

// Gives the two coordinates in the map's image at one of the primitive's corners.
void mesh_map_corner(const Mesh *mesh, const Map *map, size_t corner, float *out);

// facet_points() for a point or a segment.
void mark_points(const View *view, const Mesh *mesh, uint32_t triangle, Vector points[4]);

// The corners in world space, counter-clockwise from the front; a quad's start at its bottom left.
// Returns their count. It is not for a splat, which has a footprint instead.
static inline int facet_points(const Scene *scene, const Shape *shape, uint32_t facet,
                               Vector points[4]) {
    static const uint8_t sides[SIDE_COUNT][4] = {{4, 5, 7, 6}, {1, 0, 2, 3}, {5, 1, 3, 7},
                                                 {0, 4, 6, 2}, {6, 7, 3, 2}, {0, 1, 5, 4}};
    if (shape->kind == SHAPE_MESH) {
        const Mesh *mesh = shape_mesh(scene, shape);
        if (mesh->primitive->kind != OF_TRIANGLES) {
            mark_points(&scene->view, mesh, facet, points);
            return 3;
        }
        for (int i = 0; i < 3; i++) {
            points[i] = transform_point(
                &mesh->transform, primitive_point(mesh->primitive, mesh_corner(mesh, facet, i)));
        }
        points[3] = points[0];
        return 3;
    }
    const Vector *own = &scene->points.items[shape->geometry];
    for (int i = 0; i < 4; i++) {
        points[i] = own[shape->kind == SHAPE_CUBE ? sides[facet][i] : i];
    }
    return 4;
}

static inline Vector facet_centre(const Vector points[4], int count) {
    Vector diagonal = vector_add(points[0], points[2]);
    return count == 4 ? vector_scale(vector_add(diagonal, vector_add(points[1], points[3])), 0.25)
                      : vector_scale(vector_add(diagonal, points[1]), 1.0 / 3);
}

// Of length 1, or not finite for a facet with no area. A triangle's fourth point is its first.
static inline Vector facet_normal(const Vector points[4]) {
    return vector_unit(
        vector_cross(vector_subtract(points[2], points[0]), vector_subtract(points[3], points[1])));
}

// These two need the materials. `forward` is the camera's direction.

// For a material that has no gradient.
void facet_color(const Scene *scene, const Shape *shape, uint32_t facet, Vector forward,
                 vec4 color);
void facet_attributes(const Scene *scene, const Shape *shape, uint32_t facet, Vector forward,
                      Attributes corners[4]);

// Grows `bounds` to hold the shape.
void shape_add_to_bounds(const Scene *scene, const Shape *shape, Bounds *bounds);

// "quad", "cube", "model" or "ground".
const char *shape_keyword(const Shape *shape);
Span shape_span(const Shape *shape);
// "triangle", "point", "segment" or "splat", and the number in its file of the one that has this
// facet.
const char *mesh_element(const Mesh *mesh, uint32_t facet, uint32_t *number);
// The node's name, or else its number; NULL if it is in none. The caller frees it.
char *mesh_node_name(const Mesh *mesh);
// The `name` attribute, or NULL. The caller frees it.
char *shape_name(const Scene *scene, const Shape *shape);
