#pragma once

#include "cli/options.h"

// Warns of options that change nothing beside the others, whatever the scenes hold. The options
// must have passed their checks.
void options_warn_of_idle(const Options *options, Diagnostics *diagnostics);
