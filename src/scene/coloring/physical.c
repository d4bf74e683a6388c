// The colourings that the environment lights: shaders/physical.glsl for `light physical`, and
// shaders/backdrop.glsl for `environment ... show`.
#include <pthread.h>
#include <string.h>

#include "image/srgb.h"
#include "light/atlas.h"
#include "scene/coloring/shadowed.h"
#include "scene/shading.h"
#include "scene/shape.h"
#include "shaders.h"

// In Material.own.
typedef struct {
    uint32_t first_lamp, lamp_count; // in Scene.lamps
    float node_scale, to_node[3][3]; // as in Mesh
    ToneMap tone_map;
    float exposure;
} Physical;

_Static_assert(sizeof(Physical) <= sizeof((Material){0}.own), "it must fit");

static Physical physical_of(const Material *material) {
    Physical physical;
    memcpy(&physical, material->own, sizeof physical);
    return physical;
}

static bool takes_surface(const ColoringChoice *choice) {
    return choice->light == LIGHT_PHYSICAL && !choice->is_unlit;
}

static bool takes_backdrop(const ColoringChoice *choice) {
    return choice->is_backdrop;
}

static void prepare_map(const Scene *scene, MapKind kind, TextureRecipe *recipe) {
    recipe->compact = map_is_color(kind);
}

// The model's `color` acts as paint, and so leaves its highlights white.
static void settle_mesh(const Scene *scene, const Shape *shape, Mesh *mesh) {
    for (int channel = 0; channel < 3; channel++) {
        float paint =
            scene->settings.linear ? shape->color[channel] : srgb_decode(shape->color[channel]);
        mesh->color[channel] *= paint;
        mesh->shading.emission[channel] *= paint;
        mesh->shading.tint[channel] = 1;
    }
}

static ModelMaterial of_quads;

static void make_material_of_quads(void) {
    of_quads = model_material_plain();
    memcpy(of_quads.maps[MAP_COLOR].from_uv, (float[2][3]){{1, 0, 0}, {0, 1, 0}},
           sizeof(float[2][3]));
}

// NULL for a slot that no map has.
static const Map *map_in(const Material *material, int slot) {
    const uint8_t *found = memchr(material->map_slots, slot + 1, sizeof material->map_slots);
    return found ? &material->placed_maps->maps[found - material->map_slots] : NULL;
}

static bool are_placed_alike(const Map *a, const Map *b) {
    bool alike = a->uv_set == b->uv_set;
    for (int i = 0; i < 6; i++) {
        alike &= a->from_uv[i / 3][i % 3] == b->from_uv[i / 3][i % 3];
    }
    return alike;
}

// Maps with one texture and one placement share a slot. Of OpenGL 3.3's 16 samplers, a pass's two
// tables and the environment take three.
static void assign_slots(const uint32_t *textures, size_t count, Material *material) {
    int room = MOST_MAPS - material->is_shadowed - material_has(material, SLOT_MASK) -
               material_has(material, SLOT_SOURCE1);
    int used = 0;
    memset(material->textures, 0xFF, (size_t)room * sizeof *material->textures);
    for (MapKind kind = 0; kind < count; kind++) {
        const Map *map = &material->placed_maps->maps[kind];
        int slot = 0;
        while (slot < used && !(material->textures[slot] == textures[kind] &&
                                are_placed_alike(map, map_in(material, slot)))) {
            slot++;
        }
        if (textures[kind] != NO_INDEX && slot < room) {
            material->textures[slot] = textures[kind];
            material->varyings |= varying_if(VARYING_UV0 + map->uv_set, true);
            material->map_slots[kind] = (uint8_t)(slot + 1);
            used = MAX(used, slot + 1);
        }
    }
}

static void describe(const Scene *scene, const Shape *shape, Material *material) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_material_of_quads);
    const State *state = &scene->states.items[shape->state];
    const Mesh *mesh = shape_mesh(scene, shape);
    Physical physical = {.tone_map = state->tone_map, .exposure = state->exposure};
    material->placed_maps = mesh ? mesh_material(mesh) : &of_quads;
    material->textures[SLOT_ENVIRONMENT] = scene->environment;
    shadowed_describe(scene, shape, material);
    assign_slots(mesh ? mesh->textures : &shape->texture, mesh ? MAP_COUNT : 1, material);
    if (mesh) {
        physical.lamp_count = (uint32_t)mesh->from.model->lamps.count;
        physical.first_lamp = physical.lamp_count > 0 ? mesh->first_lamp : 0;
        physical.node_scale = mesh->node_scale;
        memcpy(physical.to_node, mesh->to_node, sizeof physical.to_node);
    }
    // A volume's thickness is that of the whole, so only the side where a ray enters counts.
    if (material->placed_maps->has_volume && !state->cull_given) {
        material->cull = CULL_BACK;
    }
    bool is_bumped = material->map_slots[MAP_NORMAL] || material->map_slots[MAP_COAT_NORMAL];
    material->varyings |= varying_if(VARYING_NORMAL, !shape->is_backdrop) |
                          varying_if(VARYING_POSITION, physical.lamp_count > 0) |
                          varying_if(VARYING_TANGENT, is_bumped);
    memcpy(material->own, &physical, sizeof physical);
}

static void add_constants(const Scene *scene, const Material *material, StageKey *stage) {
#define MAP_CONSTANTS(id, is_color, name) {#id "_SLOT", #id "_UVS"},
    static const char *const names[][2] = {MAPS(MAP_CONSTANTS)};
    const Finish *finish = &material->placed_maps->finish;
    int slots = 1; // since an array cannot be empty
    for (MapKind kind = 0; kind < MAP_COUNT; kind++) {
        int slot = material->map_slots[kind];
        stage_add(stage, names[kind][0], slot - 1);
        stage_add(stage, names[kind][1],
                  slot > 0 ? (int)material->placed_maps->maps[kind].uv_set : 0);
        slots = MAX(slots, slot);
    }
    stage_add(stage, "SLOTS", slots);
    stage_add(stage, "HAS_LAMPS", physical_of(material).lamp_count > 0);
    stage_add(stage, "HAS_COAT", finish->coat[0] > 0);
    stage_add(stage, "HAS_SHEEN", finish->sheen[0] + finish->sheen[1] + finish->sheen[2] > 0);
    shading_add_constants(scene, material, stage);
    shadowed_add_constants(material, stage);
    STAGE_ADD_CONSTANT(stage, ROUGHNESS_STEPS);
    STAGE_ADD_CONSTANT(stage, CHART_IRRADIANCE);
    STAGE_ADD_CONSTANT(stage, CHART_ALBEDOS);
    STAGE_ADD_CONSTANT(stage, CHART_COUNT);
    STAGE_ADD_CONSTANT(stage, MAX_LAMPS);
    STAGE_ADD_CONSTANT(stage, TONE_NEUTRAL);
    STAGE_ADD_CONSTANT(stage, TONE_ACES);
}

// From a pixel to the direction that it looks in.
static void set_rays(const View *view, const Uniforms *uniforms) {
    double spread = view->perspective ? 1 / view->focal : 0;
    Vector right = vector_scale(view->right, spread);
    Vector up = vector_scale(view->up, spread);
    Vector corner = vector_subtract(view->ahead, vector_add(vector_scale(right, view->width / 2.0),
                                                            vector_scale(up, view->height / 2.0)));
    SET_UNIFORM(uniforms, "rays", XYZ(right), XYZ(up), XYZ(corner));
}

static void set_environment(const Scene *scene, const Uniforms *uniforms) {
    const Environment *environment = &scene->settings.environment;
    AtlasLayout layout = atlas_layout_of(scene->textures.items[scene->environment].texture->levels);
    double charts[CHART_COUNT][4];
    for (int i = 0; i < CHART_COUNT; i++) {
        Region chart = layout.charts[environment->is_even && i < CHART_WHITE ? CHART_WHITE : i];
        double inset = i == CHART_ALBEDOS ? 0.5 : 0; // the table's ends are its texels' centres
        charts[i][0] = (chart.x + inset) / layout.width;
        charts[i][1] = (chart.y + inset) / layout.height;
        charts[i][2] = (chart.width - 2 * inset) / layout.width;
        charts[i][3] = (chart.height - 2 * inset) / layout.height;
    }
    double sine;
    double cosine;
    sine_and_cosine(environment->degrees, &sine, &cosine);
    double up = scene->settings.camera.kind == CAMERA_PIXELS ? -1 : 1;
    uniforms->set(uniforms, "charts", charts[0], (size_t)4 * CHART_COUNT);
    SET_UNIFORM(uniforms, "atlas", SLOT_ENVIRONMENT);
    SET_UNIFORM(uniforms, "environment_strength", RGB(environment->strength));
    SET_UNIFORM(uniforms, "to_environment", cosine, 0, sine, 0, up, 0, -sine, 0, cosine);
}

static void set_lamps(const Scene *scene, const Physical *physical, const Uniforms *uniforms) {
    double lamps[MAX_LAMPS][12];
    for (uint32_t i = 0; i < physical->lamp_count; i++) {
        const Lamp *lamp = &scene->lamps.items[physical->first_lamp + i];
        Vector back = vector_unit(lamp->transform.axes[2]);
        back = vector_scale(isfinite(back.x) ? back : (Vector){0, 0, 1},
                            lamp->is_directional ? 1 : lamp->cone[0]);
        double fading = lamp->range > 0 && !lamp->is_directional
                            ? fmin(1 / (lamp->range * lamp->range), 1e30)
                            : 0;
        memcpy(lamps[i],
               (double[]){XYZ(lamp->transform.origin), !lamp->is_directional, XYZ(back),
                          lamp->cone[1], RGB(lamp->intensity), fading},
               sizeof lamps[i]);
    }
    SET_UNIFORM(uniforms, "lamp_count", physical->lamp_count);
    uniforms->set(uniforms, "lamps", lamps[0], (size_t)12 * physical->lamp_count);
}

static void set_maps(const Material *material, const Uniforms *uniforms) {
    double slots[MOST_MAPS];
    double places[MOST_MAPS][6];
    size_t count = 0;
    for (const Map *map; count < MOST_MAPS && (map = map_in(material, (int)count)); count++) {
        slots[count] = (double)count;
        for (int i = 0; i < 6; i++) {
            places[count][i] = map->from_uv[i % 2][i / 2];
        }
    }
    uniforms->set(uniforms, "maps", slots, count);
    uniforms->set(uniforms, "map_places", places[0], 6 * count);
}

static void set_uniforms(const Scene *scene, const Material *material, const Uniforms *uniforms) {
    const Finish *finish = &material->placed_maps->finish;
    Physical physical = physical_of(material);
#define SET_FINISH(name, width, plain)                                                             \
    SET_UNIFORM(uniforms, "given." #name, finish->name[0], finish->name[(width) / 2],              \
                finish->name[(width)-1]);
    FINISH(SET_FINISH)
    SET_UNIFORM(uniforms, "node_scale", physical.node_scale);
    SET_UNIFORM(uniforms, "to_node", RGB(physical.to_node[0]), RGB(physical.to_node[1]),
                RGB(physical.to_node[2]));
    SET_UNIFORM(uniforms, "tone_map", physical.tone_map);
    SET_UNIFORM(uniforms, "exposure", physical.exposure);
    shading_set_uniforms(&material->shading, uniforms);
    shadowed_set_uniforms(scene, uniforms);
    set_maps(material, uniforms);
    set_rays(&scene->view, uniforms);
    set_environment(scene, uniforms);
    set_lamps(scene, &physical, uniforms);
}

#define LIT_BY_ENVIRONMENT(file)                                                                   \
    .files = (const char *const[]){SHADER_SHADING_GLSL,                                            \
                                   SHADER_BRDF_GLSL,                                               \
                                   SHADER_ENVIRONMENT_GLSL,                                        \
                                   SHADER_TONE_GLSL,                                               \
                                   SHADER_SHADOW_GLSL,                                             \
                                   file,                                                           \
                                   NULL},                                                          \
    .map_count = MAP_COUNT, .has_sides = true, .is_costly = true, .uses_environment = true,        \
    .result_label = "it reflected", .result_field = "reflected", .describe = describe,             \
    .add_constants = add_constants, .set_uniforms = set_uniforms

const Coloring PHYSICAL_COLORING = {.takes = takes_surface,
                                    .prepare_map = prepare_map,
                                    .settle_mesh = settle_mesh,
                                    .catches_shadows = true,
                                    LIT_BY_ENVIRONMENT(SHADER_PHYSICAL_GLSL)};
const Coloring BACKDROP_COLORING = {.takes = takes_backdrop,
                                    LIT_BY_ENVIRONMENT(SHADER_BACKDROP_GLSL)};
