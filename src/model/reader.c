#include "model/reader.h"

#include <string.h>

#include "base/folder.h"
#include "base/path.h"
#include "base/text.h"

enum { MOST_WARNINGS = 64 };

void reader_finish(Reader *reader) {
    interner_finish(&reader->seen);
    interner_finish(&reader->image_paths);
    array_finish(&reader->path_images);
}

bool reader_fail(Reader *reader, const char *format, ...) {
    if (reader->failed) {
        return false;
    }
    reader->failed = true;
    if (reader->file) {
        buffer_printf(reader->why, "'%s'%s", reader->file, reader->unit ? ", " : ": ");
    }
    if (reader->unit) {
        buffer_printf(reader->why, "%s %zu: ", reader->unit, reader->number);
    }
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(reader->why, format, arguments);
    va_end(arguments);
    return false;
}

void reader_warn(Reader *reader, const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    StringArray *warnings = &reader->model->warnings;
    if (warnings->count < MOST_WARNINGS && interner_is_new(&reader->seen, text.data, text.size)) {
        array_push(warnings, buffer_release(&text));
    }
    buffer_finish(&text);
}

bool reader_takes(Reader *reader, PrimitiveKind kind) {
    if (kind == OF_POINTS && !reader->wants.points) {
        reader_warn(reader, "its points are not drawn without a 'point-size'");
        return false;
    }
    if (kind == OF_LINES && !reader->wants.lines) {
        reader_warn(reader, "its lines are not drawn without a 'line-width'");
        return false;
    }
    return true;
}

void reader_warn_of_repair(Reader *reader, const char *what) {
    reader_warn(reader, "%s that are NaN, infinite or missing are left out", what);
}

// ZBrush ends its text with a NUL.
static bool cut_trailing_nuls(Buffer *text) {
    size_t length = strlen(buffer_text(text));
    size_t end = length;
    while (end < text->size && (uint8_t)text->data[end] <= ' ') {
        end++;
    }
    bool trailing = length > 0 && length < end && end == text->size;
    buffer_truncate(text, trailing ? length : text->size);
    return trailing;
}

bool reader_decode_text(Reader *reader, Buffer *file, const char *what) {
    Buffer why = {0};
    bool ok = text_decode(file, what, &why) || cut_trailing_nuls(file) ||
              reader_fail(reader, "%s", why.data);
    buffer_finish(&why);
    return ok;
}

bool reader_allows_triangles(Reader *reader, double count) {
    return count <= MAX_TRIANGLES ||
           reader_fail(reader, "%.0f triangles are more than the limit of %d", count,
                       MAX_TRIANGLES);
}

bool reader_allows_marks(Reader *reader, PrimitiveKind kind, double count) {
    return 2 * count <= MAX_TRIANGLES ||
           reader_fail(reader, "%.0f %s are more than the limit of %d", count,
                       kind == OF_POINTS ? "points" : "line segments", MAX_TRIANGLES / 2);
}

Primitive reader_make_cloud(Reader *reader, const float *positions, size_t count) {
    size_t finite = 0;
    for (size_t i = 0; i < count; i++) {
        finite += isfinite(vector_length(vector_from_floats(positions + 3 * i))) != 0;
    }
    uint32_t *kept = finite < count ? reader_allocate(reader, finite, sizeof *kept) : NULL;
    for (size_t i = 0, next = 0; kept && i < count; i++) {
        if (isfinite(vector_length(vector_from_floats(positions + 3 * i)))) {
            kept[next++] = (uint32_t)i;
        }
    }
    if (kept) {
        reader_warn(reader, "%zu of its %zu points %s NaN or infinite, and left out",
                    count - finite, count, count - finite == 1 ? "is" : "are");
    }
    Primitive cloud = primitive_of_marks(OF_POINTS, finite);
    cloud.positions = (Attribute){positions, kept};
    cloud.has_gaps = kept != NULL;
    return cloud;
}

bool reader_allows_memory(Reader *reader, size_t count, size_t size) {
    return !reader->failed &&
           ((double)reader->model->size + (double)count * (double)size <= MAX_MODEL_MEMORY ||
            reader_fail(reader, "its data need more than the limit of %zu MiB of memory",
                        MAX_MODEL_MEMORY / MIB));
}

void *reader_keep(Reader *reader, void *block, size_t size) {
    array_push(&reader->model->blocks, block);
    reader->model->size += size;
    return block;
}

void *reader_allocate(Reader *reader, size_t count, size_t size) {
    return reader_allows_memory(reader, count, size)
               ? reader_keep(reader, memory_zeroed(count, size), count * size)
               : NULL;
}

char *reader_find_file(const char *beside, const char *written) {
    char *folder = path_folder(beside);
    char *slashed = string_copy(written);
    for (char *at = slashed; (at = strchr(at, '\\'));) {
        *at = '/';
    }
    // A full path from the exporter's machine usually means a file that came along.
    bool is_full = slashed[0] == '/' || (slashed[0] && slashed[1] == ':');
    const char *spellings[] = {written, slashed, is_full ? path_base_name(slashed) : slashed};
    char *found = NULL;
    for (size_t i = 0; !found && i < COUNT_OF(spellings); i++) {
        char *path = path_join(folder, spellings[i]);
        found = folder_find_alike(path, true);
        free(path);
    }
    found = found ? found : path_join(folder, slashed);
    free(slashed);
    free(folder);
    return found;
}

uint32_t reader_add_image(Reader *reader, char *path) {
    uint32_t known = interner_add(&reader->image_paths, path, strlen(path));
    if (known < reader->path_images.count) {
        free(path);
        return reader->path_images.items[known];
    }
    uint32_t image = (uint32_t)reader->model->images.count;
    array_push(&reader->path_images, image);
    array_push(&reader->model->images, (ModelImage){.path = path});
    return image;
}

ModelMaterial *reader_add_material(Reader *reader, char *name) {
    ModelMaterial *material = array_extend(&reader->model->materials, 1);
    *material = model_material_plain();
    material->name = name;
    return material;
}

void reader_add_primitive(Reader *reader, const Primitive *primitive, uint32_t node) {
    Model *model = reader->model;
    if (primitive->triangle_count > 0) {
        array_push(&model->instances,
                   (Instance){TRANSFORM_IDENTITY, (uint32_t)model->primitives.count, node});
        array_push(&model->primitives, *primitive);
    }
}
