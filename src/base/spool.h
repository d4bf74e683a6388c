// Pieces that wait in a nameless temporary file, so that their number costs no memory.
#pragma once

#include <stdio.h>

#include "base/buffer.h"

// Zeroed is empty.
typedef struct {
    FILE *file;
    bool is_being_read;
    int error; // the first errno
} Spool;

void spool_add(Spool *spool, const Buffer *piece);
// Replaces `piece` with the next, from the first on. False after the last, and after an error.
bool spool_next(Spool *spool, Buffer *piece);
// So that the next is the first again.
static inline void spool_rewind(Spool *spool) {
    spool->is_being_read = false;
}
// Returns 0 or an errno value.
int spool_finish(Spool *spool);
