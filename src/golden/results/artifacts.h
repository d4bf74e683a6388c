// The images that a failing case leaves in the report folder.
#pragma once

#include "golden/suite.h"

// The path below the report folder. The caller frees it.
char *artifact_path(Artifact artifact, const char *name);
// The same, as reports of release 1.1.0 have it.
char *artifact_path_as_named(Artifact artifact, const char *name);
// The same for the copy that JUnit names. Jenkins keeps one attachment for each base name, so that
// is unique in the run.
char *attachment_path(Artifact artifact, const char *name);

static inline const char *artifact_name(Artifact artifact) {
    static const char *const names[] = {"reference", "actual", "diff", "pixels"};
    return names[artifact];
}

// A script that hands the page both images' values. A page opened from disk may not read the pixels
// of an <img>, and a canvas would premultiply them. Either image may be empty.
void artifact_encode_pixels(const Image *reference, const Image *actual, Buffer *script);
