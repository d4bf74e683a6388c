// Where the `ground` lies.
#pragma once

#include "scene/scene.h"

// Once the other shapes are there. It also adds the room that `camera orbit` leaves for the shadow.
void scene_place_ground(Scene *scene, const Shape *ground);
// Moves an orbit's near and far planes so that they do not cut the ground.
void camera_reach_ground(Camera *camera, const Disc *ground);
