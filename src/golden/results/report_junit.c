#include "base/escape.h"
#include "base/path.h"
#include "golden/results/artifacts.h"
#include "golden/results/reports.h"

static void append_attribute(Buffer *out, const char *name, const char *value) {
    buffer_printf(out, " %s=\"", name);
    escape_markup(out, value ? value : "");
    buffer_append_text(out, "\"");
}

// GitLab and Jenkins both show files that the output names this way.
static void append_attachments(const Suite *suite, size_t index, Buffer *out) {
    Buffer lines = {0};
    // GitLab takes only the first.
    for (int artifact = ARTIFACT_DIFF; artifact >= ARTIFACT_REFERENCE; artifact--) {
        if (suite->cases[index].has_artifact[artifact]) {
            char *relative = attachment_path((Artifact)artifact, suite->scenes.items[index].name);
            char *path = path_join(suite->report.path, relative);
            buffer_printf(&lines, "[[ATTACHMENT|%s]]\n", path);
            free(path);
            free(relative);
        }
    }
    if (lines.size > 0) {
        buffer_append_text(out, "      <system-out>");
        escape_markup(out, lines.data);
        buffer_append_text(out, "</system-out>\n");
    }
    buffer_finish(&lines);
}

static void append_case(const Suite *suite, size_t index, Buffer *out) {
    const TestCase *test = &suite->cases[index];
    buffer_append_text(out, "    <testcase classname=\"blendrender\"");
    append_attribute(out, "name", suite->scenes.items[index].name);
    append_attribute(out, "file", suite->scenes.items[index].path);
    buffer_printf(out, " time=\"%.3f\">\n", test->seconds);
    if (case_failed(test)) {
        const char *element = test->result == CASE_ERROR ? "error" : "failure";
        buffer_printf(out, "      <%s", element);
        append_attribute(out, "type", case_result_name(test->result));
        append_attribute(out, "message", test->summary);
        buffer_append_text(out, ">");
        escape_markup(out, test->messages ? test->messages : "");
        buffer_printf(out, "</%s>\n", element);
    }
    append_attachments(suite, index, out);
    buffer_append_text(out, "    </testcase>\n");
}

void report_junit(const Suite *suite, Buffer *out) {
    size_t errors = suite_count(suite, CASE_ERROR);
    double seconds = 0;
    for (size_t i = 0; i < suite->scenes.count; i++) {
        seconds += suite->cases[i].seconds;
    }
    char *totals = string_printf(
        "name=\"blendrender\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\"",
        suite->scenes.count, suite_count_failures(suite) - errors, errors, seconds);
    buffer_append_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    buffer_printf(out, "<testsuites %s>\n  <testsuite %s skipped=\"0\">\n", totals, totals);
    free(totals);
    for (size_t i = 0; i < suite->scenes.count; i++) {
        append_case(suite, i, out);
    }
    buffer_append_text(out, "  </testsuite>\n</testsuites>\n");
}
