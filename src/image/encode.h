// Pixels in, a file's bytes out. The same pixels always give the same bytes. Thread-safe.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

typedef enum { ENCODING_PNG, ENCODING_JPEG, ENCODING_BMP, ENCODING_TGA, ENCODING_EXR } Encoding;

// By the extension, in any letter case. False for one that is not written.
bool encoding_for_path(const char *path, Encoding *encoding);
// Appends the file for an 8-bit image, or the PNG for a 16-bit one.
void image_encode(const Image *image, Encoding encoding, Buffer *out);
// For an image of floats. `out` starts empty.
bool image_encode_exr(const Image *image, Buffer *out, Buffer *why);
// The parts of a PNG: its signature with its header, and the data of its pixels.
void png_append_start(const Image *image, Buffer *out);
void png_compress_rows(const Image *image, Buffer *out);
// Appends `data` as a zlib stream.
void zlib_compress(const void *data, size_t size, Buffer *out);
