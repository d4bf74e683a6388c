#include "scene/shape.h"

#include <string.h>

#include "image/srgb.h"

// A corner of an edge's strip lies beside the edge, where a face that slopes toward the eye would
// hide it. So it moves along its ray to just before the edge's own faces.
static Vector lift_off_faces(const View *view, const Mesh *mesh, uint32_t triangle,
                             const Vector ends[2], Vector end, Vector corner) {
    static const double CLEARANCE = 0.2; // in pixels
    static const double MARGIN = 1.1;    // for the rounding of steep faces by the rasteriser
    double depth = view_point(view, corner).z;
    double pixel = view_divisor(view, depth) / view->focal;
    // One unit of depth toward the eye.
    Vector back = view->perspective ? vector_scale(vector_subtract(view->eye, corner), 1 / depth)
                                    : vector_scale(view->ahead, -1);
    Vector aside = vector_subtract(corner, end);
    double lift = 0;
    for (size_t i = 0; i < 2; i++) {
        const float *given = mesh->primitive->wings + 3 * ((triangle & ~1U) + i);
        Vector wing = transform_direction(&mesh->transform, vector_from_floats(given));
        Vector normal = vector_cross(vector_subtract(ends[1], ends[0]), wing);
        double to_face = -vector_dot(aside, normal) / vector_dot(back, normal);
        Vector inward = vector_unit(vector_cross(normal, vector_subtract(ends[1], ends[0])));
        double into = vector_dot(vector_add(aside, vector_scale(back, to_face)), inward);
        // Past a tiny face the surface is taken to go on for a little.
        double reach = fmax(vector_dot(wing, inward), 3 * mesh->mark_size * pixel);
        if (into > 0 && isfinite(to_face)) {
            lift = fmax(lift, MARGIN * to_face * fmin(1, reach / into));
        }
    }
    lift = fmin(lift + CLEARANCE * pixel, (depth - view->near) / 2);
    return lift > 0 ? vector_add(corner, vector_scale(back, lift)) : corner;
}

void mark_points(const View *view, const Mesh *mesh, uint32_t triangle, Vector points[4]) {
    bool is_point = mesh->primitive->kind == OF_POINTS;
    size_t first = mesh_corner(mesh, triangle, 0);
    Vector ends[2] = {transform_point(&mesh->transform, primitive_point(mesh->primitive, first))};
    ends[1] = is_point
                  ? ends[0]
                  : transform_point(&mesh->transform, primitive_point(mesh->primitive, first + 1));
    Vector seen[2] = {view_point(view, ends[0]), view_point(view, ends[1])};
    double sizes[2] = {view_divisor(view, seen[0].z), view_divisor(view, seen[1].z)};
    // Its direction on screen, in a form that holds for an end behind the eye too.
    Vector along = is_point ? (Vector){1, 0, 0}
                            : vector_unit((Vector){seen[1].x * sizes[0] - seen[0].x * sizes[1],
                                                   seen[1].y * sizes[0] - seen[0].y * sizes[1], 0});
    for (int i = 0; i < 3; i++) {
        int corner = mark_corner(triangle, i);
        int end = corner % 3 != 0;
        double half = mesh->mark_size / 2 * sizes[end] / view->focal;
        double left = corner < 2 ? -half : half;
        double ahead = is_point ? (2 * end - 1) * half : 0;
        points[i] = vector_add(
            ends[end], vector_add(vector_scale(view->right, ahead * along.x - left * along.y),
                                  vector_scale(view->up, ahead * along.y + left * along.x)));
        if (mesh->primitive->wings) {
            points[i] = lift_off_faces(view, mesh, triangle, ends, ends[end], points[i]);
        }
    }
    points[3] = points[0];
}

// What shaders/headlight.glsl does, for a triangle of one colour.
static void shade(const Shading *shading, const float *base, double facing, vec4 color) {
    float light = shading->lit ? (float)(0.25 + 0.75 * facing) : 1;
    for (int channel = 0; channel < 3; channel++) {
        float value = shading->decode ? srgb_decode(base[channel]) : base[channel];
        value = value * light + shading->emission[channel];
        color[channel] = (shading->encode ? srgb_encode(value) : value) * shading->tint[channel];
    }
    color[3] = (shading->solid ? 1 : base[3]) * shading->tint[3];
}

// A user's shader gets a model's colour tinted, and in the blend space.
static void prepare_for_shader(const Scene *scene, const Shape *shape, vec4 color) {
    const Mesh *mesh = shape_mesh(scene, shape);
    if (mesh && shape_shader(scene, shape)) {
        Shading plain = {.encode = mesh->from.model->linear_colors && !scene->settings.linear,
                         .solid = mesh_material(mesh)->alpha == MODEL_OPAQUE};
        memcpy(plain.tint, shape->color, sizeof plain.tint);
        shade(&plain, color, 1, color);
    }
}

void facet_color(const Scene *scene, const Shape *shape, uint32_t facet, Vector forward,
                 vec4 color) {
    const Mesh *mesh = shape_mesh(scene, shape);
    if (shape_is_splats(scene, shape)) {
        memcpy(color, mesh->footprints[facet].color, sizeof(vec4));
        return;
    }
    if (!mesh || !mesh->flat) {
        memcpy(color, mesh ? mesh->color : shape->color, sizeof(vec4));
        prepare_for_shader(scene, shape, color);
        return;
    }
    Vector points[4];
    facet_points(scene, shape, facet, points);
    shade(&mesh->shading, mesh->color, fmin(fabs(vector_dot(facet_normal(points), forward)), 1),
          color);
}

static void set_normals(const Scene *scene, const Shape *shape, uint32_t facet,
                        Attributes corners[4]) {
    const Mesh *mesh = shape_mesh(scene, shape);
    Vector normals[3];
    bool given = mesh != NULL;
    Transform turn = mesh ? transform_for_normals(&mesh->transform) : TRANSFORM_IDENTITY;
    for (int i = 0; given && i < 3; i++) {
        const float *normal =
            attribute_at(&mesh->primitive->normals, mesh_corner(mesh, facet, i), 3);
        normals[i] = vector_unit(
            transform_direction(&turn, normal ? vector_from_floats(normal) : (Vector){0}));
        given = isfinite(normals[i].x + normals[i].y + normals[i].z);
    }
    // The pixel camera's y runs down, so its fronts wind the other way in world space.
    bool reversed = given ? transform_mirrors(&mesh->transform) != mesh->primitive->mirrored
                          : scene->settings.camera.kind == CAMERA_PIXELS;
    if (!given) {
        Vector points[4];
        facet_points(scene, shape, facet, points);
        normals[0] = normals[1] = normals[2] = facet_normal(points);
    } else if (shape_material(scene, shape)->placed_maps &&
               (!mesh->from.model->winds_by_normals || mesh->primitive->kind != OF_TRIANGLES)) {
        Vector points[4];
        facet_points(scene, shape, facet, points);
        reversed = (vector_dot(facet_normal(points),
                               vector_add(vector_add(normals[0], normals[1]), normals[2])) < 0) !=
                   (scene->settings.camera.kind == CAMERA_PIXELS);
    }
    for (int i = 0; i < 4; i++) {
        vector_to_floats(vector_scale(normals[i % 3], reversed ? -1 : 1),
                         corners[i].values + AT_NORMAL);
    }
}

void mesh_map_corner(const Mesh *mesh, const Map *map, size_t corner, float *out) {
    const float *uv = attribute_at(&mesh->primitive->uvs[map->uv_set], corner, 2);
    for (int i = 0; i < 2; i++) {
        const float *row = map->from_uv[i];
        out[i] = row[2] + (uv ? row[0] * uv[0] + row[1] * uv[1] : 0);
    }
}

// Along the normal map's u, with the sign that makes the bitangent run up the map. The normals and
// the map's coordinates must be there.
static void derive_tangents(const Scene *scene, const Shape *shape, uint32_t facet,
                            Attributes corners[4]) {
    const Mesh *mesh = shape_mesh(scene, shape);
    const Map *maps = mesh_material(mesh)->maps;
    Vector points[4];
    float uvs[3][2];
    facet_points(scene, shape, facet, points);
    for (int i = 0; i < 3; i++) {
        mesh_map_corner(mesh,
                        &maps[maps[MAP_NORMAL].image != NO_INDEX ? MAP_NORMAL : MAP_COAT_NORMAL],
                        mesh_corner(mesh, facet, i), uvs[i]);
    }
    Vector edges[] = {vector_subtract(points[1], points[0]), vector_subtract(points[2], points[0])};
    double u[] = {uvs[1][0] - uvs[0][0], uvs[2][0] - uvs[0][0]};
    double v[] = {uvs[1][1] - uvs[0][1], uvs[2][1] - uvs[0][1]};
    double area = u[0] * v[1] - u[1] * v[0];
    Vector across = vector_unit(vector_scale(
        vector_subtract(vector_scale(edges[0], v[1]), vector_scale(edges[1], v[0])), area));
    Vector up = vector_scale(
        vector_subtract(vector_scale(edges[0], u[1]), vector_scale(edges[1], u[0])), area);
    for (int i = 0; i < 3 && isfinite(across.x); i++) {
        Vector normal = vector_from_floats(corners[i].values + AT_NORMAL);
        vector_to_floats(across, corners[i].values + AT_TANGENT);
        corners[i].values[LAST_OF_TANGENT] =
            vector_dot(vector_cross(normal, across), up) < 0 ? -1 : 1;
    }
}

static void set_tangents(const Scene *scene, const Shape *shape, uint32_t facet,
                         Attributes corners[4]) {
    const Mesh *mesh = &scene->meshes.items[shape->geometry];
    bool mirrored = transform_mirrors(&mesh->transform) != mesh->primitive->mirrored;
    for (int i = 0; i < 3; i++) {
        const float *given =
            attribute_at(&mesh->primitive->tangents, mesh_corner(mesh, facet, i), 4);
        Vector tangent = vector_unit(
            transform_direction(&mesh->transform, given ? vector_from_floats(given) : (Vector){0}));
        if (!given || !isfinite(tangent.x)) {
            derive_tangents(scene, shape, facet, corners);
            return;
        }
        vector_to_floats(tangent, corners[i].values + AT_TANGENT);
        corners[i].values[LAST_OF_TANGENT] = (given[3] < 0) != mirrored ? -1 : 1;
    }
}

static void set_mesh_corner(const Mesh *mesh, const Material *material, size_t corner,
                            Attributes *attributes) {
    memcpy(attributes->color, mesh->color, sizeof(vec4));
    const float *color = attribute_at(&mesh->primitive->colors, corner, 4);
    for (int channel = 0; color && channel < 4; channel++) {
        // Colours that need decoding were read within 0..1.
        attributes->color[channel] *=
            mesh->decode_colors && channel < 3
                ? srgb_decode_table()[(int)(color[channel] * UINT16_MAX + 0.5F)]
                : color[channel];
    }
    for (int set = 0; set < UV_COUNT; set++) {
        float *out = &attributes->values[AT_UV0 + 2 * set];
        const float *uv =
            material->placed_maps ? attribute_at(&mesh->primitive->uvs[set], corner, 2) : NULL;
        if (uv) {
            memcpy(out, uv, 2 * sizeof *uv);
        } else if (!material->placed_maps && material->varyings >> (VARYING_UV0 + set) & 1) {
            mesh_map_corner(mesh, &mesh_material(mesh)->maps[set], corner, out);
        }
    }
}

void facet_attributes(const Scene *scene, const Shape *shape, uint32_t facet, Vector forward,
                      Attributes corners[4]) {
    const Mesh *mesh = shape_mesh(scene, shape);
    unsigned varyings = shape_material(scene, shape)->varyings;
    Attributes common = {0};
    facet_color(scene, shape, facet, forward, common.color);
    for (int i = 0; i < 4; i++) {
        corners[i] = common;
        if (!mesh) {
            memcpy(corners[i].color, shape_corner_color(scene, shape, i), sizeof(vec4));
            memcpy(corners[i].values + AT_UV0, shape_detail(scene, shape)->uv[i],
                   2 * sizeof(float));
        } else if (!mesh->flat && i < 3) {
            set_mesh_corner(mesh, shape_material(scene, shape), mesh_corner(mesh, facet, i),
                            &corners[i]);
            prepare_for_shader(scene, shape, corners[i].color);
        }
    }
    if (varyings >> VARYING_NORMAL & 1) {
        set_normals(scene, shape, facet, corners);
    }
    if (varyings >> VARYING_TANGENT & 1) {
        set_tangents(scene, shape, facet, corners);
    }
    if (varyings >> VARYING_POSITION & 1) {
        Vector points[4];
        facet_points(scene, shape, facet, points);
        for (int i = 0; i < 4; i++) {
            vector_to_floats(points[i], corners[i].values + AT_POSITION);
        }
    }
}

void shape_add_to_bounds(const Scene *scene, const Shape *shape, Bounds *bounds) {
    const Mesh *mesh = shape_mesh(scene, shape);
    if (mesh) {
        primitive_add_to_bounds(mesh->primitive, &mesh->transform, bounds);
        return;
    }
    for (uint32_t i = 0; i < (shape->kind == SHAPE_CUBE ? CUBE_POINTS : 4U); i++) {
        bounds_add(bounds, scene->points.items[shape->geometry + i]);
    }
}

const char *shape_keyword(const Shape *shape) {
    static const char *const keywords[] = {"quad", "cube", "model"};
    return shape->is_ground ? "ground" : keywords[shape->kind];
}

Span shape_span(const Shape *shape) {
    return (Span){shape->line, shape->offset, (uint32_t)strlen(shape_keyword(shape))};
}

const char *mesh_element(const Mesh *mesh, uint32_t facet, uint32_t *number) {
    static const char *const names[] = {"triangle", "point", "segment"};
    if (mesh->primitive->splats) {
        *number = mesh->footprints[facet].number;
        return "splat";
    }
    *number = mesh->primitive->kind == OF_TRIANGLES ? facet : facet / 2;
    if (mesh->primitive->has_gaps) {
        *number = mesh->primitive->positions.indices[*number];
    } else if (mesh->kept_points) {
        *number = mesh->kept_points[*number];
    }
    *number += mesh->primitive->first_triangle;
    return names[mesh->primitive->kind];
}

char *mesh_node_name(const Mesh *mesh) {
    if (mesh->node == NO_INDEX) {
        return NULL;
    }
    const char *name = mesh->from.model->node_names.items[mesh->node];
    return name ? string_copy(name) : string_printf("%u", mesh->node);
}

char *shape_name(const Scene *scene, const Shape *shape) {
    Span name = shape_detail(scene, shape)->name;
    return name.line > 0 ? string_copy_prefix(scene->source.text.data + name.offset, name.length)
                         : NULL;
}
