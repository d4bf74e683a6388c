// A file of triangles or splats in, a model out. Thread-safe.
#pragma once

#include "base/cache.h"
#include "model/model.h"
#include "model/request.h"

#define MODEL_FORMATS "glTF, OBJ, STL, PLY, 3MF, SOG, SPZ or .splat"
// Not every meta.json is one; path_is_model() tells.
#define MODEL_FILES                                                                                \
    "@(meta.json|*.@([gG][lL][tT][fF]|[gG][lL][bB]|[oO][bB][jJ]|[sS][tT][lL]|[pP][lL][yY]|"        \
    "3[mM][fF]|[sS][oO][gG]|[sS][pP][zZ]|[sS][pP][lL][aA][tT]))"

// Those of other formats that a folder of models is likely to hold.
#define UNREAD_MODEL_FILES                                                                         \
    "*.@([sS][tT]?([eE])[pP]|[iI][gG]?([eE])[sS]|[fF][bB][xX]|[dD][aA][eE]|3[dD][sS]|"             \
    "[uU][sS][dD]?([aAcCzZ])|blend|[aA][mM][fF]|[oO][fF][fF]|[vV][rR][mM]|[xX]3[dD]|[wW][rR][lL]|" \
    "ksplat|lcc)"

// By its extension; a .json by its contents.
bool path_is_model(const char *path);

// The last two are of a glTF, which may have meshes too.
typedef enum { NO_SPLATS, ONLY_SPLATS, WITH_SPLATS, WITH_LINEAR_SPLATS } SplatContents;
// From as little of the file as will tell.
SplatContents model_peek_at_splats(const char *path);

// Takes over `file`. Finish the model either way.
bool model_decode(Model *model, const ModelRequest *request, Buffer *file, Buffer *why);

// Adds every file that the model names, drawn or not, without reading its triangles.
void model_list_files(const char *path, StringArray *files);

Cache *model_cache_create(void);
// NULL on failure. Release it with cache_release().
const Model *model_cache_acquire(Cache *cache, const ModelRequest *request, Buffer *why);
