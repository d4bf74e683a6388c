// glTF 2.0, OBJ, STL and PLY in, a model out. Thread-safe.
#pragma once

#include "base/cache.h"
#include "model/model.h"

// By its extension.
bool path_is_model(const char *path);

typedef struct {
    const char *path;    // gives the format, and the folder of the files that it names
    bool in_full;        // else only what the headlight needs
    const char *variant; // of its materials; may be NULL
} ModelRequest;

// Takes over `file`. Finish the model either way.
bool model_decode(Model *model, const ModelRequest *request, Buffer *file, Buffer *why);

// Adds every file that the model names, drawn or not, without reading its triangles.
void model_list_files(const char *path, StringArray *files);

Cache *model_cache_create(void);
// NULL on failure. Release it with cache_release().
const Model *model_cache_acquire(Cache *cache, const ModelRequest *request, Buffer *why);
