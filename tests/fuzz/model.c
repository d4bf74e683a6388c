// Any bytes as a model file of each format. What is accepted must be safe to walk through.
#include "model/read.h"
#include "model/rig.h"
#include "target.h"

enum { MOST_CORNERS = 100000 };

static volatile float sink; // so that the reads are not optimised away

static void walk(const Model *model, const Primitive *primitive) {
    float sum = model->materials.items[primitive->material].color[0];
    for (size_t corner = 0; corner < MIN(primitive_corner_count(primitive), MOST_CORNERS);
         corner++) {
        const float *normal = attribute_at(&primitive->normals, corner, 3);
        const float *color = attribute_at(&primitive->colors, corner, 4);
        const float *tangent = attribute_at(&primitive->tangents, corner, 4);
        sum += (tangent ? tangent[3] : 0) + (normal ? normal[2] : 0) + (color ? color[3] : 0);
        for (int map = 0; map < UV_COUNT; map++) {
            const float *uv = attribute_at(&primitive->uvs[map], corner, 2);
            sum += uv ? uv[1] : 0;
        }
        if (!isfinite(vector_length(primitive_point(primitive, corner)))) {
            abort();
        }
    }
    const Splats *splats = primitive->splats;
    for (size_t i = 0; splats && i < MIN(splats->count, MOST_CORNERS); i++) {
        size_t set = splats->set_numbers ? splats->set_numbers[i] : i;
        sum += splats->harmonic_count > 0
                   ? float_from_half(splats->harmonics[3 * splats->harmonic_count * (set + 1) - 1])
                   : 0;
        if (!(splats->items[i].opacity >= 0 && splats->items[i].opacity <= 1)) {
            abort();
        }
    }
    sink = sum;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const paths[] = {"no-such-folder/m.gltf", "no-such-folder/m.obj",
                                        "no-such-folder/m.stl",  "no-such-folder/m.ply",
                                        "no-such-folder/m.sog",  "no-such-folder/m.spz",
                                        "no-such-folder/m.splat"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        Model model;
        Buffer file = {0};
        Buffer why = {0};
        buffer_append(&file, data, size);
        bool all = size % 2;
        bool ok = model_decode(
            &model,
            &(ModelRequest){paths[i], {all, all, all, all, all, all}, NULL, all ? "" : NULL}, &file,
            &why);
        for (size_t j = 0; ok && j < model.primitives.count; j++) {
            walk(&model, &model.primitives.items[j]);
        }
        if (ok == (why.size > 0)) {
            abort();
        }
        Model *pose = ok && model.rig ? model_pose(&model, 0.5, &why) : NULL;
        for (size_t j = 0; pose && j < pose->primitives.count; j++) {
            walk(pose, &pose->primitives.items[j]);
        }
        model_destroy(pose);
        buffer_finish(&why);
        model_finish(&model);
    }
    return 0;
}
