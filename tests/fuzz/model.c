// Any bytes as a model file of each format. What is accepted must be safe to walk through.
#include <string.h>
#include <zlib.h>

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

static void append_fields(Buffer *zip, const uint32_t *fields, size_t count) {
    buffer_append(zip, fields, count * sizeof *fields);
}

// A checksum would stop nearly every change to an archive, so XML is put in one here.
static void append_as_3mf(Buffer *zip, const uint8_t *xml, uint32_t size) {
    static const char name[] = "3D/3dmodel.model";
    uint32_t sizes[] = {(uint32_t)crc32(0, xml, size), size, size, sizeof name - 1};
    buffer_append(zip, "PK\3\4\12\0\0\0\0\0\0\0\0\0", 14);
    append_fields(zip, sizes, COUNT_OF(sizes));
    buffer_append_text(zip, name);
    buffer_append(zip, xml, size);
    uint32_t list_start = (uint32_t)zip->size;
    buffer_append(zip, "PK\1\2\12\0\12\0\0\0\0\0\0\0\0\0", 16);
    append_fields(zip, sizes, COUNT_OF(sizes));
    buffer_append(zip, (char[14]){0}, 14);
    buffer_append_text(zip, name);
    uint32_t end[] = {0x06054B50, 0, 0x10001, (uint32_t)zip->size - list_start, list_start, 0};
    append_fields(zip, end, COUNT_OF(end));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const paths[] = {"no-such-folder/m.gltf",  "no-such-folder/m.obj",
                                        "no-such-folder/m.stl",   "no-such-folder/m.ply",
                                        "no-such-folder/m.sog",   "no-such-folder/m.spz",
                                        "no-such-folder/m.splat", "no-such-folder/m.3mf"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        Model model;
        Buffer file = {0};
        Buffer why = {0};
        if (strstr(paths[i], ".3mf") && size > 0 && data[0] == '<') {
            append_as_3mf(&file, data, (uint32_t)size);
        } else {
            buffer_append(&file, data, size);
        }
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
