// Images as files.
#pragma once

#include "base/diagnostics.h"
#include "base/stats.h"
#include "image/animation.h"
#include "image/encode.h"

// The names of the images that `diff` takes from a folder.
#define IMAGE_FILES                                                                                \
    "*.@(?([aA])[pP][nN][gG]|[jJ][pP]?([eE])[gG]|[wW][eE][bB][pP]|[bB][mM][pP]|[tT][gG][aA]|"      \
    "[eE][xX][rR]|[hH][dD][rR]|[gG][iI][fF])"
bool path_is_image(const char *path);

// By the extension. A pipe or device without one gets PNG; for anything else it is an error.
bool choose_encoding(const char *path, Encoding *encoding, Diagnostics *diagnostics);
// The same, for a map of differences, which has 8 bits.
bool choose_map_encoding(const char *path, Encoding *encoding, Diagnostics *diagnostics);

typedef struct {
    const char *path;
    Encoding encoding;
    const AnimationFormat *as_frame; // unless it is NULL, the image is the one frame of such a file
    bool make_folders;
    bool portable;
    Buffer *copy; // gets the image as a PNG, unless it is NULL
} ImageFile;

bool image_file_write(const ImageFile *file, const Image *image, Stats *stats,
                      Diagnostics *diagnostics);

// A PNG that was drawn with --portable says so in a text chunk, for `test` to draw it that way
// again.
void png_mark_portable(Buffer *file);
bool png_is_portable(const Buffer *file);
