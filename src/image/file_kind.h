// Recognises a file by its first bytes, whatever it is called.
#pragma once

#include "base/buffer.h"

typedef enum {
    FILE_UNKNOWN, // includes TGA, which has no signature
    FILE_PNG,
    FILE_JPEG,
    FILE_WEBP,
    FILE_BMP,
    FILE_HDR,
    FILE_EXR,
    FILE_GIF, // which is compared, and is no texture
    FILE_GLB,
    FILE_LFS_POINTER,
    FILE_FOREIGN, // a known format that is not read
} FileKind;

// `description` gets a phrase such as "a WebP image", or NULL for FILE_UNKNOWN.
FileKind file_kind(const Buffer *file, const char **description);
// How to turn a model or texture of a foreign format into one that is read, or NULL.
const char *file_conversion(const Buffer *file);

#define KTX2_CONVERSION "convert the model with: gltf-transform ktxdecompress IN.glb OUT.glb"
