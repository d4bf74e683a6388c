// A run of `blendrender compare`: one scene in every sort mode, against `exact`.
#pragma once

#include "batch/pipeline.h"
#include "image/compare.h"
#include "report/report_folder.h"

enum { RANKED_PEEL = 4 };

typedef struct {
    SortMode mode;
    double seconds; // to order and draw it, with the shaders compiled
    Comparison comparison;
} RankedMode;

typedef struct {
    // Set by the caller, and borrowed.
    Pipeline *pipeline;
    Scene *scene;
    const CompareRules *rules;
    ReportFolder report;
    Stats *stats;

    ARRAY(RankedMode) modes; // best first
    ARRAY(SortMode) unable;
    ARRAY(size_t) pixels_by_layers; // from 0 layers up to the most
} Ranking;

// Also writes the report's images. Finish the ranking either way.
bool ranking_run(Ranking *ranking, Diagnostics *diagnostics);
void ranking_finish(Ranking *ranking);

// The path below the report folder of a mode's image, or of its error map. The caller frees it.
char *ranking_image_path(SortMode mode, bool error_map);
#define LAYER_MAP_PATH "layers.png"
// The colour that the map gives that many layers.
void ranking_layer_color(const Ranking *ranking, size_t layers, uint8_t rgb[3]);

static inline size_t ranking_most_layers(const Ranking *ranking) {
    return ranking->pixels_by_layers.count - 1;
}

// The share of the pixels with any transparency that this many layers get right.
double ranking_share_served(const Ranking *ranking, size_t layers);

void ranking_to_table(const Ranking *ranking, Buffer *out);
void ranking_to_json(const Ranking *ranking, Buffer *out);
void ranking_to_html(const Ranking *ranking, Buffer *out);
