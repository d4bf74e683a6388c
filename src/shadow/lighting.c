#include "shadow/lighting.h"

#include "base/wide_vectors.h"
#include "shadow/transparency.h"

// Each array has a value for each receiver, so that the loops over them vectorise.
typedef struct {
    const Scene *scene;
    const Casters *casters;
    RayBundle rays;
    float normals[3][BUNDLE_SIZE], facings[3][BUNDLE_SIZE]; // zeros where there is no receiver
    float irradiance[3][BUNDLE_SIZE];                       // of the light that the rays go to
    float total[3][BUNDLE_SIZE], arriving[3][BUNDLE_SIZE];
} Sums;

// Unrolled, such a loop would not be vectorised.
#define FOR_EACH_RAY(i) _Pragma("GCC unroll 1") for (int i = 0; i < BUNDLE_SIZE; i++)

static const unsigned BITS[BUNDLE_SIZE] = {1, 2, 4, 8, 16, 32, 64, 128};

// Light from below a face's own plane is left out on both sides of the share, or a smooth surface
// would show its triangles. Returns a bit for each receiver that the light falls on.
ALWAYS_INLINE unsigned find_cosines(const Sums *sums, float cosines[BUNDLE_SIZE]) {
    float of_faces[BUNDLE_SIZE] = {0};
    for (int axis = 0; axis < 3; axis++) {
        FOR_EACH_RAY (i) {
            cosines[i] += sums->normals[axis][i] * sums->rays.directions[axis][i];
            of_faces[i] += sums->facings[axis][i] * sums->rays.directions[axis][i];
        }
    }
    unsigned lit = 0;
    FOR_EACH_RAY (i) {
        cosines[i] = MIN(cosines[i], of_faces[i]) > 0 ? cosines[i] : 0;
        lit |= BITS[i] & -(unsigned)(cosines[i] > 0);
    }
    return lit;
}

// As ray_meets_box().
ALWAYS_INLINE unsigned find_near(const RayBundle *rays, const CasterSet *set) {
    float enters[BUNDLE_SIZE] = {0};
    float leaves[BUNDLE_SIZE];
    memcpy(leaves, rays->ends, sizeof leaves);
    for (int axis = 0; axis < 3; axis++) {
        FOR_EACH_RAY (i) {
            float inverse = 1 / rays->directions[axis][i];
            float to_low = (set->low[axis] - rays->origins[axis][i]) * inverse;
            float to_high = (set->high[axis] - rays->origins[axis][i]) * inverse;
            float nearer = MIN(to_low, to_high);
            float farther = MAX(to_low, to_high);
            enters[i] = MAX(nearer, enters[i]);
            leaves[i] = MIN(farther, leaves[i]);
        }
    }
    unsigned near = 0;
    FOR_EACH_RAY (i) {
        near |= BITS[i] & -(unsigned)(enters[i] <= leaves[i]);
    }
    return near;
}

ALWAYS_INLINE void add_light(Sums *sums) {
    const Casters *casters = sums->casters;
    float cosines[BUNDLE_SIZE] = {0};
    unsigned open = find_cosines(sums, cosines);
    if (open == 0) {
        return;
    }
    open &= ~ray_bundle_find_blocked(casters->solid.target, &sums->rays,
                                     open & find_near(&sums->rays, &casters->solid));
    float passed[3][BUNDLE_SIZE];
    FOR_EACH_RAY (i) {
        passed[0][i] = passed[1][i] = passed[2][i] = open & BITS[i] ? 1.0F : 0.0F;
    }
    unsigned left =
        casters->others.casters.count > 0 ? open & find_near(&sums->rays, &casters->others) : 0;
    for (; left != 0; left &= left - 1) {
        int i = __builtin_ctz(left);
        float own[] = {1, 1, 1};
        ray_attenuate_fully(casters, sums->scene, ray_in_bundle(&sums->rays, i), own);
        for (int channel = 0; channel < 3; channel++) {
            passed[channel][i] = own[channel];
        }
    }
    for (int channel = 0; channel < 3; channel++) {
        FOR_EACH_RAY (i) {
            float falling = cosines[i] * sums->irradiance[channel][i];
            sums->total[channel][i] += falling;
            sums->arriving[channel][i] += falling * passed[channel][i];
        }
    }
}

ALWAYS_INLINE void aim(Sums *sums, int index, const SkyLight *light, float distance) {
    sums->rays.ends[index] = distance;
    for (int i = 0; i < 3; i++) {
        sums->rays.directions[i][index] = light->direction[i];
        sums->irradiance[i][index] = light->irradiance[i];
    }
}

ALWAYS_INLINE void add_each_light(Sums *sums, const SkyLight *group) {
    for (const SkyLight *light = group; light < group + LIGHTS_IN_A_GROUP; light++) {
        SkyLight own = *light;
        FOR_EACH_RAY (i) {
            aim(sums, i, &own, INFINITY);
        }
        add_light(sums);
    }
}

WITH_WIDE_VECTORS(add_sky, add_each_light, (Sums * sums, const SkyLight *group), (sums, group))

// As shine_lamps() in shaders/physical.glsl.
static void aim_at_lamp(Sums *sums, int index, const Receiver *receiver, const Lamp *lamp) {
    Vector back = vector_unit(lamp->transform.axes[2]);
    back = isfinite(back.x) ? back : (Vector){0, 0, 1};
    Vector way = lamp->is_directional
                     ? back
                     : vector_subtract(casters_place(sums->casters, lamp->transform.origin),
                                       vector_from_floats(receiver->position));
    double share = 1;
    if (!lamp->is_directional) {
        double distance = vector_length(way) * sums->casters->radius;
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
        aim(sums, index, &light,
            lamp->is_directional ? INFINITY : (float)fmin(vector_length(way), 1e9));
    }
}

void receivers_find_lighting(Receiver *const *receivers, int count, const Scene *scene,
                             const Casters *casters, const SkyLight *group) {
    Sums sums = {scene, .casters = casters};
    uint32_t most_lamps = 0;
    for (int i = 0; i < count; i++) {
        most_lamps = MAX(most_lamps, receivers[i]->lamp_count);
        for (int axis = 0; axis < 3; axis++) {
            sums.rays.origins[axis][i] = receivers[i]->position[axis];
            sums.normals[axis][i] = receivers[i]->normal[axis];
            sums.facings[axis][i] = receivers[i]->facing[axis];
        }
    }
    add_sky(&sums, group);
    for (uint32_t lamp = 0; lamp < most_lamps; lamp++) {
        for (int i = 0; i < count; i++) {
            aim(&sums, i, &(SkyLight){0}, 0);
            if (lamp < receivers[i]->lamp_count) {
                aim_at_lamp(&sums, i, receivers[i],
                            &scene->lamps.items[receivers[i]->first_lamp + lamp]);
            }
        }
        add_light(&sums);
    }
    for (int i = 0; i < count; i++) {
        for (int channel = 0; channel < 3; channel++) {
            receivers[i]->lighting.total[channel] = sums.total[channel][i];
            receivers[i]->lighting.arriving[channel] = sums.arriving[channel][i];
        }
    }
}
