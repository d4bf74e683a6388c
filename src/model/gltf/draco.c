// Sends compressed primitives to the helper of src/draco, and checks what comes back.
#include <string.h>

#include "base/child.h"
#include "helpers/draco_protocol.h"
#include "model/gltf/gltf.h"

static const json_t *primitive_at(const Gltf *gltf, size_t index) {
    const json_t *primitive;
    size_t size;
    memcpy(&primitive, interner_key(&gltf->compressed, index, &size), sizeof primitive);
    return primitive;
}

static void write_request(Gltf *gltf, const json_t *extension, Buffer *requests) {
    json_t *attributes = json_object_get(extension, "attributes");
    Bytes bytes = gltf_view(gltf, json_object_get(extension, "bufferView"), NULL);
    if (!reader_allows_memory(gltf->reader, requests->size + bytes.size, 1)) {
        return;
    }
    struct DracoRequest request = {(uint32_t)bytes.size, (uint32_t)json_object_size(attributes)};
    buffer_append(requests, &request, sizeof request);
    for (void *at = json_object_iter(attributes); at; at = json_object_iter_next(attributes, at)) {
        uint32_t id = (uint32_t)gltf_count(gltf, attributes, json_object_iter_key(at), 0);
        buffer_append(requests, &id, sizeof id);
    }
    buffer_append(requests, bytes.data, bytes.size);
}

static bool take(Gltf *gltf, Bytes *answers, void *to, size_t size) {
    if (answers->size < size || !to) {
        return reader_fail(gltf->reader, "its data are damaged, or need too much memory or time");
    }
    memcpy(to, answers->data, size);
    *answers = (Bytes){answers->data + size, answers->size - size};
    return true;
}

// NULL on failure.
static void *take_words(Gltf *gltf, Bytes *answers, size_t count) {
    void *block = count <= answers->size / 4 ? reader_allocate(gltf->reader, count, 4) : NULL;
    return take(gltf, answers, block, 4 * count) ? block : NULL;
}

static void read_answer(Gltf *gltf, const json_t *primitive, Bytes *answers, Decoded *decoded) {
    struct DracoAnswer answer = {0};
    if (take(gltf, answers, &answer, sizeof answer) && json_object_get(primitive, "indices") &&
        answer.triangle_count > gltf_triangle_count(gltf, primitive)) {
        reader_fail(gltf->reader, "it has more triangles than its accessor says");
    }
    Indices *indices = &decoded->indices;
    indices->count = 3 * (size_t)answer.triangle_count;
    indices->values = take_words(gltf, answers, indices->count);
    for (size_t i = 0; indices->values && i < indices->count; i++) {
        indices->highest = MAX(indices->highest, indices->values[i]);
    }
    json_t *attributes = json_object_get(gltf_extension(primitive, DRACO), "attributes");
    for (void *at = json_object_iter(attributes); at && !gltf->reader->failed;
         at = json_object_iter_next(attributes, at)) {
        struct DracoAttribute header = {0};
        take(gltf, answers, &header, sizeof header);
        size_t count = (size_t)answer.vertex_count * MIN(header.width, UINT8_MAX);
        float *values = take_words(gltf, answers, count);
        const json_t *index =
            json_object_get(json_object_get(primitive, "attributes"), json_object_iter_key(at));
        const json_t *accessor = gltf_item(gltf, "accessors", gltf_index(gltf, index, "accessors"));
        bool finite = !values || gltf_settle_floats(gltf, accessor, header.is_whole, values, count);
        array_push(&decoded->attributes,
                   (Floats){values, answer.vertex_count, header.width, !finite});
    }
}

void gltf_decompress(Gltf *gltf) {
    size_t count = gltf->compressed.key_ends.count;
    Buffer requests = {0};
    Buffer answers = {0};
    Buffer why = {0};
    for (size_t i = 0; i < count; i++) {
        gltf_enter(gltf, "Draco primitive", i);
        write_request(gltf, gltf_extension(primitive_at(gltf, i), DRACO), &requests);
    }
    gltf_enter(gltf, NULL, 0);
    if (count > 0 && !gltf->reader->failed &&
        !child_run("blendrender-draco", &requests, &answers, &why)) {
        reader_fail(gltf->reader, "it needs the Draco decoder: %s", why.data);
    }
    Bytes left = {(const uint8_t *)answers.data, answers.size};
    for (size_t i = 0; i < count && !gltf->reader->failed; i++) {
        gltf_enter(gltf, "Draco primitive", i);
        array_push(&gltf->decoded, (Decoded){0});
        read_answer(gltf, primitive_at(gltf, i), &left, &gltf->decoded.items[i]);
    }
    buffer_finish(&why);
    buffer_finish(&answers);
    buffer_finish(&requests);
}
