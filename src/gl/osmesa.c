#include "gl/backend.h"

#if HAVE_OSMESA
#include <GL/osmesa.h>

static struct {
    OSMesaContext (*create)(const int *attributes, OSMesaContext shared);
    GLboolean (*make_current)(OSMesaContext context, void *buffer, GLenum type, GLsizei width,
                              GLsizei height);
    void (*destroy)(OSMesaContext context);
} osmesa;

#define LOAD(target, library, name) ((target) = (__typeof__(target))library_function(library, name))

static void disconnect(Connection *connection) {
    osmesa.make_current(NULL, NULL, 0, 0, 0);
    osmesa.destroy(connection->context);
}

bool osmesa_connect(Connection *connection, Buffer *why) {
    static const int attributes[] = {OSMESA_FORMAT,
                                     OSMESA_RGBA,
                                     OSMESA_PROFILE,
                                     OSMESA_CORE_PROFILE,
                                     OSMESA_CONTEXT_MAJOR_VERSION,
                                     3,
                                     OSMESA_CONTEXT_MINOR_VERSION,
                                     3,
                                     0};
    *connection = (Connection){.close = disconnect};
    void *library = library_open((const char *[]){"libOSMesa.so.8", "libOSMesa.so.6", NULL}, why);
    if (!library) {
        return false;
    }
    if (!LOAD(osmesa.create, library, "OSMesaCreateContextAttribs") ||
        !LOAD(osmesa.make_current, library, "OSMesaMakeCurrent") ||
        !LOAD(osmesa.destroy, library, "OSMesaDestroyContext") ||
        !LOAD(connection->find_function, library, "OSMesaGetProcAddress")) {
        return fail(why, "libOSMesa lacks the functions of Mesa 11.2");
    }
    connection->context = osmesa.create(attributes, NULL);
    if (!connection->context) {
        return fail(why, "OSMesaCreateContextAttribs gave no OpenGL 3.3 core context");
    }
    if (!osmesa.make_current(connection->context, &connection->pixel, GL_UNSIGNED_BYTE, 1, 1)) {
        disconnect(connection);
        return fail(why, "OSMesaMakeCurrent failed");
    }
    return true;
}

#else

bool osmesa_connect(Connection *connection, Buffer *why) {
    (void)connection;
    return fail(why, "this blendrender was built without OSMesa; that needs libosmesa6-dev");
}

#endif
