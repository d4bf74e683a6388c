#include "parse/sole_model.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "base/path.h"
#include "model/read.h"
#include "model/rig.h"
#include "parse/words/keywords.h"
#include "parse/words/values.h"

static const char *const PLAIN[] = {"camera orbit", "blend-space linear"};
static const char *const PREVIEW[] = {"size 512 512",       "samples 4",      "clear 0 0 0 0",
                                      "blend-space linear", "light physical", "point-size 3",
                                      "line-width 2"};

int statement_of(const char *line) {
    Source source = {.text = {(char *)line, strlen(line), 0}};
    Lexer lexer;
    lexer_init(&lexer, &source, NULL);
    const Word *word = lexer_next_line(&lexer) ? peek_word(&lexer, &STATEMENT_WORDS) : NULL;
    return word ? word->value : STATEMENT_COUNT;
}

// Whether an option replaces the line, from the --with of number `first` on.
static bool is_replaced(const char *line, const Overrides *overrides, size_t first) {
    int statement = statement_of(line);
    bool replaced = statement < SETTING_COUNT && overrides->settings.spans[statement].line > 0;
    for (size_t i = first; i < overrides->lines.count; i++) {
        replaced |= statement_of(overrides->lines.items[i]) == statement;
    }
    return replaced;
}

bool options_make_families(const Overrides *overrides) {
    return overrides->sole.plays || is_replaced("vary", overrides, 0);
}

// 0 when there is no animation, or an error that loading will report.
static double duration_of(const char *path, const char *animation) {
    Cache *cache = model_cache_create();
    Buffer why = {0};
    ModelRequest request = {path, .wants.lenient = true, .animation = animation ? animation : ""};
    const Model *model = model_cache_acquire(cache, &request, &why);
    double duration = model && model->rig ? model->rig->duration : 0;
    cache_release(cache, model);
    cache_destroy(cache);
    buffer_finish(&why);
    return duration;
}

// A turntable has its own `vary frame`. The last frame stops short of the end, which a loop's first
// repeats.
void write_play_lines(const SoleModel *sole, double duration, Buffer *text) {
    if (sole->turns > 0) {
        buffer_printf(text, "time (frame * %.9g / %d)\n", duration, sole->turns);
    } else if (duration > 0) {
        buffer_printf(text, "vary frame 0..%.0f\ntime (frame / %d)\n",
                      CLAMP(round(duration * sole->frame_rate), 1, 1e6) - 1, sole->frame_rate);
    }
}

static bool has_trained_view(const Overrides *overrides) {
    bool has = false;
    for (size_t i = 0; i < overrides->lines.count; i++) {
        const char *line = overrides->lines.items[i];
        const char *kind = line + strspn(line, " \t") + strlen("camera");
        has = statement_of(line) == STATEMENT_CAMERA
                  ? strncasecmp(kind + strspn(kind, " \t"), "file", 4) == 0
                  : has;
    }
    return has;
}

static void write_settings(const char *path, const Overrides *overrides, Buffer *text) {
    const SoleModel *sole = &overrides->sole;
    SplatContents splats = model_peek_at_splats(path);
    for (size_t i = 0; i < (sole->previews ? COUNT_OF(PREVIEW) : COUNT_OF(PLAIN)); i++) {
        const char *line = (sole->previews ? PREVIEW : PLAIN)[i];
        int statement = statement_of(line);
        bool is_for_meshes =
            statement == STATEMENT_SAMPLES || (statement >= SETTING_COUNT && splats == ONLY_SPLATS);
        if (is_replaced(line, overrides, 0) || (splats && is_for_meshes) ||
            (statement == STATEMENT_SIZE && has_trained_view(overrides))) {
            continue;
        }
        line = sole->lacks_alpha && statement == STATEMENT_CLEAR ? "clear white" : line;
        line = splats && splats != WITH_LINEAR_SPLATS && statement == STATEMENT_BLEND_SPACE
                   ? "blend-space encoded"
                   : line;
        buffer_printf(text, "%s\n", line);
    }
    if (splats && !is_replaced("format", overrides, 0)) {
        buffer_append_text(text, "format rgba32f\n");
    }
}

static void write_lines(const char *path, const char *written, const Overrides *overrides,
                        Buffer *text) {
    const SoleModel *sole = &overrides->sole;
    write_settings(path, overrides, text);
    if (sole->previews && !is_replaced("camera", overrides, 0)) {
        buffer_printf(text, "camera orbit azimuth %d elevation %d tight\n", PREVIEW_AZIMUTH,
                      PREVIEW_ELEVATION);
    }
    if (sole->plays) {
        write_play_lines(
            sole, sole->duration > 0 ? sole->duration : duration_of(path, sole->animation), text);
    }
    bool lies_down = sole->previews && (strcasecmp(path_extension(path), ".stl") == 0 ||
                                        strcasecmp(path_extension(path), ".3mf") == 0);
    buffer_printf(text, "model \"%s\"", written);
    if (sole->up || lies_down) {
        buffer_printf(text, " up %s", sole->up ? sole->up : "z");
    }
    if (sole->animation) {
        buffer_printf(text, " animation \"%s\"", sole->animation);
    }
    if (sole->edges) {
        buffer_printf(text, " edges %.9g", strtod(sole->edges, NULL));
    }
    buffer_append_text(text, sole->previews ? " lenient" : "");
    if (sole->color || sole->previews) {
        buffer_printf(text, " %s %s", sole->color ? "color" : "default-color",
                      sole->color ? sole->color : "#8a9bb0");
    }
    buffer_append_text(text, "\n");
}

void sole_model_write(const char *path, const Overrides *overrides, Buffer *text) {
    // The path is only for show, so what a scene cannot hold is left out of it.
    char *shown = string_copy_prefix(path, MIN(strlen(path), PATH_MAX));
    for (char *at = shown; *at; at++) {
        *at = (char)(isprint((uint8_t)*at) && !strchr("\"$(", *at) ? *at : '?');
    }
    write_lines(path, shown, overrides ? overrides : &(Overrides){0}, text);
    free(shown);
}

static void write_given_settings(const Settings *given, Buffer *text) {
    const Span *spans = given->spans;
    if (spans[SETTING_SIZE].line > 0) {
        buffer_printf(text, "size %d %d\n", given->width, given->height);
    }
    if (spans[SETTING_SAMPLES].line > 0) {
        buffer_printf(text, "samples %d\n", given->samples);
    }
    if (spans[SETTING_FORMAT].line > 0) {
        buffer_printf(text, "format %s\n", vocabulary_name(&FORMAT_WORDS, (int)given->format));
    }
    if (spans[SETTING_SORT].line > 0) {
        buffer_printf(text, given->peel > 0 ? "sort %s %d\n" : "sort %s\n",
                      vocabulary_name(&SORT_WORDS, (int)given->sort), given->peel);
    }
    if (spans[SETTING_TIME].line > 0) {
        char *brief = string_printf("%.15g", given->time);
        buffer_printf(text, "time %.*g\n", strtod(brief, NULL) == given->time ? 15 : 17,
                      given->time);
        free(brief);
    }
}

bool sole_model_print(const char *path, const Overrides *overrides, Buffer *text,
                      Diagnostics *diagnostics) {
    bool is_plain = !strpbrk(path, "\"$");
    for (const char *at = path; *at; at++) {
        is_plain &= (uint8_t)*at >= ' ' && *at != '\x7F';
    }
    if (!path_is_model(path) || !is_plain) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, path,
                                 is_plain ? "--print-scene is for a model"
                                          : "a scene cannot name this path");
    }
    if (overrides->sets.count > 0 || overrides->state.blend_span.line > 0 ||
        overrides->state.equation_span.line > 0) {
        return diagnostics_error(
            diagnostics, STATUS_BAD_INPUT, NULL,
            "--print-scene has no line for --set, --blend or --equation; use --with");
    }
    write_given_settings(&overrides->settings, text);
    for (size_t i = 0; i < overrides->lines.count; i++) {
        const char *line = overrides->lines.items[i];
        if (statement_of(line) >= SETTING_COUNT || !is_replaced(line, overrides, i + 1)) {
            buffer_printf(text, "%s\n", line);
        }
    }
    write_lines(path, path, overrides, text);
    return true;
}
