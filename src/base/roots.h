// The folders of --root. Once there is one, base/input.h reads, lists and hints at nothing outside
// them. Add them before any thread reads a file.
#pragma once

#include "base/buffer.h"

#define OUTSIDE_THE_ROOTS "it is outside the folders of --root"

bool roots_add(const char *folder, Buffer *why);
void roots_clear(void);
bool roots_are_set(void);

// Whether `path` stays within the roots after every link and "..", whether or not it exists. The
// answer never depends on what an outside folder holds.
bool roots_allow(const char *path);
// Whether a link inside a root takes `path` out of them all.
bool roots_are_left_by_link(const char *path);
