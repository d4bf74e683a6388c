#include "glsl/preprocess.h"

#include <ctype.h>

#include "base/folder.h"
#include "base/input.h"
#include "base/path.h"
#include "base/text.h"
#include "glsl/constants.h"
#include "glsl/macros.h"

// What WebGL's extensions add is part of the GLSL that the driver gets.
#define OF_WEBGL                                                                                   \
    " GL_OES_standard_derivatives GL_EXT_shader_texture_lod GL_EXT_frag_depth "                    \
    "GL_EXT_draw_buffers GL_EXT_blend_func_extended "
static const char BUILT_IN_EXTENSIONS[] = OF_WEBGL
    "GL_ARB_shader_texture_lod GL_GOOGLE_include_directive GL_ARB_shading_language_include ";

enum { MOST_QUESTIONS = 64 }; // to the driver, each of which compiles a shader

typedef struct {
    GlslPlace place;
    bool is_active, is_decided, has_else;
} Branch;

typedef struct {
    Macros macros;
    const ShaderOptions *options;
    Preprocessed *result;
    Interner asked; // of the driver
    Interner given; // the macros of `options`
    ARRAY(Branch) branches;
    size_t outer_branches; // those of the files that include this one
    IndexArray once;       // files with #pragma once
    int depth;
} Preprocessor;

bool glsl_add_file(GlslSources *sources, const char *path, Buffer *contents, Buffer *why) {
    size_t total = contents->size;
    for (size_t i = 0; i < sources->files.count; i++) {
        total += sources->files.items[i].text.size;
    }
    bool ok = total <= MAX_GLSL_SIZE
                  ? text_decode(contents, "a shader's text", why)
                  : fail(why, "a shader and its includes may have %zu MiB", MAX_GLSL_SIZE / MIB);
    if (ok) {
        array_push(&sources->files, (GlslFile){.path = string_copy(path), .text = *contents});
        *contents = (Buffer){0};
    }
    return ok;
}

// `text` is the name and the value.
static void predefine(Preprocessor *preprocessor, char *text) {
    GlslTokens line = {0};
    array_push(&preprocessor->macros.sources->made, text);
    glsl_split(text, 0, &line);
    macros_define(&preprocessor->macros, line.items, line.count);
    array_finish(&line);
}

// `names` has a space on both sides of each.
static void define_each(Preprocessor *preprocessor, const char *names, bool is_defined) {
    for (const char *name = names + 1; *name; name = strchr(name, ' ') + 1) {
        GlslToken token = {.text = name, .size = (uint32_t)strcspn(name, " "), .kind = GLSL_WORD};
        if (is_defined) {
            predefine(preprocessor, string_printf("%.*s 1", GLSL_TEXT(token)));
        } else {
            macros_undefine(&preprocessor->macros, &token);
        }
    }
}

static void define_version(Preprocessor *preprocessor, int version, bool is_es) {
    predefine(preprocessor, string_printf("__VERSION__ %d", version));
    define_each(preprocessor, " GL_ES ", is_es);
}

// Only the driver knows its extensions, so a condition that names one waits for its answer.
static void ask_driver(Preprocessor *preprocessor, const GlslToken *line, size_t count) {
    const GlslDriver *driver = &preprocessor->options->driver;
    for (const GlslToken *name = line;
         driver->defines && !preprocessor->result->is_es && name < line + count; name++) {
        bool is_extension = strncmp(name->text, "GL_", 3) == 0 &&
                            memchr(name->text + 3, '_', name->size - 3) &&
                            isupper((uint8_t)name->text[3]) &&
                            !glsl_is_one_of(name, OF_WEBGL "GL_FRAGMENT_PRECISION_HIGH ");
        if (is_extension && !macros_have(&preprocessor->macros, name) &&
            preprocessor->asked.key_ends.count < MOST_QUESTIONS &&
            interner_is_new(&preprocessor->asked, name->text, name->size)) {
            char *macro = string_copy_prefix(name->text, name->size);
            if (driver->defines(driver->context, macro,
                                glsl_driver_version(preprocessor->result))) {
                predefine(preprocessor, string_printf("%s 1", macro));
            }
            free(macro);
        }
    }
}

static bool is_active(const Preprocessor *preprocessor) {
    size_t count = preprocessor->branches.count;
    return count == 0 || preprocessor->branches.items[count - 1].is_active;
}

// `line` starts at the directive's name.
static bool condition_holds(Macros *macros, const GlslToken *line, size_t count) {
    if (!glsl_is_one_of(line, " if elif ")) {
        return count > 1 ? macros_have(macros, &line[1]) == glsl_is(line, "ifdef")
                         : macros_fail(macros, line->place, "a macro's name is missing");
    }
    GlslTokens known = {0};
    GlslTokens expanded = {0};
    for (size_t i = 1; i < count; i++) {
        if (glsl_is(&line[i], "defined") && i + 1 < count) {
            bool bracketed = i + 3 < count && glsl_is(&line[i + 1], "(");
            glsl_split_at(macros_have(macros, &line[i + 1 + bracketed]) ? "1" : "0", line[i].place,
                          &known);
            i += bracketed ? 3 : 1;
        } else {
            array_push(&known, line[i]);
        }
    }
    macros_expand(macros, known.items, known.count, &expanded);
    int64_t value = 0;
    if (!glsl_evaluate(expanded.items, expanded.count, NULL, &value)) {
        macros_fail(macros, line[count > 1].place,
                    "this condition is not an expression of whole numbers");
    }
    array_finish(&expanded);
    array_finish(&known);
    return value != 0;
}

static void run_conditional(Preprocessor *preprocessor, const GlslToken *line, size_t count) {
    if (line->text[0] == 'i') {
        array_push(&preprocessor->branches,
                   (Branch){.place = line->place, .is_decided = !is_active(preprocessor)});
    } else if (preprocessor->branches.count == preprocessor->outer_branches) {
        macros_fail(&preprocessor->macros, line->place, "this has no #if above it");
        return;
    }
    Branch *branch = &preprocessor->branches.items[preprocessor->branches.count - 1];
    if (glsl_is(line, "endif")) {
        preprocessor->branches.count--;
    } else if (branch->has_else) {
        macros_fail(&preprocessor->macros, line->place, "only #endif may follow #else");
    } else {
        branch->has_else = glsl_is(line, "else");
        ask_driver(preprocessor, line, branch->is_decided ? 0 : count);
        branch->is_active =
            !branch->is_decided &&
            (branch->has_else || condition_holds(&preprocessor->macros, line, count));
        branch->is_decided |= branch->is_active;
    }
}

static void run_file(Preprocessor *preprocessor, uint32_t file);

// NO_INDEX after an error.
static uint32_t load_include(Macros *macros, const char *path, GlslPlace place) {
    GlslSources *sources = macros->sources;
    for (uint32_t i = 0; i < sources->files.count && macros_count_steps(macros, 1, place); i++) {
        if (strcmp(sources->files.items[i].path, path) == 0) {
            return i;
        }
    }
    Buffer contents = {0};
    Buffer why = {0};
    bool ok = file_read_up_to(path, MAX_GLSL_SIZE, &contents, &why) &&
              glsl_add_file(sources, path, &contents, &why);
    if (!ok) {
        macros_fail(macros, place, "cannot include '%s': %s", path, why.data);
        char *nearest = file_exists(path) ? NULL : folder_nearest_name(path);
        if (nearest) {
            diagnostics_hint(macros->diagnostics, "did you mean '%s'?", nearest);
        }
        free(nearest);
        // It is still a file that the shader names.
        array_push(&sources->files, (GlslFile){.path = string_copy(path)});
    }
    sources->files.items[sources->files.count - 1].included_at = place;
    buffer_finish(&why);
    buffer_finish(&contents);
    return ok ? (uint32_t)sources->files.count - 1 : NO_INDEX;
}

// NULL when the line names none. `place` gets the name with its quotes. The caller frees it.
static char *included_path(const GlslSources *sources, const GlslToken *line, size_t count,
                           GlslPlace *place) {
    const GlslToken *last = &line[count - 1];
    if (count < 2 ||
        !(last->kind == GLSL_STRING ? count == 2 : glsl_is(&line[1], "<") && glsl_is(last, ">"))) {
        return NULL;
    }
    *place = line[1].place;
    place->length = (uint32_t)(last->text + last->size - line[1].text);
    char *folder = path_folder(sources->files.items[place->file].path);
    char *name = string_copy_prefix(line[1].text + 1, place->length - 2);
    for (char *at = name; (at = strchr(at, '\\'));) {
        *at = '/';
    }
    char *path = path_join(folder, name);
    free(name);
    free(folder);
    return path;
}

static void run_include(Preprocessor *preprocessor, const GlslToken *line, size_t count) {
    Macros *macros = &preprocessor->macros;
    GlslPlace place;
    char *path = included_path(macros->sources, line, count, &place);
    if (!path) {
        macros_fail(macros, line->place, "#include needs a path in double quotes");
        return;
    }
    if (preprocessor->depth > MAX_GLSL_INCLUDE_DEPTH) {
        macros_fail(macros, place,
                    "includes are nested deeper than the limit of %d; is this a cycle?",
                    MAX_GLSL_INCLUDE_DEPTH);
        free(path);
        return;
    }
    uint32_t file = load_include(macros, path, place);
    for (size_t i = 0;
         file != NO_INDEX && i < preprocessor->once.count && macros_count_steps(macros, 16, place);
         i++) {
        file = file_is_same(macros->sources->files.items[preprocessor->once.items[i]].path, path)
                   ? NO_INDEX
                   : file;
    }
    if (file != NO_INDEX) {
        run_file(preprocessor, file);
    }
    free(path);
}

static void run_version(Preprocessor *preprocessor, const GlslToken *line, size_t count) {
    Preprocessed *result = preprocessor->result;
    int64_t version = 0;
    if (count < 2 || !glsl_evaluate(&line[1], 1, NULL, &version) || version < 100 ||
        version > 999) {
        macros_fail(&preprocessor->macros, line->place, "#version needs a number, such as 330");
    } else if (result->version == 0) { // an included file may have its own
        result->version = (int)version;
        result->version_place = line[1].place;
        result->is_es = version == 100 || (count > 2 && glsl_is(&line[2], "es"));
        define_version(preprocessor, result->version, result->is_es);
        define_each(preprocessor, OF_WEBGL, result->is_es);
        define_each(preprocessor, " GL_FRAGMENT_PRECISION_HIGH ", result->is_es || version >= 130);
        bool is_compatible = count > 2 && glsl_is(&line[2], "compatibility");
        define_each(preprocessor,
                    is_compatible ? " GL_compatibility_profile " : " GL_core_profile ",
                    !result->is_es && version >= 150);
    }
}

// It changes __LINE__ and __FILE__. Messages keep the true place.
static void run_line(Macros *macros, const GlslToken *line, size_t count) {
    GlslTokens words = {0};
    macros_expand(macros, line + 1, count - 1, &words);
    int64_t next = 0;
    if (glsl_evaluate(words.items, words.count, NULL, &next) ||
        (words.count > 1 && glsl_evaluate(words.items, words.count - 1, NULL, &next))) {
        macros->line_shift = next - glsl_line_of(macros->sources, line[count - 1].place) - 1;
        macros_count_steps(macros, line->place.offset / 256, line->place);
    }
    if (words.count > 1 && words.items[words.count - 1].kind == GLSL_NUMBER &&
        !glsl_evaluate(words.items, words.count, NULL, &next)) {
        glsl_evaluate(&words.items[words.count - 1], 1, NULL, &macros->file_number);
    }
    array_finish(&words);
}

static void run_define(Preprocessor *preprocessor, const GlslToken *name, size_t count) {
    Macros *macros = &preprocessor->macros;
    if (macros_have(macros, name) &&
        interner_find(&preprocessor->given, name->text, name->size) != NO_INDEX) {
        glsl_warning(macros->sources, macros->diagnostics, name->place,
                     "this replaces the scene's 'define %.*s'", GLSL_TEXT(*name));
        diagnostics_hint(macros->diagnostics,
                         "to let a scene set it, put it between '#ifndef %.*s' and '#endif'",
                         GLSL_TEXT(*name));
    }
    macros_define(macros, name, count);
}

static void run_directive(Preprocessor *preprocessor, const GlslToken *line, size_t count) {
    Macros *macros = &preprocessor->macros;
    bool has_name = count > 1 && line[1].kind == GLSL_WORD;
    if (glsl_is(line, "define") && has_name) {
        run_define(preprocessor, line + 1, count - 1);
    } else if (glsl_is(line, "line")) {
        run_line(macros, line, count);
    } else if (glsl_is(line, "undef") && has_name) {
        macros_undefine(macros, &line[1]);
    } else if (glsl_is(line, "include")) {
        run_include(preprocessor, line, count);
    } else if (glsl_is(line, "version")) {
        run_version(preprocessor, line, count);
    } else if (glsl_is(line, "extension") && has_name && count == 4 && line[3].kind == GLSL_WORD) {
        for (size_t i = 1; i < count && !glsl_is_one_of(&line[1], BUILT_IN_EXTENSIONS) &&
                           !glsl_is(&line[1], "all");
             i += 2) {
            array_push(&preprocessor->result->extensions, line[i]);
        }
    } else if (glsl_is(line, "pragma") && has_name && glsl_is(&line[1], "once")) {
        array_push(&preprocessor->once, line->place.file);
    } else if (glsl_is(line, "error")) {
        macros_fail(macros, line->place, "#%.*s", (int)MIN(strcspn(line->text, "\n"), 200),
                    line->text);
    } else if (!glsl_is(line, "pragma")) {
        macros_fail(macros, line->place, "'#%.*s' is not a directive, or lacks a part",
                    GLSL_TEXT(*line));
    }
}

static bool starts_directive(const GlslToken *token) {
    return token->starts_line && glsl_is(token, "#");
}

static void run_tokens(Preprocessor *preprocessor, const GlslToken *tokens, size_t count) {
    for (size_t start = 0, end; start < count && !preprocessor->macros.failed; start = end) {
        bool is_directive = starts_directive(&tokens[start]);
        for (end = start + 1; end < count && !(is_directive ? tokens[end].starts_line
                                                            : starts_directive(&tokens[end]));) {
            end++;
        }
        const GlslToken *line = &tokens[start + 1];
        if (is_directive && end > start + 1 &&
            glsl_is_one_of(line, " if ifdef ifndef elif else endif ")) {
            run_conditional(preprocessor, line, end - start - 1);
        } else if (is_directive && end > start + 1 && is_active(preprocessor)) {
            run_directive(preprocessor, line, end - start - 1);
        } else if (!is_directive && is_active(preprocessor)) {
            macros_expand(&preprocessor->macros, tokens + start, end - start,
                          &preprocessor->result->tokens);
        }
    }
}

static void run_file(Preprocessor *preprocessor, uint32_t file) {
    Macros *macros = &preprocessor->macros;
    const GlslFile *source = &macros->sources->files.items[file];
    GlslTokens tokens = {0};
    glsl_split_file(macros->sources, file, &tokens);
    int64_t outer_shift = macros->line_shift;
    macros->line_shift = 0;
    macros_count_steps(macros, tokens.count + source->text.size / 64, source->included_at);
    size_t outer = preprocessor->outer_branches;
    preprocessor->outer_branches = preprocessor->branches.count;
    preprocessor->depth++;
    run_tokens(preprocessor, tokens.items, tokens.count);
    preprocessor->depth--;
    if (preprocessor->branches.count > preprocessor->outer_branches) {
        macros_fail(macros, preprocessor->branches.items[preprocessor->branches.count - 1].place,
                    "this has no #endif");
    }
    preprocessor->outer_branches = outer;
    macros->line_shift = outer_shift;
    array_finish(&tokens);
}

static bool has_word(const GlslTokens *tokens, const char *word) {
    for (size_t i = 0; i < tokens->count; i++) {
        if (glsl_is(&tokens->items[i], word)) {
            return true;
        }
    }
    return false;
}

static void define_defaults(Preprocessor *preprocessor) {
    const ShaderOptions *options = preprocessor->options;
    GlslTokens tokens = {0};
    glsl_split_file(preprocessor->macros.sources, 0, &tokens);
    bool is_shadertoy = has_word(&tokens, "mainImage") || options->prelude;
    array_finish(&tokens);
    define_version(preprocessor, is_shadertoy ? 300 : 110, is_shadertoy);
    define_each(preprocessor, BUILT_IN_EXTENSIONS, true);
    define_each(preprocessor, " GL_FRAGMENT_PRECISION_HIGH ", true);
    if (is_shadertoy) {
        predefine(preprocessor, string_copy("HW_PERFORMANCE 0"));
    }
    for (size_t i = 0; i < options->defines.count; i++) {
        const char *define = options->defines.items[i];
        predefine(preprocessor, string_copy(define));
        interner_add(&preprocessor->given, define, strcspn(define, " ("));
    }
}

// The shortest shaders make a macro of mainImage, for Shadertoy's own call of it to expand.
static void expand_entry(Macros *macros, GlslTokens *tokens) {
    GlslTokens call = {0};
    glsl_split_at("mainImage(stage_color, stage_pixel)", (GlslPlace){0}, &call);
    if (macros_have(macros, call.items) && !has_word(tokens, "mainImage") &&
        !has_word(tokens, "main")) {
        glsl_split_at("void mainImage(out vec4 stage_color, vec2 stage_pixel) {", (GlslPlace){0},
                      tokens);
        macros_expand(macros, call.items, call.count, tokens);
        glsl_split_at(";}", (GlslPlace){0}, tokens);
    }
    array_finish(&call);
}

bool glsl_preprocess(GlslSources *sources, const ShaderOptions *options, Preprocessed *result,
                     Diagnostics *diagnostics) {
    *result = (Preprocessed){0};
    Preprocessor preprocessor = {.macros = {.sources = sources, .diagnostics = diagnostics},
                                 .options = options,
                                 .result = result};
    define_defaults(&preprocessor);
    if (sources->files.count > 1) {
        run_file(&preprocessor, 1); // the prelude
    }
    run_file(&preprocessor, 0);
    expand_entry(&preprocessor.macros, &result->tokens);
    interner_finish(&preprocessor.given);
    interner_finish(&preprocessor.asked);
    array_finish(&preprocessor.once);
    array_finish(&preprocessor.branches);
    macros_finish(&preprocessor.macros);
    return !preprocessor.macros.failed;
}

void glsl_find_includes(GlslSources *sources) {
    enum { MOST_FILES = 1024 };
    Diagnostics unreported = {0};
    for (uint32_t file = 0; file < sources->files.count; file++) {
        GlslTokens tokens = {0};
        glsl_split_file(sources, file, &tokens);
        for (size_t start = 0, end = 0; start < tokens.count && sources->files.count < MOST_FILES;
             start = end) {
            for (end = start + 1; end < tokens.count && !tokens.items[end].starts_line;) {
                end++;
            }
            const GlslToken *line = &tokens.items[start + 1];
            GlslPlace place;
            char *path = starts_directive(line - 1) && end > start + 1 && glsl_is(line, "include")
                             ? included_path(sources, line, end - start - 1, &place)
                             : NULL;
            if (path) {
                load_include(&(Macros){.sources = sources, .diagnostics = &unreported}, path,
                             place);
            }
            free(path);
        }
        array_finish(&tokens);
    }
    diagnostics_finish(&unreported);
}

void preprocessed_finish(Preprocessed *result) {
    array_finish(&result->extensions);
    array_finish(&result->tokens);
}
