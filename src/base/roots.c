#include "base/roots.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/path.h"

// Resolved, as is the working folder.
static StringArray roots;
static char *working_folder;

bool roots_add(const char *folder, Buffer *why) {
    char *real = realpath(folder, NULL);
    if (!real) {
        return fail_errno(why, errno);
    }
    array_push(&roots, real);
    working_folder = working_folder ? working_folder : realpath(".", NULL);
    struct stat status;
    return (stat(real, &status) == 0 && S_ISDIR(status.st_mode)) || fail(why, "it is not a folder");
}

void roots_clear(void) {
    string_array_finish(&roots);
    free(working_folder);
    working_folder = NULL;
}

bool roots_are_set(void) {
    return roots.count > 0;
}

static bool is_in_a_root(const char *real) {
    for (size_t i = 0; i < roots.count; i++) {
        if (path_is_at_or_below(real, roots.items[i])) {
            return true;
        }
    }
    return false;
}

// Going up from any other folder would show that it exists.
static bool may_go_up_from(const char *folder) {
    for (size_t i = 0; i < roots.count; i++) {
        if (path_is_at_or_below(roots.items[i], folder)) {
            return true;
        }
    }
    const char *path = working_folder;
    return is_in_a_root(folder) || (path && path_is_at_or_below(path, folder));
}

typedef struct {
    Buffer real; // so far; empty for "/"
    int links_left;
    bool strayed, took_inner_link;
} Walk;

static void walk_along(Walk *walk, const char *path);

static void step_into(Walk *walk, const char *name, size_t length) {
    size_t parent = walk->real.size;
    bool from_inside = is_in_a_root(buffer_text(&walk->real));
    buffer_printf(&walk->real, "/%.*s", (int)length, name);
    char *link = memory_zeroed(PATH_MAX, 1);
    if (readlink(walk->real.data, link, PATH_MAX - 1) >= 0) {
        walk->took_inner_link |= from_inside;
        walk->strayed |= walk->links_left-- == 0;
        buffer_truncate(&walk->real, parent);
        walk_along(walk, link);
    } else {
        // The kernel would still follow a link that is too deep to be asked about.
        walk->strayed |= errno == ENAMETOOLONG && length <= NAME_MAX;
    }
    free(link);
}

static void walk_along(Walk *walk, const char *path) {
    buffer_truncate(&walk->real, path[0] == '/' ? 0 : walk->real.size);
    for (size_t length; !walk->strayed && *path; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        const char *real = buffer_text(&walk->real);
        if (length == 2 && strncmp(path, "..", 2) == 0) {
            walk->strayed = !may_go_up_from(real);
            buffer_truncate(&walk->real, (size_t)MAX(path_base_name(real) - real - 1, 0));
        } else if (length > 1 || (length == 1 && path[0] != '.')) {
            step_into(walk, path, length);
        }
    }
}

static bool ends_inside(const char *path, bool *took_inner_link) {
    Walk walk = {.links_left = MAX_LINK_HOPS, .strayed = !working_folder && path[0] != '/'};
    buffer_append_text(&walk.real, working_folder && working_folder[1] ? working_folder : "");
    walk_along(&walk, path);
    bool inside = !walk.strayed && is_in_a_root(buffer_text(&walk.real));
    *took_inner_link = walk.took_inner_link;
    buffer_finish(&walk.real);
    return inside;
}

bool roots_allow(const char *path) {
    bool took_inner_link;
    return !roots_are_set() || ends_inside(path, &took_inner_link);
}

bool roots_are_left_by_link(const char *path) {
    bool took_inner_link = false;
    return roots_are_set() && !ends_inside(path, &took_inner_link) && took_inner_link;
}
