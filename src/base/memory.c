#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#include "base/heap.h"

static void (*exhausted_handler)(void);

void memory_set_exhausted_handler(void (*handler)(void)) {
    exhausted_handler = handler;
}

void memory_exhausted(void) {
    if (exhausted_handler) {
        exhausted_handler();
    }
    abort();
}

static void *checked(void *memory) {
    if (!memory) {
        memory_exhausted();
    }
    return memory;
}

void *memory_allocate(size_t count, size_t size) {
    return memory_resize(NULL, count, size);
}

void *memory_zeroed(size_t count, size_t size) {
    return checked(calloc(MAX(count, 1), size));
}

void *memory_resize(void *memory, size_t count, size_t size) {
    memory = checked(reallocarray(memory, MAX(count, 1), size));
    heap_advise_huge_pages(memory, count * size);
    return memory;
}

char *string_copy(const char *text) {
    return checked(strdup(text));
}

char *string_copy_prefix(const char *text, size_t length) {
    return checked(strndup(text, length));
}
