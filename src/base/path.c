#include "base/path.h"

#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"

bool path_is_standard_stream(const char *path) {
    return strcmp(path, "-") == 0;
}

bool path_is_at_or_below(const char *path, const char *folder) {
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

const char *path_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path_base_name(path), '.');
    return dot ? dot : path + strlen(path);
}

char *path_folder(const char *path) {
    return string_copy_prefix(path, (size_t)(path_base_name(path) - path));
}

char *path_join(const char *folder, const char *name) {
    if (name[0] == '/' || folder[0] == '\0') {
        return string_copy(name);
    }
    return string_printf("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

char *path_without_extension(const char *path) {
    return string_copy_prefix(path, (size_t)(path_extension(path) - path));
}

char *path_from(const char *folder, const char *path) {
    Buffer way = {0};
    char *common = string_copy(strcmp(folder, "/") == 0 ? "" : folder);
    while (*common && !path_is_at_or_below(path, common)) {
        common[MAX(path_base_name(common) - common - 1, 0)] = '\0';
        buffer_append_text(&way, "../");
    }
    const char *rest = path + strlen(common);
    buffer_append_text(&way, rest + (*rest == '/'));
    free(common);
    return buffer_release(&way);
}
