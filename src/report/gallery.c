#include "report/gallery.h"

#include "base/escape.h"
#include "report/page.h"

static char *image_path(const char *name) {
    char *safe = report_folder_safe_name(name);
    char *path = string_printf("gallery-images/%s.png", safe);
    free(safe);
    return path;
}

bool gallery_copy_image(const ReportFolder *folder, const char *name, const char *scene,
                        const Buffer *png, Diagnostics *diagnostics) {
    char *path = image_path(name);
    bool ok = report_folder_write(folder, path, png, scene, diagnostics);
    free(path);
    return ok;
}

static void append_image(Buffer *card, const char *name) {
    char *path = image_path(name);
    Buffer url = {0};
    escape_url(&url, path);
    buffer_printf(card, "<a href=\"%s\"><img loading=\"lazy\" src=\"%s\" alt=\"", url.data,
                  url.data);
    escape_markup(card, name);
    buffer_append_text(card, "\"></a>");
    buffer_finish(&url);
    free(path);
}

// A long one wraps at its slashes.
static void append_name(Buffer *card, const char *name) {
    Buffer text = {0};
    escape_markup(&text, name);
    for (size_t i = 0; i < text.size; i++) {
        buffer_append(card, text.data + i, 1);
        buffer_append_text(card, text.data[i] == '/' ? "<wbr>" : "");
    }
    buffer_finish(&text);
}

static void append_messages(Buffer *card, const Diagnostics *diagnostics) {
    bool failed = diagnostics->errors > 0;
    size_t count = failed ? diagnostics->errors : diagnostics->warnings;
    Buffer log = {0};
    diagnostics_format(&log, diagnostics, (DiagnosticStyle){0});
    buffer_printf(card, "<details%s><summary>%zu %s%s</summary><pre class=\"log\">",
                  failed ? " open" : "", count, failed ? "error" : "warning", plural(count));
    escape_markup(card, buffer_text(&log));
    buffer_append_text(card, "</pre></details>");
    buffer_finish(&log);
}

void gallery_add(Gallery *gallery, const char *name, bool has_image, const char *size,
                 const Diagnostics *diagnostics) {
    bool failed = diagnostics->errors > 0;
    Buffer *card = failed ? &gallery->failed : &gallery->drawn;
    gallery->count++;
    gallery->failures += failed;
    buffer_append_text(card, "<li>");
    if (has_image) {
        append_image(card, name);
    }
    buffer_append_text(card, "<h2>");
    append_name(card, name);
    buffer_append_text(card, "</h2>");
    if (size) {
        buffer_printf(card, "<p class=\"size\">%s</p>", size);
    }
    if (diagnostics->list.count > 0) {
        append_messages(card, diagnostics);
    }
    buffer_append_text(card, "</li>\n");
}

void gallery_page(Gallery *gallery, Buffer *out) {
    size_t drawn = gallery->count - gallery->failures;
    page_append_head(out, "blendrender gallery");
    const char *rest = page_append_until(out, PAGE_GALLERY_HTML, "<!--TOTALS-->");
    buffer_printf(out, "%zu image%s", drawn, plural(drawn));
    if (gallery->failures > 0) {
        buffer_printf(out, ", %zu failed", gallery->failures);
    }
    rest = page_append_until(out, rest, "<!--FAILED-->");
    buffer_append_text(out, buffer_text(&gallery->failed));
    rest = page_append_until(out, rest, "<!--DRAWN-->");
    buffer_append_text(out, buffer_text(&gallery->drawn));
    buffer_append_text(out, rest);
    buffer_finish(&gallery->failed);
    buffer_finish(&gallery->drawn);
}
