// Which extensions are read, and which a model can be drawn without.
#include <fnmatch.h>
#include <string.h>

#include "image/file_kind.h"
#include "model/gltf/gltf.h"

static const char IMPLEMENTED[] =
    "@(EXT_mesh_gpu_instancing|EXT_texture_webp|" DRACO "|" MESHOPT
    "|KHR_mesh_quantization|" SPLATTING
    "|KHR_node_visibility|KHR_texture_transform|KHR_materials_@(emissive_strength|"
    "pbrSpecularGlossiness|transmission|"
    "unlit|variants))";

static const char PHYSICAL[] =
    "@(KHR_lights_punctual|KHR_materials_@(ior|specular|clearcoat|sheen|volume))";

// Without these the shapes are still right.
static const char OF_APPEARANCE[] =
    "@(@(KHR|EXT|ADOBE)_@(materials|lights)_*|KHR_xmp*|KHR_animation_pointer|KHR_audio*|"
    "KHR_interactivity|KHR_techniques_webgl|KHR_blend|KHR_environment_map|KHR_physics_*|"
    "EXT_mesh_features|EXT_instance_features|EXT_structural_metadata|MSFT_lod|MSFT_packing_*|"
    "CESIUM_primitive_outline)";

static void reject(Gltf *gltf, const char *name) {
    if (strcmp(name, "KHR_texture_basisu") == 0) {
        reader_fail(gltf->reader, "its textures are KTX2, which is not read; " KTX2_CONVERSION);
    } else if (strcmp(name, "KHR_meshopt_compression") == 0) {
        reader_fail(gltf->reader, "it requires %s, and only " MESHOPT " is read; pack it with that",
                    name);
    } else {
        reader_fail(gltf->reader, "it requires the extension %.80s, which is not read", name);
    }
}

static void check_list(Gltf *gltf, bool required) {
    const json_t *names =
        gltf_array(gltf, gltf->root, required ? "extensionsRequired" : "extensionsUsed");
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        gltf->needs_meshopt |= required && name && strcmp(name, MESHOPT) == 0;
        if (!name || fnmatch(IMPLEMENTED, name, FNM_EXTMATCH) == 0) {
            continue;
        }
        if (fnmatch(PHYSICAL, name, FNM_EXTMATCH) == 0) {
            if (!gltf->reader->wants.in_full) {
                reader_warn(gltf->reader, "the extension %s is ignored without 'light physical'",
                            name);
            }
        } else if (required && fnmatch(OF_APPEARANCE, name, FNM_EXTMATCH) != 0 &&
                   !(gltf->reader->wants.lenient && strcmp(name, "KHR_texture_basisu") == 0)) {
            reject(gltf, name);
        } else if (strcmp(name, "KHR_texture_basisu") == 0) {
            reader_warn(gltf->reader, "its KTX2 textures are not read; " KTX2_CONVERSION);
        } else {
            reader_warn(gltf->reader, "the extension %.80s is ignored", name);
        }
    }
}

void gltf_check_extensions(Gltf *gltf) {
    check_list(gltf, true);
    check_list(gltf, false);
}
