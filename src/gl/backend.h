// What context.c needs of EGL and OSMesa. Their libraries stay loaded once they are.
#pragma once

#include "gl/context.h"

typedef void (*GlFunction)(void);

typedef struct Connection {
    GlFunction (*find_function)(const char *name);
    void (*close)(struct Connection *connection);
    void *display, *context;
    uint32_t pixel; // OSMesa insists on a buffer of its own
} Connection;

typedef struct {
    int number; // -1 for the surfaceless platform, which picks a device itself
    bool software;
} EglDevice;

typedef ARRAY(EglDevice) EglDeviceArray;

// The software device first, then the others, then the surfaceless platform.
bool egl_list_devices(EglDeviceArray *devices, Buffer *why);
// These leave the context current.
bool egl_connect(int device, Connection *connection, Buffer *why);
bool osmesa_connect(Connection *connection, Buffer *why);
// Another context on the display of `first`, not yet current.
bool egl_connect_beside(const Connection *first, Connection *second);
bool egl_make_current(const Connection *connection, bool current);

// The first of the NULL-terminated `names` that loads, or NULL with the first one's error.
void *library_open(const char *const *names, Buffer *why);
GlFunction library_function(void *library, const char *name);
