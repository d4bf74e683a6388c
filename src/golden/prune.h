// test --update --prune: deleting the references that we wrote and that no scene has.
#pragma once

#include "golden/suite.h"

// False, with an error, when the run may see only some of the scenes. `inputs` are its operands.
bool prune_check(const Suite *suite, const StringArray *inputs, Diagnostics *diagnostics);
// After the run. Moves the orphans that are certainly stale to `stale`, as whole paths.
void prune_find_stale(Suite *suite, const StringArray *inputs, StringArray *stale,
                      Diagnostics *diagnostics);
bool prune_delete(const Suite *suite, const char *path, Diagnostics *diagnostics);

// Adds to a reference what tells later runs whether its scene is gone.
void prune_mark_reference(const Suite *suite, const char *scene, Buffer *png);
