// Rays from a receiver to the lights.
#pragma once

#include "shadow/receivers.h"
#include "shadow/sky.h"

// From the receiver's lamps, and one group of the sky's lights.
Lighting receiver_find_lighting(const Receiver *receiver, const Scene *scene,
                                const Casters *casters, const SkyLight *group);
