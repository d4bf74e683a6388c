// A scene as plain, checked data. After scene_load() it is read-only, and any thread may read it.
#pragma once

#include "base/interner.h"
#include "base/stats.h"
#include "base/vector.h"
#include "image/texture_cache.h"
#include "scene/blend.h"
#include "scene/source.h"

// man/blendrender-scene.5 states these.
enum {
    MAX_QUADS = 4000000,
    MAX_LINE_SIZE = 65536,
    MAX_TEXTURES = 16384,
    MAX_SAMPLES = 1024,
};
#define MAX_TEXTURE_MEMORY ((uint64_t)4 << 30)

typedef enum { CAMERA_PERSPECTIVE, CAMERA_ORTHO, CAMERA_PIXELS } CameraKind;
typedef enum {
    SORT_EXACT,
    SORT_NONE,
    SORT_DISTANCE,
    SORT_DEPTH,
    SORT_NEAREST_FIRST,
    SORT_WEIGHTED,
} SortMode;
typedef enum { FORMAT_RGBA8, FORMAT_RGBA16, FORMAT_RGBA16F, FORMAT_RGBA32F } Format;
typedef enum { ALPHA_AUTO, ALPHA_OPAQUE, ALPHA_STRAIGHT, ALPHA_RAW } AlphaMode;
typedef enum { DEPTH_WRITE_AUTO, DEPTH_WRITE_ON, DEPTH_WRITE_OFF } DepthWrite;
typedef enum { CULL_NONE, CULL_BACK, CULL_FRONT } Cull;
typedef enum { WRAP_CLAMP, WRAP_REPEAT, WRAP_MIRROR, WRAP_COUNT } Wrap;
typedef enum { FILTER_MIPMAP, FILTER_LINEAR, FILTER_NEAREST, FILTER_COUNT } Filter;

typedef enum {
    SETTING_SIZE,
    SETTING_CAMERA,
    SETTING_SORT,
    SETTING_FORMAT,
    SETTING_BLEND_SPACE,
    SETTING_SAMPLES,
    SETTING_ALPHA,
    SETTING_CLEAR,
    SETTING_COUNT,
} Setting;

typedef struct {
    CameraKind kind;
    Vector eye, target, up;
    double fov, height, near, far;
} Camera;

typedef struct {
    int width, height;
    Camera camera;
    SortMode sort;
    Format format;
    bool linear;
    int samples;
    AlphaMode alpha; // never ALPHA_AUTO in a loaded scene
    vec4 clear;      // in a loaded scene, the value that the framebuffer starts with
    Span spans[SETTING_COUNT];
} Settings;

// The state statements in force at a shape.
typedef struct {
    Blend blend;
    float discard; // 0 is off
    bool depth_test;
    DepthWrite depth_write;
    Cull cull;
    bool factors_named; // by name, not through a preset
    bool constant_given;
    Span blend_span, equation_span;
} State;

// Everything that a draw call fixes. Quads that need the same share one material.
typedef struct {
    Blend blend;
    float discard;
    uint32_t texture; // or NO_INDEX
    Cull cull;
    bool opaque, gradient, depth_test, depth_write;
} Material;

// What few quads have. Detail 0 holds the defaults.
typedef struct {
    bool gradient; // `colors` replaces Quad.color
    vec4 colors[4];
    float uv[4][2];
    vec4 source1;
    Span name;
} QuadDetail;

typedef enum {
    SIDE_NONE,
    SIDE_FRONT,
    SIDE_BACK,
    SIDE_RIGHT,
    SIDE_LEFT,
    SIDE_TOP,
    SIDE_BOTTOM,
} CubeSide;

// Colours here and in the state are in the scene's blend space.
typedef struct {
    Vector corners[4]; // in world space: bottom left, bottom right, top right, top left
    vec4 color;
    uint32_t state, texture, detail, material;
    uint32_t line, offset; // of the statement
    CubeSide side;
    bool by_corners; // so its plane is only as exact as the digits that were written
} Quad;

typedef struct {
    char *path;
    Wrap wrap;
    Filter filter;
    bool defringe;
    Span span;
    const Texture *texture;
} DeclaredTexture;

typedef struct {
    int x, y, within;
    uint8_t color[4];
    Span span;
} Expectation;

typedef struct {
    Source source;
    Settings settings;
    ARRAY(State) states;
    ARRAY(Material) materials;
    ARRAY(Quad) quads;
    ARRAY(QuadDetail) details;
    ARRAY(DeclaredTexture) textures;
    ARRAY(Expectation) expectations;
    TextureCache *cache; // borrowed
} Scene;

// Replacements from the command line; zeroed is none. scene_parse_override() fills it.
typedef struct {
    Settings settings; // those with a span
    State state;       // the blend and the equation, where they have a span
} Overrides;

void scene_finish(Scene *scene);
// Switches a loaded scene to `sort exact`, which can draw whatever another mode can.
void scene_sort_exactly(Scene *scene);

static inline bool format_is_float(Format format) {
    return format == FORMAT_RGBA16F || format == FORMAT_RGBA32F;
}

static inline const Material *quad_material(const Scene *scene, const Quad *quad) {
    return &scene->materials.items[quad->material];
}

static inline bool material_is_weighted(const Scene *scene, const Material *material) {
    return scene->settings.sort == SORT_WEIGHTED && !material->opaque;
}

static inline const QuadDetail *quad_detail(const Scene *scene, const Quad *quad) {
    return &scene->details.items[quad->detail];
}

static inline const float *quad_corner_color(const Scene *scene, const Quad *quad, int corner) {
    const QuadDetail *detail = quad_detail(scene, quad);
    return detail->gradient ? detail->colors[corner] : quad->color;
}

static inline Vector quad_centre(const Quad *quad) {
    const Vector *corners = quad->corners;
    Vector sum = vector_add(vector_add(corners[0], corners[2]), vector_add(corners[1], corners[3]));
    return vector_scale(sum, 0.25);
}

static inline Span quad_span(const Quad *quad) {
    return (Span){quad->line, quad->offset, sizeof "quad" - 1};
}

// The `name` attribute, or NULL. The caller frees it.
char *quad_name(const Scene *scene, const Quad *quad);
