// A model that stands for a scene is only a shorthand for this text.
#pragma once

#include "scene/scene.h"

enum { PREVIEW_AZIMUTH = 30, PREVIEW_ELEVATION = 20 };

// Appends the lines that follow those of --with. In a generated source, `model` means the file
// itself.
void sole_model_write(const char *path, const Overrides *overrides, Buffer *text);
// The number of a line's statement in parse/words/keywords.h, or STATEMENT_COUNT for none.
int statement_of(const char *line);
// Whether the options add a `vary`.
bool options_make_families(const Overrides *overrides);
// Appends a scene that needs none of the options. False, with an error, when one cannot be written.
bool sole_model_print(const char *path, const Overrides *overrides, Buffer *text,
                      Diagnostics *diagnostics);
// The lines that --play stands for.
void write_play_lines(const SoleModel *sole, double duration, Buffer *text);
