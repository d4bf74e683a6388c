// The one line of progress on standard error. Thread-safe.
#pragma once

#include "base/buffer.h"

// A terminal's line is drawn over ten times a second at most; a log gets a line every ten seconds.
// Only a terminal shows `bar`.
void status_line_show(const char *bar, const char *text);
// Prints to standard error, in place of the line.
void status_line_replace(const Buffer *text);
