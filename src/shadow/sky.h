// The environment as a fixed set of distant lights. They do not depend on the camera, so a
// turntable does not flicker.
#pragma once

#include "scene/scene.h"

// Each group stands for the whole environment, and the groups fill one another's gaps.
enum { SKY_GROUPS = 16, LIGHTS_IN_A_GROUP = 64 };

typedef struct {
    float direction[3];
    float irradiance[3]; // head-on
} SkyLight;

typedef struct {
    SkyLight lights[SKY_GROUPS][LIGHTS_IN_A_GROUP];
} Sky;

// For the ground, all the lights are above the horizon.
void sky_init(Sky *sky, const Scene *scene, bool is_for_ground);
