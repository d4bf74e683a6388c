#include "image/animation.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/path.h"

const AnimationFormat *animation_format_for(const char *path) {
    const AnimationFormat *formats[] = {&APNG_FORMAT, &GIF_FORMAT, &WEBP_FORMAT};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strcasecmp(path_extension(path), formats[i]->extension) == 0) {
            return formats[i];
        }
    }
    return NULL;
}

void animation_encode(const AnimationFormat *format, const Image *image, Buffer *frame) {
    if (image->channels == 4) {
        format->encode(image, frame);
        return;
    }
    Image rgba = {image->width, image->height, .channels = 4};
    image_allocate(&rgba);
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            image_pixel(image, x, y, image_row(&rgba, y) + 4 * (size_t)x);
        }
    }
    format->encode(&rgba, frame);
    image_finish(&rgba);
}

void animation_add(Animation *animation, const Buffer *frame) {
    animation->output = animation->output ? animation->output : output_begin(animation->path);
    animation->format->add(animation, frame);
    animation->added++;
}

bool animation_end(Animation *animation, Diagnostics *diagnostics) {
    bool whole = animation->added == animation->count &&
                 (!animation->format->end || animation->format->end(animation, diagnostics));
    int error = spool_finish(&animation->spool);
    if (error != 0) {
        whole =
            diagnostics_error(diagnostics, STATUS_WRITE_FAILED, animation->path,
                              "cannot keep the frames in a temporary file: %s", strerror(error));
        diagnostics_hint(diagnostics, "TMPDIR names the folder for it");
    }
    return animation->output && output_end(animation->output, whole, diagnostics);
}
