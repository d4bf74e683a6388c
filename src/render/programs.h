// Shader programs, built on first use from the variants that a scene needs.
#pragma once

#include "base/array.h"
#include "gl/program.h"

// Each is a macro in the shaders, 1 or 0.
#define FEATURES(X)                                                                                \
    X(GRADIENT)                                                                                    \
    X(TEXTURED)                                                                                    \
    X(DEFRINGE)                                                                                    \
    X(DISCARD)                                                                                     \
    X(PREMULTIPLY)                                                                                 \
    X(DUAL_SOURCE)                                                                                 \
    X(ADVANCED)                                                                                    \
    X(WEIGHTED)                                                                                    \
    X(SOURCE_ALPHA_FACTOR)                                                                         \
    X(MULTISAMPLED)

#define FEATURE_CONSTANT(name) FEATURE_##name,
typedef enum { FEATURES(FEATURE_CONSTANT) FEATURE_COUNT } Feature;

static inline unsigned feature_if(Feature feature, bool wanted) {
    return (unsigned)wanted << feature;
}

typedef enum { PROGRAM_PART, PROGRAM_PASS, PROGRAM_COMPOSITE, PROGRAM_COPY } ProgramKind;

// Texture units. Each kind of sampler has its own, so that none inherits another's sampler object.
enum { UNIT_IMAGE, UNIT_IDS, UNIT_RECORDS, UNIT_FIRST, UNIT_SECOND };

typedef struct {
    ProgramKind kind;
    unsigned features;
    GLuint name;
    GLint threshold, offset, sample_index; // uniforms
} Program;

typedef ARRAY(Program) Programs;

// Makes the program current. The result is valid until the next call; NULL on failure.
const Program *programs_use(Programs *programs, ProgramKind kind, unsigned features, Buffer *why);
void programs_finish(Programs *programs);
