// Runs one of our own helper programs.
#pragma once

#include "base/buffer.h"

// The helper is looked for beside this program, and then where it is installed. False only when it
// could not start, which it shows by writing no byte; that first byte is left out of `output`. If
// it dies later, `output` has what it wrote until then. Thread-safe.
bool child_run(const char *name, const Buffer *input, Buffer *output, Buffer *why);
