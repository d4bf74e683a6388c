// Pixels in, a file's bytes out. The same pixels always give the same bytes. Thread-safe.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

typedef enum { ENCODING_PNG, ENCODING_JPEG, ENCODING_BMP, ENCODING_TGA } Encoding;

// By the extension, in any letter case. False for one that is not written.
bool encoding_for_path(const char *path, Encoding *encoding);
// Appends the file for an 8-bit image.
void image_encode(const Image *image, Encoding encoding, Buffer *out);
// Appends `data` as a zlib stream.
void zlib_compress(const void *data, size_t size, Buffer *out);
