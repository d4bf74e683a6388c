// Files are looked at by path, so one that an editor replaces, or that is still missing, is seen
// too.
#include "cli/watch.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/folder.h"
#include "base/input.h"
#include "base/path.h"

enum { MICROSECONDS_BETWEEN_LOOKS = 50000, IDLE_PER_BUSY = 10 };

typedef struct {
    uint64_t hash;
    double latest_change;
} Glance;

static void glance_at(Glance *glance, const char *path) {
    struct stat status = {0};
    // A missing file may come under a name in another letter case, which a model would find.
    char *alike = stat(path, &status) != 0 ? folder_find_alike(path, true) : NULL;
    if (alike) {
        (void)stat(alike, &status);
    }
    free(alike);
    if (S_ISDIR(status.st_mode)) { // whose times change with every output in it
        status = (struct stat){.st_mode = status.st_mode};
    }
    status.st_atim = (struct timespec){0}; // reading it changes nothing
    glance->hash = hash_bytes(glance->hash, &status, sizeof status);
    glance->latest_change = MAX(glance->latest_change, (double)status.st_ctim.tv_sec +
                                                           (double)status.st_ctim.tv_nsec / 1e9);
}

// Folders are listed again, for new scenes.
static Glance glance_at_all(App *app, const StringArray *files) {
    Glance glance = {HASH_START, 0};
    SceneList scenes = {0};
    Diagnostics unreported = {0};
    scene_list_collect(&scenes, &app->options.inputs, &app->options.filter, &unreported);
    for (size_t i = 0; i < scenes.count; i++) {
        glance_at(&glance, scenes.items[i].path);
    }
    for (size_t i = 0; i < files->count; i++) {
        glance_at(&glance, files->items[i]);
    }
    diagnostics_finish(&unreported);
    scene_list_finish(&scenes);
    return glance;
}

// Returns once the files differ from `known` and have held still for a moment.
static uint64_t wait_for_change(App *app, const StringArray *files, uint64_t known) {
    for (uint64_t previous = known;;) {
        double start = clock_seconds();
        uint64_t now = glance_at_all(app, files).hash;
        if (now != known && now == previous) {
            return now;
        }
        previous = now;
        usleep((useconds_t)(MICROSECONDS_BETWEEN_LOOKS +
                            (clock_seconds() - start) * IDLE_PER_BUSY * 1e6));
    }
}

// All that the run read or looked for, but for what it may have written itself.
static StringArray files_to_watch(const App *app) {
    StringArray all = {0};
    StringArray files = {0};
    input_log_take(&all);
    for (size_t i = 0; i < all.count; i++) {
        const char *path = all.items[i];
        bool is_own = input_set_has_reference(app->inputs, path) ||
                      (app->options.golden && !input_set_has(app->inputs, path) &&
                       strncmp(path, app->options.golden, strlen(app->options.golden)) == 0) ||
                      strcmp(path_base_name(path), REPORT_PAGE) == 0;
        if (!is_own) {
            array_push(&files, string_copy(path));
        }
    }
    string_array_finish(&all);
    return files;
}

void watch(App *app, void (*command)(App *)) {
    input_log_start();
    for (uint64_t drawn = 0;;) {
        double start = seconds_on(CLOCK_REALTIME_COARSE);
        command(app);
        StringArray files = files_to_watch(app);
        Glance glance = glance_at_all(app, &files);
        bool changed_meanwhile = glance.latest_change >= start && glance.hash != drawn;
        app_note(app, "%s; watching for changes", app->status == STATUS_OK ? "done" : "failed");
        drawn = changed_meanwhile ? glance.hash : wait_for_change(app, &files, glance.hash);
        input_log_take(&files); // what looking added
        string_array_finish(&files);
        input_set_destroy(app->inputs);
        app->inputs = input_set_create();
        app->status = STATUS_OK;
        if (app->pipeline) {
            pipeline_forget_models(app->pipeline);
        }
    }
}
