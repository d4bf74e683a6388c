#pragma once

#include "cli/app.h"

// --sort-error: renders the scene again with `sort exact`, which it is left set to, then writes and
// describes the difference from `image`.
void write_sort_error(App *app, Scene *scene, Image *image, Outcome *outcome);
