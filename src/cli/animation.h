#pragma once

#include "cli/app.h"

// -o FILE.apng: renders each scene as a frame. Nothing is written unless all can be drawn.
void write_animation(App *app, SceneList *scenes);
