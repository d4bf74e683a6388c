// Joins a user's shader to our own text as the body of color_surface(), and leads the driver's
// messages back to what the user wrote. Each of the user's tokens gets a line of its own, so any
// driver's line number names the token.
#pragma once

#include "base/interner.h"
#include "glsl/shader.h"

// Zeroed is ready for use.
typedef struct {
    Buffer text;
    ARRAY(GlslPlace) places; // for each line of the text
    Interner taken;          // the names that our text declares, and those that 3.30 reserves
} Splice;

typedef struct {
    const UserShader *shader;
    const uint8_t *feeds; // a Feed for each of its inputs
    bool ignores_alpha;
} SpliceRequest;

// `ours` has no #version line, and may start with #extension lines.
void splice_write(Splice *splice, const SpliceRequest *request, const char *ours);
// What a variable, such as "lights[1].color", is called in the text. The caller frees it.
char *splice_name(const Splice *splice, const char *name);
// Reports the errors of the driver's log.
void splice_report(const Splice *splice, const UserShader *shader, const char *log,
                   Diagnostics *diagnostics);
void splice_finish(Splice *splice);
