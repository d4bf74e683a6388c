// Fills page/report.html with its style, its script and the results.
#include <string.h>

#include "golden/results/reports.h"
#include "report/page.h"

// Inside a <script> element, JSON is safe once nothing in it can open or close a tag. These
// characters occur only within its strings.
static void append_results(const Suite *suite, Buffer *out) {
    Buffer json = {0};
    report_json(suite, true, &json);
    for (const char *at = json.data; *at;) {
        size_t plain = strcspn(at, "<>&");
        buffer_append(out, at, plain);
        at += plain;
        if (*at) {
            buffer_printf(out, "\\u%04x", (unsigned)*at++);
        }
    }
    buffer_finish(&json);
}

void report_html(const Suite *suite, Buffer *out) {
    page_append_head(out, "blendrender test");
    const char *rest = page_append_until(out, PAGE_REPORT_HTML, "/*RESULTS*/");
    append_results(suite, out);
    rest = page_append_until(out, rest, "/*SCRIPT*/");
    buffer_append_text(out, PAGE_REPORT_JS);
    buffer_append_text(out, rest);
}
