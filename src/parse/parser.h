// What the statement parsers share. Each starts after its keyword.
#pragma once

#include "parse/values.h"
#include "scene/scene.h"

typedef enum {
    // Below this, a statement's value is its Setting.
    STATEMENT_BLEND = SETTING_COUNT,
    STATEMENT_EQUATION,
    STATEMENT_BLEND_COLOR,
    STATEMENT_PREMULTIPLY,
    STATEMENT_DISCARD,
    STATEMENT_DEPTH_TEST,
    STATEMENT_DEPTH_WRITE,
    STATEMENT_CULL,
    STATEMENT_LIGHT,
    STATEMENT_TEXTURE,
    STATEMENT_MODEL,
    STATEMENT_QUAD,
    STATEMENT_CUBE,
    STATEMENT_EXPECT,
} Statement;

// A `texture` line, or a path that a shape gave.
typedef struct {
    BoundTexture options; // its path is NULL if the line had an error
    uint32_t bound;       // its number in the scene's textures once it is used, else NO_INDEX
} Declaration;

typedef struct {
    Lexer lexer;
    Scene *scene;
    const char *folder;
    Token keyword;
    State state;
    bool state_changed;
    Interner declaration_keys; // names, and paths that shapes gave
    ARRAY(Declaration) declarations;
    Interner binding_keys, model_paths;
    IndexArray bindings; // the scene's texture for each key
    size_t triangle_count, mesh_count;
} Parser;

extern const Settings DEFAULT_SETTINGS;
extern const Detail DEFAULT_DETAIL;

// Reads a colour by the scene's format, and gives it in the scene's blend space.
void parse_color(Parser *parser, const char *owner, bool needs_alpha, vec4 color);

void parse_setting(Parser *parser, Setting setting);
void parse_state(Parser *parser, Statement statement);
// The number in the scene of the state in force.
uint32_t parser_keep_state(Parser *parser);
// Takes over `path`, which then lives as long as the scene.
const char *parser_keep_file(Parser *parser, char *path);

void parse_texture_declaration(Parser *parser);
// The texture that a shape names, or NO_INDEX after an error.
uint32_t parse_texture_use(Parser *parser);
// The number of a texture in the scene, which is added if it is new. `token` is for errors.
uint32_t parser_bind_texture(Parser *parser, const BoundTexture *texture, Token token);
// Adds those that nothing used, so that a missing file is still an error.
void parser_bind_unused_textures(Parser *parser);

void parse_shape(Parser *parser, bool cube);
// Reads `at X Y [Z]` after its keyword.
Vector parse_position(Lexer *lexer);

void parse_model(Parser *parser);
// What a model file means where a scene is due.
void parser_add_sole_model(Parser *parser, const char *path);
