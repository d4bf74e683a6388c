#include "cli/history_output.h"
#include "scene/words.h"

static void write_shape(const Scene *scene, const Step *step, Json *json) {
    const Shape *shape = step_shape(scene, step);
    const Mesh *mesh = shape_mesh(scene, shape);
    char *name = shape_name(scene, shape);
    json_write_number(json, "line",
                      shape->line > 0 ? (double)source_written_line(&scene->source, shape->line)
                                      : NAN);
    const WrittenFile *file = source_file_of(&scene->source, shape->line);
    json_write_string(json, "file", file ? file->name : scene->source.name);
    json_write_string(json, "name", name);
    json_write_string(json, "shape", shape_keyword(shape));
    json_write_string(json, "side",
                      shape->kind == SHAPE_CUBE ? vocabulary_name(&SIDE_WORDS, (int)step->facet)
                                                : NULL);
    if (mesh) {
        char *node = mesh_node_name(mesh);
        json_write_string(json, "model", mesh->from.path);
        json_write_string(json, "node", node);
        json_write_string(json, "material", mesh_material(mesh)->name);
        uint32_t number;
        const char *element = mesh_element(mesh, step->facet, &number);
        json_write_number(json, element, number);
        free(node);
    }
    if (shape_shader(scene, shape)) {
        json_write_string(json, "shader",
                          shape_shader(scene, shape)->shader->sources.files.items[0].path);
    }
    json_write_number(json, "depth", step->depth);
    json_write_number(json, "z",
                      scene->settings.camera.kind == CAMERA_PIXELS ? pixel_camera_z(step->depth)
                                                                   : NAN);
    free(name);
}

static void write_factor(Json *json, const char *key, Factor color, Factor alpha,
                         const float *values) {
    json_begin_object(json, key);
    json_write_string(json, "color", vocabulary_name(&FACTOR_WORDS, (int)color));
    json_write_string(json, "alpha", vocabulary_name(&FACTOR_WORDS, (int)alpha));
    json_write_numbers(json, "value", values, 4);
    json_end_object(json);
}

static void write_blend(const Step *step, Json *json) {
    const Blend *blend = &step->blend;
    if (blend_uses_factors(blend)) {
        write_factor(json, "source_factor", blend->color.source, blend->alpha.source,
                     step->source_factor);
        write_factor(json, "destination_factor", blend->color.destination, blend->alpha.destination,
                     step->destination_factor);
    } else {
        json_write_string(json, "source_factor", NULL);
        json_write_string(json, "destination_factor", NULL);
    }
    if (!blend->enabled) {
        json_write_string(json, "equation", NULL);
        return;
    }
    json_begin_object(json, "equation");
    json_write_string(json, "color", vocabulary_name(&EQUATION_WORDS, (int)blend->color.equation));
    json_write_string(json, "alpha", vocabulary_name(&EQUATION_WORDS, (int)blend->alpha.equation));
    json_end_object(json);
}

static void write_step(const Scene *scene, const Step *step, Json *json) {
    static const char *const kinds[] = {"blend", "accumulate", "composite"};
    static const char *const rejections[] = {
        NULL,      "discard",           "depth-test", "cull", "alpha-cutoff", "mask",
        "scissor", "alpha-to-coverage", "stochastic", "peel", "shader"};
    json_begin_object(json, NULL);
    json_write_number(json, "sample", step->sample);
    json_write_string(json, "step", kinds[step->kind]);
    const Shape *shape = step_shape(scene, step);
    if (shape) {
        write_shape(scene, step, json);
    }
    json_write_string(json, "rejected", rejections[step->fate]);
    const Coloring *coloring = shape && step_has_source(step) ? shape_coloring(scene, shape) : NULL;
    if (coloring && coloring->result_field) {
        json_write_numbers(json, coloring->result_field, step->color, 4);
    }
    if (coloring && coloring->uses_environment) {
        json_write_numbers(json, "transmitted", step->through, 3);
    }
    if (step_has_source(step)) {
        json_write_numbers(json, "source", step->source, 4);
    }
    if (step->fate == FATE_APPLIED) {
        if (step->kind == STEP_ACCUMULATE) {
            json_write_number(json, "weight", step->weight);
        }
        json_write_numbers(json, "destination", step->destination, 4);
        write_blend(step, json);
        json_write_string(json, "masked_channels",
                          step->masked_channels ? channel_letters(step->masked_channels).text
                                                : NULL);
        json_write_numbers(json, "result", step->result, 4);
    }
    json_end_object(json);
}

void history_to_json(const Scene *scene, const History *history, Json *json) {
    const Settings *settings = &scene->settings;
    json_begin_document(json);
    json_write_string(json, "scene", scene->source.name);
    json_write_string(json, "canvas", scene->canvas_name);
    json_write_number(json, "x", history->x);
    json_write_number(json, "y", history->y);
    json_write_string(json, "sort", sort_name(settings->sort, settings->peel).text);
    json_write_string(json, "format", vocabulary_name(&FORMAT_WORDS, (int)settings->format));
    json_write_string(json, "blend_space", vocabulary_name(&BLEND_SPACE_WORDS, settings->linear));
    json_write_string(json, "alpha", vocabulary_name(&ALPHA_WORDS, (int)settings->alpha));
    json_write_number(json, "samples", history->sample_count);
    json_write_numbers(json, "background", history->background, 4);
    json_begin_array(json, "fragments");
    for (size_t i = 0; i < history->steps.count; i++) {
        write_step(scene, &history->steps.items[i], json);
    }
    json_end_array(json);
    const uint8_t *pixel = history->pixel;
    json_write_numbers(json, "pixel", (float[]){pixel[0], pixel[1], pixel[2], pixel[3]}, 4);
    json_end_document(json);
}
