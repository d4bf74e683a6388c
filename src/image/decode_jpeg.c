// JPEG through stb_image, after jpeg_segments.c has checked what it takes on trust.
#include <stb_image.h>

#include "image/decoders.h"
#include "image/encode.h"
#include "image/jpeg_segments.h"
#include "image/orientation.h"

// Frames of motion JPEG leave out the standard's example tables, which the encoder writes.
static void append_standard_tables(Buffer *out) {
    enum { MARKER_AND_LENGTH = 4 };
    Buffer sample = {0};
    image_encode(&(Image){1, 1, 3, .samples = (uint8_t[3]){0}}, ENCODING_JPEG, &sample);
    JpegSegment segment;
    for (size_t offset = 0; jpeg_next_segment(&sample, &offset, &segment);) {
        if (segment.marker == JPEG_HUFFMAN_TABLES) {
            buffer_append(out, segment.data - MARKER_AND_LENGTH, segment.size + MARKER_AND_LENGTH);
        }
    }
    buffer_finish(&sample);
}

bool jpeg_decode(const Buffer *file, Image *image, Buffer *why) {
    enum { START_MARKER_SIZE = 2 };
    // The file's own tables come later, and so replace these.
    Buffer complete = {0};
    buffer_append(&complete, file->data, START_MARKER_SIZE);
    append_standard_tables(&complete);
    buffer_append(&complete, file->data + START_MARKER_SIZE, file->size - START_MARKER_SIZE);
    int channels;
    image->samples = stbi_load_from_memory((const stbi_uc *)complete.data, (int)complete.size,
                                           &image->width, &image->height, &channels, 4);
    buffer_finish(&complete);
    if (!image->samples) {
        const char *cause = stbi_failure_reason();
        return fail(why, "the JPEG is damaged: %s", cause ? cause : "its data cannot be read");
    }
    image_orient(image, jpeg_orientation(file));
    return true;
}
