#include "batch/depfile.h"

#include <ctype.h>
#include <string.h>

#include "base/interner.h"
#include "base/path.h"

typedef struct {
    Buffer *out;
    DepfileReader reader;
    Diagnostics *diagnostics;
} Rule;

// What Make takes for a pattern or a glob unless it is escaped. Ninja would keep the backslash.
static const char *escaped_for_make(bool is_target) {
    return is_target ? "%[*?" : "[*?";
}

// The first character that `reader` cannot be given in any way, or NULL.
static const char *unreadable(const char *path, DepfileReader reader, bool is_target) {
    for (const char *at = path; *at; at++) {
        // Make would take what follows these as a recipe, an assignment or another list.
        if (iscntrl((uint8_t)*at) || strchr(";|\\", *at) ||
            strchr(reader == DEPFILE_FOR_MAKE ? "=" : "\"&'*<>?^`", *at)) {
            return at;
        }
    }
    const char *last = path + strlen(path) - 1;
    if (reader == DEPFILE_FOR_NINJA) {
        return *last == ':' ? last : NULL;
    }
    // A member of an archive, grouped targets, and a home folder.
    if ((*last == ')' && strchr(path, '(')) || (is_target && *last == '&')) {
        return last;
    }
    return *path == '~' ? path : NULL;
}

static void warn_of_misreading(const Rule *rule, const char *path, const char *tool,
                               char character) {
    diagnostics_warning(rule->diagnostics, path,
                        "%s would misread the '%c' of this path in the depfile", tool, character);
}

static bool check_name(const Rule *rule, const char *path, bool is_target) {
    const char *for_make = unreadable(path, DEPFILE_FOR_MAKE, is_target);
    const char *for_ninja = unreadable(path, DEPFILE_FOR_NINJA, is_target);
    const char *refused = rule->reader == DEPFILE_FOR_NINJA ? for_ninja : for_make;
    bool for_either = rule->reader == DEPFILE_FOR_EITHER;
    // An archive's member or a home folder is only a wrong name to Make, and not a wrong statement.
    if (refused && !(for_either && strchr(")&~", *refused))) {
        diagnostics_error(rule->diagnostics, STATUS_BAD_INPUT, path,
                          "a depfile cannot name this path, since its '%c' would be misread",
                          *refused);
        if (for_either && !for_ninja) {
            diagnostics_hint(rule->diagnostics, "rename it, or for Ninja add --depfile-for ninja");
        }
        return false;
    }
    const char *astray = for_ninja ? for_ninja : strpbrk(path, escaped_for_make(is_target));
    if (for_either && for_make) {
        warn_of_misreading(rule, path, "Make", *for_make);
    } else if (for_either && astray) {
        warn_of_misreading(rule, path, "Ninja", *astray);
        diagnostics_hint(rule->diagnostics, "for Make, add --depfile-for make; for Ninja, %s",
                         for_ninja ? "rename it" : "add --depfile-for ninja");
    }
    return true;
}

static bool add_name(const Rule *rule, const char *path, bool is_target) {
    if (!check_name(rule, path, is_target)) {
        return false;
    }
    buffer_append_text(rule->out, is_target ? "" : " ");
    for (; *path; path++) {
        if (strchr(" #:", *path) ||
            (rule->reader != DEPFILE_FOR_NINJA && strchr(escaped_for_make(is_target), *path))) {
            buffer_append_text(rule->out, "\\");
        } else if (*path == '$') {
            buffer_append_text(rule->out, "$");
        }
        buffer_append(rule->out, path, 1);
    }
    buffer_append_text(rule->out, is_target ? ":" : "");
    return true;
}

bool depfile_add_rule(Buffer *depfile, DepfileReader reader, const char *output,
                      const char *scene_path, const StringArray *files, Diagnostics *diagnostics) {
    Rule rule = {depfile, reader, diagnostics};
    size_t start = depfile->size;
    bool ok = add_name(&rule, output, true) &&
              (path_is_standard_stream(scene_path) || add_name(&rule, scene_path, false));
    Interner listed = {0};
    interner_add(&listed, scene_path, strlen(scene_path));
    for (size_t i = 0; ok && i < files->count; i++) {
        const char *path = files->items[i];
        ok = !interner_is_new(&listed, path, strlen(path)) || add_name(&rule, path, false);
    }
    interner_finish(&listed);
    buffer_append_text(depfile, "\n");
    if (!ok) {
        buffer_truncate(depfile, start);
    }
    return ok;
}
