// The layer before the parser: let, for, vary, include, expressions, --set and --with.
#pragma once

#include "scene/scene.h"

// man/blendrender-scene.5 states these. A step is a line read, or a turn of a loop.
enum { MAX_STEPS = 10000000, MAX_FAMILY = 10000, MAX_FAMILY_STEPS = 50000000, MAX_NESTING = 64 };

// The values of each `vary`, in order. Zeroed is a scene that has none.
typedef ARRAY(StringArray) Family;

void family_finish(Family *family);

typedef struct {
    const char *path;
    const Overrides *overrides; // may be NULL
    const StringArray *member;  // a value for each `vary`; NULL takes the first of each
    Family *family;             // gets them all; may be NULL
} ExpandRequest;

// Rewrites the source as plain statements, unless it is that already. Stops at its first error.
bool source_expand(Source *source, const ExpandRequest *request, Diagnostics *diagnostics);
