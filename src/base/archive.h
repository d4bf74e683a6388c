// A ZIP archive in memory. Nothing is written to disk, so a member's name is only a name.
#pragma once

#include "base/buffer.h"

// What may be unpacked from one archive, over all its members; man/blendrender-scene.5 states it.
#define MAX_UNPACKED_SIZE ((size_t)2 << 30)

typedef struct Archive Archive;

bool file_is_archive(const Buffer *file);
// Borrows `file`. NULL on failure.
Archive *archive_open(const Buffer *file, Buffer *why);
// Accepts NULL.
void archive_close(Archive *archive);

// Names match in any letter case.
bool archive_has(Archive *archive, const char *name);
// Hands a member to `take` piece by piece, until that returns false. Checks its size and checksum.
bool archive_stream(Archive *archive, const char *name,
                    bool (*take)(void *context, const char *bytes, size_t size), void *context,
                    Buffer *why);
bool archive_read(Archive *archive, const char *name, Buffer *contents, Buffer *why);
