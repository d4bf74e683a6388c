// The libraries behind decode.h. The `decode` functions take the header that `probe` filled.
#pragma once

#include "base/buffer.h"
#include "image/file_kind.h"
#include "image/image.h"

bool png_probe(const Buffer *file, Image *header, Buffer *why);
bool png_decode(const Buffer *file, Image *image, Buffer *why);

// Fills the allocated samples. False leaves the file, and any complaint about it, to libspng.
bool png_decode_directly(const Buffer *file, Image *image);

bool stb_probe(const Buffer *file, FileKind kind, Image *header, Buffer *why);
bool stb_decode(const Buffer *file, FileKind kind, Image *image, Buffer *why);
