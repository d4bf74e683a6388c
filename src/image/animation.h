// Files of several frames, which repeat for ever. A single frame gives a still image.
#pragma once

#include <math.h>

#include "base/output.h"
#include "base/spool.h"
#include "image/image.h"

typedef struct Animation Animation;

typedef struct {
    const char *extension;
    int most_per_second, longest_side;
    // Takes 8-bit RGBA, since a frame with alpha may follow one without. Thread-safe.
    void (*encode)(const Image *image, Buffer *frame);
    void (*add)(Animation *animation, const Buffer *frame);
    // For what had to wait in the spool, or NULL.
    bool (*end)(Animation *animation, Diagnostics *diagnostics);
} AnimationFormat;

extern const AnimationFormat APNG_FORMAT, GIF_FORMAT, WEBP_FORMAT;

// Set the fields up to `count`, and zero the rest.
struct Animation {
    const AnimationFormat *format;
    const char *path;
    int width, height, per_second;
    size_t count;
    size_t added;
    uint64_t spooled_size;
    Output *output;
    Spool spool;
};

// By the extension, or NULL.
const AnimationFormat *animation_format_for(const char *path);
// Thread-safe.
void animation_encode(const AnimationFormat *format, const Image *image, Buffer *frame);
// In order.
void animation_add(Animation *animation, const Buffer *frame);
// The file is written only if every frame was added.
bool animation_end(Animation *animation, Diagnostics *diagnostics);

// How long frame `index` shows, in ticks of which a second has `per_second`. The rounding does not
// add up.
static inline int animation_delay(const Animation *animation, size_t index, int per_second) {
    double ticks = (double)per_second / animation->per_second;
    return (int)(round(ticks * (double)(index + 1)) - round(ticks * (double)index));
}
