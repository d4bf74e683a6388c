#include "scene/coloring/physical.h"

#include <pthread.h>
#include <string.h>

#include "scene/shading.h"

static ModelMaterial of_quads;

static void make_material_of_quads(void) {
    of_quads = model_material_plain();
    memcpy(of_quads.maps[MAP_COLOR].from_uv, (float[2][3]){{1, 0, 0}, {0, 1, 0}},
           sizeof(float[2][3]));
}

bool map_is_color(MapKind kind) {
#define MAP_IS_COLOR(id, is_color, name) is_color,
    static const bool kinds[] = {MAPS(MAP_IS_COLOR)};
    return kinds[kind];
}

const char *map_name(MapKind kind) {
#define MAP_NAME(id, is_color, name) name,
    static const char *const names[] = {MAPS(MAP_NAME)};
    return names[kind];
}

bool shape_is_physical(const Scene *scene, const Shape *shape) {
    const State *state = &scene->states.items[shape->state];
    if (shape->kind == SHAPE_MESH) {
        return shape_mesh(scene, shape)->is_physical;
    }
    return shape->is_backdrop ||
           (state->light == LIGHT_PHYSICAL && state->shader == 0 && !shape->screen);
}

const Map *physical_map_in(const Physical *physical, int slot) {
    const uint8_t *found = memchr(physical->slots, slot + 1, sizeof physical->slots);
    return found ? &physical->material->maps[found - physical->slots] : NULL;
}

static bool are_placed_alike(const Map *a, const Map *b) {
    bool alike = a->uv_set == b->uv_set;
    for (int i = 0; i < 6; i++) {
        alike &= a->from_uv[i / 3][i % 3] == b->from_uv[i / 3][i % 3];
    }
    return alike;
}

// Of OpenGL 3.3's 16 samplers, a pass and the environment take three.
static void assign_slots(const uint32_t *textures, size_t count, Material *material) {
    Physical *physical = &material->physical;
    int room = MOST_MAPS - (material->textures[SLOT_MASK] != NO_INDEX) -
               (material->textures[SLOT_SOURCE1] != NO_INDEX);
    int used = 0;
    memset(material->textures, 0xFF, MOST_MAPS * sizeof *material->textures);
    for (MapKind kind = 0; kind < count; kind++) {
        const Map *map = &physical->material->maps[kind];
        int slot = 0;
        while (slot < used && !(material->textures[slot] == textures[kind] &&
                                are_placed_alike(map, physical_map_in(physical, slot)))) {
            slot++;
        }
        if (textures[kind] != NO_INDEX && slot < room) {
            material->textures[slot] = textures[kind];
            material->varyings |= varying_if(VARYING_UV0 + map->uv_set, true);
            physical->slots[kind] = (uint8_t)(slot + 1);
            used = MAX(used, slot + 1);
        }
    }
}

void physical_describe(const Scene *scene, const Shape *shape, Material *material) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_material_of_quads);
    const State *state = &scene->states.items[shape->state];
    const Mesh *mesh = shape_mesh(scene, shape);
    Physical *physical = &material->physical;
    physical->material = mesh ? mesh_material(mesh) : &of_quads;
    physical->tone_map = state->tone_map;
    physical->exposure = state->exposure;
    physical->is_backdrop = shape->is_backdrop;
    material->textures[SLOT_ENVIRONMENT] = scene->environment;
    material->varyings = varying_if(VARYING_UV0, material->textures[SLOT_SOURCE1] != NO_INDEX) |
                         varying_if(VARYING_NORMAL, !shape->is_backdrop);
    assign_slots(mesh ? mesh->textures : &shape->texture, mesh ? MAP_COUNT : 1, material);
    if (mesh) {
        physical->lamp_count = (uint32_t)mesh->from.model->lamps.count;
        physical->first_lamp = physical->lamp_count > 0 ? mesh->first_lamp : 0;
        physical->node_scale = mesh->node_scale;
        memcpy(physical->to_node, mesh->to_node, sizeof physical->to_node);
        // A volume's thickness is that of the whole, so only the side where a ray enters counts.
        material->cull =
            physical->material->has_volume && !state->cull_given ? CULL_BACK : material->cull;
    }
    material->varyings |= varying_if(VARYING_POSITION, physical->lamp_count > 0) |
                          varying_if(VARYING_TANGENT, physical->slots[MAP_NORMAL] ||
                                                          physical->slots[MAP_COAT_NORMAL]);
}

bool scene_needs_backing(const Scene *scene) {
    bool has_glass = false;
    for (size_t i = 0; i < scene->materials.count; i++) {
        has_glass |=
            scene->materials.items[i].tints_through && scene->materials.items[i].physical.material;
    }
    for (size_t i = 0; has_glass && i < scene->shapes.count; i++) {
        const Material *material = shape_material(scene, &scene->shapes.items[i]);
        const Blend *blend = &material->blend;
        bool covers = blend_is_source_over(blend) && blend->alpha.source == FACTOR_ONE &&
                      blend->alpha.destination == FACTOR_ONE_MINUS_SRC_ALPHA &&
                      blend->alpha.equation == EQUATION_FUNC_ADD;
        has_glass = material->limits.masked_channels == 0 &&
                    (covers || material->tints_through || material->method == METHOD_COVERAGE ||
                     (material->opaque && shape_has_full_alpha(scene, &scene->shapes.items[i])));
    }
    return has_glass && scene->settings.alpha == ALPHA_STRAIGHT;
}
