// A libEGL.so.1 that passes everything to the one at REAL_EGL, but for the fault that FAULT names:
//   device       a device that cannot start is listed first
//   memory       the first draw call flags GL_OUT_OF_MEMORY
//   framebuffer  no framebuffer is complete
//   minimum      textures and their buffers are no larger than OpenGL 3.3 promises
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>
#include <string.h>

#include "gl/backend.h"

enum {
    OUT_OF_MEMORY = 0x0505,
    FRAMEBUFFER_UNSUPPORTED = 0x8CDD,
    MAX_TEXTURE_SIZE = 0x0D33,
    MAX_TEXTURE_BUFFER_SIZE = 0x8C2B
};

static char broken; // its address is the broken device, and that device's display
static bool start_failed;
static unsigned gl_error;

static bool fault_is(const char *name) {
    const char *fault = getenv("FAULT");
    return fault && strcmp(fault, name) == 0;
}

static GlFunction real(const char *name) {
    void *address = dlsym(dlopen(getenv("REAL_EGL"), RTLD_LAZY), "eglGetProcAddress");
    PFNEGLGETPROCADDRESSPROC find;
    memcpy(&find, &address, sizeof find);
    return find(name);
}

#define REAL(function) ((__typeof__(&(function)))real(#function))

static EGLBoolean eglQueryDevicesEXT(EGLint room, EGLDeviceEXT *devices, EGLint *count) {
    devices[0] = &broken;
    EGLBoolean ok = REAL(eglQueryDevicesEXT)(room - 1, devices + 1, count);
    ++*count;
    return ok;
}

static const char *eglQueryDeviceStringEXT(EGLDeviceEXT device, EGLint name) {
    return device == &broken ? "EGL_MESA_device_software"
                             : REAL(eglQueryDeviceStringEXT)(device, name);
}

static EGLDisplay eglGetPlatformDisplayEXT(EGLenum platform, void *device, const EGLint *wishes) {
    return device == &broken ? &broken : REAL(eglGetPlatformDisplayEXT)(platform, device, wishes);
}

static void fail_to_draw(unsigned mode, int count, unsigned type, const void *indices) {
    static bool failed_once;
    if (failed_once) {
        ((__typeof__(&fail_to_draw))real("glDrawElements"))(mode, count, type, indices);
    } else {
        gl_error = OUT_OF_MEMORY;
    }
    failed_once = true;
}

static unsigned take_error(void) {
    unsigned error = gl_error;
    gl_error = 0;
    return error;
}

static unsigned refuse_framebuffer(unsigned target) {
    return FRAMEBUFFER_UNSUPPORTED;
}

static void get_least_integer(unsigned name, int *value) {
    ((__typeof__(&get_least_integer))real("glGetIntegerv"))(name, value);
    *value = name == MAX_TEXTURE_SIZE ? 1024 : *value;
    *value = name == MAX_TEXTURE_BUFFER_SIZE ? 65536 : *value;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
GlFunction eglGetProcAddress(const char *name) {
    static const struct {
        const char *fault, *name;
        GlFunction function;
    } replacements[] = {
        {"device", "eglQueryDevicesEXT", (GlFunction)eglQueryDevicesEXT},
        {"device", "eglQueryDeviceStringEXT", (GlFunction)eglQueryDeviceStringEXT},
        {"device", "eglGetPlatformDisplayEXT", (GlFunction)eglGetPlatformDisplayEXT},
        {"memory", "glDrawElements", (GlFunction)fail_to_draw},
        {"memory", "glGetError", (GlFunction)take_error},
        {"minimum", "glGetIntegerv", (GlFunction)get_least_integer},
        {"framebuffer", "glCheckFramebufferStatus", (GlFunction)refuse_framebuffer},
    };
    for (size_t i = 0; i < COUNT_OF(replacements); i++) {
        if (fault_is(replacements[i].fault) && strcmp(name, replacements[i].name) == 0) {
            return replacements[i].function;
        }
    }
    return real(name);
}

EGLBoolean eglInitialize(EGLDisplay display, EGLint *major, EGLint *minor) {
    start_failed = display == &broken;
    return !start_failed && REAL(eglInitialize)(display, major, minor);
}

EGLint eglGetError(void) {
    return start_failed ? EGL_NOT_INITIALIZED : REAL(eglGetError)();
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

#define FORWARD(Result, function, parameters, ...)                                                 \
    Result function parameters {                                                                   \
        return REAL(function)(__VA_ARGS__);                                                        \
    }

// clang-format off
FORWARD(const char *, eglQueryString, (EGLDisplay dpy, EGLint name), dpy, name)
FORWARD(EGLBoolean, eglTerminate, (EGLDisplay dpy), dpy)
FORWARD(EGLBoolean, eglBindAPI, (EGLenum api), api)
FORWARD(EGLBoolean, eglDestroyContext, (EGLDisplay dpy, EGLContext ctx), dpy, ctx)
FORWARD(EGLBoolean, eglMakeCurrent,
        (EGLDisplay dpy, EGLSurface draw, EGLSurface read, EGLContext ctx), dpy, draw, read, ctx)
FORWARD(EGLContext, eglCreateContext,
        (EGLDisplay dpy, EGLConfig config, EGLContext share_context, const EGLint *attrib_list),
        dpy, config, share_context, attrib_list)
FORWARD(EGLBoolean, eglChooseConfig,
        (EGLDisplay dpy, const EGLint *attrib_list, EGLConfig *configs, EGLint config_size,
         EGLint *num_config),
        dpy, attrib_list, configs, config_size, num_config)
// clang-format on
