#include "render/programs.h"

#include <string.h>

#include "render/history.h"
#include "render/tables.h"
#include "scene/words.h"
#include "shaders.h"

// A folder of shaders, or an evening with --watch, makes new ones without end.
enum { MOST_PROGRAMS = 256 };

typedef struct {
    const char *name;
    int value;
} Named;

#define NAMED(constant)                                                                            \
    { #constant, constant }
#define FEATURE_NAME(name) #name,
#define FIND_UNIFORM(field) program->field = glGetUniformLocation(name, #field);

// As an X macro of GLSL's own: name, type, floats, and the location of its vertex attribute.
static void write_varyings(Buffer *text) {
    enum { FIRST_LOCATION = 4 };
    buffer_append_text(text, "#define VARYINGS(X)");
#define WRITE_VARYING(id, name, width)                                                             \
    buffer_printf(text, " X(" #name ", vec" #width ", " #width ", %d)",                            \
                  FIRST_LOCATION + VARYING_##id);
    VARYINGS(WRITE_VARYING)
    buffer_append_text(text, "\n");
}

static void write_header(Buffer *header, const ProgramKey *key) {
    static const char *const feature_names[] = {FEATURES(FEATURE_NAME)};
    static const Named constants[] = {
        NAMED(TILE_SIZE),     NAMED(TABLE_WIDTH_BITS), NAMED(PROBE_SOURCE), NAMED(PROBE_SOURCE1),
        NAMED(FATE_APPLIED),  NAMED(FATE_DISCARDED),   NAMED(FATE_CUTOFF),  NAMED(FATE_MASKED),
        NAMED(FATE_COVERAGE), NAMED(FATE_CHANCE),      NAMED(PROBE_COLOR),  NAMED(PROBE_THROUGH),
        NAMED(HELPER_BIT)};
    if (key->features[FEATURE_FAULTS]) {
        buffer_append_text(header, "#extension GL_ARB_shader_storage_buffer_object : require\n");
    }
    if (key->features[FEATURE_ADVANCED]) {
        buffer_append_text(header, "#extension GL_KHR_blend_equation_advanced : require\n");
        buffer_printf(header, "#define BLEND_SUPPORT blend_support_%s\n",
                      vocabulary_name(&EQUATION_WORDS, (int)key->advanced));
    }
    for (int i = 0; i < FEATURE_COUNT; i++) {
        buffer_printf(header, "#define %s %d\n", feature_names[i], key->features[i]);
    }
    buffer_printf(header, "#define PASS %d\n", key->kind == PROGRAM_PASS);
#define WRITE_USE(id, name, width)                                                                 \
    buffer_printf(header, "#define USES_" #name " %u\n", key->varyings >> VARYING_##id & 1);
    VARYINGS(WRITE_USE)
    write_varyings(header);
    for (size_t i = 0; i < COUNT_OF(constants); i++) {
        buffer_printf(header, "#define %s %d\n", constants[i].name, constants[i].value);
    }
}

// The driver compiles a vertex shader again unless its text is the same to the letter.
static void write_vertex_shader(const ProgramKey *key, Buffer *text) {
    buffer_append_text(text, "#version 330 core\n");
    if (key->kind == PROGRAM_PART) {
        buffer_printf(text, "#define GRADIENT %d\n", key->features[FEATURE_GRADIENT]);
        write_varyings(text);
        buffer_append_text(text, SHADER_PART_VERT);
    } else {
        buffer_append_text(text, key->kind == PROGRAM_PASS ? SHADER_PASS_VERT : SHADER_SCREEN_VERT);
    }
}

// A user's shader brings its own version.
static void write_fragment_shader(const ProgramKey *key, Buffer *text) {
    buffer_append_text(text, key->user_shader ? "" : "#version 330 core\n");
    write_header(text, key);
    if (key->kind == PROGRAM_COMPOSITE || key->kind == PROGRAM_COPY) {
        buffer_printf(text, "%s%s", SHADER_SCREEN_GLSL,
                      key->kind == PROGRAM_COPY ? SHADER_COPY_FRAG : SHADER_COMPOSITE_FRAG);
        return;
    }
    buffer_printf(text, "%s%s%s%s%s", SHADER_SURFACE_GLSL,
                  key->kind == PROGRAM_PART ? SHADER_PART_GLSL : SHADER_PASS_GLSL,
                  SHADER_COVERAGE_GLSL, SHADER_BLEND_FRAG,
                  key->user_shader ? SHADER_USER_GLSL : SHADER_HEADLIGHT_GLSL);
}

// A user's shader may have uniforms of these names where we have none, so it is set after them.
static void find_own_uniforms(Program *program) {
    static const Named samplers[] = {
        {"image", SLOT_COLOR},         {"emission_map", SLOT_EMISSION}, {"amount_map", SLOT_AMOUNT},
        {"source1_map", SLOT_SOURCE1}, {"mask_map", SLOT_MASK},         {"ids", UNIT_IDS},
        {"records", UNIT_RECORDS},     {"first", UNIT_FIRST},           {"second", UNIT_SECOND}};
    GLuint name = program->name;
    for (size_t i = 0; i < COUNT_OF(samplers); i++) {
        glUniform1i(glGetUniformLocation(name, samplers[i].name), samplers[i].value);
    }
    UNIFORMS(FIND_UNIFORM)
}

static bool build(Program *program, const ShaderUse *use, Buffer *why, Diagnostics *diagnostics) {
    Splice splice = {0};
    Buffer vertex = {0};
    Buffer fragment = {0};
    write_vertex_shader(&program->key, &vertex);
    write_fragment_shader(&program->key, &fragment);
    if (use) {
        splice_write(&splice, &(SpliceRequest){use->shader, use->feeds, use->ignores_alpha},
                     fragment.data);
    }
    program->name = gl_program_build(vertex.data, use ? splice.text.data : fragment.data, why);
    if (program->name) {
        glUseProgram(program->name);
        find_own_uniforms(program);
    }
    if (use && program->name) {
        user_uniforms_init(&program->user, program->name, use->shader, &splice);
    } else if (use && diagnostics) {
        splice_report(&splice, use->shader, buffer_text(why), diagnostics);
    }
    splice_finish(&splice);
    buffer_finish(&fragment);
    buffer_finish(&vertex);
    return program->name != 0;
}

static void program_finish(Program *program) {
    user_uniforms_finish(&program->user);
    glDeleteProgram(program->name);
}

Program *programs_use(Programs *programs, const ProgramKey *key, const ShaderUse *use, Buffer *why,
                      Diagnostics *diagnostics) {
    for (size_t i = programs->count; i > 0; i--) {
        if (memcmp(&programs->items[i - 1].key, key, sizeof *key) == 0) {
            glUseProgram(programs->items[i - 1].name);
            return &programs->items[i - 1];
        }
    }
    Program program = {0};
    memcpy(&program.key, key, sizeof *key);
    if (!build(&program, use, why, diagnostics)) {
        return NULL;
    }
    memcpy(array_extend(programs, 1), &program, sizeof program);
    return &programs->items[programs->count - 1];
}

void programs_trim(Programs *programs) {
    if (programs->count > MOST_PROGRAMS) {
        programs_finish(programs);
    }
}

void programs_finish(Programs *programs) {
    for (size_t i = 0; i < programs->count; i++) {
        program_finish(&programs->items[i]);
    }
    array_finish(programs);
}
