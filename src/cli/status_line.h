// The one line of progress on standard error. Thread-safe.
#pragma once

#include "base/buffer.h"

// A terminal's line is drawn over ten times a second at most; a log gets a line every ten seconds.
// It has `what`, which is freed, and the time left. A terminal also gets a bar.
void status_line_show_share(char *what, double share, double seconds);
// Prints to standard error, in place of the line.
void status_line_replace(const Buffer *text);
