// A GIF's frames through giflib, one at a time, as browsers show them.
#include <gif_lib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "image/decoders.h"
#include "image/frame_canvas.h"

typedef struct {
    const Buffer *file;
    size_t offset;
    GifFileType *gif;
    Image canvas;
    GraphicsControlBlock control; // of the frame that comes next
    uint32_t plays;
} Gif;

static int read_bytes(GifFileType *handle, GifByteType *out, int wanted) {
    Gif *gif = handle->UserData;
    size_t size = MIN((size_t)wanted, gif->file->size - gif->offset);
    memcpy(out, gif->file->data + gif->offset, size);
    gif->offset += size;
    return (int)size;
}

static bool damaged(int error, Buffer *why) {
    const char *cause = GifErrorString(error);
    return fail(why, "the GIF is damaged or truncated%s%s", cause ? ": " : "", cause ? cause : "");
}

static bool restart(Gif *gif, Buffer *why) {
    int error = 0;
    DGifCloseFile(gif->gif, &error);
    gif->offset = 0;
    gif->gif = DGifOpen(gif, read_bytes, &error);
    return gif->gif || damaged(error, why);
}

static void close_gif(void *state) {
    Gif *gif = state;
    DGifCloseFile(gif->gif, NULL);
    image_finish(&gif->canvas);
    free(gif);
}

// A block starts with its size.
static bool read_extension(Gif *gif) {
    int code;
    GifByteType *block;
    bool ok = DGifGetExtension(gif->gif, &code, &block) == GIF_OK;
    bool is_loop = ok && block && code == APPLICATION_EXT_FUNC_CODE && block[0] == 11 &&
                   memcmp(block + 1, "NETSCAPE2.0", 11) == 0;
    if (ok && block && code == GRAPHICS_EXT_FUNC_CODE) {
        DGifExtensionToGCB(block[0], block + 1, &gif->control);
    }
    while (ok && block) {
        ok = DGifGetExtensionNext(gif->gif, &block) == GIF_OK;
        if (ok && block && is_loop && block[0] == 3 && block[1] == 1) {
            uint32_t repeats = (uint32_t)little_endian(block + 2, 2);
            gif->plays = repeats > 0 ? repeats + 1 : 0;
        }
    }
    return ok;
}

// Stops at a frame's pixels, or at the end of the file.
static bool seek_frame(Gif *gif, bool *found, Buffer *why) {
    GifRecordType type = UNDEFINED_RECORD_TYPE;
    gif->control = (GraphicsControlBlock){.TransparentColor = NO_TRANSPARENT_COLOR};
    bool ok = true;
    while (ok && type != IMAGE_DESC_RECORD_TYPE && type != TERMINATE_RECORD_TYPE) {
        ok = DGifGetRecordType(gif->gif, &type) == GIF_OK &&
             (type != EXTENSION_RECORD_TYPE || read_extension(gif));
    }
    *found = type == IMAGE_DESC_RECORD_TYPE;
    return (ok && (!*found || DGifGetImageDesc(gif->gif) == GIF_OK)) ||
           damaged(gif->gif->Error, why);
}

// An interlaced frame has every eighth row first, and then those between.
static int row_at(int place, int height) {
    static const int starts[] = {0, 4, 2, 1};
    static const int steps[] = {8, 8, 4, 2};
    int pass = 0;
    for (int rows;
         pass < 3 && place >= (rows = (height - starts[pass] + steps[pass] - 1) / steps[pass]);
         pass++) {
        place -= rows;
    }
    return starts[pass] + place * steps[pass];
}

static bool read_patch(const Gif *gif, Image *patch, Buffer *why) {
    const GifImageDesc *frame = &gif->gif->Image;
    const ColorMapObject *palette = frame->ColorMap ? frame->ColorMap : gif->gif->SColorMap;
    GifPixelType *indices = memory_allocate((size_t)frame->Width, 1);
    bool ok = true;
    image_allocate(patch);
    for (int y = 0; ok && y < frame->Height; y++) {
        uint8_t *out = image_row(patch, frame->Interlace ? row_at(y, frame->Height) : y);
        ok =
            DGifGetLine(gif->gif, indices, frame->Width) == GIF_OK || damaged(gif->gif->Error, why);
        for (int x = 0; ok && x < frame->Width; x++, out += 4) {
            if (indices[x] == gif->control.TransparentColor) {
                memset(out, 0, 4);
            } else if (palette && indices[x] < palette->ColorCount) {
                GifColorType color = palette->Colors[indices[x]];
                memcpy(out, (uint8_t[]){color.Red, color.Green, color.Blue, UINT8_MAX}, 4);
            } else {
                ok = fail(why, "the GIF is damaged: a pixel's colour is not in its palette");
            }
        }
    }
    free(indices);
    return ok;
}

static bool next_frame(PictureReader *reader, StoredPicture *picture, Buffer *why) {
    Gif *gif = reader->state;
    bool found;
    if (!seek_frame(gif, &found, why)) {
        return false;
    }
    const GifImageDesc *frame = &gif->gif->Image;
    Image patch = {frame->Width, frame->Height, .channels = 4};
    bool ok = read_patch(gif, &patch, why);
    if (ok) {
        int mode = gif->control.DisposalMode;
        Disposal disposal = mode == DISPOSE_BACKGROUND ? DISPOSE_CLEAR
                            : mode == DISPOSE_PREVIOUS ? DISPOSE_RESTORE
                                                       : DISPOSE_KEEP;
        picture->image = frame_canvas_show(&gif->canvas, &patch,
                                           (PatchRules){frame->Left, frame->Top, true, disposal});
        picture->seconds = gif->control.DelayTime * reader->tick;
    }
    image_finish(&patch);
    return ok;
}

static bool skip_pixels(const Gif *gif, Buffer *why) {
    int code_size;
    GifByteType *block = NULL;
    bool ok = DGifGetCode(gif->gif, &code_size, &block) == GIF_OK;
    while (ok && block) {
        ok = DGifGetCodeNext(gif->gif, &block) == GIF_OK;
    }
    return ok || damaged(gif->gif->Error, why);
}

// A GIF does not say how many frames it has, so they are counted first.
bool gif_open_frames(PictureReader *reader, Buffer *why) {
    Gif *gif = reader->state = memory_zeroed(1, sizeof *gif);
    *gif = (Gif){.file = reader->file, .plays = 1};
    reader->close = close_gif;
    reader->next = next_frame;
    reader->tick = 0.01;
    reader->count = 0;
    bool found = false;
    bool ok = restart(gif, why);
    while (ok && (ok = seek_frame(gif, &found, why)) && found) {
        reader->count++;
        ok = animation_fits(reader, gif->gif->Image.Width, gif->gif->Image.Height, why) &&
             skip_pixels(gif, why);
    }
    reader->frames = reader->count;
    reader->plays = gif->plays;
    if (!ok || !restart(gif, why)) {
        return false;
    }
    gif->canvas = (Image){gif->gif->SWidth, gif->gif->SHeight, .channels = 4};
    return animation_fits(reader, gif->canvas.width, gif->canvas.height, why);
}
