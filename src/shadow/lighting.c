#include "shadow/lighting.h"

#include "shadow/transparency.h"

typedef struct {
    const Receiver *receiver;
    const Scene *scene;
    const Casters *casters;
    Lighting lighting;
} Sum;

static float dot(const float a[3], const float b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

// Light from below the face's own plane is left out on both sides of the share, or a smooth surface
// would show its triangles.
static void add_light(Sum *sum, const SkyLight *light, float distance) {
    float cosine = dot(sum->receiver->normal, light->direction);
    if (!(cosine > 0 && dot(sum->receiver->facing, light->direction) > 0)) {
        return;
    }
    Ray ray = {.end = distance};
    memcpy(ray.origin, sum->receiver->position, sizeof ray.origin);
    memcpy(ray.direction, light->direction, sizeof ray.direction);
    const CasterSet *solid = &sum->casters->solid;
    float open = ray_meets_box(&ray, solid) && ray_is_blocked(solid->target, &ray) ? 0 : 1;
    float passed[] = {open, open, open};
    if (open > 0 && sum->casters->others.casters.count > 0) {
        ray_attenuate_fully(sum->casters, sum->scene, ray, passed);
    }
    for (int channel = 0; channel < 3; channel++) {
        float falling = cosine * light->irradiance[channel];
        sum->lighting.total[channel] += falling;
        sum->lighting.arriving[channel] += falling * passed[channel];
    }
}

// As shine_lamps() in shaders/physical.glsl.
static void add_lamp(Sum *sum, const Lamp *lamp) {
    Vector back = vector_unit(lamp->transform.axes[2]);
    back = isfinite(back.x) ? back : (Vector){0, 0, 1};
    Vector way = lamp->is_directional
                     ? back
                     : vector_subtract(casters_place(sum->casters, lamp->transform.origin),
                                       vector_from_floats(sum->receiver->position));
    double share = 1;
    if (!lamp->is_directional) {
        double distance = vector_length(way) * sum->casters->radius;
        double within =
            CLAMP(vector_dot(back, vector_unit(way)) * lamp->cone[0] + lamp->cone[1], 0, 1);
        double reach = lamp->range > 0 ? fmax(1 - pow(distance / lamp->range, 4), 0) : 1;
        share = within * within * reach / fmax(distance * distance, 1e-20);
    }
    SkyLight light;
    vector_to_floats(vector_unit(way), light.direction);
    for (int channel = 0; channel < 3; channel++) {
        light.irradiance[channel] = (float)fmin(lamp->intensity[channel] * share, 1e30);
    }
    if (share > 0) {
        add_light(sum, &light,
                  lamp->is_directional ? INFINITY : (float)fmin(vector_length(way), 1e9));
    }
}

Lighting receiver_find_lighting(const Receiver *receiver, const Scene *scene,
                                const Casters *casters, const SkyLight *group) {
    Sum sum = {receiver, scene, .casters = casters};
    for (int i = 0; i < LIGHTS_IN_A_GROUP; i++) {
        add_light(&sum, &group[i], INFINITY);
    }
    for (uint32_t i = 0; i < receiver->lamp_count; i++) {
        add_lamp(&sum, &scene->lamps.items[receiver->first_lamp + i]);
    }
    return sum.lighting;
}
