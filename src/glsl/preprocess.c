#include "glsl/preprocess.h"

#include "base/folder.h"
#include "base/input.h"
#include "base/path.h"
#include "base/text.h"
#include "glsl/constants.h"
#include "glsl/macros.h"

// What WebGL's extensions add is part of the GLSL that the driver gets.
static const char BUILT_IN_EXTENSIONS[] =
    " GL_OES_standard_derivatives GL_EXT_shader_texture_lod GL_ARB_shader_texture_lod "
    "GL_EXT_frag_depth "
    "GL_EXT_draw_buffers GL_EXT_blend_func_extended GL_GOOGLE_include_directive "
    "GL_ARB_shading_language_include ";

typedef struct {
    GlslPlace place;
    bool is_active, is_decided, has_else;
} Branch;

typedef struct {
    Macros macros;
    Preprocessed *result;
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

static void define_version(Preprocessor *preprocessor, int version, bool is_es) {
    predefine(preprocessor, string_printf("__VERSION__ %d", version));
    if (is_es) {
        predefine(preprocessor, string_copy("GL_ES 1"));
    } else if (version >= 150) {
        predefine(preprocessor, string_copy("GL_core_profile 1"));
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

static void run_include(Preprocessor *preprocessor, const GlslToken *line, size_t count) {
    Macros *macros = &preprocessor->macros;
    const GlslToken *last = &line[count - 1];
    if (count < 2 ||
        !(last->kind == GLSL_STRING ? count == 2 : glsl_is(&line[1], "<") && glsl_is(last, ">"))) {
        macros_fail(macros, line->place, "#include needs a path in double quotes");
        return;
    }
    GlslPlace place = line[1].place;
    place.length = (uint32_t)(last->text + last->size - line[1].text);
    if (preprocessor->depth > MAX_GLSL_INCLUDE_DEPTH) {
        macros_fail(macros, place,
                    "includes are nested deeper than the limit of %d; is this a cycle?",
                    MAX_GLSL_INCLUDE_DEPTH);
        return;
    }
    char *folder = path_folder(macros->sources->files.items[place.file].path);
    char *name = string_copy_prefix(line[1].text + 1, place.length - 2);
    for (char *at = name; (at = strchr(at, '\\'));) {
        *at = '/';
    }
    char *path = path_join(folder, name);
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
    free(name);
    free(folder);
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
    }
}

static void run_directive(Preprocessor *preprocessor, const GlslToken *line, size_t count) {
    Macros *macros = &preprocessor->macros;
    bool has_name = count > 1 && line[1].kind == GLSL_WORD;
    if (glsl_is(line, "define") && has_name) {
        macros_define(macros, line + 1, count - 1);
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
    } else if (!glsl_is_one_of(line, " pragma line ")) {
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
    glsl_split(buffer_text(&source->text), file, &tokens);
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
    array_finish(&tokens);
}

bool glsl_preprocess(GlslSources *sources, Preprocessed *result, Diagnostics *diagnostics) {
    *result = (Preprocessed){0};
    Preprocessor preprocessor = {.macros = {.sources = sources, .diagnostics = diagnostics},
                                 .result = result};
    for (const char *name = BUILT_IN_EXTENSIONS + 1; *name; name = strchr(name, ' ') + 1) {
        predefine(&preprocessor, string_printf("%.*s 1", (int)strcspn(name, " "), name));
    }
    predefine(&preprocessor, string_copy("GL_FRAGMENT_PRECISION_HIGH 1"));
    predefine(&preprocessor, string_copy("__FILE__ 0"));
    const char *text = buffer_text(&sources->files.items[0].text);
    bool is_shadertoy = strstr(text, "mainImage") && !strstr(text, "#version");
    define_version(&preprocessor, is_shadertoy ? 300 : 110, is_shadertoy);
    run_file(&preprocessor, 0);
    array_finish(&preprocessor.once);
    array_finish(&preprocessor.branches);
    macros_finish(&preprocessor.macros);
    return !preprocessor.macros.failed;
}

void preprocessed_finish(Preprocessed *result) {
    array_finish(&result->extensions);
    array_finish(&result->tokens);
}
