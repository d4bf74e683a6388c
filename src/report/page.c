#include "report/page.h"

#include <string.h>

#include "base/escape.h"

const char *page_append_until(Buffer *out, const char *template, const char *marker) {
    const char *found = strstr(template, marker);
    buffer_append(out, template, (size_t)(found - template));
    return found + strlen(marker);
}

void page_append_head(Buffer *out, const char *title) {
    const char *rest = page_append_until(out, PAGE_HEAD_HTML, "<!--TITLE-->");
    escape_markup(out, title);
    rest = page_append_until(out, rest, "/*STYLE*/");
    buffer_append_text(out, PAGE_REPORT_CSS);
    buffer_append_text(out, rest);
}
