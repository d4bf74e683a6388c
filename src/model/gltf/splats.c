// A primitive with KHR_gaussian_splatting.
#include <stdio.h>

#include "model/gltf/gltf.h"
#include "model/splats/readers.h"

static const json_t *accessor_of(const json_t *primitive, const char *name) {
    return json_object_get(json_object_get(primitive, "attributes"), name);
}

bool gltf_is_splats(Gltf *gltf, const json_t *primitive) {
    if (!gltf_extension(primitive, SPLATTING) || gltf_count(gltf, primitive, "mode", 1) != 0) {
        return false;
    }
    if (!accessor_of(primitive, SPLATTING ":SCALE") ||
        !accessor_of(primitive, SPLATTING ":ROTATION") || gltf_extension(primitive, DRACO)) {
        reader_warn(gltf->reader, "its splats lack " SPLATTING
                                  ":SCALE or :ROTATION, or use Draco, so they are only points");
        return false;
    }
    return true;
}

// NULL if it is absent. Numbers that are not finite are for splats_make_primitive() to find.
static const float *read_values(Gltf *gltf, const json_t *primitive, const char *name, size_t count,
                                size_t width) {
    Floats floats = gltf_any_floats(gltf, accessor_of(primitive, name));
    if (floats.values && (floats.width != width || floats.count < count)) {
        reader_fail(gltf->reader, "%s needs %zu values of %zu numbers, and has %zu of %zu", name,
                    count, width, floats.count, floats.width);
    }
    return gltf->reader->failed ? NULL : floats.values;
}

// Those of whole degrees, from 1 on. Returns their count.
static size_t find_harmonics(Gltf *gltf, const json_t *primitive, size_t count,
                             const float **harmonics) {
    size_t found = 0;
    for (size_t degree = 1; degree <= 3; degree++) {
        size_t present = 0;
        for (size_t i = 0; i < 2 * degree + 1; i++) {
            char name[64];
            (void)snprintf(name, sizeof name, SPLATTING ":SH_DEGREE_%zu_COEF_%zu", degree, i);
            harmonics[degree * degree - 1 + i] = read_values(gltf, primitive, name, count, 3);
            present += harmonics[degree * degree - 1 + i] != NULL;
        }
        if (present == 2 * degree + 1 && found == harmonics_of_degree(degree - 1)) {
            found += present;
        } else if (present > 0) {
            reader_warn(gltf->reader,
                        "its harmonics up to degree %zu are incomplete, so that degree is left out",
                        degree);
        }
    }
    if (accessor_of(primitive, SPLATTING ":SH_DEGREE_4_COEF_0")) {
        reader_warn(gltf->reader, "its harmonics past degree 3 are left out");
    }
    return found;
}

// Says whether the property has its `other` value, which may be NULL.
static bool read_choice(Gltf *gltf, const json_t *primitive, const char *key, const char *usual,
                        const char *other) {
    const char *value =
        json_string_value(json_object_get(gltf_extension(primitive, SPLATTING), key));
    bool is_other = value && other && strcmp(value, other) == 0;
    if (value && !is_other && strcmp(value, usual) != 0) {
        reader_warn(gltf->reader, "its splats' %s '%.80s' is unknown, so '%s' is taken", key, value,
                    usual);
    }
    return is_other;
}

static void fill(Gltf *gltf, const json_t *primitive, Indices order, const float *const *harmonics,
                 Splats *splats) {
    size_t count = order.highest + 1U;
    const float *centres = read_values(gltf, primitive, "POSITION", count, 3);
    const float *scales = read_values(gltf, primitive, SPLATTING ":SCALE", count, 3);
    const float *turns = read_values(gltf, primitive, SPLATTING ":ROTATION", count, 4);
    const float *opacities = read_values(gltf, primitive, SPLATTING ":OPACITY", count, 1);
    const float *colors = read_values(gltf, primitive, SPLATTING ":SH_DEGREE_0_COEF_0", count, 3);
    if (!colors || !opacities) {
        reader_fail(gltf->reader, "its splats lack " SPLATTING ":%s",
                    colors ? "OPACITY" : "SH_DEGREE_0_COEF_0");
        return;
    }
    for (size_t i = 0; i < splats->count; i++) {
        size_t from = order.values ? order.values[i] : i;
        Splat *splat = &splats->items[i];
        splat->opacity = isinf(opacities[from]) ? (float)(opacities[from] > 0) : opacities[from];
        for (size_t j = 0; j < 4; j++) {
            splat->rotation[(j + 1) % 4] = turns[4 * from + j];
        }
        for (size_t j = 0; j < 3; j++) {
            splat->centre[j] = centres[3 * from + j];
            splat->scale[j] = scales[3 * from + j];
            splat->color[j] = color_from_harmonic(colors[3 * from + j]);
        }
        for (size_t j = 0; j < 3 * splats->harmonic_count; j++) {
            float value = harmonics[j / 3][3 * from + j % 3];
            splat->opacity = isfinite(value) ? splat->opacity : NAN;
            splats->harmonics[3 * splats->harmonic_count * i + j] = half_from_float(value);
        }
    }
}

void gltf_add_splats(Gltf *gltf, const json_t *primitive, const Node *node) {
    Reader *reader = gltf->reader;
    Indices order = gltf_indices(gltf, json_object_get(primitive, "indices"));
    if (!order.values) {
        order.count = gltf_accessor_count(gltf, accessor_of(primitive, "POSITION"));
        order.highest = (uint32_t)order.count - 1;
    }
    const float *harmonics[MOST_HARMONICS];
    Splats *splats = splats_allocate(
        reader, order.count, find_harmonics(gltf, primitive, order.highest + 1U, harmonics));
    if (splats) {
        splats->is_linear =
            read_choice(gltf, primitive, "colorSpace", "srgb_rec709_display", "lin_rec709_display");
        read_choice(gltf, primitive, "kernel", "ellipse", NULL);
        fill(gltf, primitive, order, harmonics, splats);
    }
    if (gltf_is_skinned(primitive, node) || json_object_get(primitive, "targets")) {
        reader_warn(reader,
                    "splats follow their node, and their skin and morph targets are ignored");
    }
    if (splats && !reader->failed) {
        Primitive added = splats_make_primitive(reader, splats);
        added.material = (uint32_t)reader->model->materials.count - 1; // the default one
        array_push(&reader->model->primitives, added);
    }
}
