#include "base/diagnostics.h"

#include <string.h>

#include "base/escape.h"
#include "base/utf8.h"

// Characters of a long line that are shown before the caret, and from it on.
enum { CONTEXT_BEFORE = 70, CONTEXT_AFTER = 70 };

void diagnostics_finish(Diagnostics *diagnostics) {
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        Diagnostic *entry = &diagnostics->list.items[i];
        free(entry->file);
        free(entry->message);
        free(entry->line_text);
        string_array_finish(&entry->hints);
    }
    array_finish(&diagnostics->list);
    *diagnostics = (Diagnostics){0};
}

// An error in a loop may have other values in its text each time.
static bool is_repeat(const Diagnostics *diagnostics, Status status, Place place,
                      const char *message) {
    for (size_t i = 0; place.repeats && i < diagnostics->list.count; i++) {
        const Diagnostic *entry = &diagnostics->list.items[i];
        if (entry->status == status && entry->line == place.line && entry->offset == place.offset &&
            strcmp(entry->file, place.file) == 0 &&
            (status == STATUS_BAD_INPUT || strcmp(entry->message, message) == 0)) {
            return true;
        }
    }
    return false;
}

void diagnostics_add(Diagnostics *diagnostics, Status status, Place place, const char *format,
                     va_list arguments) {
    Buffer message = {0};
    buffer_vprintf(&message, format, arguments);
    diagnostics->status = MAX(diagnostics->status, status);
    size_t *count = status == STATUS_OK ? &diagnostics->warnings : &diagnostics->errors;
    diagnostics->last_dropped =
        is_repeat(diagnostics, status, place, message.data) || ++*count > DIAGNOSTIC_CAP;
    if (diagnostics->last_dropped) {
        buffer_finish(&message);
        return;
    }
    Diagnostic entry = {
        .status = status,
        .file = place.file ? string_copy(place.file) : NULL,
        .message = buffer_release(&message),
        .line_text = place.line_text ? string_copy_prefix(place.line_text, place.line_size) : NULL,
        .line = place.line,
        .rank = place.rank,
        .offset = place.offset,
        .length = place.length,
    };
    array_push(&diagnostics->list, entry);
}

bool diagnostics_error(Diagnostics *diagnostics, Status status, const char *file,
                       const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add(diagnostics, status, (Place){.file = file}, format, arguments);
    va_end(arguments);
    return false;
}

void diagnostics_warning(Diagnostics *diagnostics, const char *file, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add(diagnostics, STATUS_OK, (Place){.file = file}, format, arguments);
    va_end(arguments);
}

void diagnostics_hint(Diagnostics *diagnostics, const char *format, ...) {
    if (diagnostics->last_dropped || diagnostics->list.count == 0) {
        return;
    }
    Buffer hint = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&hint, format, arguments);
    va_end(arguments);
    StringArray *hints = &diagnostics->list.items[diagnostics->list.count - 1].hints;
    array_push(hints, buffer_release(&hint));
}

void diagnostics_sort_by_line(Diagnostics *diagnostics) {
    Diagnostic *entries = diagnostics->list.items;
    for (size_t i = 1; i < diagnostics->list.count; i++) {
        Diagnostic entry = entries[i];
        size_t slot = i;
        for (; slot > 0 && entries[slot - 1].rank > entry.rank; slot--) {
            entries[slot] = entries[slot - 1];
        }
        entries[slot] = entry;
    }
}

// Returns the columns that the text takes on screen.
static size_t append_source(Buffer *out, const char *text, size_t size) {
    char *copy = string_copy_prefix(text, size);
    for (char *tab = strchr(copy, '\t'); tab; tab = strchr(tab, '\t')) {
        *tab = ' ';
    }
    size_t start = out->size;
    escape_terminal(out, copy, strlen(copy));
    free(copy);
    return utf8_count(out->data + start, out->size - start);
}

static void append_excerpt(Buffer *out, const Diagnostic *entry, const char *paint,
                           const char *reset) {
    const char *text = entry->line_text;
    size_t size = strlen(text);
    size_t offset = MIN(entry->offset, size);
    size_t before = utf8_count(text, offset);
    size_t start = utf8_prefix_size(text, offset, before - MIN(before, CONTEXT_BEFORE));
    size_t end = offset + utf8_prefix_size(text + offset, size - offset, CONTEXT_AFTER);
    size_t marked_end = MIN(offset + entry->length, end);

    const char *margin = start > 0 ? "  ..." : "  ";
    buffer_append_text(out, margin);
    size_t indent = strlen(margin) + append_source(out, text + start, offset - start);
    size_t marked = append_source(out, text + offset, marked_end - offset);
    append_source(out, text + marked_end, end - marked_end);
    buffer_printf(out, "%s\n%*s%s^", end < size ? "..." : "", (int)indent, "", paint);
    for (size_t i = 1; i < marked; i++) {
        buffer_append_text(out, "~");
    }
    buffer_printf(out, "%s\n", reset);
}

static void append_entry(Buffer *out, const Diagnostic *entry, bool color) {
    bool warning = entry->status == STATUS_OK;
    const char *severity_paint = warning ? "\033[1;35m" : "\033[1;31m";
    const char *paint = color ? severity_paint : "";
    const char *reset = color ? "\033[0m" : "";
    const char *file = entry->file ? entry->file : "blendrender";
    escape_terminal(out, file, strlen(file));
    if (entry->line_text) {
        size_t offset = MIN(entry->offset, strlen(entry->line_text));
        buffer_printf(out, ":%u:%zu", entry->line, utf8_count(entry->line_text, offset) + 1);
    }
    buffer_printf(out, ": %s%s:%s ", paint, warning ? "warning" : "error", reset);
    escape_terminal(out, entry->message, strlen(entry->message));
    buffer_append_text(out, "\n");
    if (entry->line_text) {
        append_excerpt(out, entry, paint, reset);
    }
    for (size_t i = 0; i < entry->hints.count; i++) {
        buffer_append_text(out, "  ");
        escape_terminal(out, entry->hints.items[i], strlen(entry->hints.items[i]));
        buffer_append_text(out, "\n");
    }
}

void diagnostics_format(Buffer *out, const Diagnostics *diagnostics, DiagnosticStyle style) {
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        const Diagnostic *entry = &diagnostics->list.items[i];
        if (entry->status != STATUS_OK || !style.errors_only) {
            append_entry(out, entry, style.color);
        }
    }
    if (diagnostics->errors > DIAGNOSTIC_CAP) {
        buffer_printf(out, "too many errors; only the first %d are shown\n", DIAGNOSTIC_CAP);
    }
    if (diagnostics->warnings > DIAGNOSTIC_CAP && !style.errors_only) {
        buffer_printf(out, "too many warnings; only the first %d are shown\n", DIAGNOSTIC_CAP);
    }
}
