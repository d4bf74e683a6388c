#pragma once

#include <stddef.h>

// Sets malloc up for few page faults, which otherwise cost more than the drawing does, above all
// in virtual machines. The driver allocates from the same heap. Call it before any thread exists.
void heap_tune(void);

// Asks for huge pages under a block. Only a hint: any block and size may be given.
void heap_advise_huge_pages(void *block, size_t size);
