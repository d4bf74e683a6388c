// From a physical material to the program and uniforms of shaders/physical.glsl.
#include <cglm/vec3.h>

#include "light/atlas.h"
#include "render/painter.h"
#include "scene/coloring/physical.h"

void physical_describe_program(const Painter *painter, const Material *material, ProgramKey *key) {
    const Physical *physical = &material->physical;
    const Finish *finish = &physical->material->finish;
    bool *features = key->features;
    features[FEATURE_PHYSICAL] = true;
    features[FEATURE_BACKDROP] = physical->is_backdrop;
    features[FEATURE_LAMPS] = physical->lamp_count > 0;
    features[FEATURE_COAT] = finish->coat[0] > 0;
    features[FEATURE_SHEEN] = finish->sheen[0] + finish->sheen[1] + finish->sheen[2] > 0;
    features[FEATURE_BACKED] = material->tints_through && painter->scene->is_backed;
    memcpy(key->map_slots, physical->slots, sizeof key->map_slots);
    for (int slot = 0; slot < MOST_MAPS && physical_map_in(physical, slot); slot++) {
        key->slot_uv_sets[slot] = (uint8_t)(physical_map_in(physical, slot)->uv_set + 1);
    }
}

static void set_matrix(GLint location, Vector x, Vector y, Vector z) {
    float columns[3][3];
    vector_to_floats(x, columns[0]);
    vector_to_floats(y, columns[1]);
    vector_to_floats(z, columns[2]);
    glUniformMatrix3fv(location, 1, GL_FALSE, columns[0]);
}

// From a pixel to the direction that it looks in.
static void set_rays(const View *view, const Program *program) {
    double spread = view->perspective ? 1 / view->focal : 0;
    Vector right = vector_scale(view->right, spread);
    Vector up = vector_scale(view->up, spread);
    Vector to_middle =
        vector_add(vector_scale(right, view->width / 2.0), vector_scale(up, view->height / 2.0));
    set_matrix(program->rays, right, up, vector_subtract(view->forward, to_middle));
}

static void set_environment(const Scene *scene, const Program *program) {
    const Environment *environment = &scene->settings.environment;
    AtlasLayout layout = atlas_layout_of(scene->textures.items[scene->environment].texture->levels);
    float charts[CHART_COUNT][4];
    for (int i = 0; i < CHART_COUNT; i++) {
        Region chart = layout.charts[environment->is_even && i < CHART_WHITE ? CHART_WHITE : i];
        float inset = i == CHART_ALBEDOS ? 0.5F : 0; // the table's ends are its texels' centres
        charts[i][0] = ((float)chart.x + inset) / (float)layout.width;
        charts[i][1] = ((float)chart.y + inset) / (float)layout.height;
        charts[i][2] = ((float)chart.width - 2 * inset) / (float)layout.width;
        charts[i][3] = ((float)chart.height - 2 * inset) / (float)layout.height;
    }
    glUniform4fv(program->charts, CHART_COUNT, charts[0]);
    glUniform3fv(program->environment_strength, 1, environment->strength);
    double sine;
    double cosine;
    sine_and_cosine(environment->degrees, &sine, &cosine);
    set_matrix(program->to_environment, (Vector){cosine, 0, sine},
               (Vector){0, scene->settings.camera.kind == CAMERA_PIXELS ? -1 : 1, 0},
               (Vector){-sine, 0, cosine});
}

static void set_lamps(const Scene *scene, const Program *program, const Physical *physical) {
    vec4 lamps[MAX_LAMPS][3];
    for (uint32_t i = 0; i < physical->lamp_count; i++) {
        const Lamp *lamp = &scene->lamps.items[physical->first_lamp + i];
        Vector back = vector_unit(lamp->transform.axes[2]);
        back = isfinite(back.x) ? back : (Vector){0, 0, 1};
        vector_to_floats(lamp->transform.origin, lamps[i][0]);
        vector_to_floats(vector_scale(back, lamp->is_directional ? 1 : lamp->cone[0]), lamps[i][1]);
        memcpy(lamps[i][2], lamp->intensity, sizeof lamp->intensity);
        lamps[i][0][3] = lamp->is_directional ? 0 : 1;
        lamps[i][1][3] = (float)lamp->cone[1];
        lamps[i][2][3] = lamp->range > 0 && !lamp->is_directional
                             ? (float)fmin(1 / (lamp->range * lamp->range), 1e30)
                             : 0;
    }
    glUniform1i(program->lamp_count, (GLint)physical->lamp_count);
    glUniform4fv(program->lamps, 3 * (GLsizei)physical->lamp_count, lamps[0][0]);
}

void physical_set_uniforms(const Painter *painter, const Program *program,
                           const Physical *physical) {
#define SET_FINISH(name, width, plain)                                                             \
    ((width) > 1 ? glUniform3fv : glUniform1fv)(program->finish.name, 1,                           \
                                                physical->material->finish.name);
    FINISH(SET_FINISH)
    float places[MOST_MAPS][2][3];
    int slots = 0;
    for (; slots < MOST_MAPS && physical_map_in(physical, slots); slots++) {
        memcpy(places[slots], physical_map_in(physical, slots)->from_uv, sizeof places[slots]);
    }
    glUniformMatrix3x2fv(program->map_places, slots, GL_TRUE, places[0][0]);
    glUniform1f(program->node_scale, physical->node_scale);
    glUniformMatrix3fv(program->to_node, 1, GL_TRUE, physical->to_node[0]);
    glUniform1i(program->tone_map, (GLint)physical->tone_map);
    glUniform1f(program->exposure, physical->exposure);
    set_rays(&painter->order->view, program);
    set_environment(painter->scene, program);
    set_lamps(painter->scene, program, physical);
}
