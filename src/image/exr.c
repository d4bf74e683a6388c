// OpenEXR, through blendrender-exr. Only the header is read here.
#include <string.h>

#include "base/bytes.h"
#include "base/child.h"
#include "base/memory.h"
#include "helpers/exr_protocol.h"
#include "image/decoders.h"
#include "image/encode.h"

static int32_t signed_at(const char *bytes) {
    return (int32_t)(uint32_t)little_endian(bytes, 4);
}

const char *exr_attribute(const Buffer *file, const char *wanted, size_t wanted_size) {
    enum { FIRST_ATTRIBUTE = 8 };
    // Each attribute is a name, a type, a size and a value.
    for (size_t at = FIRST_ATTRIBUTE; at < file->size && file->data[at];) {
        const char *name = file->data + at;
        at += strlen(name) + 1;
        at += at < file->size ? strlen(file->data + at) + 1 : 0;
        size_t size = at + 4 <= file->size ? little_endian(file->data + at, 4) : file->size;
        if (at + 4 + size > file->size) {
            break;
        }
        if (strcmp(name, wanted) == 0 && size == wanted_size) {
            return file->data + at + 4;
        }
        at += 4 + size;
    }
    return NULL;
}

bool exr_probe(const Buffer *file, Image *header, Buffer *why) {
    enum { BOX_SIZE = 16, CUBE_MAP = 1 };
    const char *box = exr_attribute(file, "displayWindow", BOX_SIZE);
    const char *mapping = exr_attribute(file, "envmap", 1);
    if (!box) {
        return fail(why, "the EXR is damaged or truncated: its header gives no size");
    }
    int64_t width = (int64_t)signed_at(box + 8) - signed_at(box) + 1;
    int64_t height = (int64_t)signed_at(box + 12) - signed_at(box + 4) + 1;
    *header = (Image){(int)CLAMP(width, 0, INT32_MAX), (int)CLAMP(height, 0, INT32_MAX), 4,
                      .is_float = true, .is_cube_map = mapping && *mapping == CUBE_MAP};
    return true;
}

// `cause` leads what the library has to say.
static bool ask(ExrRequest request, const void *data, size_t size, const char *cause,
                Buffer *answer, Buffer *why) {
    Buffer input = {0};
    buffer_append(&input, &request, sizeof request);
    buffer_append(&input, data, size);
    bool started = child_run("blendrender-exr", &input, answer, why);
    buffer_finish(&input);
    int last = answer->size > 0 ? answer->data[answer->size - 1] : 0;
    buffer_truncate(answer, MAX(answer->size, 1) - 1);
    return started && (last == EXR_SUCCEEDED ||
                       fail(why, "%s: %.300s", cause,
                            last == EXR_FAILED ? buffer_text(answer) : "its helper died"));
}

static bool ask_for_pictures(const Buffer *file, size_t first, uint32_t spare_pixels,
                             Buffer *answer, Buffer *why) {
    ExrRequest request = {file->size, .first = (uint32_t)first, .spare_pixels = spare_pixels};
    return ask(request, file->data, file->size, "the EXR is damaged, or of a kind that is not read",
               answer, why) &&
           (answer->size > sizeof(ExrPicture) || fail(why, "the EXR's helper gave no picture"));
}

static ExrPicture last_of(const Buffer *answer) {
    ExrPicture tail = {0};
    if (answer->size >= sizeof tail) {
        memcpy(&tail, answer->data + answer->size - sizeof tail, sizeof tail);
    }
    return tail;
}

// Takes the last picture off the answer.
static bool take_picture(Buffer *answer, StoredPicture *picture, Buffer *why) {
    ExrPicture tail = last_of(answer);
    Image image = {tail.width, tail.height, 4, .is_float = true};
    if (MIN(tail.width, tail.height) <= 0 || MAX(tail.width, tail.height) > 2 * MAX_IMAGE_SIDE ||
        image_size(&image) + sizeof tail > answer->size) {
        return fail(why, "the EXR's helper gave the wrong size");
    }
    size_t start = answer->size - sizeof tail - image_size(&image);
    memcpy(picture->name, tail.name, MIN(sizeof picture->name, sizeof tail.name) - 1);
    image.samples = start > 0 ? answer->data + start : buffer_release(answer);
    picture->image = start > 0 ? image_copy(&image) : image;
    if (start > 0) {
        buffer_truncate(answer, start);
    }
    return true;
}

bool exr_decode(const Buffer *file, Image *image, Buffer *why) {
    Buffer answer = {0};
    StoredPicture main = {0};
    bool ok = ask_for_pictures(file, 0, 0, &answer, why) && take_picture(&answer, &main, why) &&
              ((main.image.width == image->width && main.image.height == image->height) ||
               fail(why, "the EXR is damaged: it has two sizes"));
    image->samples = main.image.samples;
    buffer_finish(&answer);
    return ok;
}

enum { PIXELS_AT_ONCE = 1 << 25 };

static bool next_picture(PictureReader *reader, StoredPicture *picture, Buffer *why) {
    Buffer *answer = reader->state;
    return (answer->size > 0 ||
            ask_for_pictures(reader->file, reader->taken, PIXELS_AT_ONCE, answer, why)) &&
           take_picture(answer, picture, why);
}

static void close_pictures(void *answer) {
    buffer_finish(answer);
    free(answer);
}

bool exr_open_pictures(PictureReader *reader, Buffer *why) {
    Buffer *answer = reader->state = memory_zeroed(1, sizeof *answer);
    reader->next = next_picture;
    reader->close = close_pictures;
    if (!ask_for_pictures(reader->file, 0, PIXELS_AT_ONCE, answer, why)) {
        return false;
    }
    ExrPicture main = last_of(answer);
    reader->count = main.count;
    return animation_fits(reader, main.width, main.height, why);
}

bool image_encode_exr(const Image *image, Buffer *out, Buffer *why) {
    return ask((ExrRequest){0, image->width, image->height, .channels = image->is_rgb ? 3 : 4},
               image->samples, image_size(image), "OpenEXR failed", out, why);
}
