#pragma once

#include "order/order.h"

// Fills an order whose scene and view are set, for `sort exact`.
bool order_exactly(DrawOrder *order, Diagnostics *diagnostics);
