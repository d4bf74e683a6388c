#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/input.h"
#include "base/path.h"
#include "gl/context.h"

static bool is_usable_folder(const char *path) {
    mkdir(path, 0700);
    return file_is_folder(path) && access(path, W_OK | X_OK) == 0;
}

// Mesa makes its cache's folder and the one above, and complains aloud when it cannot.
static bool can_cache_below(const char *parent) {
    char *cache = path_join(parent, "mesa_shader_cache");
    bool usable = is_usable_folder(parent) && (!file_exists(cache) || is_usable_folder(cache));
    free(cache);
    return usable;
}

static bool can_cache_in_home(const char *home) {
    char *parent = path_join(home, ".cache");
    bool usable = can_cache_below(parent);
    free(parent);
    return usable;
}

static bool shader_cache_is_usable(void) {
    const char *chosen = getenv("MESA_SHADER_CACHE_DIR");
    chosen = chosen ? chosen : getenv("XDG_CACHE_HOME");
    if (chosen) {
        return can_cache_below(chosen);
    }
    // Older Mesa asks the user database, newer Mesa asks HOME.
    const struct passwd *user = getpwuid(getuid());
    const char *home = getenv("HOME");
    return (!user || can_cache_in_home(user->pw_dir)) &&
           (!home || !*home || can_cache_in_home(home));
}

void gl_prepare_environment(void) {
    // A device that fails is reported as an attempt, not as libEGL's warning.
    setenv("EGL_LOG_LEVEL", "fatal", false);
    if (!getenv("MESA_SHADER_CACHE_DISABLE") && !shader_cache_is_usable()) {
        setenv("MESA_SHADER_CACHE_DISABLE", "true", false);
    }
}
