// The views that a capture was trained on: a trainer's cameras.json, or a NeRF transforms.json.
#pragma once

#include "base/array.h"
#include "base/buffer.h"
#include "base/transform.h"

// In pixels, across and then down. The centre counts from the top left.
typedef struct {
    double size[2], focal[2], centre[2];
} Lens;

typedef struct {
    Vector eye, forward, up;
    Lens lens;
    bool is_distorted;
} TrainedView;

typedef struct {
    struct json_t *root, *list;
    const char *path;  // borrowed
    StringArray names; // of the images, without folder or extension
} ViewFile;

// Finish it either way.
bool view_file_read(ViewFile *file, const char *path, Buffer *why);
// Where the file gives no size, that of the view's image is taken if it is there, and else
// `usual_size`. `image` gets the path of an image that was read, which the caller frees.
bool view_file_take(const ViewFile *file, size_t index, const int usual_size[2], TrainedView *view,
                    char **image, Buffer *why);
void view_file_finish(ViewFile *file);
