#include <string.h>

#include "base/escape.h"
#include "cli/history_output.h"
#include "image/srgb.h"
#include "scene/words.h"

enum { LABEL_WIDTH = 46 };

typedef struct {
    const Scene *scene;
    bool swatches;
    Buffer *out;
} Table;

static void append_swatch(const Table *table, const uint8_t rgb[3]) {
    if (table->swatches) {
        buffer_printf(table->out, "  \033[48;2;%d;%d;%dm    \033[0m", rgb[0], rgb[1], rgb[2]);
    }
}

static void append_row(const Table *table, const char *label, const float *values, bool is_color) {
    buffer_printf(table->out, "   %-*s", LABEL_WIDTH, label);
    uint8_t shown[4];
    for (int channel = 0; channel < 4; channel++) {
        buffer_printf(table->out, " %6.3f", values[channel]);
        shown[channel] = quantize(table->scene->settings.linear ? srgb_encode(values[channel])
                                                                : values[channel]);
    }
    if (is_color) {
        append_swatch(table, shown);
    }
    buffer_append_text(table->out, "\n");
}

static void append_named_row(const Table *table, const char *prefix, const Vocabulary *words,
                             int color, int alpha, const float *values) {
    Buffer label = {0};
    if (alpha != color) {
        buffer_printf(table->out, "   %s %s for colour,\n", prefix, vocabulary_name(words, color));
        buffer_printf(&label, "%*s %s for alpha", (int)strlen(prefix), "and",
                      vocabulary_name(words, alpha));
    } else {
        buffer_printf(&label, "%s %s", prefix, vocabulary_name(words, color));
    }
    append_row(table, label.data, values, words == &EQUATION_WORDS);
    buffer_finish(&label);
}

static void append_blend(const Table *table, const Step *step) {
    const Blend *blend = &step->blend;
    const BlendRule *color = &blend->color;
    const BlendRule *alpha = &blend->alpha;
    bool accumulating = step->kind == STEP_ACCUMULATE;
    const char *source =
        blend->premultiply || blend_is_advanced(blend) ? "source, premultiplied" : "source";
    append_row(table, accumulating ? "source, weighted" : source, step->source, !accumulating);
    if (blend_uses_factors(blend)) {
        append_named_row(table, "  times", &FACTOR_WORDS, (int)color->source, (int)alpha->source,
                         step->source_factor);
    }
    append_row(table, accumulating ? "destination: the sums so far" : "destination",
               step->destination, !accumulating);
    if (blend_uses_factors(blend)) {
        append_named_row(table, "  times", &FACTOR_WORDS, (int)color->destination,
                         (int)alpha->destination, step->destination_factor);
    }
    if (blend->enabled) {
        append_named_row(table, "result of", &EQUATION_WORDS, (int)color->equation,
                         (int)alpha->equation, step->result);
    } else {
        append_row(table, "result with blend off", step->result, true);
    }
}

// Nothing for a NULL name.
static void append_name(const Table *table, const char *before, const char *name) {
    if (name) {
        buffer_printf(table->out, "%s '", before);
        escape_terminal(table->out, name, strlen(name));
        buffer_append_text(table->out, "'");
    }
}

static void append_heading(const Table *table, const Step *step, size_t number) {
    const Shape *shape = step_shape(table->scene, step);
    buffer_printf(table->out, "\n%zu. ", number);
    if (!shape) {
        buffer_append_text(table->out, "the weighted average, over the opaque shapes\n");
        return;
    }
    if (shape->line > 0) {
        char *line = source_describe_line(&table->scene->source, shape->line, true);
        escape_terminal(table->out, line, strlen(line));
        buffer_append_text(table->out, ", ");
        free(line);
    }
    buffer_append_text(table->out, shape->is_backdrop ? "environment" : shape_keyword(shape));
    char *name = shape_name(table->scene, shape);
    append_name(table, "", name);
    free(name);
    const Mesh *mesh = shape_mesh(table->scene, shape);
    if (mesh) {
        char *node = mesh_node_name(mesh);
        append_name(table, ", node", node);
        append_name(table, ", material", mesh_material(mesh)->name);
        uint32_t place;
        const char *element = mesh_element(mesh, step->facet, &place);
        buffer_printf(table->out, ", %s %u", element, place);
        free(node);
    } else if (shape->kind == SHAPE_CUBE) {
        buffer_printf(table->out, ", %s side", vocabulary_name(&SIDE_WORDS, (int)step->facet));
    }
    if (shape_shader(table->scene, shape)) {
        append_name(table, ", shader",
                    shape_shader(table->scene, shape)->shader->sources.files.items[0].path);
    }
    if (shape->screen) {
        buffer_printf(table->out, ", screen %s", shape->screen == SCREEN_FRONT ? "front" : "back");
    } else if (table->scene->settings.camera.kind == CAMERA_PIXELS) {
        buffer_printf(table->out, ", z %.6g", pixel_camera_z(step->depth));
    } else {
        buffer_printf(table->out, ", depth %.6g", step->depth);
    }
    if (step->kind == STEP_ACCUMULATE && step->fate == FATE_APPLIED) {
        buffer_printf(table->out, ", weight %.4g", step->weight);
    }
    buffer_append_text(table->out, "\n");
}

static void append_rejection(const Table *table, const Step *step) {
    const Material *material = shape_material(table->scene, step_shape(table->scene, step));
    Buffer *out = table->out;
    float alpha = step->source[3];
    Region box = material->limits.scissor;
    buffer_append_text(out, "   rejected by ");
    switch (step->fate) {
    case FATE_DISCARDED:
        buffer_printf(out, "discard: alpha %.3f is below %g\n", alpha, material->discard);
        break;
    case FATE_CUTOFF:
        buffer_printf(out, "its material: alpha is below the cutoff of %g\n",
                      material->shading.cutoff);
        break;
    case FATE_CULLED:
        buffer_printf(out, "cull: this is its %s\n",
                      vocabulary_name(&CULL_WORDS, (int)material->cull));
        break;
    case FATE_MASKED:
        buffer_printf(out, "the mask: its alpha is %d here\n", material->limits.invert_mask);
        break;
    case FATE_SCISSORED:
        buffer_printf(out, "the scissor: the pixel is outside %d %d %d %d\n", box.x, box.y,
                      box.width, box.height);
        break;
    case FATE_COVERAGE:
        buffer_printf(out, "alpha-to-coverage: alpha %.3f does not reach this sample\n", alpha);
        break;
    case FATE_CHANCE:
        buffer_printf(out, "sort stochastic: it had a chance of %.3f\n", alpha);
        break;
    case FATE_SHADER:
        buffer_append_text(out, "its shader: it ran 'discard'\n");
        break;
    case FATE_PEELED:
        buffer_printf(out, "sort peel: it is behind the nearest %d\n", table->scene->settings.peel);
        break;
    default:
        buffer_append_text(out, "the depth test: something nearer has written depth\n");
        break;
    }
}

static void append_outcome(const Table *table, const Step *step) {
    const Shape *shape = step_shape(table->scene, step);
    const Material *material = shape ? shape_material(table->scene, shape) : NULL;
    if (material && material->coloring->result_label && step_has_source(step)) {
        append_row(table, material->coloring->result_label, step->color, true);
        if (material->shading.transmission > 0) {
            append_row(table, "it let through", step->through, true);
        }
    }
    if (step->fate != FATE_APPLIED) {
        append_rejection(table, step);
        return;
    }
    append_blend(table, step);
    if (step->masked_channels) {
        buffer_printf(table->out, "   color-mask keeps the destination's %s\n",
                      channel_letters(step->masked_channels).text);
    }
}

static void append_samples(const Table *table, const History *history) {
    Buffer previous = {0};
    size_t next = 0;
    for (int sample = 0; sample < history->sample_count; sample++) {
        Buffer text = {0};
        Table section = {table->scene, table->swatches, &text};
        for (size_t number = 1;
             next < history->steps.count && history->steps.items[next].sample == sample; next++) {
            append_heading(&section, &history->steps.items[next], number++);
            append_outcome(&section, &history->steps.items[next]);
        }
        if (text.size == 0) {
            buffer_append_text(&text, "\nno shape covers it\n");
        }
        bool repeats = strcmp(text.data, buffer_text(&previous)) == 0;
        if (history->sample_count > 1) {
            buffer_printf(table->out, "\n--- sample %d%s\n", sample, repeats ? ": the same" : "");
        }
        buffer_append_text(table->out, repeats ? "" : text.data);
        buffer_finish(&previous);
        previous = text;
    }
    buffer_finish(&previous);
}

void history_to_table(const Scene *scene, const History *history, bool swatches, Buffer *out) {
    const Settings *settings = &scene->settings;
    Table table = {scene, swatches, out};
    escape_terminal(out, scene->source.name, strlen(scene->source.name));
    append_name(&table, ", canvas", scene->canvas_name);
    buffer_printf(out, ", pixel %d %d: sort %s, format %s, blend-space %s\n\n", history->x,
                  history->y, sort_name(settings->sort, settings->peel).text,
                  vocabulary_name(&FORMAT_WORDS, (int)settings->format),
                  vocabulary_name(&BLEND_SPACE_WORDS, settings->linear));
    buffer_printf(out, "   %*s %6s %6s %6s %6s\n", LABEL_WIDTH, "", "R", "G", "B", "A");
    append_row(&table, scene->is_backed ? "background, over white for the glass" : "background",
               history->background, true);
    append_samples(&table, history);
    const uint8_t *pixel = history->pixel;
    buffer_printf(out, "\nin the image, with alpha %s: (%d, %d, %d, %d) #%02x%02x%02x%02x",
                  vocabulary_name(&ALPHA_WORDS, (int)settings->alpha), pixel[0], pixel[1], pixel[2],
                  pixel[3], pixel[0], pixel[1], pixel[2], pixel[3]);
    append_swatch(&table, pixel);
    buffer_append_text(out, "\n");
}
