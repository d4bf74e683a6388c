#include "model/read.h"

#include <stdatomic.h>
#include <string.h>
#include <strings.h>

#include "base/archive.h"
#include "base/bytes.h"
#include "base/input.h"
#include "base/path.h"
#include "image/file_kind.h"
#include "model/gltf/gltf.h"
#include "model/reader.h"
#include "model/rig.h"
#include "model/splats/readers.h"

typedef void Format(Reader *reader, Buffer *file);

static Format *format_of(const char *path) {
    static const struct {
        const char *extension;
        Format *read;
    } formats[] = {{".gltf", gltf_read},  {".glb", gltf_read},    {".obj", obj_read},
                   {".stl", stl_read},    {".ply", ply_read},     {".sog", sog_read},
                   {".json", sog_read},   {".splat", splat_read}, {".spz", spz_read},
                   {".3mf", threemf_read}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strcasecmp(path_extension(path), formats[i].extension) == 0) {
            return formats[i].read;
        }
    }
    return NULL;
}

enum { PEEK_SIZE = 1 << 16 };

bool path_is_model(const char *path) {
    if (strcasecmp(path_extension(path), ".json") == 0) {
        return file_peek_finds(path, PEEK_SIZE, "\"means\"") &&
               file_peek_finds(path, PEEK_SIZE, "\"quats\"");
    }
    return format_of(path) != NULL;
}

static SplatContents peek_at_ply(const char *path, const Buffer *start) {
    Model model = {0};
    Buffer why = {0};
    Reader reader = {.model = &model, .path = path, .why = &why};
    Scanner scanner = scan_start(&reader, start->data);
    PlyHeader header;
    ply_header_read(&header, &scanner);
    bool has_splats = !reader.failed && ply_has_splats(&header);
    ply_header_finish(&header);
    reader_finish(&reader);
    buffer_finish(&why);
    model_finish(&model);
    return has_splats ? ONLY_SPLATS : NO_SPLATS;
}

static SplatContents peek_at_gltf(const char *path, Buffer *start) {
    enum { JSON_SIZE_AT = 12, JSON_AT = 20 };
    bool is_binary = start->size >= JSON_AT && memcmp(start->data, "glTF", 4) == 0;
    size_t size =
        is_binary ? JSON_AT + little_endian(start->data + JSON_SIZE_AT, 4) : MAX_MODEL_FILE_SIZE;
    file_peek(path, MIN(size, MAX_MODEL_FILE_SIZE), start);
    static const char mark[] = "\"" SPLATTING ":SCALE\"";
    static const char linear[] = "\"lin_rec709_display\"";
    return !memmem(start->data, start->size, mark, strlen(mark))      ? NO_SPLATS
           : memmem(start->data, start->size, linear, strlen(linear)) ? WITH_LINEAR_SPLATS
                                                                      : WITH_SPLATS;
}

SplatContents model_peek_at_splats(const char *path) {
    Format *read = format_of(path);
    if (read != ply_read && read != gltf_read) {
        return read == sog_read || read == splat_read || read == spz_read ? ONLY_SPLATS : NO_SPLATS;
    }
    Buffer start = {0};
    file_peek(path, PEEK_SIZE, &start);
    SplatContents contents =
        read == ply_read ? peek_at_ply(path, &start) : peek_at_gltf(path, &start);
    buffer_finish(&start);
    return contents;
}

// Whether a signature at the file's start is no reason to refuse it.
static bool may_start_so(Format *read, const Buffer *file) {
    return (read == stl_read && stl_is_binary(file)) || read == splat_read ||
           ((read == sog_read || read == threemf_read) && file_is_archive(file)) ||
           (read == spz_read && file->data[0] == '\x1F');
}

static void read_format(Reader *reader, Buffer *file) {
    const char *description;
    FileKind kind = file_kind(file, &description);
    Format *read = kind == FILE_GLB ? gltf_read : format_of(reader->path);
    bool is_own =
        file->size > 0 && (kind == FILE_UNKNOWN || kind == FILE_GLB || may_start_so(read, file));
    if (file->size == 0) {
        reader_fail(reader, "the file is empty");
    } else if (kind == FILE_LFS_POINTER) {
        reader_fail(reader, "it is a Git LFS pointer, not the model; run 'git lfs pull'");
    } else if (!is_own && file_conversion(file)) {
        reader_fail(reader, "it is %s, which is not read; %s", description, file_conversion(file));
    } else if (!is_own) {
        reader_fail(reader, "it is %s, and a model must be " MODEL_FORMATS, description);
    } else if (!read) {
        reader_fail(
            reader,
            "its name must end in .gltf, .glb, .obj, .stl, .ply, .3mf, .sog, .spz or .splat");
    } else {
        read(reader, file);
    }
    reader_finish(reader);
}

static void measure(Reader *reader) {
    Model *model = reader->model;
    for (size_t i = 0; i < model->primitives.count; i++) {
        primitive_measure(&model->primitives.items[i]);
    }
    for (size_t i = 0; i < model->instances.count; i++) {
        Instance *instance = &model->instances.items[i];
        if (model->is_recentred) {
            instance->transform.origin = transform_point(&instance->transform, reader->origin);
        }
        const Primitive *primitive = &model->primitives.items[instance->primitive];
        primitive_add_to_bounds(primitive, &instance->transform, &model->bounds);
        model->triangle_count += primitive->triangle_count;
    }
    model->size += model->instances.count * sizeof(Instance);
    if (model->triangle_count == 0) {
        reader_warn(reader, "it has no triangles, so nothing of it is drawn");
    }
}

static bool has(const StringArray *names, const char *wanted, const char *what, Buffer *why) {
    return !wanted || !*wanted || model_choose(names, wanted, what, why) != NO_INDEX;
}

static Reader read_from(Vector origin, Model *model, const ModelRequest *request, Buffer *file,
                        Buffer *why) {
    static atomic_uint_least64_t last_serial;
    *model = (Model){.serial = ++last_serial, .bounds = BOUNDS_EMPTY};
    Reader reader = {.model = model,
                     .path = request->path,
                     .wants = request->wants,
                     .animation = request->animation,
                     .variant = request->variant,
                     .why = why,
                     .origin = origin,
                     .stated = BOUNDS_EMPTY};
    read_format(&reader, file);
    return reader;
}

// Floats are too coarse for a survey's coordinates, whose origin is far outside the model.
static bool has_lost_precision(const Reader *reader) {
    static const double MOST_SHARE = 1e-5;
    double size = vector_reach(vector_subtract(reader->stated.high, reader->stated.low));
    return !reader->failed && size > 0 && reader->worst_rounding > MOST_SHARE * size;
}

bool model_decode(Model *model, const ModelRequest *request, Buffer *file, Buffer *why) {
    Reader reader = read_from((Vector){0}, model, request, file, why);
    if (has_lost_precision(&reader)) {
        model_finish(model);
        reader = read_from(bounds_centre(&reader.stated), model, request, file, why);
        model->is_recentred = true;
    }
    buffer_finish(file);
    if (reader.failed || !has(&model->variants, request->variant, "variant", why) ||
        !has(&model->animations, request->animation, "animation", why)) {
        return false;
    }
    measure(&reader);
    interner_finish(&reader.seen);
    if (model->rig && request->wants.sweep) {
        model_find_sweep(model);
    }
    return true;
}

void model_list_files(const char *path, StringArray *files) {
    Model model = {0};
    Buffer file = {0};
    Buffer why = {0};
    // Splats come in large files, of which only a meta.json or a glTF names others.
    Format *read = format_of(path);
    bool names_files = read != stl_read && read != threemf_read &&
                       (read == gltf_read || strcasecmp(path_extension(path), ".json") == 0 ||
                        !model_peek_at_splats(path));
    if (names_files && file_read_up_to(path, MAX_MODEL_FILE_SIZE, &file, &why)) {
        read_format(&(Reader){.model = &model, .path = path, .why = &why, .listing = true}, &file);
    }
    for (size_t i = 0; i < model.files.count; i++) {
        array_push(files, string_copy(model.files.items[i]));
    }
    for (size_t i = 0; i < model.images.count; i++) {
        array_push(files, string_copy(model.images.items[i].path));
    }
    buffer_finish(&why);
    buffer_finish(&file);
    model_finish(&model);
}

static void destroy(void *model) {
    model_destroy(model);
}

Cache *model_cache_create(void) {
    return cache_create(
        &(CacheRules){.size = 512 * MIB, .count = 256, .keep_latest = true, .destroy = destroy});
}

typedef struct {
    const ModelRequest *request;
    Buffer *why;
} Loading;

static void *load(void *context, size_t *size) {
    const Loading *loading = context;
    Buffer file = {0};
    Model *model = memory_zeroed(1, sizeof *model);
    if (!file_read_up_to(loading->request->path, MAX_MODEL_FILE_SIZE, &file, loading->why) ||
        !model_decode(model, loading->request, &file, loading->why)) {
        buffer_finish(&file);
        destroy(model);
        return NULL;
    }
    *size = model->size;
    return model;
}

void model_request_key(const ModelRequest *request, Buffer *key) {
    const char *names[] = {request->variant, request->animation};
    buffer_append(key, &request->wants, sizeof request->wants);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        buffer_printf(key, "%d%s%c", names[i] != NULL, names[i] ? names[i] : "", '\0');
    }
}

const Model *model_cache_acquire(Cache *cache, const ModelRequest *request, Buffer *why) {
    const char *path = request->path;
    // A link to the model from another folder finds other files beside it.
    char *folder = path_folder(path);
    char *real_folder = realpath(*folder ? folder : ".", NULL);
    Buffer key = {0};
    cache_key_add_file(&key, path);
    model_request_key(request, &key);
    buffer_printf(&key, "%s/%s", real_folder ? real_folder : "", path_base_name(path));
    const Model *model = cache_acquire(cache, &key, load, &(Loading){request, why});
    buffer_finish(&key);
    free(real_folder);
    free(folder);
    return model;
}
