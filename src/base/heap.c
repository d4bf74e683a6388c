#include "base/heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

// Address space only: a page counts as memory once it is touched.
enum { RESERVED_HEAP = 512 << 20, HUGE_PAGE = 2 << 20 };

void heap_advise_huge_pages(void *block, size_t size) {
    if (size >= HUGE_PAGE) {
        size_t into_page = (uintptr_t)block % (size_t)getpagesize();
        madvise((char *)block - into_page, size + into_page, MADV_HUGEPAGE);
    }
}

#ifdef __GLIBC__
// Under a cap, address space is not free.
static bool memory_is_capped(void) {
    struct rlimit space = {0};
    struct rlimit data = {0};
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    return space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY;
}

void heap_tune(void) {
    // One heap for all threads, which keeps what is freed for the next scene.
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 16 * HUGE_PAGE);
    if (memory_is_capped()) {
        return;
    }
    // The advice covers only what is mapped, so the heap is made to grow once, by a lot.
    char *start = sbrk(0);
    mallopt(M_TRIM_THRESHOLD, 2 * RESERVED_HEAP);
    mallopt(M_TOP_PAD, RESERVED_HEAP);
    void *volatile larger_than_the_heap = malloc(HUGE_PAGE);
    free(larger_than_the_heap);
    mallopt(M_TOP_PAD, HUGE_PAGE);
    heap_advise_huge_pages(start, (size_t)((char *)sbrk(0) - start));
}
#else
void heap_tune(void) {
}
#endif
