#include "glsl/splice.h"

#include <ctype.h>

// A user's name gets this prefix if it is taken, or if it starts like the names that we make.
#define PREFIX "user_"
static const char *const OUR_PREFIXES[] = {PREFIX, "stage_"};

enum { MOST_ERRORS = 5 };

// Its macros, and the names that it declares outside any bracket.
static void note_our_names(Interner *taken, const char *ours) {
    GlslTokens tokens = {0};
    glsl_split(ours, 0, &tokens);
    int depth = 0;
    bool in_directive = false;
    for (size_t i = 0; i + 1 < tokens.count; i++) {
        const GlslToken *token = &tokens.items[i];
        in_directive = token->starts_line ? glsl_is(token, "#") : in_directive;
        bool is_declared = in_directive ? i > 0 && glsl_is(token - 1, "define")
                                        : depth == 0 && strchr("(;,=[{", token[1].text[0]) &&
                                              !glsl_is_one_of(token, " layout out ");
        if (token->kind == GLSL_WORD && is_declared) {
            interner_add(taken, token->text, token->size);
        }
        depth += in_directive ? 0
                              : (strchr("({", token->text[0]) != NULL) -
                                    (strchr(")}", token->text[0]) != NULL);
    }
    array_finish(&tokens);
}

static void append_token(const Splice *splice, const GlslToken *token, Buffer *out) {
    bool renamed =
        !token->is_built_in && interner_find(&splice->taken, token->text, token->size) != NO_INDEX;
    for (size_t i = 0; i < COUNT_OF(OUR_PREFIXES); i++) {
        renamed |= strncmp(token->text, OUR_PREFIXES[i], strlen(OUR_PREFIXES[i])) == 0;
    }
    buffer_append_text(out, renamed ? PREFIX : "");
    buffer_append(out, token->text, token->size);
}

char *splice_name(const Splice *splice, const char *name) {
    GlslTokens tokens = {0};
    Buffer text = {0};
    glsl_split(name, 0, &tokens);
    for (size_t i = 0; i < tokens.count; i++) {
        append_token(splice, &tokens.items[i], &text);
    }
    array_finish(&tokens);
    return buffer_release(&text);
}

// An error in any of its lines is reported at `place`.
PRINTF_LIKE(3) static void add_lines(Splice *splice, GlslPlace place, const char *format, ...) {
    size_t start = splice->text.size;
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&splice->text, format, arguments);
    va_end(arguments);
    for (const char *at = splice->text.data + start; (at = strchr(at, '\n')); at++) {
        array_push(&splice->places, place);
    }
}

static void add_tokens(Splice *splice, const GlslTokens *tokens) {
    for (size_t i = 0; i < tokens->count; i++) {
        append_token(splice, &tokens->items[i], &splice->text);
        buffer_append_text(&splice->text, "\n");
        array_push(&splice->places, tokens->items[i].place);
    }
}

static void add_head(Splice *splice, const UserShader *shader) {
    const Preprocessed *text = &shader->text;
    add_lines(splice, text->version_place, "#version %d core\n", glsl_driver_version(text));
    if (text->is_es || shader->is_shadertoy) { // part of ES 3.00, and of the desktop's 4.20
        add_lines(splice, shader->entry, "#extension GL_ARB_shading_language_packing : enable\n");
    }
    bool has_sampler_array = false;
    for (size_t i = 0; i < shader->uniforms.count; i++) {
        has_sampler_array |=
            shader->uniforms.items[i].slot != NO_INDEX && shader->uniforms.items[i].length > 0;
    }
    if (has_sampler_array && text->version < 130) { // where a loop may index it, and in 3.30 not
        add_lines(splice, shader->entry, "#extension GL_ARB_gpu_shader5 : enable\n");
    }
    for (size_t i = 0; i + 1 < text->extensions.count; i += 2) {
        const GlslToken *name = &text->extensions.items[i];
        add_lines(splice, name->place, "#extension %.*s : %.*s\n", GLSL_TEXT(name[0]),
                  GLSL_TEXT(name[1]));
    }
}

static void add_inputs(Splice *splice, const SpliceRequest *request) {
    static const char *const feeds[] = {
        [FEED_NOTHING] = "vec4(0.0)",
        [FEED_UV] = "vec4(stage_surface.uvs[0].at.x, 1.0 - stage_surface.uvs[0].at.y, 0.0, 1.0)",
        [FEED_COLOR] = "stage_surface.color",
        [FEED_NORMAL] = "vec4(stage_surface.normal, 0.0)",
        [FEED_POSITION] = "vec4(stage_surface.position, 1.0)",
        [FEED_FRAG_COORD] = "window_position(stage_surface)",
        [FEED_FRONT_FACING] = "stage_surface.front"};
    for (size_t i = 0; i < request->shader->inputs.count; i++) {
        const ShaderVariable *input = &request->shader->inputs.items[i];
        char *name = splice_name(splice, input->name);
        char *value = request->feeds[i] == FEED_CONSTANT ? string_printf("input_constants[%zu]", i)
                                                         : string_copy(feeds[request->feeds[i]]);
        if (input->is_used && input->length > 0 && input->length != NO_INDEX) {
            add_lines(
                splice, input->place,
                "for (int stage_i = 0; stage_i < %s.length(); stage_i++) %s[stage_i] = %.*s(%s);\n",
                name, name, GLSL_TEXT(input->type_name), value);
        } else if (input->is_used) {
            add_lines(splice, input->place, "%s%s = %.*s(%s);\n", name,
                      input->length > 0 ? "[0]" : "", GLSL_TEXT(input->type_name), value);
        }
        free(value);
        free(name);
    }
}

// As OpenGL fills in what an output lacks.
static void add_result(Splice *splice, const ShaderVariable *output, const char *target) {
    static const char *const rests[] = {"", ", 0.0, 0.0, 1.0", ", 0.0, 1.0", ", 1.0", ""};
    if (output) {
        char *name = splice_name(splice, output->name);
        add_lines(splice, output->place, "stage_result.%s = vec4(%s%s%s);\n", target, name,
                  output->length > 0 ? "[0]" : "", rests[output->type.rows]);
        free(name);
    }
}

void splice_write(Splice *splice, const SpliceRequest *request, const char *ours) {
    const UserShader *shader = request->shader;
    const GlslTokens *tokens = &shader->text.tokens;
    note_our_names(&splice->taken, ours);
    for (size_t i = 0; i < tokens->count; i++) {
        if (tokens->items[i].renamed) {
            interner_add(&splice->taken, tokens->items[i].text, tokens->items[i].size);
        }
    }
    add_head(splice, shader);
    add_lines(splice, shader->entry, "%s", ours);
    add_tokens(splice, tokens);
    add_lines(splice, shader->entry,
              "Coloring color_surface(Surface stage_surface) {\n"
              "Coloring stage_result = Coloring(vec4(0.0), stage_surface.source1, vec3(0.0));\n");
    add_inputs(splice, request);
    add_tokens(splice, &shader->initialisers);
    if (shader->is_shadertoy) {
        add_lines(splice, shader->entry,
                  "mainImage(stage_result.source, window_position(stage_surface).xy);\n");
    } else {
        add_lines(splice, shader->entry, PREFIX "main();\n");
        add_result(splice, shader->result, "source");
    }
    add_result(splice, shader->second_result, "source1");
    add_lines(splice, shader->entry, "%sreturn stage_result;\n}\n",
              request->ignores_alpha ? "stage_result.source.a = 1.0;\n" : "");
}

// Drivers start with 0:12(3), 0(12) or ERROR: 0:12. A linker names no line, which gives 0.
static size_t line_in(const char *message) {
    const char *at = message + (strncmp(message, "ERROR: ", 7) == 0 ? 7 : 0);
    return at[0] == '0' && (at[1] == ':' || at[1] == '(') ? strtoul(at + 2, NULL, 10) : 0;
}

// Without its place, and with names as the user has them. The caller frees it.
static char *plain_message(const char *message) {
    const char *label = strcasestr(message, "error");
    const char *colon = label ? strchr(label, ':') : NULL;
    const char *start = colon ? colon + 1 : message;
    Buffer text = {0};
    const char *list = strstr(start, "; candidates are"); // which the further lines have
    for (const char *at = start + strspn(start, " "); *at && at != list; at++) {
        bool starts_word = at == start || !(isalnum((uint8_t)at[-1]) || at[-1] == '_');
        for (size_t i = 0; starts_word && i < COUNT_OF(OUR_PREFIXES); i++) {
            size_t size = strlen(OUR_PREFIXES[i]);
            bool was_added =
                i == 0 || strncmp(at, "stage_smoothstep", strlen("stage_smoothstep")) == 0;
            at += was_added && strncmp(at, OUR_PREFIXES[i], size) == 0 && at[size] ? size : 0;
        }
        buffer_append(&text, at, 1);
    }
    return buffer_release(&text);
}

// Where a message has no line, the first use of the name that it quotes.
static GlslPlace place_of(const Splice *splice, const UserShader *shader, size_t line,
                          const char *message) {
    if (line > 0) {
        return splice->places.items[MIN(line, splice->places.count) - 1];
    }
    const char *quote = strpbrk(message, "`'\"");
    const char *word = quote ? quote + 1 : "";
    word =
        strchr(word, ' ') && strchr(word, '(') > strchr(word, ' ') ? strchr(word, ' ') + 1 : word;
    size_t size = strcspn(word, "'\"( ");
    for (size_t i = 0; i < shader->text.tokens.count; i++) {
        const GlslToken *token = &shader->text.tokens.items[i];
        if (token->size == size && memcmp(token->text, word, size) == 0) {
            return token->place;
        }
    }
    return shader->entry;
}

void splice_report(const Splice *splice, const UserShader *shader, const char *log,
                   Diagnostics *diagnostics) {
    Interner lines = {0}; // one error a line is enough: the others follow from it
    for (const char *at = log; *at && lines.key_ends.count < MOST_ERRORS; at += *at == '\n') {
        char *whole = string_copy_prefix(at, strcspn(at, "\n"));
        at += strlen(whole);
        char *message = plain_message(whole);
        GlslPlace place = place_of(splice, shader, line_in(whole), message);
        uint32_t line[] = {place.file, glsl_line_of(&shader->sources, place)};
        bool is_error = strcasestr(whole, "error") && !strstr(whole, "warning:") &&
                        !strstr(whole, "error:    ") && !strstr(whole, "stage_divisor(error");
        if (is_error && interner_is_new(&lines, line, sizeof line)) {
            glsl_error(&shader->sources, diagnostics, place, "%.300s", message);
        }
        free(message);
        free(whole);
    }
    if (lines.key_ends.count == 0) {
        glsl_error(&shader->sources, diagnostics, shader->entry, "the driver refused the shader");
    }
    interner_finish(&lines);
}

void splice_finish(Splice *splice) {
    interner_finish(&splice->taken);
    array_finish(&splice->places);
    buffer_finish(&splice->text);
}
