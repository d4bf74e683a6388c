// What the parts of `render` share while one scene is drawn. After a failure `why` holds its
// cause, and later drawing calls do nothing.
#pragma once

#include "gl/target.h"
#include "render/programs.h"
#include "render/renderer.h"
#include "render/tables.h"
#include "render/uploaded_textures.h"

// A vertex array with its buffers, and the memory that they are filled from.
typedef struct {
    GLuint array, vertex_buffer, index_buffer;
    Buffer vertices;
    IndexArray indices;
} Geometry;

// The driver may still be reading the tables of the chunks before the latest.
enum { TABLE_SETS = 3 };
enum { MOST_HELPERS = 7 };

struct Renderer {
    GlContext *context;
    const Driver *driver;
    Programs programs;
    UploadedTextures textures;
    Target main, resolved, sums, shades;
    Geometry parts, passes;
    Table id_tables[TABLE_SETS], record_tables[TABLE_SETS];
    size_t chunks_drawn;
    GLuint empty_array, white_texture, fault_buffer;

    // For precompile.c.
    ShaderCache shader_cache;
    Interner variants;
    Renderer *helpers[MOST_HELPERS];
};

typedef enum {
    PROGRAM_PART,
    PROGRAM_PASS,
    PROGRAM_PACK, // these two are the halves of a pass in order/exact/packing.h
    PROGRAM_UNPACK,
    PROGRAM_COMPOSITE, // these four are for draw_screen()
    PROGRAM_COPY,
    PROGRAM_RESOLVE,
    PROGRAM_CANVAS,
} ProgramKind;

// For pixel history, what a program writes in place of its result.
typedef enum {
    PROBE_NONE,
    PROBE_SOURCE,
    PROBE_SOURCE1,
    PROBE_COLOR,
    PROBE_THROUGH,
    PROBE_FATE
} Probe;

// With DrawOrder.peels_while_drawing, tangled tiles are drawn twice.
typedef enum { PEELING_NONE, PEELING_COUNT, PEELING_KEEP } Peeling;

typedef struct {
    Renderer *renderer;
    const DrawOrder *order;
    const Scene *scene;
    Stats *stats;
    SamplePattern samples;  // as the driver rounded their count up
    int sample;             // the one being drawn, or -1 for all
    Point origin;           // of the bound target, on screen
    const Program *program; // of the material that is set
    // The rows that the targets hold now. A large image is drawn in bands of whole tiles, one after
    // another, since drivers limit the size of a framebuffer.
    Region band;
    // For pixel history: write what the shader found, with no test, discard or blending.
    Probe probe;
    Region only;      // if not empty, the pixel being explained, in place of any scissor
    Picture *picture; // that is being drawn, if one is
    Peeling peeling;
    Diagnostics *diagnostics; // NULL for a draw that only compiles
    Buffer why;
    bool is_reported; // the failure, which was in a user's shader
} Painter;

static inline bool painter_failed(const Painter *painter) {
    return painter->why.size > 0;
}

// A fault is a colour from a user's shader that is NaN or infinite.
static inline bool painter_notes_faults(const Painter *painter) {
    return painter->scene->shader_uses.count > 0 && !painter->scene->is_data &&
           painter->renderer->driver->storage_buffers;
}

// painter.c
// Checks that the driver can draw the scene, and makes the main target.
// After it has returned true, call painter_end().
bool painter_begin(Painter *painter, Renderer *renderer, const DrawOrder *order, Stats *stats,
                   Diagnostics *diagnostics);
// Leaves the main target bound and cleared, standing for the band that holds `row`.
void painter_start_band(Painter *painter, int row);
// Reports any failure.
bool painter_end(Painter *painter, Diagnostics *diagnostics);
// Notes that this share of the band's parts, or of its tangled tiles, has been drawn.
void painter_advance(const Painter *painter, double share);
// Limits drawing to one sample; -1 lifts that.
void painter_select_sample(Painter *painter, int sample);

// draw_band.c
// All that the order has in the band. `ahead` is from render_ahead(), or NULL.
void draw_band(Painter *painter, PassStream *ahead);

// state.c
extern const Blend BLEND_WEIGHTED_SUMS;
void state_set_blend(const Blend *blend);
// Setting a material masks channels too. The caller unmasks them after drawing.
void state_mask_channels(const Painter *painter, unsigned masked);
// Whether tangled tiles are kept from being drawn; see mask_tangled_tiles().
void state_test_tile_mask(bool enabled);
// Sets the program, texture, blending and depth state. False on failure.
bool state_set_material(Painter *painter, const Material *material, ProgramKind kind);

// program_keys.c
void program_key_of_material(const Painter *painter, const Material *material, ProgramKind kind,
                             ProgramKey *key);
// NULL on failure.
Program *painter_use_program(Painter *painter, const Material *material, ProgramKind kind);

// user_shaders.c
bool user_shaders_compile(Painter *painter);
// The shape's own texture is white if it has none, and any other is black.
void user_shaders_bind_unset(Painter *painter, const Material *material);
void user_shaders_clear_faults(Painter *painter);
void user_shaders_warn_of_faults(const Painter *painter);

// geometry.c
// OpenGL takes offsets into a buffer as pointers.
static inline const void *buffer_offset(size_t bytes) {
    return (const void *)bytes; // NOLINT(performance-no-int-to-ptr)
}

// Binds the geometry, empty, and returns true when its attributes have yet to be described.
bool geometry_begin(Geometry *geometry);
void geometry_upload(const Geometry *geometry);
// Draws a range of the indices with the material that is set. Where blending is not coherent, a
// barrier goes before every `unit` indices, which must not overlap themselves.
void geometry_draw(Painter *painter, const Material *material, size_t first, size_t count,
                   size_t unit);
void geometry_finish(Geometry *geometry);

// draw_parts.c
void draw_parts(Painter *painter, const Part *parts, size_t count);

// This and draw_empty_pass() cover no pixel, but make the driver compile for that state.
void draw_empty_part(Painter *painter, uint32_t material);

// draw_passes.c
void draw_empty_pass(Painter *painter, uint32_t material);
void draw_chunk(Painter *painter, const PassChunk *chunk);
// Keeps whole parts out of the tangled tiles, until draw_tangled_tiles() fills those.
void mask_tangled_tiles(const Painter *painter);
void draw_tangled_tiles(Painter *painter, PassStream *ahead);

// draw_screen.c
// For setting further uniforms before the draw. NULL on failure.
const Uniforms *screen_use_program(Painter *painter, ProgramKind kind, const Target *source);
// Fills the viewport from one sample of `source`, at each pixel's own place plus `offset`.
void draw_screen(Painter *painter, ProgramKind kind, const Target *source, Point offset,
                 int sample);

// weighted.c
// Binds the cleared target for the sums, which tests against the main target's depth.
void weighted_begin(Painter *painter);
// Blends one sample of the sums into the bound target.
void weighted_composite(Painter *painter, Point offset, int sample, uint8_t masked_channels);

// main_target.c

TargetSpec main_target_spec(const DrawOrder *order);
SampleType main_target_type(const Settings *settings);

// read_back.c
// Allocates what the scene's alpha mode gives.
void picture_allocate(Picture *picture, const Scene *scene, int width, int height);
// Binds a single-sampled framebuffer that holds the region of the main target.
void bind_for_reading(Painter *painter, Region region);
// Fills the picture's rows from `first_row` on with `region`, which is on screen and in the band.
// Returns the count of pixels that straight alpha clipped.
size_t read_back(Painter *painter, Region region, Picture *picture, int first_row);
