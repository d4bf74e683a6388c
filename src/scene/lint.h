// Checks on a scene whose materials are assigned.
#pragma once

#include "scene/scene.h"

// After a message about state, names a shape that it applies to.
void hint_shape(const Scene *scene, const Shape *shape, Diagnostics *diagnostics);
// False, with errors, when its sort mode cannot draw one of its shapes.
bool scene_check_sort(const Scene *scene, Diagnostics *diagnostics);
// Does that, and warns of state that does not do what it seems to.
void scene_lint(const Scene *scene, Diagnostics *diagnostics);

// Unless the scene has an `expect`, and so says what it means to show.
void scene_warn_if_blank(const Scene *scene, const Image *image, Diagnostics *diagnostics);
// Warns of colour that straight alpha cannot hold. `clipped_pixels` is the count from a render;
// without a render it is 0, and the warning comes if a shape would do it over the bare background.
void scene_warn_of_excess_color(const Scene *scene, size_t clipped_pixels,
                                Diagnostics *diagnostics);
