#include "parse/subject.h"

#include <strings.h>

#include "base/path.h"
#include "glsl/shadertoy.h"
#include "model/read.h"
#include "parse/sole_model.h"
#include "parse/sole_shadertoy.h"
#include "parse/statements/parser.h"

enum { SHADER_SECONDS = 2 };

// Of our statements, GLSL can start only like `uniform`.
static bool starts_like_a_scene(const Buffer *contents) {
    Buffer copy = {0};
    Source source = {0};
    Diagnostics unreported = {0};
    Lexer lexer = {0};
    buffer_append(&copy, buffer_text(contents), contents->size);
    bool is_text = source_init(&source, "", &copy, &unreported);
    lexer_init(&lexer, &source, &unreported);
    while (is_text && lexer_next_line(&lexer) && lexer_at_end(&lexer)) {
    }
    const Word *word = is_text ? peek_word(&lexer, &STATEMENT_WORDS) : NULL;
    bool is_scene = word ? word->value != STATEMENT_UNIFORM : is_text && at_known_call(&lexer);
    diagnostics_finish(&unreported);
    source_finish(&source);
    buffer_finish(&copy);
    return is_scene;
}

static bool path_is_shadertoy(const char *path) {
    Buffer start = {0};
    if (strcasecmp(path_extension(path), ".json") == 0) {
        file_peek(path, MIB, &start);
    }
    bool is_shadertoy = text_is_shadertoy(&start);
    buffer_finish(&start);
    return is_shadertoy;
}

Subject subject_of_file(const char *path) {
    if (path_is_shadertoy(path)) {
        return SUBJECT_SHADERTOY;
    }
    if (path_is_model(path)) {
        return SUBJECT_MODEL;
    }
    if (!path_is_shader(path) || !file_is_regular(path)) {
        return SUBJECT_SCENE;
    }
    Buffer contents = {0};
    Buffer why = {0};
    bool is_scene = file_read_regular(path, &contents, &why) && starts_like_a_scene(&contents);
    buffer_finish(&why);
    buffer_finish(&contents);
    return is_scene ? SUBJECT_SCENE : SUBJECT_SHADER;
}

Subject subject_of_piped(const Buffer *contents) {
    if (text_is_shadertoy(contents)) {
        return SUBJECT_SHADERTOY;
    }
    GlslTokens tokens = {0};
    if (contents->size <= MAX_GLSL_SIZE && strstr(buffer_text(contents), "main") &&
        !starts_like_a_scene(contents)) {
        glsl_split(contents->data, 0, &tokens);
    }
    bool has_entry = false;
    for (size_t i = 1; i < tokens.count; i++) {
        has_entry |= glsl_is_one_of(&tokens.items[i - 1], " void define ") &&
                     glsl_is_one_of(&tokens.items[i], " main mainImage ");
    }
    array_finish(&tokens);
    return has_entry ? SUBJECT_SHADER : SUBJECT_SCENE;
}

bool path_stands_for_scene(const char *path) {
    return path_is_model(path) || path_is_shader(path) || path_is_shadertoy(path);
}

bool subject_write_scene(Subject subject, const char *path, const Buffer *file,
                         const Overrides *overrides, Buffer *text, Diagnostics *diagnostics) {
    static const Overrides NONE;
    overrides = overrides ? overrides : &NONE;
    if (subject == SUBJECT_MODEL) {
        sole_model_write(path, overrides, text);
        return true;
    }
    if (overrides->sole.plays) {
        write_play_lines(&overrides->sole,
                         overrides->sole.duration > 0 ? overrides->sole.duration : SHADER_SECONDS,
                         text);
    }
    return subject == SUBJECT_SHADER ||
           sole_shadertoy_write(path, file, overrides, text, diagnostics);
}
