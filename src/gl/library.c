#include <dlfcn.h>
#include <string.h>

#include "gl/backend.h"

void *library_open(const char *const *names, Buffer *why) {
    size_t start = why->size;
    for (const char *const *name = names; *name; name++) {
        void *library = dlopen(*name, RTLD_LAZY | RTLD_LOCAL);
        if (library) {
            buffer_truncate(why, start);
            return library;
        }
        if (name == names) {
            fail(why, "%s", dlerror());
        }
    }
    return NULL;
}

GlFunction library_function(void *library, const char *name) {
    // ISO C has no cast from an object pointer to a function pointer.
    void *address = dlsym(library, name);
    GlFunction function;
    memcpy(&function, &address, sizeof function);
    return function;
}
