// The files that a run reads, so that none of its outputs replaces one. Paths are matched however
// they are spelled, and whether or not the file exists yet. Thread-safe.
#pragma once

#include "base/diagnostics.h"

typedef struct InputSet InputSet;

typedef enum {
    INPUT_REFERENCE, // which --update may replace
    INPUT_SOURCE,
} InputRole;

InputSet *input_set_create(void);
// Accepts NULL.
void input_set_destroy(InputSet *set);

// `reader` is the scene that needs the file, or NULL. "-" is standard input.
void input_set_add(InputSet *set, const char *path, InputRole role, const char *reader);
// Whether it is there as INPUT_REFERENCE alone.
bool input_set_has_reference(InputSet *set, const char *path);
bool input_set_has(InputSet *set, const char *path);

// False, with an error, when writing `output` would replace an input. `writer` is the scene whose
// output it is, or NULL. A NULL output passes.
bool input_set_spares(InputSet *set, const char *output, const char *writer,
                      Diagnostics *diagnostics);
// The same, for an output that is meant to replace a reference.
bool input_set_spares_sources(InputSet *set, const char *output, const char *writer,
                              Diagnostics *diagnostics);
