#include "image/image.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "image/resolve.h"

void image_allocate(Image *image) {
    image->samples = memory_allocate((size_t)image->height, image_row_size(image));
}

Image image_copy(const Image *image) {
    Image copy = *image;
    image_allocate(&copy);
    memcpy(copy.samples, image->samples, image_size(image));
    return copy;
}

void image_finish(Image *image) {
    free(image->samples);
    *image = (Image){0};
}

size_t image_row_size(const Image *image) {
    return (size_t)image->width * (size_t)image->channels * sample_size(image_sample_type(image));
}

size_t image_size(const Image *image) {
    return image_row_size(image) * (size_t)image->height;
}

void image_pixel(const Image *image, int x, int y, uint8_t rgba[4]) {
    for (int channel = 0; image->wide && channel < 4; channel++) {
        rgba[channel] =
            narrow_sample(((const uint16_t *)(void *)image_row(image, y))[4 * x + channel]);
    }
    if (image->wide) {
        return;
    }
    const uint8_t *pixel = image_row(image, y) + (size_t)x * (size_t)image->channels;
    memcpy(rgba, pixel, 3);
    rgba[3] = image->channels == 4 ? pixel[3] : 255;
}

void image_narrow(Image *image) {
    if (image->is_float) {
        Image narrow = {image->width, image->height, .channels = 4};
        image_allocate(&narrow);
        resolve_pixels(&(ResolveRules){SAMPLE_FLOAT, .linear = true, .keep_alpha = true,
                                       .unpremultiply = true},
                       image->samples, image_size(&narrow) / 4, narrow.samples);
        image_finish(image);
        *image = narrow;
        return;
    }
    if (!image->wide) {
        return;
    }
    image->wide = false;
    for (size_t i = 0, count = image_size(image); i < count; i++) {
        ((uint8_t *)image->samples)[i] = narrow_sample(((const uint16_t *)image->samples)[i]);
    }
}

bool image_is_opaque(const Image *image) {
    if (image->channels == 3) {
        return true;
    }
    if (image->is_float) {
        const float *samples = image->samples;
        size_t count = image_size(image) / sizeof *samples;
        size_t i = 3;
        while (i < count && samples[i] >= 1) {
            i += 4;
        }
        return i >= count;
    }
    // In runs that vectorise: two pixels of bytes or one of words at a time, then the rest.
    enum { RUN = 4096 };
    const uint8_t *bytes = image->samples;
    size_t size = image_size(image);
    for (size_t start = 0; start < size; start += RUN) {
        uint8_t tail[RUN];
        const uint8_t *run = bytes + start;
        if (size - start < RUN) {
            run = memcpy(memset(tail, UINT8_MAX, RUN), run, size - start);
        }
        uint64_t common = UINT64_MAX;
        for (size_t i = 0; i < RUN; i += sizeof common) {
            uint64_t word;
            memcpy(&word, run + i, sizeof word);
            common &= word;
        }
        const uint8_t *all = (const uint8_t *)&common;
        if ((all[image->wide ? 6 : 3] & all[7]) != UINT8_MAX) {
            return false;
        }
    }
    return true;
}

void image_show_if_invisible(Image *image) {
    uint8_t *bytes = image->samples;
    size_t size = image_size(image);
    for (size_t i = 3; i < size; i += 4) {
        if (bytes[i] != 0) {
            return;
        }
    }
    for (size_t i = 3; i < size; i += 4) {
        bytes[i] = UINT8_MAX;
    }
}
