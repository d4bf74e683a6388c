#pragma once

#include "order/exact/arrangement.h"

// Looks for an order of whole parts that is right in as many tiles as it can be, and marks the
// other tiles tangled. `order` gets the parts' canonical numbers.
void untangle(Arrangement *arrangement, const View *view, IndexArray *order);
