#include <webp/decode.h>

#include "base/bytes.h"
#include "image/decoders.h"

bool webp_probe(const Buffer *file, Image *header, Buffer *why) {
    if (little_endian(file->data + 4, 4) + 8 > file->size) {
        return fail(why, "the WebP is damaged: it is truncated");
    }
    WebPBitstreamFeatures features;
    if (WebPGetFeatures((const uint8_t *)file->data, file->size, &features) != VP8_STATUS_OK) {
        return fail(why, "the WebP is damaged: its header cannot be read");
    }
    *header = (Image){
        .width = features.width, .height = features.height, .channels = features.has_alpha ? 4 : 3};
    return !features.has_animation || fail_unread(why, "an animated WebP");
}

bool webp_decode(const Buffer *file, Image *image, Buffer *why) {
    image_allocate(image);
    return WebPDecodeRGBAInto((const uint8_t *)file->data, file->size, image->samples,
                              image_size(image), (int)image_row_size(image)) ||
           fail(why, "the WebP is damaged: its data cannot be read");
}
