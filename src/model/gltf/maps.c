// A material's textures, with their samplers and sets of coordinates.
#include <string.h>

#include "model/gltf/gltf.h"

// OpenGL's numbers, as glTF uses them.
enum {
    NEAREST = 9728,
    LINEAR,
    FIRST_MIPMAP = 9984,
    CLAMP_TO_EDGE = 33071,
    MIRRORED_REPEAT = 33648
};

static Wrap wrap_of(Gltf *gltf, const json_t *sampler, const char *key) {
    size_t wrap = gltf_count(gltf, sampler, key, 0);
    if (wrap == CLAMP_TO_EDGE) {
        return WRAP_CLAMP;
    }
    return wrap == MIRRORED_REPEAT ? WRAP_MIRROR : WRAP_REPEAT;
}

static Sampler read_sampler(Gltf *gltf, const json_t *index) {
    const json_t *json = gltf_item(gltf, "samplers", gltf_index(gltf, index, "samplers"));
    Sampler sampler = {.wrap = {wrap_of(gltf, json, "wrapS"), wrap_of(gltf, json, "wrapT")}};
    size_t minify = gltf_count(gltf, json, "minFilter", 0);
    sampler.magnify =
        gltf_count(gltf, json, "magFilter", 0) == NEAREST ? FILTER_NEAREST : FILTER_LINEAR;
    if (minify == NEAREST || minify == LINEAR) {
        sampler.between_levels = FILTER_NONE;
    } else if (minify == FIRST_MIPMAP || minify == FIRST_MIPMAP + 1) {
        sampler.between_levels = FILTER_NEAREST;
    }
    // In each pair of these numbers, the even one takes the nearest texel.
    sampler.minify = minify >= NEAREST && minify % 2 == 0 ? FILTER_NEAREST : FILTER_LINEAR;
    return sampler;
}

static void read_transform(Gltf *gltf, const json_t *transform, Map *map) {
    double offset[2] = {0, 0};
    double scale[2] = {1, 1};
    double angle = gltf_number(gltf, transform, "rotation", 0);
    gltf_numbers(gltf, transform, "offset", offset, 2);
    gltf_numbers(gltf, transform, "scale", scale, 2);
    float rows[2][3] = {
        {(float)(scale[0] * cos(angle)), (float)(scale[1] * sin(angle)), (float)offset[0]},
        {(float)(-scale[0] * sin(angle)), (float)(scale[1] * cos(angle)), (float)offset[1]}};
    memcpy(map->from_uv, rows, sizeof rows);
}

// Its place among those of the latest material, or UV_COUNT when they are all taken.
static uint32_t place_uv_set(Gltf *gltf, uint32_t set) {
    uint32_t *sets = gltf->uv_sets.items + gltf->uv_sets.count - UV_COUNT;
    uint32_t place = 0;
    while (place < UV_COUNT && sets[place] != set && sets[place] != NO_INDEX) {
        place++;
    }
    if (place < UV_COUNT) {
        sets[place] = set;
    }
    return place;
}

void gltf_read_map(Gltf *gltf, const json_t *owner, const char *key, MapKind kind) {
    Model *model = gltf->reader->model;
    size_t material = model->materials.count - 1;
    const json_t *use = json_object_get(owner, key);
    const json_t *texture =
        gltf_item(gltf, "textures", gltf_index(gltf, json_object_get(use, "index"), "textures"));
    if (!texture) {
        return;
    }
    const json_t *webp = json_object_get(gltf_extension(texture, "EXT_texture_webp"), "source");
    const json_t *plain = json_object_get(texture, "source");
    uint32_t image = gltf_index(gltf, webp ? webp : plain, "images");
    if (image == NO_INDEX && gltf_extension(texture, "KHR_texture_basisu")) {
        return; // the extension has its own message
    }
    if (image == NO_INDEX) {
        reader_warn(gltf->reader,
                    "a texture has no image in a format that is read, and is left out");
        return;
    }
    const json_t *transform = gltf_extension(use, "KHR_texture_transform");
    size_t set = gltf_count(gltf, transform, "texCoord", gltf_count(gltf, use, "texCoord", 0));
    Map *map = &model->materials.items[material].maps[kind];
    map->uv_set = place_uv_set(gltf, (uint32_t)MIN(set, UINT16_MAX));
    if (map->uv_set == UV_COUNT) {
        reader_warn(
            gltf->reader,
            "a material has more than %d sets of texture coordinates, so its %s is left out",
            UV_COUNT, key);
        map->uv_set = 0;
        return;
    }
    map->image = gltf_image(gltf, image);
    map->sampler = read_sampler(gltf, json_object_get(texture, "sampler"));
    read_transform(gltf, transform, map);
}

uint32_t gltf_uv_set(const Gltf *gltf, uint32_t material, uint32_t place) {
    uint32_t set = gltf->uv_sets.items[material * UV_COUNT + place];
    // Without a map, only a user's shader may want the first.
    return set == NO_INDEX && place == 0 && gltf->reader->wants.in_full ? 0 : set;
}
