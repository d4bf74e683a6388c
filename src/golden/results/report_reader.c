#include "golden/results/report_reader.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

#include "base/escape.h"
#include "base/input.h"
#include "base/path.h"
#include "base/roots.h"
#include "golden/results/artifacts.h"

// After a failure `why` holds the first cause, and each of these gives something harmless.

static void reject(Buffer *why, const char *key) {
    if (why->size == 0) {
        fail(why, "its results are damaged: '%s' is missing or wrong", key);
    }
}

static double number_in(const json_t *value, const char *key, double most, Buffer *why) {
    double number = json_number_value(value);
    if (!json_is_number(value) || number < 0 || number > most) {
        reject(why, key);
        return 0;
    }
    return number;
}

static double number_at(const json_t *object, const char *key, double most, Buffer *why) {
    return number_in(json_object_get(object, key), key, most, why);
}

// NULL only for one that is not required.
static char *text_at(const json_t *object, const char *key, bool required, Buffer *why) {
    const char *text = json_string_value(json_object_get(object, key));
    if (!text && required) {
        reject(why, key);
        text = "";
    }
    return text ? string_copy(text) : NULL;
}

static void copy_text(const json_t *object, const char *key, char *out, size_t size) {
    const char *text = json_string_value(json_object_get(object, key));
    (void)snprintf(out, size, "%s", text ? text : "");
}

static Comparison read_comparison(const json_t *json, Buffer *why) {
    static const double most_pixels = (double)MAX_IMAGE_SIDE * MAX_IMAGE_SIDE;
    Comparison found = {.matches = json_is_true(json_object_get(json, "match"))};
    copy_text(json, "part", found.part, sizeof found.part);
    copy_text(json, "cause", found.cause, sizeof found.cause);
    for (size_t i = 0; i < 2; i++) {
        const json_t *size = json_array_get(json_object_get(json, "sizes"), i);
        found.widths[i] = (int)number_in(json_array_get(size, 0), "sizes", MAX_IMAGE_SIDE, why);
        found.heights[i] = (int)number_in(json_array_get(size, 1), "sizes", MAX_IMAGE_SIDE, why);
    }
    found.same_size = found.widths[0] == found.widths[1] && found.heights[0] == found.heights[1];
    if (!found.same_size) {
        return found;
    }
    found.compared = (size_t)number_at(json, "compared_pixels", most_pixels, why);
    found.differing = (size_t)number_at(json, "differing_pixels", most_pixels, why);
    found.excused = (size_t)number_at(json, "excused_pixels", most_pixels, why);
    found.worst = (int)number_at(json, "worst_difference", INT32_MAX, why);
    found.psnr = json_is_number(json_object_get(json, "psnr"))
                     ? json_number_value(json_object_get(json, "psnr"))
                     : INFINITY;
    const json_t *box = json_object_get(json, "bounding_box");
    if (found.differing > 0) {
        found.bounds = (Region){(int)number_at(box, "x", MAX_IMAGE_SIDE, why),
                                (int)number_at(box, "y", MAX_IMAGE_SIDE, why),
                                (int)number_at(box, "width", MAX_IMAGE_SIDE, why),
                                (int)number_at(box, "height", MAX_IMAGE_SIDE, why)};
    }
    return found;
}

// A name becomes a path in the new report, and a file is only ever where its name puts it.
static void read_files(const json_t *files, const char *name, TestCase *test, Buffer *why) {
    if (!*name || name[0] == '/' || strncmp(name, "../", 3) == 0 || strstr(name, "/../")) {
        reject(why, "name");
    }
    for (Artifact artifact = 0; artifact < ARTIFACT_COUNT; artifact++) {
        const char *url = json_string_value(json_object_get(files, artifact_name(artifact)));
        char *path =
            (test->stored_as_named ? artifact_path_as_named : artifact_path)(artifact, name);
        Buffer named = {0};
        unescape_url(&named, url ? url : "", url ? strlen(url) : 0);
        test->has_artifact[artifact] = url != NULL;
        if (url && strcmp(named.data, path) != 0) {
            reject(why, "report_files");
        }
        buffer_finish(&named);
        free(path);
    }
}

// A URL keeps the bytes that are not UTF-8. Without one of its own, the name is as its files have
// it.
static char *read_name(const json_t *json, bool *has_own, Buffer *why) {
    const json_t *files = json_object_get(json, "report_files");
    const char *own = json_string_value(json_object_get(json, "name_as_url"));
    const char *file = json_string_value(json_object_get(files, artifact_name(ARTIFACT_PIXELS)));
    char *shown = text_at(json, "name", true, why);
    Buffer name = {0};
    *has_own = own != NULL;
    if (own) {
        unescape_url(&name, own, strlen(own));
    } else if (file && strchr(file, '/')) {
        file = strchr(file, '/') + 1;
        unescape_url(&name, file, (size_t)(path_extension(file) - file));
    } else {
        return shown;
    }
    Buffer readable[2] = {{0}};
    escape_markup(&readable[0], name.data);
    escape_markup(&readable[1], shown);
    if (strcmp(buffer_text(&readable[0]), buffer_text(&readable[1])) != 0) {
        reject(why, "name");
    }
    buffer_finish(&readable[1]);
    buffer_finish(&readable[0]);
    free(shown);
    return buffer_release(&name);
}

static void read_case(const json_t *json, Suite *suite, TestCase *test, Buffer *why) {
    char *status = text_at(json, "status", true, why);
    while (test->result < CASE_ERROR && strcmp(status, case_result_name(test->result)) != 0) {
        test->result++;
    }
    if (strcmp(status, case_result_name(test->result)) != 0) {
        reject(why, "status");
    }
    free(status);
    bool has_own_url;
    char *name = read_name(json, &has_own_url, why);
    test->stored_as_named = !has_own_url;
    read_files(json_object_get(json, "report_files"), name, test, why);
    array_push(&suite->scenes,
               (ListedScene){.path = text_at(json, "scene", true, why), .name = name});
    test->reference_path = text_at(json, "reference", true, why);
    test->summary = text_at(json, "message", false, why);
    test->messages = text_at(json, "log", false, why);
    test->reference_renderer = text_at(json, "reference_renderer", false, why);
    test->scene_text = text_at(json, "text", false, why);
    test->seconds = number_at(json, "seconds", 1e9, why);
    test->compared = json_is_object(json_object_get(json, "comparison"));
    if (test->compared) {
        test->comparison = read_comparison(json_object_get(json, "comparison"), why);
    }
}

static void read_results(const json_t *json, Suite *suite, Buffer *why) {
    const json_t *scenes = json_object_get(json, "scenes");
    const json_t *orphans = json_object_get(json, "orphans");
    if (json_is_array(scenes) && !json_object_get(json, "shards")) {
        fail(why, "it does not say which shard it is; write it again with this version");
    }
    suite->shard.count = (int)number_at(json, "shards", INT32_MAX, why);
    suite->shard.index = (int)number_at(json, "shard", suite->shard.count, why);
    suite->list_mark = (uint32_t)number_at(json, "list_mark", UINT32_MAX, why);
    suite->status = (Status)number_at(json, "exit_status", STATUS_WRITE_FAILED, why);
    suite->renderer = text_at(json, "renderer", false, why);
    if (number_at(json, "version", 1, why) != 1 || suite->shard.index == 0 ||
        !json_is_array(scenes) ||
        number_at(json, "total", 1e9, why) != (double)json_array_size(scenes)) {
        reject(why, "scenes");
    }
    suite->cases = memory_zeroed(json_array_size(scenes), sizeof *suite->cases);
    for (size_t i = 0; i < json_array_size(scenes) && why->size == 0; i++) {
        read_case(json_array_get(scenes, i), suite, &suite->cases[i], why);
    }
    for (size_t i = 0; i < json_array_size(orphans); i++) {
        const char *orphan = json_string_value(json_array_get(orphans, i));
        array_push(&suite->orphans, string_copy(orphan ? orphan : ""));
    }
}

bool report_read(const char *folder, Suite *suite, Buffer *why) {
    static const char opening[] = "<script id=\"results\" type=\"application/json\">";
    char *path = path_join(folder, REPORT_PAGE);
    Buffer page = {0};
    if (!roots_allow(path)) {
        fail(why, OUTSIDE_THE_ROOTS);
    } else if (!file_is_within(folder, REPORT_PAGE)) {
        fail(why, "it has no " REPORT_PAGE " of its own");
    } else if (file_read_regular(path, &page, why)) {
        const char *start = strstr(page.data, opening);
        const char *end = start ? strstr(start, "</script>") : NULL;
        json_t *json =
            end ? json_loadb(start + strlen(opening), (size_t)(end - start) - strlen(opening),
                             JSON_DECODE_INT_AS_REAL, NULL)
                : NULL;
        if (json) {
            read_results(json, suite, why);
        } else {
            fail(why, "its " REPORT_PAGE " is cut short, or is not from 'test' or 'diff'");
        }
        json_decref(json);
    }
    buffer_finish(&page);
    free(path);
    return why->size == 0;
}
