// Rays from receivers to the lights.
#pragma once

#include "shadow/receivers.h"
#include "shadow/sky.h"

// Sets the `lighting` of up to BUNDLE_SIZE receivers, from their lamps and one group of the sky's
// lights.
void receivers_find_lighting(Receiver *const *receivers, int count, const Scene *scene,
                             const Casters *casters, const SkyLight *group);
