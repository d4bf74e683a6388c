// What the readers of the formats share. Only the first failure is kept, and every function
// returns something harmless after it, so a reader checks `failed` only where it matters.
#pragma once

#include "model/model.h"
#include "model/request.h"

typedef struct {
    Model *model;
    const char *path;
    ModelWants wants;
    const char *variant, *animation; // as in ModelRequest
    bool listing;                    // only the names of files are wanted

    Buffer *why;
    bool failed;
    // Where the reader is, for messages: a line or a "mesh 3", of `file` if that is not the model.
    const char *file, *unit;
    size_t number;

    // For reader_store_position().
    Vector origin;
    Bounds stated;
    double worst_rounding;

    Interner seen; // warnings
    Interner image_paths;
    IndexArray path_images;
} Reader;

void reader_finish(Reader *reader);

// Returns false.
PRINTF_LIKE(2) bool reader_fail(Reader *reader, const char *format, ...);
// Each text is kept once.
PRINTF_LIKE(2) void reader_warn(Reader *reader, const char *format, ...);
// False, with a warning, for points or lines that are not wanted.
bool reader_takes(Reader *reader, PrimitiveKind kind);
// `what` is "normals", "texture coordinates" or "colours".
void reader_warn_of_repair(Reader *reader, const char *what);

// Sets all the values to `plain` if one is not finite, and says whether it did.
static inline bool repair_values(float *values, size_t count, float plain) {
    bool finite = true;
    for (size_t i = 0; i < count; i++) {
        finite &= isfinite(values[i]) != 0;
    }
    for (size_t i = 0; !finite && i < count; i++) {
        values[i] = plain;
    }
    return !finite;
}

// For a position that the file may state more exactly than a float holds it.
static inline void reader_store_position(Reader *reader, const double stated[3], float *stored) {
    Vector position = vector_subtract((Vector){stated[0], stated[1], stated[2]}, reader->origin);
    vector_to_floats(position, stored);
    double rounding = vector_reach(vector_subtract(position, vector_from_floats(stored)));
    reader->worst_rounding = rounding > reader->worst_rounding ? rounding : reader->worst_rounding;
    bounds_add(&reader->stated, position);
}

// A cloud of `count` vertices. Those whose position is not finite are left out, with a warning.
Primitive reader_make_cloud(Reader *reader, const float *positions, size_t count);

// As text_decode().
bool reader_decode_text(Reader *reader, Buffer *file, const char *what);

// False, with a failure, past the limits.
bool reader_allows_triangles(Reader *reader, double count);
// The same for a count of points or of segments.
bool reader_allows_marks(Reader *reader, PrimitiveKind kind, double count);
bool reader_allows_memory(Reader *reader, size_t count, size_t size);
// Hands a block from malloc() to the model, and returns it.
void *reader_keep(Reader *reader, void *block, size_t size);
// Zeroed memory that the model owns. NULL, with a failure, past the limit.
void *reader_allocate(Reader *reader, size_t count, size_t size);

// Finds a file that is named in `beside`, as another system may have spelled it. If there is none,
// the result is the path as written. The caller frees it.
char *reader_find_file(const char *beside, const char *written);
// Takes over `path`, and returns the image's number.
uint32_t reader_add_image(Reader *reader, char *path);
// Adds a plain one. Takes over `name`.
ModelMaterial *reader_add_material(Reader *reader, char *name);
static inline Primitive primitive_of_marks(PrimitiveKind kind, size_t corners) {
    return (Primitive){kind, (uint32_t)(kind == OF_POINTS ? 2 * corners : corners & ~(size_t)1),
                       .material = 0};
}

// Adds the primitive, placed as it is.
void reader_add_primitive(Reader *reader, const Primitive *primitive, uint32_t node);

// Each may change `file`.
void gltf_read(Reader *reader, Buffer *file);
void obj_read(Reader *reader, Buffer *file);
void ply_read(Reader *reader, Buffer *file);
void sog_read(Reader *reader, Buffer *file);
void splat_read(Reader *reader, Buffer *file);
void spz_read(Reader *reader, Buffer *file);
void stl_read(Reader *reader, Buffer *file);
void threemf_read(Reader *reader, Buffer *file);
// Whether its size is what its count of triangles gives, whatever its first 80 bytes say.
bool stl_is_binary(const Buffer *file);
