// What the statement parsers share. Each starts after its keyword.
#pragma once

#include "parse/words/color.h"
#include "parse/words/keywords.h"

// A `texture` line, a canvas, or a path that a shape gave.
typedef struct {
    BoundTexture options; // it has neither a path nor a canvas if the line had an error
    Image header;         // once it has been needed
    bool used, open;      // a canvas is open until its `end`
    bool has_alias;       // a `texture` line gives it another name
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
} Binding;

// The `shader` in force, and the lines that are for it.
typedef struct {
    const UserShader *shader; // NULL for none
    bool has_failed;          // to load, so that its lines cause no more errors
    bool is_sole;             // it stands for the scene
    bool changed;             // since State.shader was set
    size_t first_binding;     // those before it are of the scene around this canvas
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
    uint32_t declaration; // or NO_INDEX
    StateRequest requests[STATEMENT_COUNT];
} OpenCanvas;

typedef struct {
    Lexer lexer;
    Scene *top, *scene;      // the latter may be a canvas
    ARRAY(Scene *) canvases; // in file order
    size_t canvases_begun;
    ARRAY(OpenCanvas) open;
    const char *path, *folder; // of the scene
    bool shows_a_canvas;       // by --canvas, in place of the scene
    Buffer path_key;
    Token keyword;
    State state;
    bool state_changed;
    ShaderState shading;
    ARRAY(Binding) shader_lines;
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
// Before the first shape of a scene or canvas, and after its last.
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
// Reads a canvas's name and texture options, and declares it as open. NO_INDEX after an error.
uint32_t parse_canvas_declaration(Parser *parser, char **name);
// The declaration that a name or path stands for, or NO_INDEX after an error.
uint32_t parse_texture_name(Parser *parser);
// False, with an error, when `count` textures leave room for no more.
bool parser_has_room_for_texture(Parser *parser, size_t count, Token token);
// Its size in texels. False when the file cannot be read, which is reported later.
bool parser_measure_texture(Parser *parser, uint32_t declaration, Region *whole);
// These give the number of a texture in the scene. `crop` may be empty, and `token` is for errors.
uint32_t parser_use_texture(Parser *parser, uint32_t declaration, Region crop, bool for_shader,
                            Token token);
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
// `uniform` or `input`.
void parse_binding(Parser *parser, bool is_input);
// What a shader means where a scene is due.
void parser_add_sole_shader(Parser *parser, const char *path);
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
