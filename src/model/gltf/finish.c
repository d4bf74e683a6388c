// What only `light physical` draws: the rest of a material, and lights.
#include <cglm/vec3.h>
#include <string.h>

#include "model/gltf/gltf.h"

static float read_share(Gltf *gltf, const json_t *owner, const char *key, double plain) {
    double value = gltf_number(gltf, owner, key, plain);
    return (float)CLAMP(value, 0, 1);
}

static void read_color(Gltf *gltf, const json_t *owner, const char *key, double plain, double scale,
                       float *color) {
    double values[3] = {plain, plain, plain};
    gltf_numbers(gltf, owner, key, values, 3);
    for (int channel = 0; channel < 3; channel++) {
        color[channel] = (float)CLAMP(values[channel] * scale, 0, 1e12);
    }
}

static float read_normal_map(Gltf *gltf, const json_t *owner, const char *key, MapKind kind) {
    gltf_read_map(gltf, owner, key, kind);
    double scale = gltf_number(gltf, json_object_get(owner, key), "scale", 1);
    return (float)CLAMP(scale, -1e6, 1e6);
}

static void read_metal(Gltf *gltf, const json_t *json, Finish *finish) {
    const json_t *base = json_object_get(json, "pbrMetallicRoughness");
    const json_t *specular = gltf_extension(json, "KHR_materials_specular");
    double ior = fmax(gltf_number(gltf, gltf_extension(json, "KHR_materials_ior"), "ior", 1.5), 0);
    finish->metal[0] = read_share(gltf, base, "metallicFactor", 1);
    finish->roughness[0] = read_share(gltf, base, "roughnessFactor", 1);
    gltf_read_map(gltf, base, "metallicRoughnessTexture", MAP_ROUGHNESS);
    gltf_read_map(gltf, base, "metallicRoughnessTexture", MAP_METAL);
    finish->specular[0] = read_share(gltf, specular, "specularFactor", 1);
    read_color(gltf, specular, "specularColorFactor", 1, pow((ior - 1) / (ior + 1), 2),
               finish->reflectance);
    gltf_read_map(gltf, specular, "specularColorTexture", MAP_SPECULAR_COLOR);
    gltf_read_map(gltf, specular, "specularTexture", MAP_SPECULAR);
}

// It is a dielectric with any reflectance.
static void read_glossy(Gltf *gltf, const json_t *glossy, Finish *finish) {
    finish->is_glossy[0] = 1;
    finish->roughness[0] = read_share(gltf, glossy, "glossinessFactor", 1);
    read_color(gltf, glossy, "specularFactor", 1, 1, finish->reflectance);
    gltf_read_map(gltf, glossy, "specularGlossinessTexture", MAP_SPECULAR_COLOR);
}

static void read_layers(Gltf *gltf, const json_t *json, Finish *finish) {
    const json_t *coat = gltf_extension(json, "KHR_materials_clearcoat");
    const json_t *sheen = gltf_extension(json, "KHR_materials_sheen");
    finish->coat[0] = read_share(gltf, coat, "clearcoatFactor", 0);
    if (finish->coat[0] > 0) {
        finish->coat_roughness[0] = read_share(gltf, coat, "clearcoatRoughnessFactor", 0);
        gltf_read_map(gltf, coat, "clearcoatTexture", MAP_COAT);
        gltf_read_map(gltf, coat, "clearcoatRoughnessTexture", MAP_COAT_ROUGHNESS);
        finish->coat_normal_scale[0] =
            read_normal_map(gltf, coat, "clearcoatNormalTexture", MAP_COAT_NORMAL);
    }
    read_color(gltf, sheen, "sheenColorFactor", 0, 1, finish->sheen);
    if (glm_vec3_max(finish->sheen) > 0) {
        glm_vec3_clamp(finish->sheen, 0, 1);
        finish->sheen_roughness[0] = read_share(gltf, sheen, "sheenRoughnessFactor", 0);
        gltf_read_map(gltf, sheen, "sheenColorTexture", MAP_SHEEN);
        gltf_read_map(gltf, sheen, "sheenRoughnessTexture", MAP_SHEEN_ROUGHNESS);
    }
}

static void read_volume(Gltf *gltf, const json_t *volume, ModelMaterial *material) {
    double thickness = gltf_number(gltf, volume, "thicknessFactor", 0);
    double distance = gltf_number(gltf, volume, "attenuationDistance", 0);
    float kept[3];
    read_color(gltf, volume, "attenuationColor", 1, 1, kept);
    material->has_volume = thickness > 0;
    if (thickness > 0 && distance > 0) {
        for (int channel = 0; channel < 3; channel++) {
            material->finish.absorbance[channel] =
                (float)fmin(-log(CLAMP(kept[channel], 1e-30, 1)) * thickness / distance, 1e18);
        }
        gltf_read_map(gltf, volume, "thicknessTexture", MAP_THICKNESS);
    }
}

void gltf_read_finish(Gltf *gltf, const json_t *json, ModelMaterial *material) {
    const json_t *glossy = gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
    Finish *finish = &material->finish;
    glossy ? read_glossy(gltf, glossy, finish) : read_metal(gltf, json, finish);
    finish->normal_scale[0] = read_normal_map(gltf, json, "normalTexture", MAP_NORMAL);
    finish->occlusion[0] =
        read_share(gltf, json_object_get(json, "occlusionTexture"), "strength", 1);
    gltf_read_map(gltf, json, "occlusionTexture", MAP_OCCLUSION);
    if (material->transmission > 0) {
        read_volume(gltf, gltf_extension(json, "KHR_materials_volume"), material);
    }
    read_layers(gltf, json, finish);
}

static void read_cone(Gltf *gltf, const json_t *spot, Lamp *lamp) {
    double inner = cos(gltf_number(gltf, spot, "innerConeAngle", 0));
    double outer = cos(gltf_number(gltf, spot, "outerConeAngle", M_PI / 4));
    lamp->cone[0] = 1 / fmax(inner - outer, 0.001);
    lamp->cone[1] = -outer * lamp->cone[0];
}

void gltf_read_lamp(Gltf *gltf, uint32_t node) {
    static const char name[] = "KHR_lights_punctual";
    Reader *reader = gltf->reader;
    const json_t *use = gltf_extension(gltf->nodes.items[node].json, name);
    if (!use) {
        return;
    }
    gltf_enter(gltf, "node", node);
    const json_t *json =
        json_array_get(gltf_array(gltf, gltf_extension(gltf->root, name), "lights"),
                       gltf_count(gltf, use, "light", 0));
    const char *type = json_string_value(json_object_get(json, "type"));
    if (!type || reader->model->lamps.count == MAX_LAMPS) {
        reader_warn(reader,
                    type ? "only its first %d lights shine"
                         : "a light is missing or has no type, and is left out",
                    MAX_LAMPS);
        return;
    }
    Lamp lamp = {.transform = gltf->worlds[node],
                 .node = node,
                 .is_directional = strcmp(type, "directional") == 0,
                 .range = gltf_number(gltf, json, "range", 0),
                 .cone = {0, 1}};
    read_color(gltf, json, "color", 1, gltf_number(gltf, json, "intensity", 1), lamp.intensity);
    if (strcmp(type, "spot") == 0) {
        read_cone(gltf, json_object_get(json, "spot"), &lamp);
    }
    array_push(&reader->model->lamps, lamp);
}
