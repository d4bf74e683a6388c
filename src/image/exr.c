// OpenEXR, through blendrender-exr. Only the size is read here.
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

bool exr_probe(const Buffer *file, Image *header, Buffer *why) {
    enum { FIRST_ATTRIBUTE = 8, BOX_SIZE = 16 };
    // Each attribute is a name, a type, a size and a value.
    for (size_t at = FIRST_ATTRIBUTE; at < file->size && file->data[at];) {
        const char *name = file->data + at;
        at += strlen(name) + 1;
        at += at < file->size ? strlen(file->data + at) + 1 : 0;
        size_t size = at + 4 <= file->size ? little_endian(file->data + at, 4) : file->size;
        if (at + 4 + size > file->size) {
            break;
        }
        const char *box = file->data + at + 4;
        if (strcmp(name, "dataWindow") == 0 && size == BOX_SIZE) {
            int64_t width = (int64_t)signed_at(box + 8) - signed_at(box) + 1;
            int64_t height = (int64_t)signed_at(box + 12) - signed_at(box + 4) + 1;
            *header = (Image){(int)CLAMP(width, 0, INT32_MAX), (int)CLAMP(height, 0, INT32_MAX), 4,
                              .is_float = true};
            return true;
        }
        at += 4 + size;
    }
    return fail(why, "the EXR is damaged or truncated: its header gives no size");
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

bool exr_decode(const Buffer *file, Image *image, Buffer *why) {
    Buffer answer = {0};
    bool ok =
        ask((ExrRequest){file->size, image->width, image->height, 4}, file->data, file->size,
            "the EXR is damaged, or of a kind that is not read", &answer, why) &&
        (answer.size == image_size(image) || fail(why, "the EXR's helper gave the wrong size"));
    image->samples = buffer_release(&answer);
    return ok;
}

bool image_encode_exr(const Image *image, Buffer *out, Buffer *why) {
    return ask((ExrRequest){0, image->width, image->height, image->is_rgb ? 3 : 4}, image->samples,
               image_size(image), "OpenEXR failed", out, why);
}
