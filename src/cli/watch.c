// Files are looked at by path, so one that an editor replaces, or that is still missing, is seen
// too.
#include "cli/watch.h"

#include <sys/stat.h>
#include <unistd.h>

enum { MICROSECONDS_BETWEEN_LOOKS = 50000, IDLE_PER_BUSY = 10 };

typedef struct {
    uint64_t hash;
    double latest_change;
} Glance;

static void glance_at(Glance *glance, const char *path) {
    struct stat status = {0};
    (void)stat(path, &status);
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

void watch(App *app, void (*command)(App *)) {
    for (uint64_t drawn = 0;;) {
        double start = seconds_on(CLOCK_REALTIME_COARSE);
        command(app);
        StringArray files = {0};
        input_set_list_sources(app->inputs, &files);
        Glance glance = glance_at_all(app, &files);
        bool changed_meanwhile = glance.latest_change >= start && glance.hash != drawn;
        app_note(app, "%s; watching for changes", app->status == STATUS_OK ? "done" : "failed");
        drawn = changed_meanwhile ? glance.hash : wait_for_change(app, &files, glance.hash);
        string_array_finish(&files);
        input_set_destroy(app->inputs);
        app->inputs = input_set_create();
        app->status = STATUS_OK;
        if (app->pipeline) {
            pipeline_forget_models(app->pipeline);
        }
    }
}
