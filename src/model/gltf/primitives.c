// A mesh's primitive as triangles.
#include <stdio.h>
#include <string.h>

#include "model/gltf/gltf.h"

typedef enum { POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } Mode;

static Mode mode_of(Gltf *gltf, const json_t *primitive) {
    size_t mode = gltf_count(gltf, primitive, "mode", TRIANGLES);
    if (mode > TRIANGLE_FAN) {
        reader_fail(gltf->reader, "%zu is not a primitive's 'mode'", mode);
        return TRIANGLES;
    }
    return (Mode)mode;
}

static PrimitiveKind kind_of(Mode mode) {
    return mode == POINTS ? OF_POINTS : mode < TRIANGLES ? OF_LINES : OF_TRIANGLES;
}

PrimitiveKind gltf_primitive_kind(Gltf *gltf, const json_t *primitive) {
    return gltf_is_splats(gltf, primitive) ? OF_SPLATS : kind_of(mode_of(gltf, primitive));
}

static size_t triangles_from(Mode mode, size_t corners) {
    const size_t counts[] = {[POINTS] = 2 * corners,
                             [LINES] = corners / 2 * 2,
                             [LINE_LOOP] = corners > 1 ? 2 * corners : 0,
                             [LINE_STRIP] = 2 * (MAX(corners, 1) - 1),
                             [TRIANGLES] = corners / 3};
    return mode <= TRIANGLES ? counts[mode] : MAX(corners, 2) - 2;
}

size_t gltf_triangle_count(Gltf *gltf, const json_t *primitive) {
    Mode mode = mode_of(gltf, primitive);
    const json_t *positions = json_object_get(json_object_get(primitive, "attributes"), "POSITION");
    const json_t *indices = json_object_get(primitive, "indices");
    PrimitiveKind kind = gltf_primitive_kind(gltf, primitive);
    if (!reader_takes(gltf->reader, kind)) {
        return 0;
    }
    if (!positions) {
        reader_warn(gltf->reader, "a primitive without positions is not drawn");
        return 0;
    }
    size_t corners = gltf_accessor_count(gltf, indices ? indices : positions);
    return kind == OF_SPLATS ? corners : triangles_from(mode, corners);
}

// A strip or a loop as a list. `indices.values` may be NULL.
static Indices list_segments(Gltf *gltf, Mode mode, Indices indices) {
    size_t count = triangles_from(mode, indices.count);
    uint32_t *list = reader_allocate(gltf->reader, count, sizeof *list);
    for (size_t i = 0; list && i < count; i++) {
        size_t from = (i + 1) / 2 % indices.count;
        list[i] = indices.values ? indices.values[from] : (uint32_t)from;
    }
    return (Indices){list, count, indices.highest};
}

// A strip or a fan as a list. `indices.values` may be NULL.
static Indices list_triangles(Gltf *gltf, Mode mode, Indices indices) {
    size_t count = triangles_from(mode, indices.count);
    uint32_t *list = reader_allocate(gltf->reader, count, 3 * sizeof *list);
    for (size_t i = 0; list && i < count; i++) {
        size_t strip[] = {i, i + 1 + i % 2, i + 2 - i % 2};
        size_t fan[] = {i + 1, i + 2, 0};
        for (size_t corner = 0; corner < 3; corner++) {
            size_t from = mode == TRIANGLE_FAN ? fan[corner] : strip[corner];
            list[3 * i + corner] = indices.values ? indices.values[from] : (uint32_t)from;
        }
    }
    return (Indices){list, 3 * count, indices.highest};
}

static Indices read_corners(Gltf *gltf, const json_t *primitive, Mode mode, size_t vertex_count) {
    const Decoded *decoded = gltf_decoded(gltf, primitive);
    Indices indices =
        decoded ? decoded->indices : gltf_indices(gltf, json_object_get(primitive, "indices"));
    if (!indices.values) {
        indices.count = vertex_count;
    } else if (indices.count > 0 && indices.highest >= vertex_count) {
        reader_fail(gltf->reader, "vertex index %u is out of range: the primitive has %zu",
                    indices.highest, vertex_count);
    }
    if (mode == LINE_LOOP || mode == LINE_STRIP) {
        return list_segments(gltf, mode, indices);
    }
    return mode <= TRIANGLES ? indices : list_triangles(gltf, mode, indices);
}

static const float *with_alpha(Gltf *gltf, Floats colors) {
    if (!colors.values || colors.width == 4) {
        return colors.values;
    }
    float *wide = reader_allocate(gltf->reader, colors.count, 4 * sizeof *wide);
    for (size_t i = 0; wide && i < colors.count; i++) {
        memcpy(wide + 4 * i, colors.values + 3 * i, 3 * sizeof *wide);
        wide[4 * i + 3] = 1;
    }
    return wide;
}

static const float *read_uvs(Gltf *gltf, const json_t *primitive, uint32_t material, uint32_t place,
                             size_t count) {
    uint32_t set = gltf_uv_set(gltf, material, place);
    if (set == NO_INDEX) {
        return NULL;
    }
    char name[32];
    (void)snprintf(name, sizeof name, "TEXCOORD_%u", set);
    const float *uvs = gltf_attribute(gltf, primitive, name, count).values;
    if (!uvs && gltf->uv_sets.items[material * UV_COUNT + place] != NO_INDEX) {
        reader_warn(gltf->reader, "a textured primitive has no %s, so it shows one texel", name);
    }
    return uvs;
}

void gltf_add_primitive(Gltf *gltf, const json_t *primitive, const Node *node) {
    Model *model = gltf->reader->model;
    Floats positions = gltf_attribute(gltf, primitive, "POSITION", 0);
    size_t count = positions.count;
    if (!positions.values) {
        reader_fail(gltf->reader, "a primitive has no positions");
        return;
    }
    Mode mode = gltf_decoded(gltf, primitive) ? TRIANGLES : mode_of(gltf, primitive);
    const float *normals = gltf_attribute(gltf, primitive, "NORMAL", count).values;
    Indices corners = read_corners(gltf, primitive, mode, count);
    uint32_t material = gltf_material_of(gltf, primitive);
    const Map *maps = model->materials.items[material].maps;
    bool has_tangents =
        normals && (maps[MAP_NORMAL].image != NO_INDEX || maps[MAP_COAT_NORMAL].image != NO_INDEX);
    Primitive added = mode < TRIANGLES
                          ? primitive_of_marks(kind_of(mode), corners.count)
                          : (Primitive){.triangle_count = (uint32_t)(corners.count / 3)};
    added.material = material;
    added.positions = (Attribute){positions.values, corners.values};
    added.normals = (Attribute){normals, corners.values};
    added.tangents =
        (Attribute){has_tangents ? gltf_attribute(gltf, primitive, "TANGENT", count).values : NULL,
                    corners.values};
    added.colors = (Attribute){with_alpha(gltf, gltf_attribute(gltf, primitive, "COLOR_0", count)),
                               corners.values};
    for (uint32_t place = 0; place < UV_COUNT; place++) {
        added.uvs[place] =
            (Attribute){read_uvs(gltf, primitive, material, place, count), corners.values};
    }
    array_push(&model->primitives, added);
    gltf_pose(gltf, primitive, node, count);
}
