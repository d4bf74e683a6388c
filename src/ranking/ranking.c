#include "ranking/ranking.h"

#include "image/encode.h"
#include "scene/lint.h"
#include "scene/materials.h"
#include "scene/words.h"

// A longer draw is not repeated: compiling its shaders is a small part of it.
static const double LONGEST_REPEATED = 3;

char *ranking_image_path(SortMode mode, bool error_map) {
    return string_printf("%s/%s.png", error_map ? "errors" : "images",
                         vocabulary_name(&SORT_WORDS, (int)mode));
}

void ranking_layer_color(const Ranking *ranking, size_t layers, uint8_t rgb[3]) {
    // From dark blue through green to yellow, ever brighter.
    static const float stops[][3] = {{50, 45, 125}, {30, 125, 160}, {70, 190, 110}, {250, 230, 50}};
    size_t most = ranking_most_layers(ranking);
    float place = most > 1 && layers > 0 ? 3 * (float)(layers - 1) / (float)(most - 1) : 0;
    int stop = MIN((int)place, 2);
    for (int channel = 0; channel < 3; channel++) {
        float value = stops[stop][channel] +
                      (stops[stop + 1][channel] - stops[stop][channel]) * (place - (float)stop);
        rgb[channel] = layers == 0 ? 0 : quantize(value / 255);
    }
}

double ranking_share_served(const Ranking *ranking, size_t layers) {
    double served = 0;
    double all = 0;
    for (size_t i = 1; i < ranking->pixels_by_layers.count; i++) {
        all += (double)ranking->pixels_by_layers.items[i];
        served += i <= layers ? (double)ranking->pixels_by_layers.items[i] : 0;
    }
    return all > 0 ? served / all : 1;
}

// Frees `relative`.
static void write_image(const Ranking *ranking, char *relative, const Image *image,
                        Diagnostics *diagnostics) {
    if (ranking->report.path && diagnostics->errors == 0) {
        Buffer file = {0};
        image_encode(image, ENCODING_PNG, &file);
        report_folder_write(&ranking->report, relative, &file, NULL, diagnostics);
        buffer_finish(&file);
    }
    free(relative);
}

static bool count_pixels_by_layers(Ranking *ranking, Diagnostics *diagnostics) {
    Image map = {ranking->scene->settings.width, ranking->scene->settings.height, .channels = 3};
    size_t pixels = (size_t)map.width * (size_t)map.height;
    uint32_t *counts = memory_zeroed(pixels, sizeof *counts);
    bool ok = pipeline_count_layers(ranking->pipeline, ranking->scene, counts, ranking->stats,
                                    diagnostics);
    for (size_t i = 0; i < pixels; i++) {
        while (ranking->pixels_by_layers.count <= counts[i]) {
            array_push(&ranking->pixels_by_layers, 0);
        }
        ranking->pixels_by_layers.items[counts[i]]++;
    }
    if (ok && ranking->report.path) {
        image_allocate(&map);
        for (size_t i = 0; i < pixels; i++) {
            ranking_layer_color(ranking, counts[i], (uint8_t *)map.samples + 3 * i);
        }
        write_image(ranking, string_copy(LAYER_MAP_PATH), &map, diagnostics);
        image_finish(&map);
    }
    free(counts);
    return ok;
}

static bool switch_to(Scene *scene, SortMode mode) {
    Diagnostics unreported = {0};
    scene_set_sort(scene, mode, RANKED_PEEL);
    bool able = true;
    for (size_t i = 0; i <= scene->canvases.count; i++) {
        able &= scene_or_canvas(scene, i)->unused ||
                scene_check_sort(scene_or_canvas(scene, i), &unreported);
    }
    diagnostics_finish(&unreported);
    return able;
}

static bool draw_timed(const Ranking *ranking, Image *image, double *seconds,
                       Diagnostics *diagnostics) {
    Diagnostics repeated = {0};
    double start = clock_seconds();
    bool ok =
        pipeline_render(ranking->pipeline, ranking->scene, image, ranking->stats, diagnostics);
    *seconds = clock_seconds() - start;
    Image again;
    if (ok && *seconds < LONGEST_REPEATED &&
        pipeline_render(ranking->pipeline, ranking->scene, &again, ranking->stats, &repeated)) {
        *seconds = clock_seconds() - start - *seconds;
        image_finish(&again);
    }
    diagnostics_finish(&repeated);
    return ok;
}

static void add_mode(Ranking *ranking, RankedMode ranked, Image *exact, Image *image,
                     Diagnostics *diagnostics) {
    Image error_map;
    ranked.comparison = image_compare(exact, image, ranking->rules, &error_map);
    write_image(ranking, ranking_image_path(ranked.mode, false), image, diagnostics);
    if (ranked.mode != SORT_EXACT) {
        write_image(ranking, ranking_image_path(ranked.mode, true), &error_map, diagnostics);
    }
    image_finish(&error_map);
    // By the squared error, which a few wrong pixels raise more than the rounding of many.
    array_push(&ranking->modes, ranked);
    RankedMode *slot = &ranking->modes.items[ranking->modes.count - 1];
    for (; slot > ranking->modes.items && slot[-1].comparison.psnr < ranked.comparison.psnr;
         slot--) {
        slot[0] = slot[-1];
    }
    *slot = ranked;
}

bool ranking_run(Ranking *ranking, Diagnostics *diagnostics) {
    Image exact = {0};
    RankedMode first = {.mode = SORT_EXACT};
    bool ok = switch_to(ranking->scene, SORT_EXACT) &&
              draw_timed(ranking, &exact, &first.seconds, diagnostics) &&
              count_pixels_by_layers(ranking, diagnostics);
    if (ok) {
        add_mode(ranking, first, &exact, &exact, diagnostics);
    }
    for (SortMode mode = SORT_EXACT + 1; ok && mode < SORT_COUNT; mode++) {
        Diagnostics own = {0};
        RankedMode ranked = {.mode = mode};
        Image image;
        if (switch_to(ranking->scene, mode) && draw_timed(ranking, &image, &ranked.seconds, &own)) {
            add_mode(ranking, ranked, &exact, &image, diagnostics);
            image_finish(&image);
        } else {
            array_push(&ranking->unable, mode);
        }
        diagnostics_finish(&own);
    }
    image_finish(&exact);
    return ok;
}

void ranking_finish(Ranking *ranking) {
    array_finish(&ranking->pixels_by_layers);
    array_finish(&ranking->unable);
    array_finish(&ranking->modes);
}
