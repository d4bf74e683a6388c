#include "scene/source.h"

#include <string.h>

#include "base/text.h"
#include "image/file_kind.h"

bool source_init(Source *source, const char *name, Buffer *file, Diagnostics *diagnostics) {
    *source = (Source){.name = string_copy(name)};
    const char *description;
    Buffer why = {0};
    FileKind kind = file_kind(file, &description);
    if (kind == FILE_UNKNOWN ? text_decode(file, "a scene's text", &why)
                             : fail(&why, "this is %s, not a scene's text", description)) {
        source->text = *file;
        *file = (Buffer){0};
        return true;
    }
    diagnostics_error(diagnostics, STATUS_BAD_INPUT, name, "%s", why.data);
    if (kind == FILE_LFS_POINTER) {
        diagnostics_hint(diagnostics, "run 'git lfs pull'");
    } else if (kind == FILE_FOREIGN && file_conversion(file)) {
        diagnostics_hint(diagnostics, "%s", file_conversion(file));
    } else if (kind == FILE_GLB) {
        diagnostics_hint(diagnostics, "a model is read from a file whose name ends in .glb");
    } else if (kind != FILE_UNKNOWN && kind != FILE_FOREIGN && kind != FILE_GIF) {
        diagnostics_hint(diagnostics, "to draw an image, name it in a scene: quad texture PATH");
    }
    buffer_finish(&why);
    buffer_finish(file);
    return false;
}

void source_finish(Source *source) {
    Expansion *expansion = source->expansion;
    if (expansion) {
        for (size_t i = 0; i < expansion->files.count; i++) {
            free(expansion->files.items[i].name);
            free(expansion->files.items[i].folder);
            buffer_finish(&expansion->files.items[i].text);
        }
        buffer_finish(&expansion->notes);
        array_finish(&expansion->scopes);
        array_finish(&expansion->edits);
        array_finish(&expansion->origins);
        array_finish(&expansion->files);
    }
    free(expansion);
    free(source->name);
    buffer_finish(&source->text);
    *source = (Source){0};
}

const Buffer *source_as_written(const Source *source) {
    return source->expansion ? &source->expansion->files.items[0].text : &source->text;
}

static const LineOrigin *origin_of(const Source *source, uint32_t line) {
    return source->expansion && line > 0 && line <= source->expansion->origins.count
               ? &source->expansion->origins.items[line - 1]
               : NULL;
}

const WrittenFile *source_file_of(const Source *source, uint32_t line) {
    const LineOrigin *origin = origin_of(source, line);
    return origin ? &source->expansion->files.items[origin->file] : NULL;
}

uint32_t source_written_line(const Source *source, uint32_t line) {
    const LineOrigin *origin = origin_of(source, line);
    return origin ? origin->line : line;
}

static size_t edits_end(const Expansion *expansion, const LineOrigin *origin) {
    return origin + 1 < expansion->origins.items + expansion->origins.count
               ? origin[1].first_edit
               : expansion->edits.count;
}

bool source_line_is_generated(const Source *source, uint32_t line) {
    return source->is_generated && (!origin_of(source, line) || origin_of(source, line)->file == 0);
}

bool source_line_is_own(const Source *source, uint32_t line) {
    const WrittenFile *file = source_file_of(source, line);
    return !source_line_is_generated(source, line) && !(file && file->is_included);
}

bool source_line_is_option(const Source *source, uint32_t line) {
    const WrittenFile *file = source_file_of(source, line);
    return file && file->is_option;
}

bool source_varies_at(const Source *source, Span span) {
    const LineOrigin *origin = origin_of(source, span.line);
    for (size_t i = origin ? origin->first_edit : 0;
         origin && i < edits_end(source->expansion, origin); i++) {
        const Edit *edit = &source->expansion->edits.items[i];
        if (edit->offset < span.offset + span.length && edit->offset + edit->size > span.offset) {
            return source->expansion->is_family;
        }
    }
    return false;
}

const char *source_problem_at(const Source *source, Span span) {
    const LineOrigin *origin = origin_of(source, span.line);
    for (size_t i = origin ? origin->first_edit : 0;
         origin && i < edits_end(source->expansion, origin); i++) {
        const Edit *edit = &source->expansion->edits.items[i];
        if (edit->problem && edit->offset >= span.offset &&
            edit->offset < span.offset + span.length) {
            return source->expansion->notes.data + edit->problem - 1;
        }
    }
    return NULL;
}

// The innermost first.
static void append_values(const Expansion *expansion, const LineOrigin *origin, const char *before,
                          Buffer *out) {
    for (uint32_t at = origin->scope; at > 0; at = expansion->scopes.items[at - 1].parent) {
        if (!expansion->scopes.items[at - 1].is_include) {
            buffer_printf(out, "%s%s", before,
                          expansion->notes.data + expansion->scopes.items[at - 1].note);
            before = ", ";
        }
    }
}

char *source_describe_line(const Source *source, uint32_t line, bool values) {
    const LineOrigin *origin = origin_of(source, line);
    Buffer text = {0};
    buffer_printf(&text, "line %u", source_written_line(source, line));
    if (origin && origin->file > 0) {
        buffer_printf(&text, " of %s", source_file_of(source, line)->name);
    }
    if (origin && values) {
        append_values(source->expansion, origin, " with ", &text);
    }
    return buffer_release(&text);
}

// From an offset in the expanded line that starts at `start` to one in the written file. Within an
// edit it is the start of what was written or, with `to_end`, its end.
static size_t written_offset(const Expansion *expansion, const LineOrigin *origin, size_t start,
                             size_t offset, bool to_end) {
    size_t written = origin->offset;
    for (size_t i = origin->first_edit; i < edits_end(expansion, origin); i++) {
        const Edit *edit = &expansion->edits.items[i];
        if (offset + !to_end <= edit->offset) {
            break;
        }
        if (offset < edit->offset + edit->size) {
            return edit->written_offset + (to_end ? edit->written_size : 0);
        }
        start = edit->offset + edit->size;
        written = edit->written_offset + edit->written_size;
    }
    return written + offset - start;
}

static Place place_in(const char *name, const Buffer *text, Span span) {
    Place place = {.file = name, .rank = span.line};
    if (span.line > 0) {
        const char *previous_end = memrchr(buffer_text(text), '\n', span.offset);
        place.line = span.line;
        place.line_text = previous_end ? previous_end + 1 : buffer_text(text);
        place.line_size = strcspn(place.line_text, "\n");
        place.offset = (size_t)(buffer_text(text) + span.offset - place.line_text);
        place.length = span.length;
    }
    return place;
}

static Place written_place(const Expansion *expansion, const LineOrigin *origin, Span span,
                           Place expanded) {
    const WrittenFile *file = &expansion->files.items[origin->file];
    size_t start = span.offset - expanded.offset;
    size_t first = written_offset(expansion, origin, start, span.offset, false);
    size_t end = written_offset(expansion, origin, start, span.offset + span.length, true);
    Place place =
        place_in(file->name, &file->text,
                 (Span){origin->line, (uint32_t)first, (uint32_t)(MAX(end, first) - first)});
    place.rank = span.line;
    place.repeats = origin->scope > 0;
    return place;
}

static void hint_history(const Expansion *expansion, const LineOrigin *origin,
                         Diagnostics *diagnostics) {
    Buffer values = {0};
    append_values(expansion, origin, "with ", &values);
    if (values.size > 0) {
        diagnostics_hint(diagnostics, "%.300s", values.data);
    }
    buffer_finish(&values);
    for (uint32_t at = origin->scope; at > 0; at = expansion->scopes.items[at - 1].parent) {
        if (expansion->scopes.items[at - 1].is_include) {
            diagnostics_hint(diagnostics, "included from %s",
                             expansion->notes.data + expansion->scopes.items[at - 1].note);
        }
    }
}

void source_vreport(const Source *source, Diagnostics *diagnostics, Status status, Span span,
                    const char *format, va_list arguments) {
    span = source_line_is_generated(source, span.line) ? (Span){0} : span;
    const LineOrigin *origin = origin_of(source, span.line);
    Place place =
        place_in(source->name, &source->text, source->expansion && !origin ? (Span){0} : span);
    diagnostics_add(diagnostics, status,
                    origin ? written_place(source->expansion, origin, span, place) : place, format,
                    arguments);
    if (origin && !diagnostics->last_dropped) {
        hint_history(source->expansion, origin, diagnostics);
    }
}

bool source_report(const Source *source, Diagnostics *diagnostics, Status status, Span span,
                   const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    source_vreport(source, diagnostics, status, span, format, arguments);
    va_end(arguments);
    return false;
}
