// The tracks of the animation that was asked for.
#include <string.h>

#include "model/gltf/gltf.h"

// `count` for none of them.
static size_t place_among(const json_t *word, const char *const *names, size_t count) {
    size_t place = 0;
    while (place < count &&
           !(json_is_string(word) && strcmp(json_string_value(word), names[place]) == 0)) {
        place++;
    }
    return place;
}

static void read_keys(Gltf *gltf, const json_t *sampler, Track *track) {
    static const char *const kinds[] = {"LINEAR", "STEP", "CUBICSPLINE"};
    Floats times = gltf_floats(gltf, json_object_get(sampler, "input"));
    Floats values = gltf_floats(gltf, json_object_get(sampler, "output"));
    track->interpolation =
        place_among(json_object_get(sampler, "interpolation"), kinds, COUNT_OF(kinds)) %
        COUNT_OF(kinds);
    track->times = times.values;
    track->values = values.values;
    track->key_count = times.count;
    size_t slots = MAX(times.count, 1) * (track->interpolation == KEYS_CUBIC ? 3 : 1);
    track->width = track->path == PATH_WEIGHTS ? values.count * values.width / slots : values.width;
    bool suits =
        track->path == PATH_WEIGHTS ||
        (values.width == (track->path == PATH_ROTATION ? 4U : 3U) && values.count >= slots);
    if (!times.values || !values.values || times.count == 0 || times.width != 1 || !suits) {
        reader_fail(gltf->reader, "a channel's times and values do not agree");
        return;
    }
    for (size_t i = 1; i < times.count; i++) {
        if (times.values[i] < times.values[i - 1]) {
            reader_fail(gltf->reader, "a channel's times run backwards");
            return;
        }
    }
}

static void read_track(Gltf *gltf, const json_t *animation, const json_t *channel) {
    static const char *const paths[] = {"translation", "rotation", "scale", "weights"};
    Rig *rig = gltf->reader->model->rig;
    const json_t *target = json_object_get(channel, "target");
    size_t path = place_among(json_object_get(target, "path"), paths, COUNT_OF(paths));
    Track track = {.node = gltf_index(gltf, json_object_get(target, "node"), "nodes"),
                   .path = (TrackPath)path};
    if (track.node == NO_INDEX || path == COUNT_OF(paths)) {
        reader_warn(gltf->reader, "only the nodes and morph weights of its animation move");
        return;
    }
    read_keys(gltf,
              json_array_get(gltf_array(gltf, animation, "samplers"),
                             gltf_count(gltf, channel, "sampler", 0)),
              &track);
    if (!gltf->reader->failed) {
        gltf->nodes.items[track.node].weights_move |= track.path == PATH_WEIGHTS;
        rig->duration = fmax(rig->duration, track.times[track.key_count - 1]);
        array_push(&rig->tracks, track);
    }
}

void gltf_read_animations(Gltf *gltf) {
    Reader *reader = gltf->reader;
    Model *model = reader->model;
    for (uint32_t i = 0; reader->animation && i < gltf_list_size(gltf, "animations"); i++) {
        array_push(&model->animations, gltf_name(gltf_item(gltf, "animations", i)));
    }
    Buffer later = {0};
    uint32_t chosen = reader->animation && *reader->animation
                          ? model_choose(&model->animations, reader->animation, "", &later)
                          : 0;
    buffer_finish(&later);
    if (chosen >= model->animations.count) {
        return;
    }
    gltf_enter(gltf, "animation", chosen);
    const json_t *animation = gltf_item(gltf, "animations", chosen);
    const json_t *channels = gltf_array(gltf, animation, "channels");
    model->rig = memory_zeroed(1, sizeof *model->rig);
    for (size_t i = 0; i < json_array_size(channels) && !reader->failed; i++) {
        read_track(gltf, animation, json_array_get(channels, i));
    }
}
