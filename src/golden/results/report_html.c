// Fills page/report.html with its style, its script and the results.
#include <string.h>

#include "golden/results/reports.h"
#include "page.h"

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

const char *page_append_until(Buffer *out, const char *template, const char *marker) {
    const char *found = strstr(template, marker);
    buffer_append(out, template, (size_t)(found - template));
    return found + strlen(marker);
}

void report_html(const Suite *suite, Buffer *out) {
    const char *rest = page_append_until(out, PAGE_REPORT_HTML, "/*STYLE*/");
    buffer_append_text(out, PAGE_REPORT_CSS);
    rest = page_append_until(out, rest, "/*RESULTS*/");
    append_results(suite, out);
    rest = page_append_until(out, rest, "/*SCRIPT*/");
    buffer_append_text(out, PAGE_REPORT_JS);
    buffer_append_text(out, rest);
}
