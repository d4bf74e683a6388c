// The frames wait in the spool until all their colours are known, and then share one palette.
#include <gif_lib.h>
#include <libdeflate.h>

#include "image/animation.h"
#include "image/encode.h"
#include "image/palette.h"

enum { LEAST_SHOWN_ALPHA = 128 };

typedef struct {
    Animation *animation;
    Image image; // the frame in hand
    Palette *palette;
    size_t hidden, partial, visible; // pixels
    Buffer bytes;
} Writer;

static void encode(const Image *image, Buffer *frame) {
    zlib_compress(image->samples, image_size(image), frame);
}

static void add(Animation *animation, const Buffer *frame) {
    spool_add(&animation->spool, frame);
}

static bool next_frame(Writer *writer) {
    Buffer frame = {0};
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    if (!decompressor) {
        memory_exhausted();
    }
    bool found =
        spool_next(&writer->animation->spool, &frame) &&
        libdeflate_zlib_decompress(decompressor, frame.data, frame.size, writer->image.samples,
                                   image_size(&writer->image), NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(decompressor);
    buffer_finish(&frame);
    return found;
}

static void count_colors(Writer *writer) {
    const uint8_t *pixels = writer->image.samples;
    for (const uint8_t *pixel = pixels; pixel < pixels + image_size(&writer->image); pixel += 4) {
        if (pixel[3] >= LEAST_SHOWN_ALPHA) {
            palette_count(writer->palette, pixel);
        }
        writer->hidden += pixel[3] < LEAST_SHOWN_ALPHA;
        writer->visible += pixel[3] > 0;
        writer->partial += pixel[3] > 0 && pixel[3] < UINT8_MAX;
    }
}

static int collect(GifFileType *file, const GifByteType *data, int size) {
    buffer_append(file->UserData, data, (size_t)size);
    return size;
}

// Writing to memory fails in no other way.
static void require(int result) {
    if (result != GIF_OK) {
        memory_exhausted();
    }
}

static void write_header(Writer *writer, GifFileType *file) {
    GifColorType colors[PALETTE_SIZE] = {0};
    uint8_t chosen[PALETTE_SIZE][3];
    int count = palette_choose(writer->palette, PALETTE_SIZE - (writer->hidden > 0), chosen);
    for (int i = 0; i < count; i++) {
        colors[i] = (GifColorType){chosen[i][0], chosen[i][1], chosen[i][2]};
    }
    EGifSetGifVersion(file, true);
    require(EGifPutScreenDesc(file, writer->image.width, writer->image.height, 8, PALETTE_SIZE - 1,
                              &(ColorMapObject){PALETTE_SIZE, 8, .Colors = colors}));
    if (writer->animation->count > 1) {
        require(EGifPutExtensionLeader(file, APPLICATION_EXT_FUNC_CODE));
        require(EGifPutExtensionBlock(file, 11, "NETSCAPE2.0"));
        require(EGifPutExtensionBlock(file, 3, (uint8_t[]){1, 0, 0})); // repeats for ever
        require(EGifPutExtensionTrailer(file));
    }
}

static void write_frame(Writer *writer, size_t index, GifFileType *file) {
    const Image *image = &writer->image;
    GraphicsControlBlock control = {
        .DisposalMode = writer->hidden > 0 ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT,
        .DelayTime = animation_delay(writer->animation, index, 100),
        .TransparentColor = writer->hidden > 0 ? PALETTE_SIZE - 1 : NO_TRANSPARENT_COLOR};
    GifByteType extension[4];
    require(EGifPutExtension(file, GRAPHICS_EXT_FUNC_CODE,
                             (int)EGifGCBToExtension(&control, extension), extension));
    require(EGifPutImageDesc(file, 0, 0, image->width, image->height, false, NULL));
    uint8_t *line = memory_allocate((size_t)image->width, 1);
    for (int y = 0; y < image->height; y++) {
        const uint8_t *pixel = image_row(image, y);
        for (int x = 0; x < image->width; x++, pixel += 4) {
            line[x] = pixel[3] >= LEAST_SHOWN_ALPHA ? palette_index(writer->palette, pixel, x, y)
                                                    : PALETTE_SIZE - 1;
        }
        require(EGifPutLine(file, line, image->width));
    }
    free(line);
}

static bool end(Animation *animation, Diagnostics *diagnostics) {
    Writer writer = {animation,
                     {animation->width, animation->height, .channels = 4},
                     .palette = palette_create()};
    image_allocate(&writer.image);
    while (next_frame(&writer)) {
        count_colors(&writer);
    }
    if (writer.partial > writer.visible / 4) {
        diagnostics_warning(
            diagnostics, animation->path,
            "a GIF's pixels are opaque or not there, so the partial transparency is lost");
        diagnostics_hint(diagnostics, "add --background white, or write .webp or .apng");
    }
    int error;
    GifFileType *file = EGifOpen(&writer.bytes, collect, &error);
    if (!file) {
        memory_exhausted();
    }
    write_header(&writer, file);
    spool_rewind(&animation->spool);
    for (size_t i = 0; next_frame(&writer); i++) {
        write_frame(&writer, i, file);
        output_add(animation->output, &writer.bytes);
        buffer_truncate(&writer.bytes, 0);
    }
    require(EGifCloseFile(file, &error));
    output_add(animation->output, &writer.bytes);
    buffer_finish(&writer.bytes);
    palette_destroy(writer.palette);
    image_finish(&writer.image);
    return true;
}

const AnimationFormat GIF_FORMAT = {".gif", 50, MAX_IMAGE_SIDE, encode, add, end};
