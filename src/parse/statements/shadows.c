// The `shadows` and `ground` settings.
#include "parse/statements/parser.h"
#include "scene/coloring/shadowed.h"
#include "scene/ground.h"
#include "scene/shape.h"

enum { AT, STRENGTH, STRONGEST = 100 };

static const Vocabulary OPTIONS = VOCABULARY("ground option", {"at", AT}, {"strength", STRENGTH});

void parse_ground(Parser *parser, Settings *settings) {
    Lexer *lexer = &parser->lexer;
    Ground *ground = &settings->ground;
    *ground = (Ground){.is_wanted = true, .strength = 1};
    settings->shadows |= settings->spans[SETTING_SHADOWS].line == 0;
    unsigned seen = 0;
    for (const Word *option; (option = read_attribute(lexer, &OPTIONS, &seen));) {
        if (option->value == AT) {
            ground->has_level = true;
            ground->level = read_number(lexer, option->name);
        } else {
            ground->strength = read_number_in(lexer, option->name, 0, STRONGEST);
        }
    }
}

// It comes first, as it would in a program that draws in file order.
void parser_open_ground(Parser *parser) {
    Scene *scene = parser->scene;
    if (!scene->settings.ground.is_wanted || !scene->settings.shadows) {
        return;
    }
    Span span = scene->settings.spans[SETTING_GROUND];
    State state = DEFAULT_STATE;
    state.cull = CULL_BACK;
    state.of_quads = state.of_screens = coloring_for(&(ColoringChoice){.is_ground = true});
    array_push(&scene->shapes, (Shape){.color = {0, 0, 0, (float)scene->settings.ground.strength},
                                       .geometry = (uint32_t)scene->points.count,
                                       .state = (uint32_t)scene->states.count,
                                       .texture = NO_INDEX,
                                       .line = span.line,
                                       .offset = span.offset,
                                       .is_ground = true});
    array_push(&scene->states, state);
    for (int i = 0; i < 4; i++) {
        array_push(&scene->points, (Vector){0});
    }
    scene->quad_count++;
    parser->state_changed = true;
}

void parser_close_shadows(Parser *parser) {
    Scene *scene = parser->scene;
    const Settings *settings = &scene->settings;
    for (size_t i = 0; settings->shadows && i < scene->shapes.count; i++) {
        const Shape *shape = &scene->shapes.items[i];
        scene->has_shadows |= shape_catches_shadows(scene, shape);
        if (shape->is_ground) {
            scene_place_ground(scene, shape);
        }
    }
    if (!scene->has_shadows) {
        return;
    }
    Span span = settings->spans[settings->ground.is_wanted ? SETTING_GROUND : SETTING_SHADOWS];
    if ((double)settings->width * settings->height > MAX_SHADOWED_PIXELS) {
        source_report(&parser->top->source, parser->lexer.diagnostics, STATUS_BAD_INPUT, span,
                      "%dx%d is too large for shadows: the limit is %d pixels, as in 4096x4096",
                      settings->width, settings->height, MAX_SHADOWED_PIXELS);
    }
    scene->shadow_map = (uint32_t)scene->textures.count;
    array_push(&scene->textures, (BoundTexture){.sampler = {.magnify = FILTER_NEAREST,
                                                            .minify = FILTER_NEAREST,
                                                            .between_levels = FILTER_NONE},
                                                .span = span,
                                                .used = true,
                                                .is_shadow_map = true});
}
