// `canvas` ... `end`: a scene within the scene.
#include <string.h>

#include "parse/statements/parser.h"

void parse_canvas(Parser *parser, bool first_pass) {
    OpenCanvas open = {parser->scene, parser->state, parser->shading,
                       lexer_span(&parser->lexer, parser->keyword),
                       .line = parser->canvases_begun++};
    memcpy(open.requests, parser->requests, sizeof open.requests);
    memset(parser->requests, 0, sizeof parser->requests);
    if (first_pass) {
        Scene *canvas = memory_zeroed(1, sizeof *canvas);
        *canvas = (Scene){.source = parser->top->source,
                          .settings = DEFAULT_SETTINGS,
                          .caches = parser->top->caches};
        canvas->settings.clear[3] = 0;
        array_push(&canvas->details, DEFAULT_DETAIL);
        array_push(&parser->canvases, (CanvasLine){canvas, parser->lexer, 0});
        lexer_take(&parser->canvases.items[open.line].line);
        canvas->is_data = parser_note_canvas(parser, open.line);
    }
    parser->scene = parser->canvases.items[open.line].scene;
    if (!first_pass) {
        parse_canvas_declaration(parser, open.line);
    }
    parser->state = DEFAULT_STATE;
    parser->state.blend.enabled = !parser->scene->is_data;
    parser->shading = (ShaderState){.first_binding = parser->shader_lines.count,
                                    .first_define = parser->defines.count};
    parser->state_changed = true;
    array_push(&parser->open, open);
    if (!first_pass) {
        parser_open_environment(parser);
    }
}

void parse_end(Parser *parser, bool first_pass) {
    if (parser->open.count == 0) {
        if (!first_pass) {
            lexer_error(&parser->lexer, parser->keyword,
                        "this 'end' has no 'canvas' or 'for' above it");
        }
        return;
    }
    OpenCanvas open = parser->open.items[--parser->open.count];
    if (!first_pass) {
        parser_close_requests(parser);
        memcpy(parser->requests, open.requests, sizeof open.requests);
        parser_close_environment(parser);
        array_push(&parser->top->canvases, parser->scene);
    }
    parser->canvases.items[open.line].number = (uint32_t)++parser->canvases_ended;
    parser_close_shader(parser);
    parser_close_bindings(parser);
    parser_close_defines(parser);
    parser->shading = open.shading;
    parser->scene = open.scene;
    parser->state = open.state;
    parser->state_changed = true;
}

// Numbers are kept as they are written, unless the canvas itself says otherwise.
static void keep_numbers(Scene *canvas) {
    static const Settings OF_DATA = {.format = FORMAT_RGBA32F, .samples = 1, .alpha = ALPHA_RAW};
    for (Setting setting = SETTING_FORMAT; setting <= SETTING_ALPHA; setting++) {
        if (canvas->inherits[setting]) {
            settings_copy(&canvas->settings, &OF_DATA, setting);
        }
    }
}

void parser_inherit_settings(Parser *parser) {
    while (parser->open.count > 0) { // the second pass reports these
        parse_end(parser, true);
    }
    parser->scene = parser->top;
    parser->canvases_begun = parser->canvases_ended = 0;
    for (size_t i = 0; i < parser->canvases.count; i++) {
        Scene *canvas = parser->canvases.items[i].scene;
        for (Setting setting = 0; setting < SETTING_GROUND; setting++) {
            canvas->inherits[setting] =
                canvas->settings.spans[setting].line == 0 &&
                !(setting == SETTING_SHADOWS && canvas->settings.ground.is_wanted);
            if (canvas->inherits[setting]) {
                settings_copy(&canvas->settings, &parser->top->settings, setting);
            }
        }
        if (canvas->is_data) {
            keep_numbers(canvas);
        }
    }
}

void parser_close_canvases(Parser *parser) {
    while (parser->open.count > 0) {
        source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_BAD_INPUT,
                      parser->open.items[parser->open.count - 1].span, "this canvas has no 'end'");
        parse_end(parser, false);
    }
    // Those that errors kept the second pass from reaching.
    for (size_t i = parser->canvases_begun; i < parser->canvases.count; i++) {
        array_push(&parser->top->canvases, parser->canvases.items[i].scene);
    }
    array_finish(&parser->named_canvases);
    interner_finish(&parser->canvas_names);
    array_finish(&parser->open);
    array_finish(&parser->canvases);
}
