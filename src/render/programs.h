// Shader programs, built on first use from the variants that a scene needs.
#pragma once

#include "gl/program.h"
#include "render/uniforms.h"
#include "render/user_uniforms.h"

// What a program's text depends on. Its fragment shader is the three stages' constants, and then
// their files; a stage that it lacks has neither.
typedef struct {
    const char *vertex_shader;
    bool has_gradient; // which is all that the vertex shader varies by
    StageKey surface, coloring, output;
    const ShaderUse *use; // the user's shader, or NULL
    Equation advanced;    // else EQUATION_FUNC_ADD; a shader for one equation alone compiles sooner
    bool notes_faults;
} ProgramKey;

// Appends what tells the key from any other.
void program_key_append(const ProgramKey *key, Buffer *bytes);

// Texture units. Each kind of sampler has its own, so that none inherits another's sampler object.
// The first are a material's slots.
enum { UNIT_IDS = SLOT_COUNT, UNIT_RECORDS, UNIT_FIRST, UNIT_SECOND };

typedef struct {
    GLuint name;
    ProgramUniforms uniforms;
    UserUniforms user;
} Program;

// Zeroed is empty.
typedef struct {
    Interner keys;
    ARRAY(Program) list; // one for each
    Buffer scratch;
} Programs;

// Makes the program current. The result is valid until the next call; NULL on failure. What the
// driver has against a user's shader also goes to `diagnostics`, if that is not NULL.
Program *programs_use(Programs *programs, const ProgramKey *key, Buffer *why,
                      Diagnostics *diagnostics);
// Call it between scenes.
void programs_trim(Programs *programs);
void programs_finish(Programs *programs);
