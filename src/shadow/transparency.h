// What shapes let through of a ray: by their alpha, their glass, or their blend state.
#pragma once

#include "shadow/casters.h"

// Multiplies `passed` by the share of each channel that a triangle of `casters->others` lets
// through.
void ray_attenuate(const Casters *casters, const Scene *scene, const Hit *hit, float passed[3]);
// The same for all of those on the ray.
void ray_attenuate_fully(const Casters *casters, const Scene *scene, Ray ray, float passed[3]);
