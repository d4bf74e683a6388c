#include "scene/shape.h"

#include <string.h>

#include "image/srgb.h"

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
    }
    for (int i = 0; i < 4; i++) {
        vector_to_floats(vector_scale(normals[i % 3], reversed ? -1 : 1),
                         corners[i].values + AT_NORMAL);
    }
}

static void set_mesh_corner(const Mesh *mesh, unsigned varyings, size_t corner,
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
    for (int kind = 0; kind < MAP_COUNT; kind++) {
        const float *uv = attribute_at(&mesh->primitive->uvs[kind], corner, 2);
        for (int i = 0; varyings >> (VARYING_UV0 + kind) & 1 && i < 2; i++) {
            const float *row = mesh_material(mesh)->maps[kind].from_uv[i];
            attributes->values[AT_UV0 + 2 * kind + i] =
                row[2] + (uv ? row[0] * uv[0] + row[1] * uv[1] : 0);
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
            set_mesh_corner(mesh, varyings, mesh_corner(mesh, facet, i), &corners[i]);
            prepare_for_shader(scene, shape, corners[i].color);
        }
    }
    if (varyings >> VARYING_NORMAL & 1) {
        set_normals(scene, shape, facet, corners);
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
    return keywords[shape->kind];
}

Span shape_span(const Shape *shape) {
    return (Span){shape->line, shape->offset, (uint32_t)strlen(shape_keyword(shape))};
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
