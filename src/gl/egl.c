// EGL on the device and surfaceless platforms. The default display is never opened, since it would
// look for a window system.
#define EGL_NO_X11
#define EGL_EGL_PROTOTYPES 0
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <string.h>

#include "gl/backend.h"

enum { MOST_DEVICES = 64 };

#define CORE_FUNCTIONS(X)                                                                          \
    X(PFNEGLGETPROCADDRESSPROC, GetProcAddress)                                                    \
    X(PFNEGLGETERRORPROC, GetError)                                                                \
    X(PFNEGLQUERYSTRINGPROC, QueryString)                                                          \
    X(PFNEGLINITIALIZEPROC, Initialize)                                                            \
    X(PFNEGLTERMINATEPROC, Terminate)                                                              \
    X(PFNEGLBINDAPIPROC, BindAPI)                                                                  \
    X(PFNEGLCHOOSECONFIGPROC, ChooseConfig)                                                        \
    X(PFNEGLCREATECONTEXTPROC, CreateContext)                                                      \
    X(PFNEGLDESTROYCONTEXTPROC, DestroyContext)                                                    \
    X(PFNEGLMAKECURRENTPROC, MakeCurrent)

#define EXTENSION_FUNCTIONS(X)                                                                     \
    X(PFNEGLGETPLATFORMDISPLAYEXTPROC, GetPlatformDisplayEXT)                                      \
    X(PFNEGLQUERYDEVICESEXTPROC, QueryDevicesEXT)                                                  \
    X(PFNEGLQUERYDEVICESTRINGEXTPROC, QueryDeviceStringEXT)

#define FIELD(Type, name) Type name;
static struct {
    CORE_FUNCTIONS(FIELD)
    EXTENSION_FUNCTIONS(FIELD)
    EGLDeviceEXT devices[MOST_DEVICES];
} egl;

static bool has_extension(const char *list, const char *name) {
    size_t length = strlen(name);
    for (const char *at = list ? strstr(list, name) : NULL; at; at = strstr(at + length, name)) {
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0')) {
            return true;
        }
    }
    return false;
}

static bool fail_call(const char *call, Buffer *why) {
    static const char *const names[] = {"SUCCESS",       "NOT_INITIALIZED",     "BAD_ACCESS",
                                        "BAD_ALLOC",     "BAD_ATTRIBUTE",       "BAD_CONFIG",
                                        "BAD_CONTEXT",   "BAD_CURRENT_SURFACE", "BAD_DISPLAY",
                                        "BAD_MATCH",     "BAD_NATIVE_PIXMAP",   "BAD_NATIVE_WINDOW",
                                        "BAD_PARAMETER", "BAD_SURFACE",         "CONTEXT_LOST"};
    EGLint error = egl.GetError();
    if (error > EGL_SUCCESS && error <= EGL_CONTEXT_LOST) {
        return fail(why, "%s failed with EGL_%s", call, names[error - EGL_SUCCESS]);
    }
    return fail(why, "%s failed (EGL error 0x%x)", call, (unsigned)error);
}

static bool load_functions(Buffer *why) {
    void *library = library_open((const char *[]){"libEGL.so.1", NULL}, why);
    if (!library) {
        return false;
    }
    bool complete = true;
#define LOAD_CORE(Type, name)                                                                      \
    egl.name = (Type)library_function(library, "egl" #name);                                       \
    complete &= egl.name != NULL;
    CORE_FUNCTIONS(LOAD_CORE)
    if (!complete) {
        return fail(why, "libEGL.so.1 lacks the functions of EGL 1.4");
    }
#define LOAD_EXTENSION(Type, name) egl.name = (Type)egl.GetProcAddress("egl" #name);
    EXTENSION_FUNCTIONS(LOAD_EXTENSION)
    return true;
}

bool egl_list_devices(EglDeviceArray *devices, Buffer *why) {
    if (!load_functions(why)) {
        return false;
    }
    const char *platforms =
        egl.GetPlatformDisplayEXT ? egl.QueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS) : NULL;
    EGLint count = 0;
    if (has_extension(platforms, "EGL_EXT_platform_device") && egl.QueryDevicesEXT &&
        egl.QueryDeviceStringEXT && !egl.QueryDevicesEXT(MOST_DEVICES, egl.devices, &count)) {
        count = 0;
    }
    for (int software = 1; software >= 0; software--) {
        for (int i = 0; i < count; i++) {
            const char *extensions = egl.QueryDeviceStringEXT(egl.devices[i], EGL_EXTENSIONS);
            if (has_extension(extensions, "EGL_MESA_device_software") == software) {
                array_push(devices, (EglDevice){i, software});
            }
        }
    }
    if (has_extension(platforms, "EGL_MESA_platform_surfaceless")) {
        array_push(devices, (EglDevice){.number = -1});
    }
    return devices->count > 0 ||
           fail(why, "libEGL.so.1 has no driver that works without a display");
}

bool egl_make_current(const Connection *connection, bool current) {
    return egl.BindAPI(EGL_OPENGL_API) &&
           egl.MakeCurrent(connection->display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                           current ? connection->context : EGL_NO_CONTEXT);
}

static void close_context(Connection *connection) {
    if (connection->context) {
        egl_make_current(connection, false);
        egl.DestroyContext(connection->display, connection->context);
    }
}

static void disconnect(Connection *connection) {
    close_context(connection);
    egl.Terminate(connection->display);
}

static bool create_context(Connection *connection, Buffer *why) {
    static const EGLint config_wishes[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE,
                                           EGL_OPENGL_BIT, EGL_NONE};
    static const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION,
                                     3,
                                     EGL_CONTEXT_MINOR_VERSION,
                                     3,
                                     EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                     EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                     EGL_NONE};
    EGLDisplay display = connection->display;
    if (!egl.BindAPI(EGL_OPENGL_API)) {
        return fail_call("eglBindAPI for desktop OpenGL", why);
    }
    EGLConfig config = EGL_NO_CONFIG_KHR;
    EGLint configs = 0;
    if (!has_extension(egl.QueryString(display, EGL_EXTENSIONS), "EGL_KHR_no_config_context") &&
        (!egl.ChooseConfig(display, config_wishes, &config, 1, &configs) || configs == 0)) {
        return fail_call("eglChooseConfig", why);
    }
    connection->context = egl.CreateContext(display, config, EGL_NO_CONTEXT, version);
    return connection->context || fail_call("eglCreateContext for OpenGL 3.3 core", why);
}

bool egl_connect_beside(const Connection *first, Connection *second) {
    *second = (Connection){.display = first->display, .close = close_context};
    Buffer why = {0};
    bool created = create_context(second, &why);
    buffer_finish(&why);
    return created;
}

bool egl_connect(int device, Connection *connection, Buffer *why) {
    *connection = (Connection){.find_function = egl.GetProcAddress, .close = disconnect};
    connection->display =
        device < 0 ? egl.GetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL)
                   : egl.GetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, egl.devices[device], NULL);
    if (!connection->display) {
        return fail_call("eglGetPlatformDisplay", why);
    }
    if (!egl.Initialize(connection->display, NULL, NULL)) {
        return fail_call("eglInitialize", why);
    }
    if (!create_context(connection, why) ||
        !(egl_make_current(connection, true) || fail_call("eglMakeCurrent", why))) {
        disconnect(connection);
        return false;
    }
    return true;
}
