// A model file as arrays of triangles and materials, all checked. It is read-only once read.
#pragma once

#include <cglm/vec4.h>

#include "base/interner.h"
#include "base/transform.h"
#include "image/remap.h"
#include "image/sampler.h"
#include "model/splats/splats.h"

// man/blendrender-scene.5 states these.
enum { MAX_TRIANGLES = 25000000, MAX_INSTANCES = 1000000 };
#define MAX_MODEL_FILE_SIZE ((size_t)2 << 30)
#define MAX_MODEL_MEMORY ((size_t)4 << 30)

// constant, whether it holds sRGB, and what messages call it. The headlight has the first three, of
// which the last is of transmission if the material has that, else of opacity. The rest are in
// falling importance.
#define MAPS(X)                                                                                    \
    X(COLOR, true, "base colour")                                                                  \
    X(EMISSION, true, "emission")                                                                  \
    X(AMOUNT, false, "opacity or transmission")                                                    \
    X(ROUGHNESS, false, "roughness")                                                               \
    X(METAL, false, "metal")                                                                       \
    X(NORMAL, false, "normal")                                                                     \
    X(OCCLUSION, false, "occlusion")                                                               \
    X(THICKNESS, false, "thickness")                                                               \
    X(COAT, false, "clearcoat")                                                                    \
    X(SPECULAR_COLOR, true, "specular colour")                                                     \
    X(SPECULAR, false, "specular")                                                                 \
    X(SHEEN, true, "sheen colour")                                                                 \
    X(COAT_ROUGHNESS, false, "clearcoat roughness")                                                \
    X(COAT_NORMAL, false, "clearcoat normal")                                                      \
    X(SHEEN_ROUGHNESS, false, "sheen roughness")

#define MAP_CONSTANT(id, is_color, name) MAP_##id,
typedef enum { MAPS(MAP_CONSTANT) MAP_COUNT, HEADLIGHT_MAPS = MAP_ROUGHNESS } MapKind;

static inline bool map_is_color(MapKind kind) {
#define MAP_IS_COLOR(id, is_color, name) is_color,
    return ((const bool[]){MAPS(MAP_IS_COLOR)})[kind];
}

static inline const char *map_name(MapKind kind) {
#define MAP_NAME(id, is_color, name) name,
    return ((const char *const[]){MAPS(MAP_NAME)})[kind];
}

enum { UV_COUNT = 3 }; // sets of texture coordinates in a primitive

typedef struct {
    char *path;   // or, for one that is inside the model, what messages call it
    Buffer bytes; // of one that is inside
} ModelImage;

typedef struct {
    uint32_t image;  // or NO_INDEX
    uint32_t uv_set; // in Primitive.uvs
    Sampler sampler;
    float from_uv[2][3]; // rows for u, v and 1; gives coordinates from the top left
    Remap remap;
} Map;

typedef enum { MODEL_OPAQUE, MODEL_MASK, MODEL_BLEND } ModelAlpha;

// What `light physical` needs beyond the headlight, as glTF and its extensions define it. Each is a
// field of `given` in shaders/physical.glsl: name, floats, default.
#define FINISH(X)                                                                                  \
    X(metal, 1, 0)                                                                                 \
    X(roughness, 1, 0.5F)                                                                          \
    X(is_glossy, 1, 0) /* so `roughness` is glossiness, with its map in alpha */                   \
    X(normal_scale, 1, 1)                                                                          \
    X(occlusion, 1, 1)                                                                             \
    X(specular, 1, 1)                                                                              \
    X(reflectance, 3, 0.04F) /* of the dielectric, head-on */                                      \
    X(coat, 1, 0)                                                                                  \
    X(coat_roughness, 1, 0)                                                                        \
    X(coat_normal_scale, 1, 1)                                                                     \
    X(sheen, 3, 0)                                                                                 \
    X(sheen_roughness, 1, 0)                                                                       \
    X(absorbance, 3, 0) /* over the thickness, for a node of scale 1 */

#define FINISH_FIELD(name, width, plain) float name[width];
typedef struct {
    FINISH(FINISH_FIELD)
} Finish;

typedef struct {
    char *name; // may be NULL
    vec4 color;
    float emission[3]; // linear
    Map maps[MAP_COUNT];
    ModelAlpha alpha;
    float cutoff, transmission;
    bool one_sided, unlit;
    bool has_volume;
    bool has_color; // that the file gives
    Finish finish;
} ModelMaterial;

// A white, two-sided dielectric that blends.
ModelMaterial model_material_plain(void);

// man/blendrender-scene.5 states it.
enum { MAX_LAMPS = 32 };

// A light of KHR_lights_punctual. It shines along its -z.
typedef struct {
    Transform transform;
    uint32_t node;
    bool is_directional;
    float intensity[3];
    double range;   // 0 is none
    double cone[2]; // a factor and an offset, from the cosine to its share
} Lamp;

typedef struct {
    Transform transform; // it looks along its -z
    uint32_t node;       // or NO_INDEX
    bool is_perspective;
    double size;      // the vertical field of view in radians, or half the height
    double near, far; // the latter may be infinite
} ModelCamera;

// A point or a line's segment is drawn as two triangles that face the camera. A splat faces it too,
// and counts as one.
typedef enum { OF_TRIANGLES, OF_POINTS, OF_LINES, OF_SPLATS } PrimitiveKind;

// One kind of value at the corners of a primitive's triangles. Both arrays may be shared.
typedef struct {
    const float *values;     // NULL when the primitive has none
    const uint32_t *indices; // for each corner, NO_INDEX if it has none; NULL counts 0, 1, 2...
} Attribute;

typedef struct {
    PrimitiveKind kind;
    uint32_t triangle_count, material;
    uint32_t first_triangle; // the number that `explain` gives its first
    Attribute positions, normals, colors, uvs[UV_COUNT]; // 3, 3, 4 and 2 floats wide
    Attribute tangents;                                  // 4 wide
    bool has_alpha;                                      // in its colours
    bool mirrored; // by its skin, so that its corners run the other way
    bool has_gaps; // it is a cloud without some of its vertices, so its indices number its points
    Bounds bounds;
    // For each triangle, whether it is of the same polygon as the one before. May be NULL.
    const bool *continues_polygon;
    // For each segment of model/edges.h, the ways from it into two of its faces, 3 floats each.
    const float *wings;
    const Splats *splats; // for OF_SPLATS, whose positions are only for framing
} Primitive;

typedef struct {
    Transform transform;
    uint32_t primitive;
    uint32_t node; // or NO_INDEX
} Instance;

typedef struct {
    uint64_t serial;       // unique in the process
    bool linear_colors;    // of materials and vertices; else they are sRGB
    bool winds_by_normals; // its format promises that a triangle's front is its normals' side
    bool is_y_down;        // by the custom of its format
    const char *unit;      // of length, or NULL where its format has none
    ARRAY(Instance) instances;
    ARRAY(Primitive) primitives;
    ARRAY(ModelMaterial) materials;
    ARRAY(ModelImage) images;
    ARRAY(Lamp) lamps;
    ARRAY(ModelCamera) cameras;
    StringArray variants, animations, camera_names; // a name may be NULL
    struct Rig *rig;        // NULL unless an animation was asked for, and is there
    ARRAY(Vector) sweep;    // if it was asked for: the outermost points over that animation
    bool is_recentred;      // its vertices count from their middle, which its instances add again
    bool is_pose;           // from model_pose()
    StringArray node_names; // an entry may be NULL
    size_t triangle_count;  // over all instances
    Bounds bounds;
    StringArray files; // that it was read from, but for itself and its images
    StringArray warnings;
    ARRAY(void *) blocks; // what the attributes point into
    size_t size;          // in bytes, roughly
} Model;

// A triangle has three, a segment two and a point one.
static inline size_t primitive_corner_count(const Primitive *primitive) {
    if (primitive->splats) {
        return primitive->splats->framed_count;
    }
    size_t count = primitive->triangle_count;
    return primitive->kind == OF_TRIANGLES ? 3 * count
           : primitive->kind == OF_LINES   ? count
                                           : count / 2;
}

// NULL when the corner has no such value.
static inline const float *attribute_at(const Attribute *attribute, size_t corner, size_t width) {
    size_t index = attribute->indices ? attribute->indices[corner] : corner;
    return attribute->values && index != NO_INDEX ? attribute->values + index * width : NULL;
}

static inline Vector primitive_point(const Primitive *primitive, size_t corner) {
    const Attribute *positions = &primitive->positions;
    return vector_from_floats(positions->values +
                              3 * (positions->indices ? positions->indices[corner] : corner));
}

// Sets `bounds` and `has_alpha`.
void primitive_measure(Primitive *primitive);
// Grows `bounds` to hold the primitive as `transform` places it.
void primitive_add_to_bounds(const Primitive *primitive, const Transform *transform,
                             Bounds *bounds);

// By name, or else by number from 0. NO_INDEX, with `why` listing them, when there is no such one.
// `what` is "variant", for example. A name may be NULL.
uint32_t model_choose(const StringArray *names, const char *wanted, const char *what, Buffer *why);

// As "10 x 20 x 30 mm", along its file's own axes. NULL if it is empty. The caller frees it.
char *model_describe_size(const Model *model);

void model_finish(Model *model);
// Frees it too. Accepts NULL.
void model_destroy(Model *model);
