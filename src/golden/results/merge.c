#include "golden/results/merge.h"

#include <string.h>

#include "base/input.h"
#include "base/path.h"
#include "golden/results/artifacts.h"
#include "golden/results/report_reader.h"
#include "golden/trial.h"
#include "image/decode.h"

typedef struct {
    const char *folder;
    Suite suite;
} Piece;

static char *stored_path(const TestCase *test, Artifact artifact, const char *name) {
    return (test->stored_as_named ? artifact_path_as_named : artifact_path)(artifact, name);
}

// Also keeps the new report from replacing them.
static bool check_files(const Merge *merge, const Piece *piece, Buffer *why) {
    char *page = path_join(piece->folder, REPORT_PAGE);
    input_set_add(merge->suite->inputs, page, INPUT_SOURCE, NULL);
    free(page);
    for (size_t i = 0; i < piece->suite.scenes.count * ARTIFACT_PIXELS && why->size == 0; i++) {
        Artifact artifact = (Artifact)(i % ARTIFACT_PIXELS);
        const TestCase *test = &piece->suite.cases[i / ARTIFACT_PIXELS];
        if (test->has_artifact[artifact]) {
            char *relative =
                stored_path(test, artifact, piece->suite.scenes.items[i / ARTIFACT_PIXELS].name);
            char *path = path_join(piece->folder, relative);
            if (!file_is_within(piece->folder, relative)) {
                fail(why, "'%s' is missing, or leads outside the folder", relative);
            }
            input_set_add(merge->suite->inputs, path, INPUT_SOURCE, NULL);
            free(path);
            free(relative);
        }
    }
    return why->size == 0;
}

static int compare_shards(const void *a, const void *b) {
    int left = ((const Piece *)a)->suite.shard.index;
    int right = ((const Piece *)b)->suite.shard.index;
    return left != right ? left - right
                         : strcmp(((const Piece *)a)->folder, ((const Piece *)b)->folder);
}

static bool check_shards(Piece *pieces, size_t count, Diagnostics *diagnostics) {
    qsort(pieces, count, sizeof *pieces, compare_shards);
    int shards = pieces->suite.shard.count;
    for (size_t i = 1; i < count; i++) {
        const Suite *suite = &pieces[i].suite;
        if (suite->shard.count != shards || suite->list_mark != pieces->suite.list_mark) {
            return diagnostics_error(
                diagnostics, STATUS_BAD_INPUT, pieces[i].folder,
                "this is from another run than '%s': its scenes or its count of shards differ",
                pieces->folder);
        }
        if (suite->shard.index == pieces[i - 1].suite.shard.index) {
            return diagnostics_error(diagnostics, STATUS_BAD_INPUT, pieces[i].folder,
                                     "shard %d/%d is repeated: '%s' has it too", suite->shard.index,
                                     shards, pieces[i - 1].folder);
        }
    }
    int first_missing = 1;
    while ((size_t)first_missing <= count &&
           pieces[first_missing - 1].suite.shard.index == first_missing) {
        first_missing++;
    }
    return first_missing > shards ||
           diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                             "shard %d/%d is missing: %zu of the %d reports are given",
                             first_missing, shards, count, shards);
}

static void add_renderer(Suite *suite, const char *renderer) {
    if (renderer && (!suite->renderer || !strstr(suite->renderer, renderer))) {
        char *earlier = suite->renderer;
        suite->renderer =
            earlier ? string_printf("%s; %s", earlier, renderer) : string_copy(renderer);
        free(earlier);
    }
}

// The shards took turns through the list, so taking turns gives it back.
static void interleave(Merge *merge, Piece *pieces, size_t count) {
    Suite *suite = merge->suite;
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += pieces[i].suite.scenes.count;
        suite->status = MAX(suite->status, pieces[i].suite.status);
        add_renderer(suite, pieces[i].suite.renderer);
    }
    suite->list_mark = pieces->suite.list_mark;
    suite->orphans = pieces->suite.orphans;
    pieces->suite.orphans = (StringArray){0};
    suite->cases = memory_zeroed(total, sizeof *suite->cases);
    merge->folders = memory_zeroed(total, sizeof *merge->folders);
    merge->had = memory_zeroed(total, sizeof *merge->had);
    for (size_t turn = 0; suite->scenes.count < total; turn++) {
        Suite *from = &pieces[turn % count].suite;
        size_t place = suite->scenes.count;
        if (turn / count < from->scenes.count) {
            TestCase *test = &suite->cases[place];
            *test = from->cases[turn / count];
            memcpy(merge->had[place], test->has_artifact, sizeof merge->had[place]);
            memset(test->has_artifact, 0, sizeof test->has_artifact);
            merge->folders[place] = pieces[turn % count].folder;
            array_push(&suite->scenes, from->scenes.items[turn / count]);
            suite->update |= test->result == CASE_UPDATED;
            suite->status = MAX(suite->status, case_failed(test) ? STATUS_MISMATCH : STATUS_OK);
        }
    }
    for (size_t i = 0; i < count; i++) {
        pieces[i].suite.scenes.count = 0;
    }
}

bool merge_init(Merge *merge, const StringArray *folders, Diagnostics *diagnostics) {
    Piece *pieces = memory_zeroed(folders->count, sizeof *pieces);
    bool ok = true;
    for (size_t i = 0; i < folders->count; i++) {
        Buffer why = {0};
        pieces[i].folder = folders->items[i];
        if (!report_read(pieces[i].folder, &pieces[i].suite, &why) ||
            !check_files(merge, &pieces[i], &why)) {
            ok = diagnostics_error(diagnostics, STATUS_BAD_INPUT, pieces[i].folder,
                                   "cannot merge this report: %s", why.data);
        }
        buffer_finish(&why);
    }
    ok = ok && check_shards(pieces, folders->count, diagnostics);
    if (ok) {
        interleave(merge, pieces, folders->count);
    }
    for (size_t i = 0; i < folders->count; i++) {
        suite_finish(&pieces[i].suite);
    }
    free(pieces);
    return ok;
}

void merge_copy_images(const Merge *merge, size_t index, Outcome *outcome) {
    Trial trial = trial_begin(merge->suite, index, outcome);
    Buffer map_file = {0};
    Buffer *files[] = {&trial.reference_file, &trial.actual_file, &map_file};
    Image *images[] = {&trial.reference, &trial.actual, &trial.heat_map};
    for (Artifact artifact = 0; artifact < ARTIFACT_PIXELS; artifact++) {
        char *relative = stored_path(trial.test, artifact, trial.listed->name);
        char *path = path_join(merge->folders[index], relative);
        Buffer why = {0};
        if (merge->had[index][artifact] &&
            !(file_read_regular(path, files[artifact], &why) &&
              image_decode(files[artifact], images[artifact], &why))) {
            diagnostics_error(trial.diagnostics, STATUS_BAD_INPUT, path,
                              "cannot read the image: %s", why.data);
        }
        buffer_finish(&why);
        free(path);
        free(relative);
    }
    if (trial.diagnostics->errors == 0) {
        trial_write_artifacts(&trial);
    }
    buffer_finish(&map_file);
    trial_free_images(&trial);
}

void merge_finish(Merge *merge) {
    free(merge->had);
    free(merge->folders);
}
