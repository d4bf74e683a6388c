#include "shadow/transparency.h"

#include <cglm/vec3.h>

#include "image/sampling.h"
#include "image/srgb.h"

// A point on a shape, by the corners of its triangle and the share of each.
typedef struct {
    const Scene *scene;
    const Shape *shape;
    const Mesh *mesh;
    size_t corners[3];
    float shares[3];
} Spot;

// `texture` may be NO_INDEX. A canvas that is being stepped is in the driver alone, and so is
// white.
static void multiply_by_texel(const Scene *scene, uint32_t texture, float uv[2], bool is_color,
                              vec4 value) {
    const BoundTexture *bound = texture == NO_INDEX ? NULL : &scene->textures.items[texture];
    if (!bound || !bound->texture) {
        return;
    }
    vec4 texel;
    uv[1] = bound->recipe.upright ? 1 - uv[1] : uv[1];
    texture_texel_at(bound->texture, &bound->sampler, uv, texel);
    value[3] *= texel[3];
    for (int channel = 0; channel < 3; channel++) {
        float own =
            bound->texture->is_srgb && is_color ? srgb_decode(texel[channel]) : texel[channel];
        own /= bound->texture->premultiplied && texel[3] > 0 ? texel[3] : 1;
        value[channel] *= is_color && !bound->recipe.linear ? srgb_decode(own) : own;
    }
}

static void multiply_by_map(const Spot *spot, MapKind kind, bool is_color, vec4 value) {
    if (spot->mesh->textures[kind] == NO_INDEX) {
        return;
    }
    const Map *map = &mesh_material(spot->mesh)->maps[kind];
    float uv[2] = {0};
    for (int i = 0; i < 3; i++) {
        float placed[2];
        mesh_map_corner(spot->mesh, map, spot->corners[i], placed);
        uv[0] += spot->shares[i] * placed[0];
        uv[1] += spot->shares[i] * placed[1];
    }
    multiply_by_texel(spot->scene, spot->mesh->textures[kind], uv, is_color, value);
}

static void decode_if(bool is_encoded, vec4 color) {
    for (int channel = 0; is_encoded && channel < 3; channel++) {
        color[channel] = srgb_decode(color[channel]);
    }
}

// These two give linear light. Without `in_full`, only alpha is right, which is far less work.
static void color_of_quad(const Spot *spot, bool in_full, vec4 color) {
    const Detail *detail = shape_detail(spot->scene, spot->shape);
    float uv[2] = {0};
    glm_vec4_zero(color);
    for (int i = 0; i < 3; i++) {
        const float *own = shape_corner_color(spot->scene, spot->shape, (int)spot->corners[i]);
        for (int channel = 0; channel < 4; channel++) {
            color[channel] += spot->shares[i] * own[channel];
        }
        uv[0] += spot->shares[i] * detail->uv[spot->corners[i]][0];
        uv[1] += spot->shares[i] * detail->uv[spot->corners[i]][1];
    }
    decode_if(in_full && !spot->scene->settings.linear, color);
    multiply_by_texel(spot->scene, spot->shape->texture, uv, in_full, color);
}

static void color_of_mesh(const Spot *spot, bool in_full, vec4 color) {
    const Mesh *mesh = spot->mesh;
    const Shading *shading = &mesh->shading;
    vec4 of_vertices = {0};
    vec4 paint;
    vec4 amount = {1, 1, 1, 1};
    for (int i = 0; i < 3; i++) {
        const float *own = attribute_at(&mesh->primitive->colors, spot->corners[i], 4);
        for (int channel = 0; channel < 4; channel++) {
            of_vertices[channel] += spot->shares[i] * (own ? own[channel] : 1);
        }
    }
    memcpy(color, mesh->own_color, sizeof(vec4));
    memcpy(paint, spot->shape->color, sizeof(vec4));
    glm_vec4_mul(color, of_vertices, color);
    decode_if(in_full && !mesh->from.model->linear_colors, color);
    decode_if(in_full && !spot->scene->settings.linear, paint);
    multiply_by_map(spot, MAP_COLOR, in_full, color);
    if (shading->transmission == 0) {
        multiply_by_map(spot, MAP_AMOUNT, false, amount);
    }
    color[3] *= amount[0];
    color[3] = color[3] < shading->cutoff ? 0 : shading->solid ? 1 : color[3];
    glm_vec4_mul(color, paint, color);
}

// As shaders/physical.glsl has it, but for what the surface reflects.
static void tint_of_glass(const Spot *spot, const vec4 color, float through[3]) {
    const Finish *finish = &mesh_material(spot->mesh)->finish;
    vec4 maps[3] = {{1, 1, 1, 1}, {1, 1, 1, 1}, {1, 1, 1, 1}};
    multiply_by_map(spot, MAP_AMOUNT, false, maps[0]);
    multiply_by_map(spot, MAP_METAL, false, maps[1]);
    multiply_by_map(spot, MAP_THICKNESS, false, maps[2]);
    float share =
        spot->mesh->shading.transmission * maps[0][0] * (1 - finish->metal[0] * maps[1][2]);
    for (int channel = 0; channel < 3; channel++) {
        through[channel] = share * color[channel] *
                           expf(-finish->absorbance[channel] * spot->mesh->node_scale * maps[2][1]);
    }
}

// What the blend keeps of white behind the shape, beyond what it makes of black.
static void kept_by_blend(const Spot *spot, const Blend *blend, const vec4 color, float kept[3]) {
    BlendInputs inputs = {.destination = {0, 0, 0, 1}};
    vec4 results[2];
    memcpy(inputs.source, color, sizeof(vec4));
    memcpy(inputs.source1, shape_detail(spot->scene, spot->shape)->source1, sizeof(vec4));
    glm_vec3_scale(inputs.source, blend->premultiply ? color[3] : 1, inputs.source);
    blend_evaluate(blend, &inputs, results[0]);
    glm_vec4_one(inputs.destination);
    blend_evaluate(blend, &inputs, results[1]);
    glm_vec3_sub(results[1], results[0], kept);
}

void ray_attenuate(const Casters *casters, const Scene *scene, const Hit *hit, float passed[3]) {
    Caster caster = casters->others.casters.items[hit->triangle];
    const Shape *shape = &scene->shapes.items[caster.shape];
    const Material *material = shape_material(scene, shape);
    Spot spot = {scene, shape, shape_mesh(scene, shape),
                 .shares = {1 - hit->u - hit->v, hit->u, hit->v}};
    for (int i = 0; i < 3; i++) {
        spot.corners[i] = spot.mesh ? mesh_corner(spot.mesh, caster.piece, i)
                                    : (size_t)mark_corner(caster.piece, i);
    }
    bool is_glass = spot.mesh && spot.mesh->shading.transmission > 0;
    bool covers = material->method == METHOD_COVERAGE || material->tints_through ||
                  blend_is_source_over(&material->blend) || blend_is_advanced(&material->blend);
    vec4 color;
    float kept[3] = {0};
    (spot.mesh ? color_of_mesh : color_of_quad)(&spot, is_glass || !covers, color);
    if (color[3] < material->discard || (color[3] == 0 && material->shading.cutoff > 0)) {
        return;
    }
    if (!covers) {
        kept_by_blend(&spot, &material->blend, color, kept);
    } else if (is_glass) {
        tint_of_glass(&spot, color, kept);
    }
    for (int channel = 0; channel < 3; channel++) {
        float share = covers ? 1 - color[3] * (1 - kept[channel]) : kept[channel];
        passed[channel] *= share > 0 ? MIN(share, 1) : 0;
    }
}

void ray_attenuate_fully(const Casters *casters, const Scene *scene, Ray ray, float passed[3]) {
    enum { MOST_LAYERS = 256 }; // man/blendrender-scene.5 states it
    static const float DARK = 1e-3F;
    Hit hit;
    for (int i = 0;
         i < MOST_LAYERS && glm_vec3_max(passed) > DARK && ray_meets_box(&ray, &casters->others) &&
         ray_find_nearest(casters->others.target, &ray, &hit);
         i++) {
        if (!caster_is_open(&casters->others, hit.triangle, vector_from_floats(ray.direction))) {
            ray_attenuate(casters, scene, &hit, passed);
        }
        ray_pass(&ray, &hit);
    }
}
