// test --update --prune: deleting the references that we wrote and that no scene has.
#pragma once

#include "golden/suite.h"

// False, with an error, when the run may see only some of the scenes. `inputs` are its operands.
bool prune_check(const Suite *suite, const StringArray *inputs, Diagnostics *diagnostics);
// After the run. Moves what it deletes from the suite's orphans to `deleted`, as whole paths.
void prune_orphans(Suite *suite, StringArray *deleted, Diagnostics *diagnostics);
