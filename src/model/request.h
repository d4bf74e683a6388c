// What is wanted of a model's file. What is not asked for is not read, so it costs nothing, and a
// fault in it is no error.
#pragma once

#include "base/buffer.h"

typedef struct {
    bool in_full; // else only what the headlight needs of its materials
    bool points, lines, cameras;
    bool sweep;
    bool lenient; // it mends what would be an error, or would show nothing
} ModelWants;

typedef struct {
    const char *path; // gives the format, and the folder of the files that it names
    ModelWants wants;
    const char *variant;   // of its materials; may be NULL
    const char *animation; // NULL for none, and "" for the first if there is one
} ModelRequest;

// Appends what tells it from another request for the same file.
void model_request_key(const ModelRequest *request, Buffer *key);
