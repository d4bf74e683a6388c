// What an APNG's or a GIF's frames are painted on. Each frame is a patch of it.
#pragma once

#include "image/image.h"

// What becomes of a patch once its frame has been shown.
typedef enum { DISPOSE_KEEP, DISPOSE_CLEAR, DISPOSE_RESTORE } Disposal;

typedef struct {
    int x, y;
    bool blends; // else it replaces what is under it
    Disposal disposal;
} PatchRules;

// Gives a copy of the canvas with the patch on it, and leaves the canvas ready for the next. Both
// are RGBA of one depth. A canvas without samples starts transparent. What overhangs is cut off.
Image frame_canvas_show(Image *canvas, const Image *patch, PatchRules rules);
