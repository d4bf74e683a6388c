// The bytes behind buffers and images: a file beside the model, a data URI, or the binary chunk.
#include <string.h>
#include <strings.h>

#include "base/escape.h"
#include "base/input.h"
#include "model/gltf/gltf.h"

static const char *uri_of(const json_t *object) {
    return json_string_value(json_object_get(object, "uri"));
}

// One letter before the colon is a drive.
static bool has_scheme(const char *uri) {
    size_t letters = strspn(uri, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+");
    return (letters > 1 && uri[letters] == ':') || strncmp(uri, "//", 2) == 0;
}

char *gltf_file_of(Gltf *gltf, const json_t *object) {
    const char *uri = uri_of(object);
    if (!uri || has_scheme(uri)) {
        return NULL;
    }
    Buffer name = {0};
    unescape_url(&name, uri, strlen(uri));
    char *path = reader_find_file(gltf->reader->path, name.data);
    buffer_finish(&name);
    // Some exporters do not encode, so a % may be meant as it stands.
    char *literal = file_exists(path) ? NULL : reader_find_file(gltf->reader->path, uri);
    bool is_literal = literal && file_exists(literal);
    free(is_literal ? path : literal);
    return is_literal ? literal : path;
}

static bool read_base64(const char *text, Buffer *bytes) {
    Buffer unescaped = {0};
    if (strchr(text, '%')) {
        unescape_url(&unescaped, text, strlen(text));
    }
    bool ok = unescape_base64(bytes, unescaped.data ? unescaped.data : text);
    buffer_finish(&unescaped);
    return ok;
}

static void read_data_uri(Gltf *gltf, const char *uri, Buffer *bytes) {
    static const char marker[] = ";base64";
    const char *comma = uri ? strchr(uri, ',') : NULL;
    if (!uri) {
        reader_fail(gltf->reader, "it has no data");
    } else if (strncasecmp(uri, "data:", 5) != 0 || !comma) {
        reader_fail(gltf->reader,
                    "'%.200s' is a URL, and nothing is fetched; put the file beside the model",
                    uri);
    } else if ((size_t)(comma - uri) < strlen(marker) ||
               strncasecmp(comma - strlen(marker), marker, strlen(marker)) != 0) {
        unescape_data(bytes, comma + 1);
    } else if (!read_base64(comma + 1, bytes)) {
        reader_fail(gltf->reader, "its data URI is not valid base64");
    }
}

static void read_buffer(Gltf *gltf, const json_t *json, Buffer *buffer) {
    char *path = gltf_file_of(gltf, json);
    Buffer why = {0};
    if (!path) {
        read_data_uri(gltf, uri_of(json), buffer);
    } else if (reader_allows_memory(gltf->reader, gltf_count(gltf, json, "byteLength", 0), 1) &&
               !file_read_up_to(path, MAX_MODEL_FILE_SIZE, buffer, &why)) {
        reader_fail(gltf->reader, "cannot read '%s': %s", path, why.data);
    }
    if (path) {
        array_push(&gltf->reader->model->files, path);
    }
    gltf->reader->model->size += buffer->size;
    buffer_extend(buffer, 0);
    buffer_finish(&why);
}

static Bytes buffer_bytes(Gltf *gltf, uint32_t index) {
    const json_t *json = gltf_item(gltf, "buffers", index);
    Buffer *buffer = &gltf->buffers[index];
    Bytes bytes = gltf->binary_chunk;
    gltf_enter(gltf, "buffer", index);
    if (index > 0 || uri_of(json) || !bytes.data) {
        if (!buffer->data) {
            read_buffer(gltf, json, buffer);
        }
        bytes = (Bytes){(const uint8_t *)buffer->data, buffer->size};
    }
    size_t stated = gltf_count(gltf, json, "byteLength", bytes.size);
    if (bytes.size < stated) {
        const char *uri = uri_of(json);
        reader_fail(gltf->reader, "'%s' is truncated: it has %zu of its %zu bytes",
                    uri && !has_scheme(uri) ? uri : "the data", bytes.size, stated);
    }
    return bytes;
}

// `range` is the buffer view of that number, or its compressed data.
static Bytes range_bytes(Gltf *gltf, const json_t *range, uint32_t number) {
    uint32_t buffer = gltf_index(gltf, json_object_get(range, "buffer"), "buffers");
    size_t offset = gltf_count(gltf, range, "byteOffset", 0);
    size_t size = gltf_count(gltf, range, "byteLength", 0);
    Bytes bytes = buffer == NO_INDEX ? (Bytes){0} : buffer_bytes(gltf, buffer);
    gltf_enter(gltf, "buffer view", number);
    if (!bytes.data || offset + size > bytes.size) {
        reader_fail(gltf->reader, "it reaches past the end of its buffer");
    }
    return gltf->reader->failed || !bytes.data ? (Bytes){0} : (Bytes){bytes.data + offset, size};
}

// Where there are plain data too, those are read. Their file is often not shipped.
static const json_t *compression_of(Gltf *gltf, const json_t *view) {
    const json_t *buffer =
        gltf_item(gltf, "buffers", gltf_index(gltf, json_object_get(view, "buffer"), "buffers"));
    const json_t *compression = gltf_extension(view, MESHOPT);
    char *file = compression && !gltf->needs_meshopt ? gltf_file_of(gltf, buffer) : NULL;
    bool has_plain = uri_of(buffer) && !gltf->needs_meshopt && (!file || file_exists(file));
    free(file);
    return has_plain ? NULL : compression;
}

Bytes gltf_view(Gltf *gltf, const json_t *index, size_t *stride) {
    Reader place = *gltf->reader;
    uint32_t number = gltf_index(gltf, index, "bufferViews");
    if (number == NO_INDEX || gltf->reader->failed) {
        reader_fail(gltf->reader, "'bufferView' is missing");
        return (Bytes){0};
    }
    const json_t *view = gltf_item(gltf, "bufferViews", number);
    gltf_enter(gltf, "buffer view", number);
    if (stride) {
        *stride = gltf_count(gltf, view, "byteStride", 0);
    }
    const json_t *compression = compression_of(gltf, view);
    Bytes bytes = range_bytes(gltf, compression ? compression : view, number);
    if (compression && bytes.data) {
        Buffer *decoded = &gltf->buffers[gltf_list_size(gltf, "buffers") + number];
        if (!decoded->data) {
            gltf_decode_meshopt(gltf, compression, bytes, decoded);
        }
        bytes = (Bytes){(const uint8_t *)decoded->data, decoded->size};
    }
    gltf_enter(gltf, place.unit, place.number);
    return gltf->reader->failed ? (Bytes){0} : bytes;
}

static uint32_t read_image(Gltf *gltf, uint32_t index) {
    Reader *reader = gltf->reader;
    const json_t *json = gltf_item(gltf, "images", index);
    char *path = gltf_file_of(gltf, json);
    if (path) {
        return reader_add_image(reader, path);
    }
    ModelImage image = {.path = string_printf("%s, image %u", reader->path, index)};
    gltf_enter(gltf, "image", index);
    if (uri_of(json)) {
        read_data_uri(gltf, uri_of(json), &image.bytes);
    } else {
        Bytes bytes = gltf_view(gltf, json_object_get(json, "bufferView"), NULL);
        if (reader_allows_memory(reader, bytes.size, 1)) {
            buffer_append(&image.bytes, bytes.data, bytes.size);
        }
    }
    buffer_extend(&image.bytes, 0);
    reader->model->size += image.bytes.size;
    array_push(&reader->model->images, image);
    return (uint32_t)reader->model->images.count - 1;
}

uint32_t gltf_image(Gltf *gltf, uint32_t index) {
    if (gltf->images[index] == 0) {
        Reader place = *gltf->reader;
        gltf->images[index] = read_image(gltf, index) + 1;
        gltf_enter(gltf, place.unit, place.number);
    }
    return gltf->images[index] - 1;
}
