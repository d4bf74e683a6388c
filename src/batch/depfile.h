// Rules that tell Make and Ninja which files an image was drawn from.
#pragma once

#include "base/diagnostics.h"

// The two read some characters differently.
typedef enum { DEPFILE_FOR_EITHER, DEPFILE_FOR_MAKE, DEPFILE_FOR_NINJA } DepfileReader;

// Appends nothing, and is an error, when a named `reader` would misread a name. For either, the
// rule is Make's, with a warning where one of the two would.
bool depfile_add_rule(Buffer *depfile, DepfileReader reader, const char *output,
                      const char *scene_path, const StringArray *files, Diagnostics *diagnostics);
