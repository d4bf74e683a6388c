// Preloaded under LeakSanitizer. A driver that is unloaded takes its pointers and its name with it,
// so what it keeps for the life of the process would look like a leak of unknown origin.
#include <dlfcn.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved
int dlclose(void *library) {
    return 0;
}
