// What the two halves of the `model` statement share: model.c reads it, and meshes.c places the
// result.
#pragma once

#include "parse/statements/parser.h"
#include "parse/statements/placement.h"

typedef enum { UP_OF_FORMAT, UP_Y, UP_Z, UP_MINUS_Y } UpAxis;

typedef struct {
    Token token; // of the path
    Span span;
    Token variant, animation; // with no text if they are not given
    Placement placement;      // its size is the scale
    double fit;               // or 0
    UpAxis up;
    bool is_lenient, is_antialiased;
    bool has_default_color;
    vec4 default_color; // in the blend space
    bool has_edges;
    double edge_degrees;
    vec4 edge_color;
    Shape shape;
} ModelDraft;

// Adds a shape for each primitive that the model places, and its lamps and any camera that is
// wanted.
void parser_place_model(Parser *parser, ModelDraft *draft, LoadedModel loaded);
// The scene whose camera the current one has.
static inline Scene *parser_camera_owner(const Parser *parser) {
    return parser->scene->inherits[SETTING_CAMERA] ? parser->top : parser->scene;
}
