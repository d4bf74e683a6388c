// A scene in, what to draw and in which order out.
#pragma once

#include "order/draw_order.h"

// Fails only when `sort exact` or `peel` would pass a limit on its work. Only `peel` needs the
// driver's true `samples`. Finish the order either way.
bool draw_order_init(DrawOrder *order, const Scene *scene, const SamplePattern *samples,
                     Diagnostics *diagnostics);
// Weighted parts are composited in runs of one colour mask. This is the end of the one at `start`.
size_t draw_order_weighted_run(const DrawOrder *order, size_t start);
void draw_order_finish(DrawOrder *order);
