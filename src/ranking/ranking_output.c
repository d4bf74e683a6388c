// A ranking for the terminal, for programs and as a page.
#include "base/escape.h"
#include "ranking/ranking.h"
#include "report/page.h"
#include "scene/words.h"

enum { COLUMNS = 6 };

static void append_layers_needed(const Ranking *ranking, Buffer *out) {
    size_t most = ranking_most_layers(ranking);
    size_t enough = MIN(most, 1);
    while (ranking_share_served(ranking, enough) < 0.99) {
        enough++;
    }
    buffer_printf(out, "The deepest sample has %zu transparent layer%s.", most, plural(most));
    if (enough < most) {
        buffer_printf(out, " 99%% of the pixels that have any need at most %zu.", enough);
    }
}

static void append_unable(const Ranking *ranking, const char *before, const char *after,
                          Buffer *out) {
    for (size_t i = 0; i < ranking->unable.count; i++) {
        buffer_printf(out, "%s%s cannot draw this scene; --sort %s says why.%s", before,
                      vocabulary_name(&SORT_WORDS, (int)ranking->unable.items[i]),
                      sort_name(ranking->unable.items[i], RANKED_PEEL).text, after);
    }
}

static void append_row(Buffer *out, const char *tag, const char *const cells[COLUMNS]) {
    static const int widths[COLUMNS] = {-13, 11, 9, 7, 10, 10};
    buffer_append_text(out, tag ? "<tr>" : "");
    for (size_t i = 0; i < COLUMNS; i++) {
        buffer_printf(out, "%s%*s", tag ? tag : "", tag ? 0 : widths[i], cells[i]);
    }
    buffer_append_text(out, "\n");
}

static void append_rows(const Ranking *ranking, bool as_html, Buffer *out) {
    append_row(out, as_html ? "<th>" : NULL,
               (const char *[]){"sort", "pixels off", "share", "worst", "PSNR, dB", "time, ms"});
    for (size_t i = 0; i < ranking->modes.count; i++) {
        const RankedMode *mode = &ranking->modes.items[i];
        const Comparison *found = &mode->comparison;
        char *cells[] = {string_printf("%zu", found->differing),
                         string_printf("%.2f%%", 100 * comparison_share(found)),
                         string_printf("%d", found->worst),
                         isfinite(found->psnr) ? string_printf("%.1f", found->psnr)
                                               : string_copy("same"),
                         string_printf("%.1f", 1000 * mode->seconds)};
        ShortText name = sort_name(mode->mode, RANKED_PEEL);
        append_row(out, as_html ? "<td>" : NULL,
                   (const char *[]){name.text, cells[0], cells[1], cells[2], cells[3], cells[4]});
        for (size_t j = 0; j < COUNT_OF(cells); j++) {
            free(cells[j]);
        }
    }
}

void ranking_to_table(const Ranking *ranking, Buffer *out) {
    append_rows(ranking, false, out);
    buffer_append_text(out, "\n");
    append_unable(ranking, "", "\n", out);
    append_layers_needed(ranking, out);
    buffer_append_text(out, "\n");
}

void ranking_to_json(const Ranking *ranking, Buffer *out) {
    Json json = {.text = *out};
    json_begin_document(&json);
    json_write_string(&json, "scene", ranking->scene->source.name);
    json_write_number(&json, "most_layers", (double)ranking_most_layers(ranking));
    json_begin_array(&json, "pixels_by_layers");
    for (size_t i = 0; i < ranking->pixels_by_layers.count; i++) {
        json_write_number(&json, NULL, (double)ranking->pixels_by_layers.items[i]);
    }
    json_end_array(&json);
    json_begin_array(&json, "modes");
    for (size_t i = 0; i < ranking->modes.count; i++) {
        const RankedMode *mode = &ranking->modes.items[i];
        json_begin_object(&json, NULL);
        json_write_string(&json, "sort", sort_name(mode->mode, RANKED_PEEL).text);
        json_write_number(&json, "seconds", round(mode->seconds * 1e6) / 1e6);
        json_begin_object(&json, "comparison");
        comparison_to_json(&mode->comparison, &json);
        json_end_object(&json);
        json_end_object(&json);
    }
    json_end_array(&json);
    json_end_document(&json);
    *out = json.text;
}

// Frees `path`.
static void append_figure(Buffer *out, const char *caption, char *path) {
    buffer_printf(out,
                  "<figure><figcaption>%s</figcaption><a class=\"sheet\" href=\"%s\">"
                  "<img src=\"%s\" alt=\"%s\"></a></figure>\n",
                  caption, path, path, caption);
    free(path);
}

static void append_legend(const Ranking *ranking, Buffer *out) {
    enum { MOST_ROWS = 12 };
    size_t most = ranking_most_layers(ranking);
    size_t rows = MIN(most, MOST_ROWS);
    buffer_append_text(out, "<table><tr><th>layers<th>pixels that this many serve\n");
    for (size_t row = 1; row <= rows; row++) {
        size_t layers = rows > 1 ? 1 + (row - 1) * (most - 1) / (rows - 1) : 1;
        uint8_t rgb[3];
        ranking_layer_color(ranking, layers, rgb);
        buffer_printf(out,
                      "<tr><td><span class=\"chip\" style=\"background: #%02x%02x%02x\"></span> "
                      "%zu<td>%.1f%%\n",
                      rgb[0], rgb[1], rgb[2], layers,
                      floor(1000 * ranking_share_served(ranking, layers)) / 10);
    }
    buffer_append_text(out, "</table>\n");
}

static void append_mode(const RankedMode *mode, Buffer *out) {
    ShortText name = sort_name(mode->mode, RANKED_PEEL);
    buffer_printf(out, "<section class=\"mode\"><h2>%s</h2><p>", name.text);
    comparison_describe(&mode->comparison, out);
    buffer_append_text(out, "</p><div class=\"panels\">\n");
    append_figure(out, "exact", ranking_image_path(SORT_EXACT, false));
    append_figure(out, name.text, ranking_image_path(mode->mode, false));
    append_figure(out, "Error: yellow is slight, red is large",
                  ranking_image_path(mode->mode, true));
    buffer_append_text(out, "</div></section>\n");
}

void ranking_to_html(const Ranking *ranking, Buffer *out) {
    page_append_head(out, "blendrender compare");
    const char *rest = page_append_until(out, PAGE_RANKING_HTML, "<!--SCENE-->");
    escape_markup(out, ranking->scene->source.name);
    rest = page_append_until(out, rest, "<!--TABLE-->");
    buffer_append_text(out, "<table id=\"ranking\">");
    append_rows(ranking, true, out);
    buffer_append_text(out, "</table>\n");
    append_unable(ranking, "<p>", "</p>\n", out);
    rest = page_append_until(out, rest, "<!--LAYERS-->");
    buffer_append_text(out, "<p>");
    append_layers_needed(ranking, out);
    buffer_append_text(out, "</p><div class=\"panels\">\n");
    append_figure(out, "exact", ranking_image_path(SORT_EXACT, false));
    append_figure(out, "Layers in each pixel", string_copy(LAYER_MAP_PATH));
    append_legend(ranking, out);
    buffer_append_text(out, "</div>");
    rest = page_append_until(out, rest, "<!--MODES-->");
    for (size_t i = 0; i < ranking->modes.count; i++) {
        if (ranking->modes.items[i].mode != SORT_EXACT) {
            append_mode(&ranking->modes.items[i], out);
        }
    }
    buffer_append_text(out, rest);
}
