// EXT_meshopt_compression. The library checks the data, but only asserts what its arguments must
// be.
#include <meshoptimizer.h>
#include <string.h>

#include "model/gltf/gltf.h"

static bool is(const json_t *object, const char *key, const char *word) {
    const char *value = json_string_value(json_object_get(object, key));
    return strcmp(value ? value : "NONE", word) == 0;
}

static bool apply_filter(const json_t *extension, void *data, size_t count, size_t stride) {
    if (is(extension, "filter", "OCTAHEDRAL") && (stride == 4 || stride == 8)) {
        meshopt_decodeFilterOct(data, count, stride);
    } else if (is(extension, "filter", "QUATERNION") && stride == 8) {
        meshopt_decodeFilterQuat(data, count, stride);
    } else if (is(extension, "filter", "EXPONENTIAL")) {
        meshopt_decodeFilterExp(data, count, stride);
    } else {
        return is(extension, "filter", "NONE");
    }
    return true;
}

void gltf_decode_meshopt(Gltf *gltf, const json_t *extension, Bytes bytes, Buffer *decoded) {
    // The best that any mode packs is 64 to 1, so a count beyond this is not worth its memory.
    enum { WIDEST = 256, BEST_RATIO = 128 };
    size_t count = gltf_count(gltf, extension, "count", 0);
    size_t stride = gltf_count(gltf, extension, "byteStride", 0);
    bool of_vertices = is(extension, "mode", "ATTRIBUTES");
    bool of_triangles = is(extension, "mode", "TRIANGLES") && count % 3 == 0;
    bool valid = of_vertices ? stride > 0 && stride <= WIDEST && stride % 4 == 0
                             : (of_triangles || is(extension, "mode", "INDICES")) &&
                                   (stride == 2 || stride == 4);
    if (!valid || count * stride > BEST_RATIO * bytes.size) {
        reader_fail(gltf->reader,
                    "its meshopt 'mode', 'count' and 'byteStride' do not fit together");
    }
    if (!reader_allows_memory(gltf->reader, count, stride)) {
        return;
    }
    void *data = buffer_extend(decoded, count * stride);
    gltf->reader->model->size += decoded->size;
    int error;
    if (of_vertices) {
        error = meshopt_decodeVertexBuffer(data, count, stride, bytes.data, bytes.size);
    } else {
        error = (of_triangles ? meshopt_decodeIndexBuffer : meshopt_decodeIndexSequence)(
            data, count, stride, bytes.data, bytes.size);
    }
    if (error != 0) {
        reader_fail(gltf->reader, "its meshopt data are damaged");
    } else if (of_vertices && !apply_filter(extension, data, count, stride)) {
        reader_fail(gltf->reader, "its meshopt 'filter' is unknown, or does not fit its stride");
    }
}
