#include <webp/decode.h>
#include <webp/demux.h>

#include "base/bytes.h"
#include "base/memory.h"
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

bool webp_is_animated(const Buffer *file) {
    WebPBitstreamFeatures features;
    return WebPGetFeatures((const uint8_t *)file->data, file->size, &features) == VP8_STATUS_OK &&
           features.has_animation;
}

typedef struct {
    WebPAnimDecoder *decoder;
    int width, height;
    int milliseconds; // at the end of the latest frame
} AnimatedWebp;

static void close_frames(void *state) {
    WebPAnimDecoderDelete(((AnimatedWebp *)state)->decoder);
    free(state);
}

static bool next_frame(PictureReader *reader, StoredPicture *picture, Buffer *why) {
    AnimatedWebp *webp = reader->state;
    uint8_t *canvas;
    int start = webp->milliseconds;
    if (!WebPAnimDecoderGetNext(webp->decoder, &canvas, &webp->milliseconds)) {
        return fail(why, "the WebP is damaged: frame %zu cannot be read", reader->taken);
    }
    picture->image = image_copy(&(Image){webp->width, webp->height, 4, .samples = canvas});
    picture->seconds = ((double)webp->milliseconds - start) * reader->tick;
    return true;
}

bool webp_open_frames(PictureReader *reader, Buffer *why) {
    WebPData data = {(const uint8_t *)reader->file->data, reader->file->size};
    AnimatedWebp *webp = reader->state = memory_zeroed(1, sizeof *webp);
    reader->close = close_frames;
    reader->next = next_frame;
    reader->tick = 0.001;
    WebPGetInfo(data.bytes, data.size, &webp->width, &webp->height);
    if (!animation_fits(reader, webp->width, webp->height, why)) { // before its canvas is made
        return false;
    }
    WebPAnimInfo info;
    webp->decoder = WebPAnimDecoderNew(&data, NULL);
    if (!webp->decoder || !WebPAnimDecoderGetInfo(webp->decoder, &info)) {
        return fail(why, "the WebP is damaged or truncated: its frames cannot be read");
    }
    reader->count = reader->frames = info.frame_count;
    reader->plays = info.loop_count;
    return animation_fits(reader, webp->width, webp->height, why);
}
