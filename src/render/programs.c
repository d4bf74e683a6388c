#include "render/programs.h"

#include "render/history.h"
#include "render/tables.h"
#include "scene/words.h"
#include "shaders.h"

static const struct {
    const char *vertex[2], *fragment[6];
} sources[] = {
    [PROGRAM_PART] = {{SHADER_PART_VERT},
                      {SHADER_SURFACE_GLSL, SHADER_PART_GLSL, SHADER_SHADING_GLSL,
                       SHADER_COVERAGE_GLSL, SHADER_SHADE_FRAG}},
    [PROGRAM_PASS] = {{SHADER_PASS_VERT},
                      {SHADER_SURFACE_GLSL, SHADER_PASS_GLSL, SHADER_SHADING_GLSL,
                       SHADER_COVERAGE_GLSL, SHADER_SHADE_FRAG}},
    [PROGRAM_COMPOSITE] = {{SHADER_SCREEN_VERT}, {SHADER_SCREEN_GLSL, SHADER_COMPOSITE_FRAG}},
    [PROGRAM_COPY] = {{SHADER_SCREEN_VERT}, {SHADER_SCREEN_GLSL, SHADER_COPY_FRAG}},
};

typedef struct {
    const char *name;
    int value;
} Named;

#define NAMED(constant)                                                                            \
    { #constant, constant }
#define FEATURE_NAME(name) #name,
#define FIND_UNIFORM(field) program->field = glGetUniformLocation(name, #field);

static void write_header(Buffer *header, unsigned features) {
    static const char *const feature_names[] = {FEATURES(FEATURE_NAME)};
    static const Named constants[] = {
        NAMED(TILE_SIZE),     NAMED(TABLE_WIDTH_BITS), NAMED(PROBE_SOURCE), NAMED(PROBE_SOURCE1),
        NAMED(FATE_APPLIED),  NAMED(FATE_DISCARDED),   NAMED(FATE_CUTOFF),  NAMED(FATE_MASKED),
        NAMED(FATE_COVERAGE), NAMED(FATE_CHANCE)};
    if (features & feature_if(FEATURE_ADVANCED, true)) {
        buffer_append_text(header, "#extension GL_KHR_blend_equation_advanced : require\n");
        buffer_printf(header, "#define BLEND_SUPPORT blend_support_%s\n",
                      vocabulary_name(&EQUATION_WORDS, (int)(features >> FEATURE_COUNT)));
    }
    for (int i = 0; i < FEATURE_COUNT; i++) {
        buffer_printf(header, "#define %s %u\n", feature_names[i], features >> i & 1);
    }
    for (size_t i = 0; i < COUNT_OF(constants); i++) {
        buffer_printf(header, "#define %s %d\n", constants[i].name, constants[i].value);
    }
}

static bool build(Program *program, Buffer *why) {
    static const Named samplers[] = {
        {"image", SLOT_COLOR},         {"emission_map", SLOT_EMISSION}, {"amount_map", SLOT_AMOUNT},
        {"source1_map", SLOT_SOURCE1}, {"mask_map", SLOT_MASK},         {"ids", UNIT_IDS},
        {"records", UNIT_RECORDS},     {"first", UNIT_FIRST},           {"second", UNIT_SECOND}};
    Buffer header = {0};
    write_header(&header, program->features);
    // The driver compiles a vertex shader again unless its text is the same to the letter.
    bool gradient =
        program->kind == PROGRAM_PART && program->features & feature_if(FEATURE_GRADIENT, true);
    Shader vertex = {gradient ? "#define GRADIENT 1\n" : "#define GRADIENT 0\n",
                     sources[program->kind].vertex};
    GLuint name = gl_program_build(
        vertex, (Shader){buffer_text(&header), sources[program->kind].fragment}, why);
    buffer_finish(&header);
    if (!name) {
        return false;
    }
    glUseProgram(name);
    for (size_t i = 0; i < COUNT_OF(samplers); i++) {
        glUniform1i(glGetUniformLocation(name, samplers[i].name), samplers[i].value);
    }
    program->name = name;
    UNIFORMS(FIND_UNIFORM)
    return true;
}

const Program *programs_use(Programs *programs, ProgramKind kind, unsigned features, Buffer *why) {
    for (size_t i = 0; i < programs->count; i++) {
        if (programs->items[i].kind == kind && programs->items[i].features == features) {
            glUseProgram(programs->items[i].name);
            return &programs->items[i];
        }
    }
    Program program = {.kind = kind, .features = features};
    if (!build(&program, why)) {
        return NULL;
    }
    array_push(programs, program);
    return &programs->items[programs->count - 1];
}

void programs_finish(Programs *programs) {
    for (size_t i = 0; i < programs->count; i++) {
        glDeleteProgram(programs->items[i].name);
    }
    array_finish(programs);
}
