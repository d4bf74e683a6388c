// Plays an animation, by Appendix C of the glTF specification.
#include "model/rig.h"

#include <string.h>

Transform trs_transform(const Trs *trs) {
    double x = trs->rotation[0];
    double y = trs->rotation[1];
    double z = trs->rotation[2];
    double w = trs->rotation[3];
    double squared = x * x + y * y + z * z + w * w;
    double s = squared > 0 ? 2 / squared : 0;
    Vector axes[] = {{1 - s * (y * y + z * z), s * (x * y + w * z), s * (x * z - w * y)},
                     {s * (x * y - w * z), 1 - s * (x * x + z * z), s * (y * z + w * x)},
                     {s * (x * z + w * y), s * (y * z - w * x), 1 - s * (x * x + y * y)}};
    return (Transform){{vector_scale(axes[0], trs->scale[0]), vector_scale(axes[1], trs->scale[1]),
                        vector_scale(axes[2], trs->scale[2])},
                       {trs->translation[0], trs->translation[1], trs->translation[2]}};
}

// The last key that is not after that time, or else the first. Times are compared as the file's
// floats.
static size_t key_before(const Track *track, double seconds) {
    size_t low = 0;
    for (size_t high = track->key_count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(track->times[middle] <= (float)seconds ? &low : &high) = middle;
    }
    return low;
}

// The shares of two quaternions, along the shorter arc between them.
static void find_arc(const float *from, const float *to, double t, double shares[2]) {
    double cosine = 0;
    for (int i = 0; i < 4; i++) {
        cosine += (double)from[i] * to[i];
    }
    double angle = acos(fmin(fabs(cosine), 1));
    shares[0] = angle > 1e-6 ? sin(angle * (1 - t)) / sin(angle) : 1 - t;
    shares[1] = copysign(angle > 1e-6 ? sin(angle * t) / sin(angle) : t, cosine);
}

// Gives the first `count` of its numbers.
static void sample_track(const Track *track, double seconds, size_t count, double *out) {
    bool is_cubic = track->interpolation == KEYS_CUBIC;
    size_t width = track->width;
    size_t key = key_before(track, seconds);
    size_t next = MIN(key + 1, track->key_count - 1);
    double span = (double)track->times[next] - track->times[key];
    double t = span > 0 && track->interpolation != KEYS_STEP
                   ? CLAMP((seconds - track->times[key]) / span, 0, 1)
                   : 0;
    const float *from = track->values + (is_cubic ? 3 * key + 1 : key) * width;
    const float *to = track->values + (is_cubic ? 3 * next + 1 : next) * width;
    double shares[2] = {1 - t, t};
    if (is_cubic) {
        shares[1] = t * t * (3 - 2 * t);
        shares[0] = 1 - shares[1];
    } else if (track->path == PATH_ROTATION) {
        find_arc(from, to, t, shares);
    }
    for (size_t i = 0; i < count; i++) {
        out[i] = shares[0] * from[i] + shares[1] * to[i];
        out[i] +=
            is_cubic ? span * t * (1 - t) * ((1 - t) * (from + width)[i] - t * (to - width)[i]) : 0;
    }
}

typedef struct {
    Trs trs;
    bool moves;
    const Track *of_weights; // or NULL
} Moment;

static bool place_nodes(const Rig *rig, double seconds, Moment *moments, Transform *worlds,
                        Buffer *why) {
    for (size_t i = 0; i < rig->nodes.count; i++) {
        moments[i].trs = rig->nodes.items[i].trs;
    }
    for (const Track *track = rig->tracks.items; track < rig->tracks.items + rig->tracks.count;
         track++) {
        Moment *moment = &moments[track->node];
        double *parts[] = {moment->trs.translation, moment->trs.rotation, moment->trs.scale};
        if (track->path == PATH_WEIGHTS) {
            moment->of_weights = track;
        } else {
            sample_track(track, seconds, track->width, parts[track->path]);
            moment->moves = !rig->nodes.items[track->node].has_matrix;
        }
    }
    for (size_t i = 0; i < rig->order.count; i++) {
        uint32_t number = rig->order.items[i];
        const RigNode *node = &rig->nodes.items[number];
        Transform local = moments[number].moves ? trs_transform(&moments[number].trs) : node->local;
        worlds[number] =
            node->parent == NO_INDEX ? local : transform_combine(&worlds[node->parent], &local);
        if (!transform_is_modest(&worlds[number])) {
            return fail(why, "at %g s, the transform of node %u is too large to be finite", seconds,
                        number);
        }
    }
    return true;
}

static bool deform_all(const Rig *rig, double seconds, const Moment *moments,
                       const Transform *worlds, Model *pose, Buffer *why) {
    bool ok = true;
    for (size_t i = 0; ok && i < rig->deformers.count; i++) {
        const Deformer *deformer = &rig->deformers.items[i];
        const Track *track = moments[deformer->node].of_weights;
        Primitive *primitive = &pose->primitives.items[deformer->primitive];
        double *weights = memory_zeroed(deformer->weights.count, sizeof *weights);
        if (track) {
            sample_track(track, seconds, MIN(track->width, deformer->weights.count), weights);
        }
        ok = deform(deformer, track ? weights : deformer->weights.items, worlds, pose, primitive,
                    why);
        if (ok) {
            primitive_measure(primitive);
        }
        free(weights);
    }
    return ok;
}

#define COPY_ITEMS(array)                                                                          \
    ((array)->capacity = (array)->count,                                                           \
     (array)->items = (array)->count > 0                                                           \
                          ? memcpy(memory_allocate((array)->count, sizeof *(array)->items),        \
                                   (array)->items, (array)->count * sizeof *(array)->items)        \
                          : NULL)

Model *model_pose(const Model *model, double seconds, Buffer *why) {
    const Rig *rig = model->rig;
    Model *pose = memory_allocate(1, sizeof *pose);
    *pose = *model;
    pose->is_pose = true;
    memset(&pose->blocks, 0, sizeof pose->blocks);
    COPY_ITEMS(&pose->instances);
    COPY_ITEMS(&pose->primitives);
    COPY_ITEMS(&pose->lamps);
    COPY_ITEMS(&pose->cameras);
    Moment *moments = memory_zeroed(rig->nodes.count, sizeof *moments);
    Transform *worlds = memory_zeroed(rig->nodes.count, sizeof *worlds);
    bool ok = place_nodes(rig, seconds, moments, worlds, why) &&
              deform_all(rig, seconds, moments, worlds, pose, why);
    for (size_t i = 0; i < pose->instances.count; i++) {
        Instance *instance = &pose->instances.items[i];
        if (!rig->mounts.items[i].is_skinned) {
            instance->transform =
                transform_combine(&worlds[instance->node], &rig->mounts.items[i].local);
        }
    }
    for (size_t i = 0; i < pose->lamps.count; i++) {
        pose->lamps.items[i].transform = worlds[pose->lamps.items[i].node];
    }
    for (size_t i = 0; i < pose->cameras.count; i++) {
        ModelCamera *camera = &pose->cameras.items[i];
        camera->transform = camera->node == NO_INDEX ? camera->transform : worlds[camera->node];
    }
    free(worlds);
    free(moments);
    if (!ok) {
        model_destroy(pose);
    }
    return ok ? pose : NULL;
}
