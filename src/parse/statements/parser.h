// What the statement parsers share. Each starts after its keyword.
#pragma once

#include "parse/words/color.h"
#include "parse/words/keywords.h"

// A `texture` line, a canvas, or a path that a shape gave.
typedef struct {
    BoundTexture options; // it has neither a path nor a canvas if the line had an error
    Image header;         // once it has been needed
    bool is_early;        // a canvas that is used above its own line
    bool used;
    bool has_alias; // a `texture` line gives it another name
    // The latest use of all of it, since a million sprites may follow.
    const Scene *user;
    uint32_t bound;
    bool bound_for_shader;
} Declaration;

// A `uniform` or `input` line. What it means depends on the shader, so it is read again for each.
typedef struct {
    Lexer lexer; // after the name
    Token name;
    bool is_input;
    bool is_matched;          // by some shader
    const UserShader *latest; // that it was offered to
    bool applies;             // to that one, as the next says
    UniformValue value;       // for an input, `uniform` is its number and `first_number` a Feed
    double constant[4];       // for FEED_CONSTANT
    int constant_count;
} Binding;

// A `define` line.
typedef struct {
    char *text; // the name and the words
    size_t name_size;
    Span span;
    bool is_used;
} Define;

// What the first pass learns of a canvas, for the lines above it.
typedef struct {
    Scene *scene;
    Lexer line;      // at its name
    uint32_t number; // from 1, in the order of the `end` lines
} CanvasLine;

// The `shader` in force, and the lines that are for it.
typedef struct {
    const char *path; // NULL for none
    int pass;         // of a Shadertoy JSON; else -1
    // It is read when a shape needs it, since lines below it may change how.
    const UserShader *shader;
    bool is_read, is_stale;
    size_t first_define;  // as `first_binding`
    bool has_failed;      // to load, so that its lines cause no more errors
    bool is_sole;         // it stands for the scene
    bool changed;         // since State.shader was set
    size_t first_binding; // those before it are of the scene around this canvas
    Span span;
} ShaderState;

// The latest state statement of one kind. Zeroed is none.
typedef struct {
    Span span;
    size_t first_shape;
} StateRequest;

typedef struct {
    Statement statement;
    Span span;
    bool is_replaced, has_shapes; // below it
} IdleRequest;

// What a `canvas` line set aside until its `end`.
typedef struct {
    Scene *scene;
    State state;
    ShaderState shading;
    Span span;
    size_t line; // in Parser.canvases
    StateRequest requests[STATEMENT_COUNT];
} OpenCanvas;

typedef struct {
    Lexer lexer;
    Scene *top, *scene;         // the latter may be a canvas
    ARRAY(CanvasLine) canvases; // in file order
    Interner canvas_names;      // the first canvas of each name
    IndexArray named_canvases;
    size_t canvases_begun, canvases_ended;
    ARRAY(OpenCanvas) open;
    const char *path, *folder; // of the scene
    bool shows_a_canvas;       // by --canvas, in place of the scene
    Buffer path_key;
    Token keyword;
    State state;
    bool state_changed;
    ShaderState shading;
    ARRAY(Binding) shader_lines;
    ARRAY(Define) defines;
    Interner shader_paths;
    size_t shader_steps;
    Interner declaration_keys; // names, and paths that shapes gave
    ARRAY(Declaration) declarations;
    Interner binding_keys, model_paths, textures_left_out;
    IndexArray bindings; // the scene's texture for each key
    size_t triangle_count, mesh_count;
    StateRequest requests[STATEMENT_COUNT];
    ARRAY(IdleRequest) idle_requests;
    Interner used_lines; // as they were written
} Parser;

extern const Settings DEFAULT_SETTINGS;
extern const State DEFAULT_STATE;
extern const Detail DEFAULT_DETAIL;

// Reads a colour by the scene's format, and gives it in the scene's blend space.
void parse_color(Parser *parser, const char *owner, bool needs_alpha, vec4 color);

void parse_setting(Parser *parser, Setting setting);
void settings_copy(Settings *to, const Settings *from, Setting setting);
void parse_environment(Parser *parser, Environment *environment);
void parse_ground(Parser *parser, Settings *settings);
// Before the first shape of a scene or canvas, and after its last. The environment's call the
// others.
void parser_open_ground(Parser *parser);
void parser_close_shadows(Parser *parser);
void parser_open_environment(Parser *parser);
void parser_close_environment(Parser *parser);
void parse_state(Parser *parser, Statement statement);
void read_factors(Lexer *lexer, BlendRule *rule);
// After a statement that applies to the shapes below it. `asks` is false for `shader off`.
void parser_note_request(Parser *parser, Statement statement, Span span, bool asks);
// At the end of a scene or canvas.
void parser_close_requests(Parser *parser);
// At the end of the file. The flag tells of a --blend with a constant factor.
void parser_warn_of_idle_state(Parser *parser, bool option_takes_constant);
// Outside a call, a second one is read if it is there.
void read_equations(Lexer *lexer, Blend *blend, bool separate);
bool at_call(const Lexer *lexer);
bool at_known_call(const Lexer *lexer);
// All of those on the line.
void parse_calls(Parser *parser);
// `camera file`, after those words.
void parse_camera_file(Parser *parser, Settings *settings);
// Under the state in force.
const Coloring *parser_choose_coloring(const Parser *parser, bool is_unlit);
// The number in the scene of the state in force.
uint32_t parser_keep_state(Parser *parser);
// Joins a path to the folder of the file that it was written in. The caller frees it.
char *parser_resolve_path(const Parser *parser, Token path);
// Takes over `path`, which then lives as long as the scene.
const char *parser_keep_file(Parser *parser, char *path);

void parse_texture_declaration(Parser *parser);
void parse_cubemap(Parser *parser);
// In the first pass, makes the canvas known to the lines above it, and says whether it is `data`.
bool parser_note_canvas(Parser *parser, size_t line);
// Reads a canvas's name and texture options, and declares it.
void parse_canvas_declaration(Parser *parser, size_t line);
// The same texture with any options that follow on the line.
uint32_t parse_texture_options(Parser *parser, uint32_t declaration, Token token);
// Whether the next word names a cube map.
bool parser_at_cubemap(const Parser *parser, const Lexer *lexer);
// The declaration that a name or path stands for, or NO_INDEX after an error.
uint32_t parse_texture_name(Parser *parser);
// False, with an error, when `count` textures leave room for no more.
bool parser_has_room_for_texture(Parser *parser, size_t count, Token token);
// Its size in texels. False when the file cannot be read, which is reported later.
bool parser_measure_texture(Parser *parser, uint32_t declaration, Region *whole);
// These give the number of a texture in the scene. `crop` may be empty, and `token` is for errors.
uint32_t parser_use_texture(Parser *parser, uint32_t declaration, Region crop, bool for_shader,
                            Token token);
// The scene's own image, one frame earlier.
uint32_t parser_use_last_frame(Parser *parser);
uint32_t parser_use_mask(Parser *parser, uint32_t declaration, Token token);
// The number of a texture in the scene, which is added if it is new. `token` is for errors.
uint32_t parser_bind_texture(Parser *parser, const BoundTexture *texture, Token token);
// Warns of those that nothing used, and adds them, so that a missing file is still an error.
void parser_bind_unused_textures(Parser *parser);

void parse_shape(Parser *parser, bool cube);
// Adds `quad screen`, as if it stood at `span`.
Shape *parser_add_screen(Parser *parser, Span span, Screen screen);
// Reads `at X Y [Z]` after its keyword.
Vector parse_position(Lexer *lexer);

void parse_expectation(Parser *parser);
void parse_ignored(Parser *parser);

void parse_shader(Parser *parser);
void parse_define(Parser *parser);
// Reads the shader in force, under the lines that are in force now.
void parser_settle_shader(Parser *parser);
// At the end of a scene or canvas, these check a shader and macros that no shape has used.
void parser_close_shader(Parser *parser);
void parser_close_defines(Parser *parser);
// `uniform` or `input`.
void parse_binding(Parser *parser, bool is_input);
// For a shader that is given in place of a scene.
void parser_choose_sole_shader(Parser *parser);
// For State.shader.
uint32_t parser_use_shader(Parser *parser);
// At the end of a scene or canvas: reports the lines that no shader had a use for.
void parser_close_bindings(Parser *parser);

void parse_model(Parser *parser);

// In the first pass these only find which settings belong to which canvas.
void parse_canvas(Parser *parser, bool first_pass);
void parse_end(Parser *parser, bool first_pass);
// Between the passes: gives each canvas the scene's settings, where it has none of its own.
void parser_inherit_settings(Parser *parser);
// Reports each canvas that has no `end`, and hands all to the scene.
void parser_close_canvases(Parser *parser);
