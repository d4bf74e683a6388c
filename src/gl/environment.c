#include "gl/environment.h"

#include <dirent.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/input.h"
#include "base/path.h"

static bool is_usable_folder(const char *path) {
    mkdir(path, 0700);
    return file_is_folder(path) && access(path, W_OK | X_OK) == 0;
}

// Entries are kept in subfolders, beside an index that any start of the driver leaves.
static bool holds_entries(const char *cache) {
    DIR *folder = opendir(cache);
    bool found = false;
    for (const struct dirent *entry; folder && !found && (entry = readdir(folder));) {
        found = entry->d_name[0] != '.' && strcmp(entry->d_name, "index") != 0;
    }
    if (folder) {
        closedir(folder);
    }
    return found;
}

// Mesa makes its cache's folder and the one above, and complains aloud when it cannot.
static ShaderCache cache_below(const char *parent) {
    static const char *const names[] = {"mesa_shader_cache", "mesa_shader_cache_db",
                                        "mesa_shader_cache_sf"};
    ShaderCache state = is_usable_folder(parent) ? SHADER_CACHE_EMPTY : SHADER_CACHE_OFF;
    for (size_t i = 0; state == SHADER_CACHE_EMPTY && i < COUNT_OF(names); i++) {
        char *cache = path_join(parent, names[i]);
        if (access(cache, F_OK) == 0 && !is_usable_folder(cache)) {
            state = SHADER_CACHE_OFF;
        } else if (holds_entries(cache)) {
            state = SHADER_CACHE_IN_USE;
        }
        free(cache);
    }
    return state;
}

static ShaderCache cache_in_home(const char *home) {
    if (!home || !*home) {
        return SHADER_CACHE_EMPTY;
    }
    char *parent = path_join(home, ".cache");
    ShaderCache state = cache_below(parent);
    free(parent);
    return state;
}

static ShaderCache find_shader_cache(void) {
    const char *chosen = getenv("MESA_SHADER_CACHE_DIR");
    chosen = chosen ? chosen : getenv("XDG_CACHE_HOME");
    if (chosen) {
        return cache_below(chosen);
    }
    // Older Mesa asks the user database, newer Mesa asks HOME.
    const struct passwd *user = getpwuid(getuid());
    ShaderCache older = cache_in_home(user ? user->pw_dir : NULL);
    ShaderCache newer = cache_in_home(getenv("HOME"));
    return MIN(older, newer) == SHADER_CACHE_OFF ? SHADER_CACHE_OFF : MAX(older, newer);
}

ShaderCache gl_prepare_environment(void) {
    // A device that fails is reported as an attempt, not as libEGL's warning.
    setenv("EGL_LOG_LEVEL", "fatal", false);
    const char *disable = getenv("MESA_SHADER_CACHE_DISABLE");
    bool disabled = disable && *disable && strchr("1tTyY", *disable);
    ShaderCache cache = disabled ? SHADER_CACHE_OFF : find_shader_cache();
    if (cache == SHADER_CACHE_OFF) {
        setenv("MESA_SHADER_CACHE_DISABLE", "true", false);
    }
    // Such a run is most likely a CI job's only one, which optimised shaders would not repay.
    if (cache != SHADER_CACHE_IN_USE) {
        setenv("GALLIVM_PERF", "nopt", false);
    }
    return cache;
}
