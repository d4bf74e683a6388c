// The `uniform` and `input` statements. They are state, and may come before their shader.
#include <string.h>

#include "base/suggest.h"
#include "parse/statements/parser.h"

// man/blendrender-scene.5 states it. A step is a line or a name that is looked at, or a number.
enum { MAX_SHADER_STEPS = 50000000, MOST_LISTED = 24 };

static const Vocabulary FEED_WORDS =
    VOCABULARY("input", {"uv", FEED_UV}, {"color", FEED_COLOR}, {"normal", FEED_NORMAL},
               {"position", FEED_POSITION});
static const Vocabulary TRUTH_WORDS = VOCABULARY("value", {"false", 0}, {"true", 1});

static const ShaderVariables *candidates(const Binding *line, const UserShader *shader) {
    return line->is_input ? &shader->inputs : &shader->uniforms;
}

// `element` gets the number in the brackets that end the name, or NO_INDEX.
static uint32_t find_variable(const ShaderVariables *list, Token name, uint32_t *element) {
    for (uint32_t i = 0; i < list->count; i++) {
        size_t size = strlen(list->items[i].name);
        if (size > name.size || memcmp(list->items[i].name, name.text, size) != 0) {
            continue;
        }
        const char *rest = name.text + size;
        size_t digits = *rest == '[' ? strspn(rest + 1, "0123456789") : 0;
        *element = digits > 0 ? (uint32_t)strtoul(rest + 1, NULL, 10) : NO_INDEX;
        if (size == name.size || (list->items[i].length > 0 && digits > 0 && digits < 9 &&
                                  size + digits + 2 == name.size && rest[digits + 1] == ']')) {
            return i;
        }
    }
    return NO_INDEX;
}

static void append_declaration(Buffer *text, const ShaderVariable *variable) {
    buffer_printf(text, "%.*s %s", GLSL_TEXT(variable->type_name), variable->name);
    if (variable->length > 0) {
        buffer_printf(text, variable->length == NO_INDEX ? "[]" : "[%u]", variable->length);
    }
}

static void hint_declared(const Binding *line, const UserShader *shader, Diagnostics *diagnostics) {
    const ShaderVariables *list = candidates(line, shader);
    Buffer text = {0};
    for (size_t i = 0, shown = 0; i < list->count && shown <= MOST_LISTED; i++) {
        if (strncmp(list->items[i].name, "gl_", 3) != 0) {
            buffer_append_text(&text, text.size > 0 ? ", " : "");
            shown++ < MOST_LISTED ? append_declaration(&text, &list->items[i])
                                  : buffer_append_text(&text, "and more");
        }
    }
    diagnostics_hint(diagnostics, "'%s' declares %s", shader->sources.files.items[0].path,
                     text.size > 0 ? text.data : "none");
    buffer_finish(&text);
}

static bool at_color(const Lexer *lexer) {
    return token_is_hex_color(lexer->token) ||
           (!lexer_at_end(lexer) && !at_number(lexer) && !peek_word(lexer, &TRUTH_WORDS));
}

static void read_scalar(Parser *parser, GlslBase base) {
    Lexer *lexer = &parser->lexer;
    Token token = lexer->token;
    bool is_truth = peek_word(lexer, &TRUTH_WORDS);
    double value = is_truth ? read_word(lexer, &TRUTH_WORDS) : read_number(lexer, "uniform");
    double low = base == GLSL_INT ? INT32_MIN : 0;
    double high = base == GLSL_BOOL ? 1 : base == GLSL_INT ? INT32_MAX : UINT32_MAX;
    if (is_truth && base != GLSL_BOOL) {
        lexer_error(lexer, token, "'%.*s' is for a bool", TOKEN_TEXT(token));
    } else if (base == GLSL_FLOAT && fabs(value) > FLT_MAX) {
        lexer_error(lexer, token, "'%.*s' is too large for a float", TOKEN_TEXT(token));
    } else if (base != GLSL_FLOAT && (value != floor(value) || value < low || value > high)) {
        lexer_error(lexer, token, "'%.*s' is not a whole number from %.0f to %.0f",
                    TOKEN_TEXT(token), low, high);
    }
    array_push(&parser->scene->numbers, value);
}

// Adds the numbers of one word or colour.
static void read_piece(Parser *parser, const ShaderVariable *uniform, bool starts_element) {
    Lexer *lexer = &parser->lexer;
    GlslType type = uniform->type;
    Token token = lexer->token;
    if (glsl_type_is_sampler(type)) {
        if (parser_at_cubemap(parser, lexer) != (type.base == GLSL_SAMPLER_CUBE)) {
            lexer_error(lexer, token,
                        type.base == GLSL_SAMPLER_CUBE
                            ? "a samplerCube takes a name from a line above: cubemap NAME PATH"
                            : "a cube map is only for a samplerCube");
        }
        uint32_t declaration = parse_texture_options(parser, parse_texture_name(parser), token);
        uint32_t texture = parser_use_texture(parser, declaration, (Region){0}, true, token);
        array_push(&parser->scene->numbers, texture);
    } else if (starts_element && type.base == GLSL_FLOAT && type.rows >= 3 && type.columns == 1 &&
               at_color(lexer)) {
        vec4 color;
        parse_color(parser, "uniform", uniform->length > 0, color);
        if (type.rows == 3 && color[3] != 1) {
            lexer_error(lexer, token, "a vec3 has no room for this colour's alpha");
        }
        for (int channel = 0; channel < type.rows; channel++) {
            array_push(&parser->scene->numbers, color[channel]);
        }
    } else {
        read_scalar(parser, type.base);
    }
}

static void read_uniform(Parser *parser, Binding *line, const ShaderVariable *uniform,
                         uint32_t element) {
    Lexer *lexer = &parser->lexer;
    size_t first = parser->scene->numbers.count;
    size_t width = (size_t)uniform->type.rows * (size_t)uniform->type.columns;
    if (width == 0 || uniform->type.base == GLSL_OTHER_SAMPLER) {
        lexer_error(lexer, line->name, "a %.*s cannot be set", GLSL_TEXT(uniform->type_name));
        return;
    }
    if (element != NO_INDEX && element >= uniform->length) {
        lexer_error(lexer, line->name, "'%s' has %u elements", uniform->name, uniform->length);
    }
    size_t count = 0;
    for (; !lexer->failed && (!lexer_at_end(lexer) || (count % width == 0 && at_color(lexer)));
         count = parser->scene->numbers.count - first) {
        read_piece(parser, uniform, count % width == 0);
    }
    size_t elements = element != NO_INDEX           ? 1
                      : uniform->length == NO_INDEX ? MAX(count / width, 1)
                                                    : MAX(uniform->length, 1);
    if (count != elements * width) {
        lexer_error(lexer, line->name, "'%.*s' takes %zu value%s, not %zu", TOKEN_TEXT(line->name),
                    elements * width, plural(elements * width), count);
    }
    parser->shader_steps += count;
    line->value.first_element = element == NO_INDEX ? 0 : element;
    line->value.element_count = (uint32_t)elements;
    line->value.first_number = (uint32_t)first;
}

// A line that an earlier shader took is left over, and need not suit this one.
static void offer(Parser *parser, Binding *line, const UserShader *shader) {
    const ShaderVariables *list = candidates(line, shader);
    uint32_t element;
    line->latest = shader;
    line->value.uniform = find_variable(list, line->name, &element);
    line->applies = line->value.uniform != NO_INDEX;
    parser->shader_steps += list->count;
    int rows = line->applies ? list->items[line->value.uniform].type.rows : 0;
    if (line->applies && line->constant_count > 0 && line->constant_count != rows) {
        line->applies = false;
        if (!line->is_matched) {
            lexer_error(&line->lexer, line->name, "'%.*s' takes %d number%s, not %d",
                        TOKEN_TEXT(line->name), rows, plural((size_t)rows), line->constant_count);
        }
    }
    if (line->applies && !line->is_input) {
        Lexer current = parser->lexer;
        Diagnostics unreported = {0};
        parser->lexer = line->lexer;
        parser->lexer.diagnostics = line->is_matched ? &unreported : current.diagnostics;
        read_uniform(parser, line, &list->items[line->value.uniform], element);
        line->applies = !parser->lexer.failed;
        if (!line->applies) {
            hint_declared(line, shader, parser->lexer.diagnostics);
        }
        parser->lexer = current;
        diagnostics_finish(&unreported);
    }
    line->is_matched |= line->value.uniform != NO_INDEX;
}

static void report_if_unmatched(Parser *parser, Binding *line) {
    if (!line->is_matched) {
        parser_close_shader(parser);
    }
    const UserShader *shader = parser->shading.shader ? parser->shading.shader : line->latest;
    if (shader && !line->is_matched) {
        offer(parser, line, shader);
    }
    const char *what = line->is_input ? "input" : "uniform";
    if (line->is_matched || parser->shading.has_failed) {
        return;
    }
    if (!shader) {
        lexer_error(&line->lexer, line->name, "no shader is in force for this %s", what);
        return;
    }
    lexer_error(&line->lexer, line->name, "the shader has no %s '%.*s'", what,
                TOKEN_TEXT(line->name));
    char *typed = string_copy_prefix(line->name.text, line->name.size);
    Suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < candidates(line, shader)->count; i++) {
        suggestion_offer(&suggestion, candidates(line, shader)->items[i].name);
    }
    if (suggestion.best) {
        diagnostics_hint(line->lexer.diagnostics, "did you mean '%s'?", suggestion.best);
    }
    hint_declared(line, shader, line->lexer.diagnostics);
    free(typed);
}

static bool within_limit(Parser *parser) {
    if (parser->shader_steps > MAX_SHADER_STEPS) {
        lexer_error(&parser->lexer, parser->keyword,
                    "setting uniforms takes more than the limit of %d steps", MAX_SHADER_STEPS);
    }
    return parser->shader_steps <= MAX_SHADER_STEPS;
}

void parse_binding(Parser *parser, bool is_input) {
    Lexer *lexer = &parser->lexer;
    Binding line = {.name = read_text(lexer, "the name in the shader"), .is_input = is_input};
    while (is_input && at_number(lexer) && line.constant_count < 4) {
        line.constant[line.constant_count++] = read_number_in(lexer, "input", -FLT_MAX, FLT_MAX);
    }
    line.value.first_number = line.constant_count > 0 ? FEED_CONSTANT
                              : is_input              ? (uint32_t)read_word(lexer, &FEED_WORDS)
                                                      : 0;
    line.lexer = *lexer;
    if (!is_input && lexer_at_end(lexer) && !at_color(lexer)) {
        lexer_error(lexer, lexer->token, "the value is missing: uniform NAME VALUE...");
    }
    while (!is_input && !lexer_at_end(lexer)) {
        lexer_take(lexer);
    }
    if (lexer->failed || !within_limit(parser)) {
        return;
    }
    size_t kept = parser->shading.first_binding;
    for (size_t i = kept; i < parser->shader_lines.count; i++, parser->shader_steps++) {
        Binding *other = &parser->shader_lines.items[i];
        if (other->is_input != is_input || other->name.size != line.name.size ||
            memcmp(other->name.text, line.name.text, line.name.size) != 0) {
            parser->shader_lines.items[kept++] = *other;
        } else if (other->latest) {
            report_if_unmatched(parser, other);
        }
    }
    parser->shader_lines.count = kept;
    array_push(&parser->shader_lines, line);
    parser->shading.changed = true;
    parser->shading.is_stale |= strncmp(line.name.text, "iChannel", strlen("iChannel")) == 0;
}

static void set_constant(Scene *scene, const Binding *line, ShaderUse *use) {
    if (use->first_constant == NO_INDEX) {
        use->first_constant = (uint32_t)scene->numbers.count;
        size_t count = 4 * use->shader->inputs.count;
        memset(array_extend(&scene->numbers, count), 0, count * sizeof(double));
    }
    memcpy(scene->numbers.items + use->first_constant + 4 * (size_t)line->value.uniform,
           line->constant, sizeof line->constant);
}

static void apply(Parser *parser, const Binding *line, ShaderUse *use) {
    const UniformValue *value = &line->value;
    if (line->is_input) {
        use->feeds[value->uniform] = (uint8_t)value->first_number;
        if (line->constant_count > 0) {
            set_constant(parser->scene, line, use);
        }
        return;
    }
    const ShaderVariable *uniform = &use->shader->uniforms.items[value->uniform];
    if (!glsl_type_is_sampler(uniform->type)) {
        array_push(&parser->scene->uniform_values, *value);
        use->value_count++;
    }
    for (uint32_t i = 0; uniform->slot != NO_INDEX && i < value->element_count; i++) {
        use->textures[uniform->slot + value->first_element + i] =
            (uint32_t)parser->scene->numbers.items[value->first_number + i];
    }
}

static void settle_inputs(const Parser *parser, ShaderUse *use) {
    const ShaderVariables *inputs = &use->shader->inputs;
    size_t unknown_pairs = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        use->feeds[i] = inputs->items[i].is_used ? use->feeds[i] : FEED_NOTHING;
        unknown_pairs += inputs->items[i].is_used && use->feeds[i] == FEED_NOTHING &&
                         inputs->items[i].type.rows == 2;
    }
    for (size_t i = 0; i < inputs->count; i++) {
        const ShaderVariable *input = &inputs->items[i];
        if (!input->is_used || use->feeds[i] != FEED_NOTHING) {
            continue;
        }
        use->feeds[i] = FEED_UV;
        if ((unknown_pairs > 1 || input->type.rows != 2) &&
            parser->lexer.diagnostics->errors < DIAGNOSTIC_CAP) {
            glsl_error(&use->shader->sources, parser->lexer.diagnostics, input->place,
                       "nothing is known to feed the input '%s'", input->name);
            diagnostics_hint(parser->lexer.diagnostics,
                             "say what does: input %s uv, or color, normal or position, or numbers "
                             "for a constant",
                             input->name);
        }
    }
}

static uint32_t sole_unset_sampler(const ShaderUse *use) {
    uint32_t slot = NO_INDEX;
    size_t count = 0;
    for (size_t i = 0; i < use->shader->uniforms.count; i++) {
        const ShaderVariable *uniform = &use->shader->uniforms.items[i];
        if (uniform->slot != NO_INDEX && uniform->type.base == GLSL_SAMPLER_2D &&
            use->textures[uniform->slot] == NO_INDEX) {
            slot = uniform->slot;
            count++;
        }
    }
    return count == 1 ? slot : NO_INDEX;
}

uint32_t parser_use_shader(Parser *parser) {
    parser_settle_shader(parser);
    const ShaderState *state = &parser->shading;
    const UserShader *shader = state->shader;
    ShaderUse use = {.shader = shader,
                     .first_constant = NO_INDEX,
                     .first_value = (uint32_t)parser->scene->uniform_values.count,
                     .ignores_alpha = shader && state->is_sole && parser->scene == parser->top &&
                                      shader->is_shadertoy,
                     .span = state->span};
    memset(use.textures, 0xFF, sizeof use.textures);
    for (size_t i = 0; shader && i < shader->inputs.count; i++) {
        use.feeds[i] = (uint8_t)shader->inputs.items[i].feed;
    }
    for (size_t i = state->first_binding; i < parser->shader_lines.count && within_limit(parser);
         i++, parser->shader_steps++) {
        Binding *line = &parser->shader_lines.items[i];
        line->is_matched |= state->has_failed;
        if (shader && line->latest != shader) {
            offer(parser, line, shader);
        }
        if (shader && line->applies) {
            apply(parser, line, &use);
        }
    }
    if (!shader) {
        return 0;
    }
    settle_inputs(parser, &use);
    uint32_t last_frame = state->is_sole && state->pass < 0
                              ? user_shader_find_uniform(shader, "backbuffer")
                              : NO_INDEX;
    uint32_t slot =
        last_frame != NO_INDEX && shader->uniforms.items[last_frame].type.base == GLSL_SAMPLER_2D
            ? shader->uniforms.items[last_frame].slot
            : NO_INDEX;
    if (slot != NO_INDEX && use.textures[slot] == NO_INDEX) {
        use.textures[slot] = parser_use_last_frame(parser);
    }
    use.shape_slot = state->pass < 0 ? sole_unset_sampler(&use) : NO_INDEX;
    parser->shader_steps += shader->uniforms.count;
    array_push(&parser->scene->shader_uses, use);
    return (uint32_t)parser->scene->shader_uses.count;
}

void parser_close_bindings(Parser *parser) {
    for (size_t i = parser->shading.first_binding; i < parser->shader_lines.count; i++) {
        report_if_unmatched(parser, &parser->shader_lines.items[i]);
    }
    parser->shader_lines.count = parser->shading.first_binding;
}
