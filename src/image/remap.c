#include "image/remap.h"

#include "image/texels.h"

static float pick(const float texel[4], RemapSource source, int channel) {
    if (source == FROM_LUMINANCE) {
        // The weights of Rec. 709, in a form that leaves a grey exactly as it is.
        return texel[0] + 0.7152F * (texel[1] - texel[0]) + 0.0722F * (texel[2] - texel[0]);
    }
    return texel[source == FROM_COLOR ? channel : (int)source - FROM_RED];
}

void image_remap(Image *image, Remap remap) {
    if (remap.source == FROM_COLOR && remap.base == 0 && remap.extra_gain == 0) {
        return;
    }
    if (remap.source == FROM_ALPHA_OR_LUMINANCE) {
        remap.source = image_is_opaque(image) ? FROM_LUMINANCE : FROM_ALPHA;
    }
    SampleType type = image_sample_type(image);
    for (size_t i = 0; i < 4 * (size_t)image->width * (size_t)image->height; i += 4) {
        float texel[4];
        for (size_t channel = 0; channel < 4; channel++) {
            texel[channel] = load_sample(type, image->samples, i + channel);
        }
        for (int channel = 0; channel < 3; channel++) {
            float value = remap.base + (1 + remap.extra_gain) * pick(texel, remap.source, channel);
            store_sample(type, image->samples, i + (size_t)channel, MAX(value, 0));
        }
    }
}
