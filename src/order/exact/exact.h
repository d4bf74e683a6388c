#pragma once

#include "order/draw_order.h"

// Fills an order whose scene and view are set, for `sort exact` or `sort peel`.
bool order_exactly(DrawOrder *order, const SamplePattern *samples, Diagnostics *diagnostics);
// Gives each pixel, by rows from the top, the layers of its deepest sample. `counts` starts zeroed.
bool count_layers(const Scene *scene, const SamplePattern *samples, uint32_t *counts,
                  Diagnostics *diagnostics);
