#include "base/escape.h"
#include "golden/results/artifacts.h"
#include "golden/results/reports.h"

static void write_artifacts(const TestCase *test, const char *name, bool for_page, Json *json) {
    json_begin_object(json, "report_files");
    for (Artifact artifact = 0; artifact < (for_page ? ARTIFACT_COUNT : ARTIFACT_PIXELS);
         artifact++) {
        if (test->has_artifact[artifact]) {
            char *path = artifact_path(artifact, name);
            Buffer url = {0};
            escape_url(&url, path);
            json_write_string(json, artifact_name(artifact), for_page ? url.data : path);
            buffer_finish(&url);
            free(path);
        }
    }
    json_end_object(json);
}

static void write_case(const Suite *suite, size_t index, bool for_page, Json *json) {
    const ListedScene *scene = &suite->scenes.items[index];
    const TestCase *test = &suite->cases[index];
    json_begin_object(json, NULL);
    json_write_string(json, "name", scene->name);
    json_write_string(json, "scene", scene->path);
    json_write_string(json, "reference", test->reference_path);
    json_write_string(json, "status", case_result_name(test->result));
    json_write_string(json, "message", test->summary);
    json_write_string(json, "log", test->messages);
    json_write_string(json, "reference_renderer", test->reference_renderer);
    json_write_number(json, "seconds", round(test->seconds * 1000) / 1000);
    if (test->compared) {
        json_begin_object(json, "comparison");
        comparison_to_json(&test->comparison, json);
        json_end_object(json);
    } else {
        json_write_string(json, "comparison", NULL);
    }
    write_artifacts(test, scene->name, for_page, json);
    if (for_page) {
        Buffer url = {0}; // which, unlike JSON, keeps bytes that are not UTF-8
        escape_url(&url, scene->name);
        json_write_string(json, "name_as_url", url.data);
        json_write_string(json, "text", test->scene_text);
        buffer_finish(&url);
    }
    json_end_object(json);
}

void report_json(const Suite *suite, bool for_page, Buffer *out) {
    Json json = {.text = *out};
    char *renderer = suite_renderer(suite);
    json_begin_document(&json);
    json_write_string(&json, "renderer", renderer);
    json_write_number(&json, "total", (double)suite->scenes.count);
    json_write_number(&json, "passed", (double)suite_count(suite, CASE_PASSED));
    json_write_number(&json, "updated", (double)suite_count(suite, CASE_UPDATED));
    json_write_number(&json, "failed", (double)suite_count_failures(suite));
    if (for_page) { // what `merge` needs
        json_write_number(&json, "shard", MAX(suite->shard.index, 1));
        json_write_number(&json, "shards", MAX(suite->shard.count, 1));
        json_write_number(&json, "list_mark", suite->list_mark);
        json_write_number(&json, "exit_status", suite->status);
    }
    json_begin_array(&json, "scenes");
    for (size_t i = 0; i < suite->scenes.count; i++) {
        write_case(suite, i, for_page, &json);
    }
    json_end_array(&json);
    json_begin_array(&json, "orphans");
    for (size_t i = 0; i < suite->orphans.count; i++) {
        json_write_string(&json, NULL, suite->orphans.items[i]);
    }
    json_end_array(&json);
    json_end_document(&json);
    free(renderer);
    *out = json.text;
}
