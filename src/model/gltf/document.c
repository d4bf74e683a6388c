// The file around the data: the binary container and the version.
#include <string.h>

#include "base/bytes.h"
#include "model/gltf/gltf.h"

enum { GLB_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };

static void split_chunks(Gltf *gltf, const Buffer *file, Buffer *text) {
    Reader *reader = gltf->reader;
    size_t size = file->size < GLB_HEADER_SIZE ? GLB_HEADER_SIZE : little_endian(file->data + 8, 4);
    if (file->size < size || file->size < GLB_HEADER_SIZE) {
        reader_fail(reader, "the file is truncated: it has %zu of its %zu bytes", file->size, size);
    } else if (little_endian(file->data + 4, 4) != 2) {
        reader_fail(reader, "it is glTF version %u, and only 2.0 is read",
                    (unsigned)little_endian(file->data + 4, 4));
    }
    for (size_t at = GLB_HEADER_SIZE; !reader->failed && at + CHUNK_HEADER_SIZE <= size;) {
        const char *kind = file->data + at + 4;
        size_t length = little_endian(file->data + at, 4);
        at += CHUNK_HEADER_SIZE;
        if (length > size - at) {
            reader_fail(reader, "the file is truncated: a chunk reaches past its end");
        } else if (memcmp(kind, "JSON", 4) == 0 && !text->data) {
            // It should be padded with spaces, and sometimes is with zeros.
            buffer_append(text, file->data + at, strnlen(file->data + at, length));
        } else if (memcmp(kind, "BIN", 4) == 0 && !gltf->binary_chunk.data) {
            gltf->binary_chunk = (Bytes){(const uint8_t *)file->data + at, length};
        }
        at += length;
    }
}

static void check_version(Gltf *gltf) {
    const json_t *asset = json_object_get(gltf->root, "asset");
    const char *version = json_string_value(json_object_get(asset, "version"));
    const char *least = json_string_value(json_object_get(asset, "minVersion"));
    if (!version) {
        reader_fail(gltf->reader, "it has no 'asset' with a 'version', so it is not glTF 2.0");
    } else if (floor(strtod(version, NULL)) != 2 || (least && strtod(least, NULL) > 2)) {
        reader_fail(gltf->reader, "it needs glTF version %.20s, and only 2.0 is read",
                    least ? least : version);
    }
}

static void list_files(Gltf *gltf, const char *list) {
    for (uint32_t i = 0; i < gltf_list_size(gltf, list); i++) {
        char *path = gltf_file_of(gltf, gltf_item(gltf, list, i));
        if (path) {
            array_push(&gltf->reader->model->files, path);
        }
    }
}

static void read_contents(Gltf *gltf) {
    size_t buffer_count = gltf_list_size(gltf, "buffers") + gltf_list_size(gltf, "bufferViews");
    gltf->buffers = memory_zeroed(buffer_count, sizeof *gltf->buffers);
    gltf->floats = memory_zeroed(gltf_list_size(gltf, "accessors"), sizeof *gltf->floats);
    gltf->indices = memory_zeroed(gltf_list_size(gltf, "accessors"), sizeof *gltf->indices);
    gltf->images = memory_zeroed(gltf_list_size(gltf, "images"), sizeof *gltf->images);
    gltf_read_scene(gltf);
    for (size_t i = 0; i < gltf->decoded.count; i++) {
        array_finish(&gltf->decoded.items[i].attributes);
    }
    for (size_t i = 0; i < buffer_count; i++) {
        gltf->reader->model->size -= gltf->buffers[i].size;
        buffer_finish(&gltf->buffers[i]);
    }
    array_finish(&gltf->decoded);
    interner_finish(&gltf->compressed);
    array_finish(&gltf->uv_sets);
    array_finish(&gltf->nodes);
    free(gltf->worlds);
    free(gltf->images);
    free(gltf->indices);
    free(gltf->floats);
    free(gltf->buffers);
}

void gltf_read(Reader *reader, Buffer *file) {
    Gltf gltf = {.reader = reader};
    Buffer chunk = {0};
    bool is_binary = strncmp(file->data, "glTF", 4) == 0;
    if (is_binary) {
        split_chunks(&gltf, file, &chunk);
    }
    gltf_parse_json(&gltf, is_binary ? &chunk : file);
    buffer_finish(&chunk);
    check_version(&gltf);
    gltf_check_extensions(&gltf);
    reader->model->linear_colors = reader->model->winds_by_normals = true;
    reader->model->unit = "m";
    if (reader->listing) {
        list_files(&gltf, "buffers");
        list_files(&gltf, "images");
    } else if (!reader->failed) {
        read_contents(&gltf);
    }
    json_decref(gltf.root);
}
