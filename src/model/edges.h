// The lines of a model's `edges` attribute.
#pragma once

#include "base/cache.h"
#include "model/model.h"

// A model with one primitive of segments, in the coordinates of `model`: its open borders, and
// where its faces meet at more than `degrees`; with 0, all edges of its polygons. A pose is told
// from another by its `time`. Release the result with cache_release().
const Model *edges_acquire(Cache *models, const Model *model, double time, double degrees);
