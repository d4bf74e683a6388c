// An OpenGL 3.3 core context with no window system. A process has one device open at a time, and a
// context belongs to the thread that created it.
#pragma once

#include "base/diagnostics.h"

typedef enum { BACKEND_AUTO, BACKEND_EGL, BACKEND_OSMESA } Backend;
typedef enum { DEVICE_ANY, DEVICE_SOFTWARE, DEVICE_GPU, DEVICE_NUMBERED } DeviceChoice;

// Zeroed, it takes the first device that works, software first.
typedef struct {
    Backend backend;
    DeviceChoice device;
    int device_number;
} ContextRequest;

typedef struct {
    char vendor[128], renderer[256], version[128];
    bool software, llvmpipe;
    int max_image_size, max_texture_size, max_samples, max_buffer_texels;
    bool advanced_blend, coherent_advanced_blend, storage_buffers;
} Driver;

typedef struct {
    Backend backend;
    int device; // EGL's number for it, or -1
    char label[48];
    char *failure;       // NULL when the context started
    const char *package; // what to install after a failure; may be NULL
    Driver driver;
} Attempt;

typedef ARRAY(Attempt) AttemptArray;

typedef struct GlContext GlContext;

// "auto", "egl" or "osmesa".
const char *backend_name(Backend backend);

// NULL when nothing works. `attempts` gets what was tried, the one that worked last.
GlContext *gl_context_create(const ContextRequest *request, AttemptArray *attempts);
// A second context on the same device, sharing nothing, that is no thread's yet. NULL if the back
// end gives none. Destroy it before `first`.
GlContext *gl_context_create_beside(const GlContext *first);
// Hand a context to the calling thread, and back. Only for a back end that gave a second.
bool gl_context_enter(GlContext *context);
void gl_context_leave(GlContext *context);
void gl_context_destroy(GlContext *context);
const Driver *gl_context_driver(const GlContext *context);

// Tries everything that the request allows, and keeps nothing open.
void gl_survey(const ContextRequest *request, AttemptArray *attempts);
// Reports that no attempt worked, with the cause of each and the packages to install.
void gl_report_attempts(const AttemptArray *attempts, Diagnostics *diagnostics);
void gl_attempts_finish(AttemptArray *attempts);
