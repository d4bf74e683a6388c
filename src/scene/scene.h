// A scene as plain, checked data. After scene_load() it is read-only, and any thread may read it.
#pragma once

#include "glsl/shader.h"
#include "image/compare.h"
#include "image/cubemap.h"
#include "image/texture_cache.h"
#include "model/model.h"
#include "model/views.h"
#include "scene/blend.h"
#include "scene/source.h"
#include "scene/splats/footprint.h"
#include "scene/varyings.h"
#include "scene/view.h"

// man/blendrender-scene.5 states these.
enum {
    MAX_QUADS = 4000000,
    MAX_LINE_SIZE = 65536,
    MAX_TEXTURES = 16384,
    MAX_SAMPLES = 1024,
    MAX_PEEL = 1000000,
    MAX_TIME = 10000000,
    MAX_BRIGHTNESS = 1000000,
};
enum { MAX_SHADOWED_PIXELS = 4096 * 4096, SHADOW_MAP_WIDTH = 4096 };
#define MAX_TEXTURE_MEMORY ((uint64_t)4 << 30)

typedef enum {
    CAMERA_PERSPECTIVE,
    CAMERA_ORTHO,
    CAMERA_PIXELS,
    CAMERA_ORBIT,
    CAMERA_MODEL,
    CAMERA_FILE
} CameraKind;
typedef enum {
    SORT_EXACT,
    SORT_NONE,
    SORT_DISTANCE,
    SORT_DEPTH,
    SORT_NEAREST_FIRST,
    SORT_WEIGHTED,
    SORT_OBJECT,
    SORT_PEEL,
    SORT_STOCHASTIC,
    SORT_COUNT,
} SortMode;
typedef enum { FORMAT_RGBA8, FORMAT_RGBA16, FORMAT_RGBA16F, FORMAT_RGBA32F } Format;
typedef enum { ALPHA_AUTO, ALPHA_OPAQUE, ALPHA_STRAIGHT, ALPHA_RAW } AlphaMode;
typedef enum { DEPTH_WRITE_AUTO, DEPTH_WRITE_ON, DEPTH_WRITE_OFF } DepthWrite;
typedef enum { CULL_NONE, CULL_BACK, CULL_FRONT } Cull;
typedef enum { LIGHT_AUTO, LIGHT_ON, LIGHT_OFF, LIGHT_PHYSICAL } Light;
typedef enum { TONE_NEUTRAL, TONE_ACES, TONE_NONE } ToneMap;

typedef enum {
    SETTING_SIZE,
    SETTING_CAMERA,
    SETTING_SORT,
    SETTING_FORMAT,
    SETTING_BLEND_SPACE,
    SETTING_SAMPLES,
    SETTING_ALPHA,
    SETTING_TIME,
    SETTING_ENVIRONMENT,
    SETTING_SHADOWS,
    SETTING_GROUND,
    SETTING_CLEAR,
    SETTING_TOLERANCE,
    SETTING_MAX_PIXELS,
    SETTING_SHIFT,
    SETTING_COUNT,
} Setting;

typedef struct {
    CameraKind kind;
    Vector eye, target, up;
    double fov, height, near, far;
    double azimuth, elevation, zoom; // of an orbit, from which loading works out the rest
    double orbit_fov;
    Lens lens;    // of a view from a file, in place of `fov`; else zeroed
    bool has_far; // that the scene gives; without it, splats are drawn at any distance
    bool is_tight;
    bool turns, tilts; // from one image of its family to the next
    Span name;         // of a model's own camera, which takes the place of all this once it is read
} Camera;

typedef struct {
    const char *path; // in Scene.files; NULL for the studio, or for even light
    bool is_even, shown;
    float strength[3]; // linear, with the colour of even light
    double degrees;
    Span span; // of the path
} Environment;

typedef struct {
    bool is_wanted, has_level;
    double level, strength;
} Ground;

// It is level.
typedef struct {
    Vector centre;
    double radius;
} Disc;

typedef struct Settings {
    int width, height;
    Camera camera;
    Environment environment;
    bool shadows;
    Ground ground;
    SortMode sort;
    int peel; // the layers that SORT_PEEL keeps
    Format format;
    bool linear;
    int samples;
    AlphaMode alpha;            // never ALPHA_AUTO in a loaded scene
    double time;                // in seconds
    bool has_time, time_varies; // the latter within its family
    vec4 clear;                 // in a loaded scene, the value that the framebuffer starts with
    Allowance allowance;        // for `test`
    Span spans[SETTING_COUNT];
} Settings;

// Where a shape may write.
typedef struct {
    Region scissor; // from the top left
    bool scissored;
    bool invert_mask;
    uint8_t masked_channels; // a bit for each that is not written, from red on
} Limits;

// See scene/coloring/coloring.h.
typedef struct Coloring Coloring;

// The state statements in force at a shape.
typedef struct {
    Blend blend;
    float discard; // 0 is off
    bool depth_test;
    DepthWrite depth_write;
    Cull cull;
    Light light;
    ToneMap tone_map;
    float exposure;
    float point_size, line_width;
    uint32_t mask;                         // a texture, or NO_INDEX
    uint32_t shader;                       // its number in Scene.shader_uses plus 1, or 0
    const Coloring *of_quads, *of_screens; // a mesh has its own
    Limits limits;
    bool alpha_to_coverage;
    bool cull_given;
    bool factors_named; // by name, not through a preset
    bool constant_given;
    bool disabled_by_call; // so that a blend function does not switch blending on
    Span blend_span, equation_span, depth_test_span, depth_write_span, mask_span;
    Span composite_span; // while that is what set `premultiply`
} State;

// Some elements of one of a shader's uniforms.
typedef struct {
    uint32_t uniform, first_element, element_count;
    uint32_t first_number; // in Scene.numbers; for a sampler they are textures
} UniformValue;

// A user's shader with the `uniform` and `input` lines in force.
typedef struct {
    const UserShader *shader;
    uint8_t feeds[MAX_SHADER_INPUTS];       // a Feed for each input
    uint32_t textures[MAX_SHADER_SAMPLERS]; // or NO_INDEX
    uint32_t shape_slot;                    // that gets the shape's texture, or NO_INDEX
    uint32_t first_constant; // in Scene.numbers, four for each input; NO_INDEX if none has any
    uint32_t first_value, value_count; // in Scene.uniform_values
    bool ignores_alpha;
    Span span;
} ShaderUse;

// What happens to a lit shape's or a model's colour before it is blended, in this order.
typedef struct {
    float cutoff;       // a fragment with less alpha is dropped
    float transmission; // the share of what is behind that it tints and lets through
    float emission[3];
    vec4 tint;
    bool active; // else nothing does
    bool solid;  // alpha becomes 1
    bool decode, lit, encode;
} Shading;

// A material's textures. The headlight's maps come first, under their own numbers; a user's shader
// or a physical material has its own in their place.
enum { MOST_MAPS = 13 };
typedef enum {
    SLOT_COLOR,
    SLOT_EMISSION,
    SLOT_AMOUNT,
    SLOT_SHADOWS = MOST_MAPS - 1, // in place of a map, where Material.is_shadowed
    SLOT_ENVIRONMENT,
    SLOT_SOURCE1,
    SLOT_MASK,
    SLOT_COUNT
} Slot;

// How a fragment's alpha takes effect.
typedef enum {
    METHOD_BLEND,
    METHOD_WEIGHTED,
    METHOD_STOCHASTIC, // these two write some samples whole, and leave the others
    METHOD_COVERAGE,
} Method;

// Everything that a draw call fixes. Shapes that need the same share one material.
typedef struct {
    Blend blend;
    Shading shading;
    const Coloring *coloring;
    // Unless it is NULL, the shader places this one's maps, and not the vertices.
    const ModelMaterial *placed_maps;
    uint8_t map_slots[MAP_COUNT]; // of each of those plus 1, or 0; maps may share one
    char own[56];                 // whatever else its colouring needs
    float discard;
    uint32_t textures[SLOT_COUNT]; // or NO_INDEX
    Cull cull;
    Method method;
    Limits limits;
    unsigned varyings;                // a bit for each that it needs
    uint32_t shader;                  // as in State
    bool is_stepped;                  // so its textures may be in the driver alone
    bool discards, takes_derivatives; // its shader may
    bool opaque, gradient, depth_test, depth_write;
    bool ignores_normal_length, is_shadowed;
    bool tints_through; // transmission, with the second source
    bool hides;         // each of its fragments replaces all that is behind
} Material;

// What few shapes have. Detail 0 holds the defaults.
typedef struct {
    bool gradient;            // `colors` replaces Shape.color
    bool has_uv, has_source1; // on its line
    vec4 colors[4];
    float uv[4][2];
    vec4 source1;
    uint32_t source1_texture; // or NO_INDEX
    Span name;
} Detail;

typedef struct {
    const Model *model; // NULL if it failed to load
    const char *path;
    Model *pose; // of it at `time`, if it moves
    double time;
} LoadedModel;

// One primitive of a model, placed. Its vertices stay in the model, which scenes share.
typedef struct {
    const Primitive *primitive;
    const Coloring *coloring;
    LoadedModel from;
    uint32_t node;                     // or NO_INDEX
    uint32_t first_shape, shape_count; // of the `model` statement that it is from
    uint32_t textures[MAP_COUNT];
    Transform transform;
    bool mirrored; // so its corners run the other way
    bool is_unlit, is_antialiased;
    bool is_swept;       // so Scene.sweep stands for it in framing
    float mark_size;     // of its points or lines, in pixels
    vec4 own_color;      // of its material, or in place of one
    uint32_t first_lamp; // in Scene.lamps
    float node_scale;    // which makes a volume thicker
    // Where that scale is uneven, the rows that turn a direction into the node's own; else zeros.
    float to_node[3][3];
    // Worked out with the materials.
    const uint32_t *kept_points; // if it was thinned, the number that each point had
    Footprint *footprints; // of the splats that may show, which are its facets; the scene owns them
    uint32_t footprint_count;
    bool decode_colors; // of its vertices
    bool flat;          // each triangle has one colour, which needs no shader
    vec4 color;         // of its material, in the space that `shading` starts from
    Shading shading;
} Mesh;

typedef enum { SHAPE_QUAD, SHAPE_CUBE, SHAPE_MESH } ShapeKind;
typedef enum { SCREEN_NONE, SCREEN_FRONT, SCREEN_BACK } Screen;

// A set of flat facets: see scene/shape.h. Colours here and in the state are in the scene's blend
// space.
typedef struct {
    vec4 color;
    uint32_t geometry; // its first in Scene.points, or its number in Scene.meshes
    uint32_t state, texture, detail, material;
    uint32_t line, offset; // of the statement
    uint8_t kind;
    uint8_t screen;   // where a quad that covers the image lies; its points mean nothing
    bool unit_size;   // since none was given
    bool is_backdrop; // from `environment ... show`
    bool is_ground;
    bool by_corners; // so its plane is only as exact as the digits that were written
} Shape;

// An image as some of a scene's shapes use it.
typedef struct {
    ImageOrigin origin;
    TextureRecipe recipe;
    Sampler sampler;
    Span span;
    uint32_t canvas;               // its number plus 1, or 0 for an image file
    const char *faces[CUBE_FACES]; // of a cube map; only the first for a panorama
    bool looks_back;               // at its canvas as that was one frame earlier
    bool is_flipped;
    bool used;  // by a shape of its scene
    bool drawn; // else only its header is checked
    bool opaque;
    bool is_environment; // so `texture` is its atlas
    bool is_shadow_map;  // so the scene owns `texture`, which is made before its first drawing
    bool is_of_model;
    // NULL unless it is drawn. That of a canvas exists only while the scene is being rendered.
    const Texture *texture;
    Texture *spendable; // the same, if its texels may be freed once the driver has them
} BoundTexture;

typedef struct {
    Cache *textures, *models;
    // Where no other scene has its models, a scene has caches of its own for them and their
    // textures, which go with it. Else this is NULL.
    Cache *own_textures;
    GlslDriver driver; // which knows the macros of its extensions
} Caches;

typedef struct {
    int x, y, within;
    uint8_t color[4];
    Span span;
} Expectation;

// What the file is that a scene comes from.
typedef enum { SUBJECT_SCENE, SUBJECT_MODEL, SUBJECT_SHADER, SUBJECT_SHADERTOY } Subject;

// A canvas is a scene too. It borrows the source, models, shaders and files of the scene that has
// it.
typedef struct Scene {
    Source source;
    Buffer subject_file; // a Shadertoy JSON, or a shader that was piped
    Settings settings;
    ARRAY(State) states;
    ARRAY(Material) materials;
    // Empty, or for each material that a shape has: one that takes the blend constant as its second
    // source, so that shapes with different constants can share a draw call.
    IndexArray stand_ins;
    ARRAY(Shape) shapes;
    ARRAY(Vector) points; // of quads and cubes, in world space
    ARRAY(Mesh) meshes;
    ARRAY(Lamp) lamps;    // placed
    ARRAY(Vector) sweep;  // more points to frame: of its animated models, and around its ground
    ARRAY(void *) blocks; // what scene/thinning.c has made
    View view;            // set with the materials
    uint32_t environment; // a texture, if any shape needs it
    uint32_t shadow_map;  // a texture, if it has shadows
    Disc ground;          // with no radius where there is none
    ARRAY(Detail) details;
    ARRAY(BoundTexture) textures;
    ARRAY(LoadedModel) models;
    ARRAY(const Model *) outlines; // of its models' edges
    ARRAY(UserShader *) shaders;   // NULL for one that failed to load
    ARRAY(ShaderUse) shader_uses;
    ARRAY(UniformValue) uniform_values;
    ARRAY(double) numbers;
    ARRAY(Expectation) expectations;
    ARRAY(Region) ignored;               // by `test`
    size_t quad_count, triangle_count;   // a cube is six quads
    size_t splat_count, footprint_count; // which are not among the triangles
    Depth depth;                         // of its image
    Subject subject;
    bool is_foreign; // text of another kind, not a scene with errors
    bool has_screens;
    bool has_shadows;          // and a shape that catches them
    bool has_overridden_blend; // on some shape, by --blend or --equation
    // One alpha cannot let each channel through by its own share. So tinted glass on a transparent
    // background is drawn over white, and that is taken off at the end.
    bool is_backed;
    StringArray files;              // that it names, with repeats; `origin` and `path` point here
    Caches caches;                  // borrowed
    ARRAY(struct Scene *) canvases; // each after those that it uses

    // See scene/frames.h.
    long last_frame;
    bool has_frames, is_stepped, is_remembered;

    // Of a canvas.
    char *canvas_name;
    bool unused, is_data;
    bool inherits[SETTING_COUNT];
} Scene;

// The options for a model that stands for a scene. Texts are as a scene has them, or NULL.
typedef struct {
    bool previews, plays;
    bool lacks_alpha; // the output's format does
    const char *color, *up, *animation, *edges;
    int turns, frame_rate;
    double duration; // or 0
} SoleModel;

// Replacements from the command line; zeroed is none. scene_parse_override() fills it.
typedef struct {
    Settings settings;       // those with a span
    State state;             // the blend and the equation, where they have a span
    StringArray sets, lines; // from --set, as NAME=WORDS, and from --with
    SoleModel sole;
    StringArray view_names; // from --cameras, for the values of the first `vary`
    bool portable;
    Depth depth;
    bool depth_given;
    const char *canvas; // one to draw in place of the scene
} Overrides;

Caches caches_create(void);
// Every scene must have been finished.
void caches_destroy(Caches *caches);

static inline Cache *caches_for_texture(const Caches *caches, const BoundTexture *texture) {
    return texture->is_of_model && caches->own_textures ? caches->own_textures : caches->textures;
}

void scene_finish(Scene *scene);
// Numbers the canvases from 0, and gives the scene itself for the number after the last.
static inline Scene *scene_or_canvas(Scene *scene, size_t index) {
    return index < scene->canvases.count ? scene->canvases.items[index] : scene;
}

// Whether it puts the fragments of each sample in order, and so has no use for depth state.
static inline bool sort_is_exact(SortMode mode) {
    return mode == SORT_EXACT || mode == SORT_PEEL;
}

// For its framebuffer, whose samples are of that type.
static inline ResolveRules scene_resolve_rules(const Scene *scene, SampleType type) {
    const Settings *settings = &scene->settings;
    return (ResolveRules){type, settings->linear, settings->alpha != ALPHA_OPAQUE,
                          settings->alpha == ALPHA_STRAIGHT, scene->is_backed};
}

// Whether it is a PNG with a ground's shadow in its alpha; see shaders/resolve.frag.
static inline bool scene_resolves_as_viewed(const Scene *scene) {
    return scene->ground.radius > 0 && scene->settings.linear &&
           scene->settings.alpha == ALPHA_STRAIGHT && !scene->is_backed && !scene->canvas_name &&
           scene->depth != DEPTH_FLOAT;
}

static inline bool format_is_float(Format format) {
    return format == FORMAT_RGBA16F || format == FORMAT_RGBA32F;
}

// `number` is that of a State or a Material. NULL for 0.
static inline const ShaderUse *scene_shader_use(const Scene *scene, uint32_t number) {
    return number > 0 ? &scene->shader_uses.items[number - 1] : NULL;
}

// Whether anything but one colour tells its fragments apart.
static inline bool material_varies(const Material *material) {
    return material->gradient || material->varyings != 0 || material->shader > 0;
}

static inline bool material_has(const Material *material, Slot slot) {
    return material->textures[slot] != NO_INDEX;
}

// Whether its shapes supply a second source.
static inline bool material_has_source1(const Material *material) {
    return blend_uses_source1(&material->blend) && !material->tints_through;
}

// Whether a fragment's alpha, its shader or the mask may drop it.
static inline bool material_may_discard(const Material *material) {
    return material->discard > 0 || material->discards || material->shading.cutoff > 0 ||
           material_has(material, SLOT_MASK) || material->method == METHOD_COVERAGE;
}

// Whether only drawing a fragment tells if it is dropped.
static inline bool material_is_unforeseeable(const Material *material) {
    return (material->shader > 0 || material->is_stepped) && material_may_discard(material);
}

// For a pixel from the top left.
static inline bool limits_allow(const Limits *limits, int x, int y) {
    const Region *box = &limits->scissor;
    return !limits->scissored ||
           (x >= box->x && x < box->x + box->width && y >= box->y && y < box->y + box->height);
}
