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
    STATEMENT_TEXTURE,
    STATEMENT_QUAD,
    STATEMENT_CUBE,
    STATEMENT_EXPECT,
} Statement;

typedef struct {
    Lexer lexer;
    Scene *scene;
    const char *folder;
    Token keyword;
    State state;
    bool state_changed;
    Interner texture_keys;   // declared names, and paths that shapes gave
    IndexArray key_textures; // the texture for each key
} Parser;

extern const Settings DEFAULT_SETTINGS;

// Reads a colour by the scene's format, and gives it in the scene's blend space.
void parse_color(Parser *parser, const char *owner, bool needs_alpha, vec4 color);

void parse_setting(Parser *parser, Setting setting);
void parse_state(Parser *parser, Statement statement);
void parse_texture_declaration(Parser *parser);
// The texture that a shape names, or NO_INDEX after an error.
uint32_t parse_texture_use(Parser *parser);
void parse_shape(Parser *parser, bool cube);
