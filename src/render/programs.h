// Shader programs, built on first use from the variants that a scene needs.
#pragma once

#include "gl/program.h"
#include "render/user_uniforms.h"

// Each is a macro in the shaders, 1 or 0.
#define FEATURES(X)                                                                                \
    X(GRADIENT)                                                                                    \
    X(VARIES)                                                                                      \
    X(TEXTURED)                                                                                    \
    X(DEFRINGE)                                                                                    \
    X(DISCARD)                                                                                     \
    X(PREMULTIPLY)                                                                                 \
    X(DUAL_SOURCE)                                                                                 \
    X(ADVANCED)                                                                                    \
    X(WEIGHTED)                                                                                    \
    X(SOURCE_ALPHA_FACTOR)                                                                         \
    X(SOURCE1)                                                                                     \
    X(SHADED)                                                                                      \
    X(CUTOFF)                                                                                      \
    X(DECODE)                                                                                      \
    X(LIT)                                                                                         \
    X(ENCODE)                                                                                      \
    X(EMISSION_MAP)                                                                                \
    X(AMOUNT_MAP)                                                                                  \
    X(TRANSMITS)                                                                                   \
    X(TINTS_THROUGH)                                                                               \
    X(SOURCE1_MAP)                                                                                 \
    X(SCISSORED)                                                                                   \
    X(MASKED)                                                                                      \
    X(STOCHASTIC)                                                                                  \
    X(COVERAGE)                                                                                    \
    X(BUFFER_TABLES)                                                                               \
    X(PHYSICAL)                                                                                    \
    X(BACKDROP)                                                                                    \
    X(LAMPS)                                                                                       \
    X(COAT)                                                                                        \
    X(SHEEN)                                                                                       \
    X(BACKED)                                                                                      \
    X(PACKS)                                                                                       \
    X(UNPACKS)                                                                                     \
    X(HELPERS)                                                                                     \
    X(FAULTS)                                                                                      \
    X(PROBING)                                                                                     \
    X(MULTISAMPLED)

#define FEATURE_CONSTANT(name) FEATURE_##name,
typedef enum { FEATURES(FEATURE_CONSTANT) FEATURE_COUNT } Feature;

// The last two are the halves of a pass in order/exact/packing.h; their keys have PROGRAM_PASS.
typedef enum {
    PROGRAM_PART,
    PROGRAM_PASS,
    PROGRAM_COMPOSITE,
    PROGRAM_COPY,
    PROGRAM_RESOLVE,
    PROGRAM_PACK,
    PROGRAM_UNPACK
} ProgramKind;

// What a program's text depends on. Keys are compared as bytes, so start from memset().
typedef struct {
    ProgramKind kind;
    Equation advanced; // with FEATURE_ADVANCED; a shader that supports only its own compiles sooner
    unsigned varyings;
    bool features[FEATURE_COUNT];
    // With FEATURE_PHYSICAL: as in Physical, and the set of coordinates for each slot plus 1, or 0.
    uint8_t map_slots[MAP_COUNT], slot_uv_sets[MOST_MAPS];
    uint64_t user_shader; // a hash of it and of how it is fed, or 0
} ProgramKey;

// Texture units. Each kind of sampler has its own, so that none inherits another's sampler object.
// The first are a material's slots.
enum { UNIT_IDS = SLOT_COUNT, UNIT_RECORDS, UNIT_FIRST, UNIT_SECOND };

// What a shader with PROBING writes.
typedef enum {
    PROBE_NONE,
    PROBE_SOURCE,
    PROBE_SOURCE1,
    PROBE_COLOR,
    PROBE_THROUGH,
    PROBE_FATE
} Probe;

// clang-format off
#define UNIFORMS(X) \
    X(threshold) X(offset) X(sample_index) X(probe) X(tint) X(emission) X(eye) X(forward) \
    X(depth_range) X(rays) X(to_environment) X(environment_strength) X(charts) X(map_places) \
    X(node_scale) X(to_node) X(tone_map) X(exposure) X(lamp_count) X(lamps) X(cutoff) X(solid) \
    X(transmission) X(scissor) X(pixel_size) X(invert_mask) X(sample_threshold) \
    X(defringe_source1)
// clang-format on

#define UNIFORM_FIELD(name) GLint name;
#define FINISH_LOCATION(name, width, plain) GLint name;

typedef struct {
    ProgramKey key;
    GLuint name;
    UNIFORMS(UNIFORM_FIELD)
    struct {
        FINISH(FINISH_LOCATION)
    } finish;
    UserUniforms user;
} Program;

typedef ARRAY(Program) Programs;

static inline bool program_keys_match(const void *a, const void *b) {
    return memcmp(a, b, sizeof(ProgramKey)) == 0;
}

// Makes the program current. The result is valid until the next call; NULL on failure. `use` is the
// user's shader in the key, or NULL. What the driver has against it also goes to `diagnostics`, if
// that is not NULL.
Program *programs_use(Programs *programs, const ProgramKey *key, const ShaderUse *use, Buffer *why,
                      Diagnostics *diagnostics);
// Call it between scenes.
void programs_trim(Programs *programs);
void programs_finish(Programs *programs);
