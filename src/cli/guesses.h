// Hints that lead from what a new user would try to what works.
#pragma once

#include "base/diagnostics.h"

#define HINT_FOR_ENVIRONMENT "to light it by a photograph, add --with 'environment FILE.hdr show'"
#define HINT_FOR_VIEWS                                                                             \
    "for several views, use --turntable 4 -d DIR, or --with 'vary a 0 90' --with 'camera orbit "   \
    "azimuth $a tight' -d DIR"

// For an option that does not exist. False if it has no hint.
bool hint_at_guessed_option(const char *name, Diagnostics *diagnostics);
// For two files where one is due.
void hint_at_second_input(const char *first, const char *second, Diagnostics *diagnostics);
