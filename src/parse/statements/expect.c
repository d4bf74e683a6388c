// What a scene says about its own image.
#include <limits.h>

#include "parse/statements/parser.h"

static const Vocabulary EXPECT_OPTIONS = VOCABULARY("option", {"within", 0});

void parse_expectation(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    const Settings *settings = &parser->scene->settings;
    Token position = lexer->token;
    Expectation expectation = {.within = 1, .span = lexer_span(lexer, parser->keyword)};
    expectation.x = read_integer(lexer, "expect", 0, MAX_IMAGE_SIDE);
    expectation.y = read_integer(lexer, "expect", 0, MAX_IMAGE_SIDE);
    if (expectation.x >= settings->width || expectation.y >= settings->height) {
        lexer_error(lexer, position, "pixel %d %d is outside the %dx%d image", expectation.x,
                    expectation.y, settings->width, settings->height);
    }
    vec4 color;
    read_color(lexer, "expect", (ColorRules){0}, color);
    for (int channel = 0; channel < 4; channel++) {
        expectation.color[channel] = quantize(color[channel]);
    }
    unsigned seen = 0;
    while (read_attribute(lexer, &EXPECT_OPTIONS, &seen)) {
        expectation.within = read_integer(lexer, "within", 0, 255);
    }
    array_push(&parser->scene->expectations, expectation);
}

void parse_ignored(Parser *parser) {
    array_push(&parser->scene->ignored, read_region(&parser->lexer, "ignore", 0, 0, INT_MAX));
}
