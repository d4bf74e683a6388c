#include "parse/words/paths.h"

#include <string.h>

#include "base/folder.h"
#include "base/input.h"
#include "base/path.h"
#include "base/utf8.h"

// With slashes for backslashes, and ASCII for the spaces and hyphens of a word processor.
static char *plain_path(Token path) {
    Buffer plain = {0};
    for (const char *at = path.text, *end = at + path.size; at < end;) {
        uint32_t code;
        size_t length = utf8_decode(at, end, &code);
        char ascii = (char)(code == '\\' ? '/' : ascii_look_alike(code));
        utf8_append(&plain, ascii ? (uint32_t)ascii : code);
        at += MAX(length, 1);
    }
    return buffer_release(&plain);
}

char *resolve_path(const char *folder, Token path) {
    char *written = string_copy_prefix(path.text, path.size);
    char *plain = plain_path(path);
    char *resolved = path_join(folder, written);
    if (strcmp(written, plain) != 0 && !file_exists(resolved)) {
        free(resolved);
        resolved = path_join(folder, plain);
    }
    char *alike = folder_find_alike(resolved, false);
    free(alike ? resolved : NULL);
    free(plain);
    free(written);
    return alike ? alike : resolved;
}

bool is_bare_word(Token token) {
    char *plain = plain_path(token);
    bool bare = !strpbrk(plain, "./");
    free(plain);
    return bare;
}

void hint_nearest_file(const char *path, Diagnostics *diagnostics) {
    char *nearest =
        file_exists(path) || diagnostics->last_dropped ? NULL : folder_nearest_name(path);
    if (nearest) {
        diagnostics_hint(diagnostics, "did you mean '%s'?", nearest);
    }
    free(nearest);
    if (strstr(path, ":/")) {
        diagnostics_hint(diagnostics, "drive letters and URLs are not read; give a path from the "
                                      "scene file");
    }
}
