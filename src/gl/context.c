#include "gl/context.h"

#include <glad/gl.h>
#include <stdio.h>
#include <string.h>

#include "gl/backend.h"

static const char EGL_PACKAGES[] = "libegl1 libegl-mesa0 libgl1-mesa-dri";
static const char OSMESA_PACKAGES[] = "libosmesa6";

struct GlContext {
    Connection connection;
    Driver driver;
};

typedef struct {
    const ContextRequest *request;
    AttemptArray *attempts;
    bool survey; // close each context that starts, and go on
    GlContext *found;
} Search;

const char *backend_name(Backend backend) {
    static const char *const names[] = {"auto", "egl", "osmesa"};
    return names[backend];
}

static int integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

static void copy_string(char *out, size_t size, GLenum name) {
    const GLubyte *text = glGetString(name);
    (void)snprintf(out, size, "%s", text ? (const char *)text : "unknown");
}

static bool describe_driver(const Connection *connection, Driver *driver, Buffer *why) {
    if (gladLoadGL(connection->find_function) < GLAD_MAKE_VERSION(3, 3)) {
        return fail(why, "the driver does not offer OpenGL 3.3");
    }
    copy_string(driver->vendor, sizeof driver->vendor, GL_VENDOR);
    copy_string(driver->renderer, sizeof driver->renderer, GL_RENDERER);
    copy_string(driver->version, sizeof driver->version, GL_VERSION);
    driver->llvmpipe = strstr(driver->renderer, "llvmpipe") != NULL;
    driver->software = driver->llvmpipe || strstr(driver->renderer, "softpipe");
    GLint viewport[2] = {0};
    glGetIntegerv(GL_MAX_VIEWPORT_DIMS, viewport);
    int renderbuffer = integer(GL_MAX_RENDERBUFFER_SIZE);
    int color_samples = integer(GL_MAX_COLOR_TEXTURE_SAMPLES);
    int samples = integer(GL_MAX_SAMPLES);
    driver->max_texture_size = integer(GL_MAX_TEXTURE_SIZE);
    driver->max_image_size =
        MIN(MIN(viewport[0], viewport[1]), MIN(renderbuffer, driver->max_texture_size));
    driver->max_samples = MAX(MIN(samples, color_samples), 1);
    driver->max_buffer_texels = integer(GL_MAX_TEXTURE_BUFFER_SIZE);
    // shaders/faults.frag is in GLSL 4.30.
    driver->storage_buffers = 10 * integer(GL_MAJOR_VERSION) + integer(GL_MINOR_VERSION) >= 43 &&
                              GLAD_GL_ARB_shader_image_load_store &&
                              GLAD_GL_ARB_shader_storage_buffer_object &&
                              integer(GL_MAX_FRAGMENT_SHADER_STORAGE_BLOCKS) > 0;
    driver->advanced_blend = GLAD_GL_KHR_blend_equation_advanced;
    driver->coherent_advanced_blend = GLAD_GL_KHR_blend_equation_advanced_coherent;
    return true;
}

static bool suits_request(const ContextRequest *request, bool software, Buffer *why) {
    if (request->device == (software ? DEVICE_GPU : DEVICE_SOFTWARE)) {
        return fail(why, software ? "it renders in software, not on a GPU"
                                  : "it is a GPU, not software");
    }
    return true;
}

static Attempt *add_attempt(Search *search, Backend backend, int device, const char *label) {
    Attempt *attempt = array_extend(search->attempts, 1);
    *attempt = (Attempt){.backend = backend,
                         .device = device,
                         .package = backend == BACKEND_EGL ? EGL_PACKAGES : OSMESA_PACKAGES};
    (void)snprintf(attempt->label, sizeof attempt->label, "%s", label);
    return attempt;
}

static void try_connecting(Search *search, Attempt *attempt) {
    GlContext *context = memory_zeroed(1, sizeof *context);
    Connection *connection = &context->connection;
    Buffer why = {0};
    bool connected = attempt->backend == BACKEND_EGL
                         ? egl_connect(attempt->device, connection, &why)
                         : osmesa_connect(connection, &why);
    if (!connected) {
        attempt->failure = buffer_release(&why);
        free(context);
        return;
    }
    attempt->package = NULL;
    if (!describe_driver(connection, &context->driver, &why) ||
        !suits_request(search->request, context->driver.software, &why)) {
        attempt->failure = buffer_release(&why);
    }
    buffer_finish(&why);
    attempt->driver = context->driver;
    if (attempt->failure || search->survey) {
        gl_context_destroy(context);
    } else {
        search->found = context;
    }
}

static bool is_requested(const ContextRequest *request, EglDevice device) {
    if (request->device == DEVICE_NUMBERED) {
        return device.number == request->device_number;
    }
    // What the surfaceless platform picks is known only once it has started.
    return device.number < 0 || request->device != (device.software ? DEVICE_GPU : DEVICE_SOFTWARE);
}

static void try_egl(Search *search) {
    EglDeviceArray devices = {0};
    Buffer why = {0};
    size_t earlier_attempts = search->attempts->count;
    if (!egl_list_devices(&devices, &why)) {
        add_attempt(search, BACKEND_EGL, -1, "EGL")->failure = buffer_release(&why);
    }
    for (size_t i = 0; i < devices.count && !search->found; i++) {
        EglDevice device = devices.items[i];
        if (is_requested(search->request, device)) {
            char *label = device.number < 0 ? string_copy("EGL surfaceless")
                                            : string_printf("EGL device %d (%s)", device.number,
                                                            device.software ? "software" : "GPU");
            try_connecting(search, add_attempt(search, BACKEND_EGL, device.number, label));
            free(label);
        }
    }
    if (search->attempts->count == earlier_attempts) {
        Attempt *attempt = add_attempt(search, BACKEND_EGL, -1, "EGL");
        attempt->failure = string_copy("there is no such device; 'blendrender info' lists them");
        attempt->package = NULL;
    }
    buffer_finish(&why);
    array_finish(&devices);
}

static void run_search(Search *search) {
    const ContextRequest *request = search->request;
    if (request->backend != BACKEND_OSMESA) {
        try_egl(search);
    }
    bool osmesa_could_serve = request->device == DEVICE_ANY || request->device == DEVICE_SOFTWARE;
    if (!search->found && (request->backend == BACKEND_OSMESA ||
                           (request->backend == BACKEND_AUTO && osmesa_could_serve))) {
        try_connecting(search, add_attempt(search, BACKEND_OSMESA, -1, "OSMesa"));
    }
}

GlContext *gl_context_create(const ContextRequest *request, AttemptArray *attempts) {
    Search search = {.request = request, .attempts = attempts};
    run_search(&search);
    return search.found;
}

void gl_survey(const ContextRequest *request, AttemptArray *attempts) {
    run_search(&(Search){.request = request, .attempts = attempts, .survey = true});
}

GlContext *gl_context_create_beside(const GlContext *first) {
    GlContext second = {.driver = first->driver};
    if (!first->connection.display || !egl_connect_beside(&first->connection, &second.connection)) {
        return NULL;
    }
    return memcpy(memory_allocate(1, sizeof second), &second, sizeof second);
}

bool gl_context_enter(GlContext *context) {
    return egl_make_current(&context->connection, true);
}

void gl_context_leave(GlContext *context) {
    egl_make_current(&context->connection, false);
}

void gl_context_destroy(GlContext *context) {
    if (context) {
        context->connection.close(&context->connection);
        free(context);
    }
}

const Driver *gl_context_driver(const GlContext *context) {
    return &context->driver;
}

void gl_report_attempts(const AttemptArray *attempts, Diagnostics *diagnostics) {
    diagnostics_error(diagnostics, STATUS_NO_DRIVER, NULL,
                      "no OpenGL 3.3 context could be created");
    for (size_t i = 0; i < attempts->count; i++) {
        const Attempt *attempt = &attempts->items[i];
        diagnostics_hint(diagnostics, "%s: %s", attempt->label, attempt->failure);
        if (attempt->package &&
            (i + 1 == attempts->count || attempt[1].package != attempt->package)) {
            diagnostics_hint(diagnostics, "  on Debian or Ubuntu: apt install %s",
                             attempt->package);
        }
    }
}

void gl_attempts_finish(AttemptArray *attempts) {
    for (size_t i = 0; i < attempts->count; i++) {
        free(attempts->items[i].failure);
    }
    array_finish(attempts);
}
