#include <string.h>

#include "model/gltf/gltf.h"

#define VARIANTS "KHR_materials_variants"

static void read_color(Gltf *gltf, const json_t *json, ModelMaterial *material) {
    const json_t *glossy = gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
    const json_t *owner = glossy ? glossy : json_object_get(json, "pbrMetallicRoughness");
    double color[4] = {1, 1, 1, 1};
    gltf_numbers(gltf, owner, glossy ? "diffuseFactor" : "baseColorFactor", color, 4);
    for (int channel = 0; channel < 4; channel++) {
        material->color[channel] = (float)CLAMP(color[channel], 0, 1);
    }
    gltf_read_map(gltf, owner, glossy ? "diffuseTexture" : "baseColorTexture", MAP_COLOR);
}

static void read_light(Gltf *gltf, const json_t *json, ModelMaterial *material) {
    double emission[3] = {0};
    double strength = gltf_number(gltf, gltf_extension(json, "KHR_materials_emissive_strength"),
                                  "emissiveStrength", 1);
    gltf_numbers(gltf, json, "emissiveFactor", emission, 3);
    for (int channel = 0; channel < 3; channel++) {
        material->emission[channel] = (float)CLAMP(emission[channel] * strength, 0, 1e12);
    }
    if (material->emission[0] + material->emission[1] + material->emission[2] > 0) {
        gltf_read_map(gltf, json, "emissiveTexture", MAP_EMISSION);
    }
    const json_t *glass = gltf_extension(json, "KHR_materials_transmission");
    double transmission = gltf_number(gltf, glass, "transmissionFactor", 0);
    material->transmission = (float)CLAMP(transmission, 0, 1);
    if (material->transmission > 0) {
        gltf_read_map(gltf, glass, "transmissionTexture", MAP_AMOUNT);
    }
}

static ModelAlpha read_alpha_mode(Gltf *gltf, const json_t *json) {
    static const char *const names[] = {"OPAQUE", "MASK", "BLEND"};
    const char *name = json_string_value(json_object_get(json, "alphaMode"));
    for (size_t mode = 0; mode < COUNT_OF(names); mode++) {
        if (!name || strcmp(name, names[mode]) == 0) {
            return (ModelAlpha)mode;
        }
    }
    reader_fail(gltf->reader, "'%.80s' is not an 'alphaMode'", name);
    return MODEL_OPAQUE;
}

static void read_variants(Gltf *gltf) {
    Reader *reader = gltf->reader;
    const json_t *variants = json_object_get(gltf_extension(gltf->root, VARIANTS), "variants");
    for (size_t i = 0; i < json_array_size(variants); i++) {
        array_push(&reader->model->variants, gltf_name(json_array_get(variants, i)));
    }
    Buffer later = {0};
    gltf->variant = reader->variant
                        ? model_choose(&reader->model->variants, reader->variant, "", &later)
                        : NO_INDEX;
    buffer_finish(&later);
}

uint32_t gltf_material_of(Gltf *gltf, const json_t *primitive) {
    const json_t *mappings = json_object_get(gltf_extension(primitive, VARIANTS), "mappings");
    const json_t *owner = primitive;
    for (size_t i = 0; gltf->variant != NO_INDEX && i < json_array_size(mappings); i++) {
        const json_t *variants = gltf_array(gltf, json_array_get(mappings, i), "variants");
        for (size_t j = 0; j < json_array_size(variants); j++) {
            owner = json_number_value(json_array_get(variants, j)) == gltf->variant
                        ? json_array_get(mappings, i)
                        : owner;
        }
    }
    uint32_t material = gltf_index(gltf, json_object_get(owner, "material"), "materials");
    return MIN(material, (uint32_t)gltf->reader->model->materials.count - 1);
}

// A white that the file only leaves to the defaults, with nothing else to show its form.
static bool is_bare(const json_t *json, const ModelMaterial *material) {
    const json_t *base = json_object_get(json, "pbrMetallicRoughness");
    return !json_object_get(base, "baseColorFactor") &&
           material->maps[MAP_COLOR].image == NO_INDEX &&
           !json_object_get(json, "emissiveFactor") && !json_object_get(json, "extensions") &&
           (material->finish.metal[0] == 0 || material->finish.roughness[0] == 1);
}

void gltf_read_materials(Gltf *gltf) {
    bool has_colors = false;
    read_variants(gltf);
    for (uint32_t i = 0; i <= gltf_list_size(gltf, "materials") && !gltf->reader->failed; i++) {
        const json_t *json = gltf_item(gltf, "materials", i);
        ModelMaterial *material = reader_add_material(gltf->reader, gltf_name(json));
        memset(array_extend(&gltf->uv_sets, UV_COUNT), 0xFF, UV_COUNT * sizeof(uint32_t));
        gltf_enter(gltf, "material", i);
        if (json && !material->name) {
            material->name = string_printf("%u", i);
        }
        // A user's shader gets texture coordinates even where there is no map.
        memcpy(material->maps[MAP_COLOR].from_uv, (float[2][3]){{1, 0, 0}, {0, 1, 0}},
               sizeof(float[2][3]));
        material->alpha = read_alpha_mode(gltf, json);
        material->cutoff = (float)gltf_number(gltf, json, "alphaCutoff", 0.5);
        material->one_sided = !json_is_true(json_object_get(json, "doubleSided"));
        material->unlit = gltf_extension(json, "KHR_materials_unlit") != NULL;
        read_color(gltf, json, material);
        if (!material->unlit) {
            read_light(gltf, json, material);
        }
        if (!material->unlit && json && gltf->reader->wants.in_full) {
            gltf_read_finish(gltf, json, material);
        }
        has_colors |= json && !is_bare(json, material);
    }
    // Beside other colours, white is a choice. The last material stands for none.
    for (size_t i = 0; i + 1 < gltf->reader->model->materials.count; i++) {
        gltf->reader->model->materials.items[i].has_color = has_colors;
    }
}
