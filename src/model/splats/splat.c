// The .splat of web viewers: 32 bytes for each, with no header and no harmonics.
#include "model/splats/readers.h"

enum { RECORD_SIZE = 32 };

static void fill(void *context, Splats *splats, size_t first, size_t end) {
    static const PlyType FLOAT = {sizeof(float), true, true};
    for (size_t i = first; i < end; i++) {
        const char *record = ((const Buffer *)context)->data + i * RECORD_SIZE;
        const uint8_t *bytes = (const uint8_t *)record + 6 * sizeof(float);
        Splat *splat = &splats->items[i];
        for (size_t j = 0; j < 3; j++) {
            splat->centre[j] =
                (float)ply_value(record + j * sizeof(float), FLOAT, PLY_LITTLE_ENDIAN);
            splat->scale[j] =
                (float)ply_value(record + (3 + j) * sizeof(float), FLOAT, PLY_LITTLE_ENDIAN);
            splat->color[j] = (float)bytes[j] / UINT8_MAX;
        }
        splat->opacity = (float)bytes[3] / UINT8_MAX;
        for (size_t j = 0; j < 4; j++) {
            splat->rotation[j] = (float)bytes[4 + j] - 128;
        }
    }
}

void splat_read(Reader *reader, Buffer *file) {
    if (file->size % RECORD_SIZE != 0) {
        reader_fail(reader, "the file is truncated: its %zu bytes are no multiple of a splat's %d",
                    file->size, RECORD_SIZE);
    }
    Splats *splats = reader->listing ? NULL : splats_allocate(reader, file->size / RECORD_SIZE, 0);
    if (splats) {
        splats_fill(splats, fill, file);
    }
    splats_add_alone(reader, splats, true);
}
