// A primitive's attributes, from an accessor or from Draco.
#include <string.h>

#include "model/gltf/gltf.h"

typedef struct {
    const char *prefix;
    size_t narrowest, widest;
    const char *what; // if it only changes the look
    float plain;
} Rule;

static const Rule *rule_for(const char *name) {
    static const Rule rules[] = {
        {"POSITION", 3, 3, NULL, 0},      {"NORMAL", 3, 3, "normals", 0},
        {"TANGENT", 4, 4, "tangents", 0}, {"TEXCOORD", 2, 2, "texture coordinates", 0},
        {"COLOR", 3, 4, "colours", 1},    {"", 4, 4, NULL, 0}}; // joints and weights
    const Rule *rule = rules;
    while (strncmp(name, rule->prefix, strlen(rule->prefix)) != 0) {
        rule++;
    }
    return rule;
}

const Decoded *gltf_decoded(const Gltf *gltf, const json_t *primitive) {
    uint32_t index = interner_find(&gltf->compressed, &primitive, sizeof primitive);
    return index < gltf->decoded.count ? &gltf->decoded.items[index] : NULL;
}

static Floats find_attribute(Gltf *gltf, const json_t *primitive, const char *name,
                             const Rule *rule) {
    const Decoded *decoded = gltf_decoded(gltf, primitive);
    json_t *compressed = json_object_get(gltf_extension(primitive, DRACO), "attributes");
    size_t place = 0;
    for (void *at = json_object_iter(compressed);
         decoded && at && place < decoded->attributes.count;
         at = json_object_iter_next(compressed, at), place++) {
        if (strcmp(json_object_iter_key(at), name) == 0) {
            return decoded->attributes.items[place];
        }
    }
    const json_t *index = json_object_get(json_object_get(primitive, "attributes"), name);
    double number = json_number_value(index);
    if (rule->what && (number < 0 || number >= (double)gltf_list_size(gltf, "accessors"))) {
        reader_warn_of_repair(gltf->reader, rule->what);
        return (Floats){0};
    }
    return rule->what ? gltf_any_floats(gltf, index) : gltf_floats(gltf, index);
}

// A copy, since the accessor may serve another use too.
static Floats repaired(Gltf *gltf, Floats floats, size_t count, const Rule *rule) {
    float *values = reader_allocate(gltf->reader, count, floats.width * sizeof *values);
    for (size_t i = 0; values && i < count * floats.width; i++) {
        values[i] = i < floats.count * floats.width ? floats.values[i] : rule->plain;
    }
    for (size_t i = 0; values && i < count; i++) {
        repair_values(values + i * floats.width, floats.width, rule->plain);
    }
    reader_warn_of_repair(gltf->reader, rule->what);
    return (Floats){values, count, floats.width, false};
}

Floats gltf_attribute(Gltf *gltf, const json_t *primitive, const char *name, size_t count) {
    const Rule *rule = rule_for(name);
    Floats floats = find_attribute(gltf, primitive, name, rule);
    if (!floats.values) {
        return floats;
    }
    if (floats.width < rule->narrowest || floats.width > rule->widest) {
        reader_fail(gltf->reader, "%s cannot have %zu components", name, floats.width);
    } else if (rule->what && (floats.count < count || floats.has_non_finite)) {
        floats = repaired(gltf, floats, count, rule);
    } else if (floats.count < count) {
        reader_fail(gltf->reader, "%s has %zu values for %zu vertices", name, floats.count, count);
    } else if (floats.has_non_finite) {
        reader_fail(gltf->reader, "a number in %s is NaN or infinite", name);
    }
    return gltf->reader->failed ? (Floats){0} : floats;
}
