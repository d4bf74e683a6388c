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
    } else if (kind == FILE_GLB) {
        diagnostics_hint(diagnostics, "a model is read from a file whose name ends in .glb");
    } else if (kind != FILE_UNKNOWN && kind != FILE_FOREIGN) {
        diagnostics_hint(diagnostics, "to draw an image, name it in a scene: quad texture PATH");
    }
    buffer_finish(&why);
    buffer_finish(file);
    return false;
}

void source_finish(Source *source) {
    free(source->name);
    buffer_finish(&source->text);
    *source = (Source){0};
}

Place source_place(const Source *source, Span span) {
    Place place = {.file = source->name};
    if (span.line > 0) {
        const char *text = buffer_text(&source->text);
        const char *previous_end = memrchr(text, '\n', span.offset);
        place.line = span.line;
        place.line_text = previous_end ? previous_end + 1 : text;
        place.line_size = strcspn(place.line_text, "\n");
        place.offset = (size_t)(text + span.offset - place.line_text);
        place.length = span.length;
    }
    return place;
}

bool source_report(const Source *source, Diagnostics *diagnostics, Status status, Span span,
                   const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add(diagnostics, status, source_place(source, span), format, arguments);
    va_end(arguments);
    return false;
}
