#include "parse/statements/parser.h"

#include "image/srgb.h"
#include "parse/words/paths.h"

void parse_color(Parser *parser, const char *owner, bool needs_alpha, vec4 color) {
    const Settings *settings = &parser->scene->settings;
    ColorRules rules = {.unbounded = format_is_float(settings->format), .needs_alpha = needs_alpha};
    read_color(&parser->lexer, owner, rules, color);
    for (int channel = 0; settings->linear && channel < 3; channel++) {
        color[channel] = srgb_decode(color[channel]);
    }
}

char *parser_resolve_path(const Parser *parser, Token path) {
    const WrittenFile *file = source_file_of(parser->lexer.source, parser->lexer.line);
    return resolve_path(file ? file->folder : parser->folder, path);
}

const char *parser_keep_file(Parser *parser, char *path) {
    array_push(&parser->top->files, path);
    return path;
}
