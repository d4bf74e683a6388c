// The files around a render: those that it reads, and the image that it writes.
#pragma once

#include "image/encode.h"
#include "scene/scene.h"

// False, with an error, when `output` is the scene's own file or one of its textures. A NULL output
// passes. The scene may be one that failed to load.
bool output_spares_scene(const char *output, const char *scene_path, const Scene *scene,
                         Diagnostics *diagnostics);

// By the extension. A pipe or device without one gets PNG; for anything else it is an error.
bool choose_encoding(const char *path, Encoding *encoding, Diagnostics *diagnostics);

typedef struct {
    const char *path;
    Encoding encoding;
    bool make_folders;
} ImageFile;

bool image_file_write(const ImageFile *file, const Image *image, Stats *stats,
                      Diagnostics *diagnostics);
// "-" is standard input.
bool image_file_read(const char *path, Image *image, Diagnostics *diagnostics);

// Appends a rule for Make and Ninja: `output` depends on the scene and its textures.
bool depfile_add_rule(Buffer *depfile, const char *output, const char *scene_path,
                      const Scene *scene, Diagnostics *diagnostics);
