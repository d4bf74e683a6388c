// Typed arrays out of buffer views, with their strides, sparse changes and quantization.
#include <string.h>

#include "base/bytes.h"
#include "model/gltf/gltf.h"

typedef enum {
    BYTE = 5120,
    UNSIGNED_BYTE,
    SHORT,
    UNSIGNED_SHORT,
    UNSIGNED_INT = 5125,
    FLOAT,
} Component;

// Elements whose every byte has been checked to lie within their view.
typedef struct {
    const uint8_t *data; // NULL after a failure
    Component component;
    size_t size, stride; // of a component and from element to element
} Elements;

static size_t component_size(Gltf *gltf, Component component) {
    static const uint8_t sizes[] = {1, 1, 2, 2, 0, 4, 4};
    size_t size = component >= BYTE && component <= FLOAT ? sizes[component - BYTE] : 0;
    if (size == 0) {
        reader_fail(gltf->reader, "%d is not a 'componentType'", component);
    }
    return size;
}

static Component component_of(Gltf *gltf, const json_t *object) {
    size_t component = gltf_count(gltf, object, "componentType", 0);
    return (Component)MIN(component, INT16_MAX);
}

static size_t width_of(Gltf *gltf, const json_t *accessor) {
    static const char *const types[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    const char *type = json_string_value(json_object_get(accessor, "type"));
    for (size_t width = 1; type && width < COUNT_OF(types); width++) {
        if (types[width] && strcmp(type, types[width]) == 0) {
            return width;
        }
    }
    return reader_fail(gltf->reader, "its 'type' is missing, or does not suit its use");
}

// `object` has the `bufferView` and the `byteOffset`.
static Elements locate(Gltf *gltf, const json_t *object, Component component, size_t count,
                       size_t width) {
    Elements elements = {.component = component, .size = component_size(gltf, component)};
    Bytes view = gltf_view(gltf, json_object_get(object, "bufferView"), &elements.stride);
    size_t offset = gltf_count(gltf, object, "byteOffset", 0);
    size_t element_size = elements.size * width;
    elements.stride = elements.stride > 0 ? elements.stride : element_size;
    if (elements.stride < element_size ||
        (double)offset + ((double)MAX(count, 1) - 1) * (double)elements.stride +
                (count > 0 ? (double)element_size : 0) >
            (double)view.size) {
        reader_fail(gltf->reader, "its %zu elements do not fit its buffer view", count);
    }
    elements.data = gltf->reader->failed ? NULL : view.data + offset;
    return elements;
}

static inline double element_value(const Elements *elements, size_t index, size_t part) {
    const uint8_t *at = elements->data + index * elements->stride + part * elements->size;
    float value;
    switch (elements->component) {
    case FLOAT:
        memcpy(&value, at, sizeof value);
        return value;
    case BYTE:
        return (int8_t)*at;
    case SHORT:
        return (int16_t)little_endian(at, 2);
    default:
        return (double)little_endian(at, elements->size);
    }
}

// One of the two arrays is set.
typedef struct {
    float *floats;
    uint32_t *indices;
    size_t count, width;
} Output;

static inline void copy_element(const Output *output, size_t to, const Elements *elements,
                                size_t from) {
    for (size_t part = 0; part < output->width; part++) {
        double value = element_value(elements, from, part);
        if (output->floats) {
            output->floats[to * output->width + part] = (float)value;
        } else {
            output->indices[to] = (uint32_t)value;
        }
    }
}

static bool counts_from_zero(Gltf *gltf, Component component) {
    return component == UNSIGNED_BYTE || component == UNSIGNED_SHORT || component == UNSIGNED_INT ||
           reader_fail(gltf->reader, "its indices are not unsigned whole numbers");
}

static void apply_sparse(Gltf *gltf, const json_t *sparse, Component component,
                         const Output *output) {
    size_t count = gltf_count(gltf, sparse, "count", 0);
    const json_t *where = json_object_get(sparse, "indices");
    counts_from_zero(gltf, component_of(gltf, where));
    Elements places = locate(gltf, where, component_of(gltf, where), count, 1);
    Elements values =
        locate(gltf, json_object_get(sparse, "values"), component, count, output->width);
    for (size_t i = 0; places.data && values.data && i < count; i++) {
        size_t place = (size_t)element_value(&places, i, 0);
        if (place >= output->count) {
            reader_fail(gltf->reader, "sparse index %zu is out of range: it has %zu elements",
                        place, output->count);
            return;
        }
        copy_element(output, place, &values, i);
    }
}

// The view is checked before any memory is taken. Without one the values are zero.
static Output read_accessor(Gltf *gltf, const json_t *accessor, bool as_indices) {
    Output output = {.count = gltf_count(gltf, accessor, "count", 0),
                     .width = width_of(gltf, accessor)};
    Component component = component_of(gltf, accessor);
    component_size(gltf, component);
    if (as_indices && counts_from_zero(gltf, component) && output.width != 1) {
        reader_fail(gltf->reader, "its 'type' does not suit indices");
    }
    Elements elements = {0};
    if (json_object_get(accessor, "bufferView")) {
        elements = locate(gltf, accessor, component, output.count, output.width);
    } else if (output.count > 3 * (size_t)MAX_TRIANGLES) {
        reader_fail(gltf->reader, "it has more elements than the limit of triangles can use");
    }
    void *block = reader_allocate(gltf->reader, output.count, output.width * sizeof(float));
    if (!block) {
        return (Output){0};
    }
    output.floats = as_indices ? NULL : block;
    output.indices = as_indices ? block : NULL;
    for (size_t i = 0; elements.data && i < output.count; i++) {
        copy_element(&output, i, &elements, i);
    }
    if (json_object_get(accessor, "sparse")) {
        apply_sparse(gltf, json_object_get(accessor, "sparse"), component, &output);
    }
    return output;
}

bool gltf_settle_floats(Gltf *gltf, const json_t *accessor, bool whole, float *values,
                        size_t count) {
    static const float fulls[] = {INT8_MAX, UINT8_MAX, INT16_MAX, UINT16_MAX};
    Component component = component_of(gltf, accessor);
    bool scaled = whole && json_is_true(json_object_get(accessor, "normalized")) &&
                  component >= BYTE && component <= UNSIGNED_SHORT;
    bool finite = true;
    for (size_t i = 0; i < count; i++) {
        finite &= isfinite(values[i]) != 0;
        values[i] = scaled ? fmaxf(values[i] / fulls[component - BYTE], -1) : values[i];
    }
    return finite;
}

Floats gltf_any_floats(Gltf *gltf, const json_t *index) {
    uint32_t number = gltf_index(gltf, index, "accessors");
    if (number != NO_INDEX && !gltf->floats[number].values) {
        Reader place = *gltf->reader;
        const json_t *accessor = gltf_item(gltf, "accessors", number);
        gltf_enter(gltf, "accessor", number);
        Output output = read_accessor(gltf, accessor, false);
        bool finite = !output.floats || gltf_settle_floats(gltf, accessor, true, output.floats,
                                                           output.count * output.width);
        gltf->floats[number] = (Floats){output.floats, output.count, output.width, !finite};
        gltf_enter(gltf, place.unit, place.number);
    }
    return number == NO_INDEX || gltf->reader->failed ? (Floats){0} : gltf->floats[number];
}

Floats gltf_floats(Gltf *gltf, const json_t *index) {
    Floats floats = gltf_any_floats(gltf, index);
    if (floats.has_non_finite) {
        gltf_enter(gltf, "accessor", (size_t)json_number_value(index));
        reader_fail(gltf->reader, "a number is NaN or infinite");
    }
    return floats.has_non_finite ? (Floats){0} : floats;
}

Indices gltf_indices(Gltf *gltf, const json_t *index) {
    uint32_t number = gltf_index(gltf, index, "accessors");
    if (number != NO_INDEX && !gltf->indices[number].values) {
        Reader place = *gltf->reader;
        gltf_enter(gltf, "accessor", number);
        Output output = read_accessor(gltf, gltf_item(gltf, "accessors", number), true);
        Indices *indices = &gltf->indices[number];
        *indices = (Indices){output.indices, output.count, 0};
        for (size_t i = 0; output.indices && i < output.count; i++) {
            indices->highest = MAX(indices->highest, output.indices[i]);
        }
        gltf_enter(gltf, place.unit, place.number);
    }
    return number == NO_INDEX || gltf->reader->failed ? (Indices){0} : gltf->indices[number];
}

size_t gltf_accessor_count(Gltf *gltf, const json_t *index) {
    return gltf_count(gltf, gltf_item(gltf, "accessors", gltf_index(gltf, index, "accessors")),
                      "count", 0);
}
