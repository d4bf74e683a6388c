// Checked values from the JSON.
#include <float.h>

#include "model/gltf/gltf.h"

// Some exporters write null for what is absent.
static const json_t *member(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

const json_t *gltf_array(Gltf *gltf, const json_t *object, const char *key) {
    const json_t *value = member(object, key);
    if (value && !json_is_array(value)) {
        reader_fail(gltf->reader, "'%s' is not an array", key);
        return NULL;
    }
    return value;
}

const json_t *gltf_extension(const json_t *object, const char *name) {
    return member(member(object, "extensions"), name);
}

static double number_from(Gltf *gltf, const json_t *value, const char *key) {
    if (!json_is_number(value) || fabs(json_number_value(value)) > FLT_MAX) {
        return reader_fail(gltf->reader, "'%s' holds something that is not a finite number", key);
    }
    return json_number_value(value);
}

double gltf_number(Gltf *gltf, const json_t *object, const char *key, double fallback) {
    const json_t *value = member(object, key);
    return value ? number_from(gltf, value, key) : fallback;
}

size_t gltf_count(Gltf *gltf, const json_t *object, const char *key, size_t fallback) {
    double value = gltf_number(gltf, object, key, (double)fallback);
    if (value < 0 || value > 0x1p40 || value != floor(value)) {
        return reader_fail(gltf->reader, "'%s' cannot be %g", key, value);
    }
    return (size_t)value;
}

void gltf_numbers(Gltf *gltf, const json_t *object, const char *key, double *values, size_t count) {
    const json_t *array = gltf_array(gltf, object, key);
    if (array && json_array_size(array) != count) {
        reader_fail(gltf->reader, "'%s' has %zu numbers, not %zu", key, json_array_size(array),
                    count);
        return;
    }
    for (size_t i = 0; array && i < count; i++) {
        values[i] = number_from(gltf, json_array_get(array, i), key);
    }
}

size_t gltf_list_size(const Gltf *gltf, const char *list) {
    return json_array_size(json_object_get(gltf->root, list));
}

uint32_t gltf_index(Gltf *gltf, const json_t *value, const char *list) {
    if (!value || json_is_null(value)) {
        return NO_INDEX;
    }
    double index = json_is_number(value) ? json_number_value(value) : NAN;
    size_t size = gltf_list_size(gltf, list);
    if (!(index >= 0 && index < (double)size) || index != floor(index)) {
        reader_fail(gltf->reader, "index %g into '%s' is out of range: the file has %zu", index,
                    list, size);
        return NO_INDEX;
    }
    return (uint32_t)index;
}

const json_t *gltf_item(const Gltf *gltf, const char *list, uint32_t index) {
    return json_array_get(json_object_get(gltf->root, list), index);
}

char *gltf_name(const json_t *object) {
    const char *name = json_string_value(member(object, "name"));
    return name && *name ? string_copy(name) : NULL;
}

void gltf_enter(Gltf *gltf, const char *unit, size_t number) {
    gltf->reader->unit = unit;
    gltf->reader->number = number;
}
