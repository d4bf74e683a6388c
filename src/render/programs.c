#include "render/programs.h"

#include <string.h>

#include "light/atlas.h"
#include "order/exact/packing.h"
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

static void write_constants(Buffer *header, const Named *constants, size_t count) {
    for (size_t i = 0; i < count; i++) {
        buffer_printf(header, "#define %s %d\n", constants[i].name, constants[i].value);
    }
}

static void write_header(Buffer *header, const ProgramKey *key) {
    static const char *const feature_names[] = {FEATURES(FEATURE_NAME)};
    static const Named constants[] = {
        NAMED(TILE_SIZE),     NAMED(TABLE_WIDTH_BITS), NAMED(PROBE_SOURCE), NAMED(PROBE_SOURCE1),
        NAMED(FATE_APPLIED),  NAMED(FATE_DISCARDED),   NAMED(FATE_CUTOFF),  NAMED(FATE_MASKED),
        NAMED(FATE_COVERAGE), NAMED(FATE_CHANCE),      NAMED(PROBE_COLOR),  NAMED(PROBE_THROUGH),
        NAMED(HELPER_BIT),    NAMED(SHADES_IN_A_ROW)};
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
    write_constants(header, constants, COUNT_OF(constants));
}

// What shaders/physical.glsl takes from scene/coloring/physical.h and light/atlas.h.
static void write_physical_header(Buffer *header, const ProgramKey *key) {
#define MAP_ID(id, is_color, name) #id,
    static const char *const kinds[] = {MAPS(MAP_ID)};
    static const Named constants[] = {
        NAMED(ROUGHNESS_STEPS), NAMED(CHART_IRRADIANCE), NAMED(CHART_ALBEDOS), NAMED(CHART_COUNT),
        NAMED(MOST_MAPS),       NAMED(MAX_LAMPS),        NAMED(TONE_NEUTRAL),  NAMED(TONE_ACES)};
    write_constants(header, constants, COUNT_OF(constants));
    buffer_append_text(header, "#define SLOTS(X)");
    for (int slot = 0; slot < MOST_MAPS && key->slot_uv_sets[slot]; slot++) {
        buffer_printf(header, " X(%d, uv%d)", slot, key->slot_uv_sets[slot] - 1);
    }
    for (MapKind kind = 0; kind < MAP_COUNT; kind++) {
        buffer_printf(header, "\n#define HAS_%s_MAP %d\n#define %s_TEXEL ", kinds[kind],
                      key->map_slots[kind] > 0, kinds[kind]);
        buffer_printf(header, key->map_slots[kind] ? "texel%d" : "vec4(1.0)",
                      key->map_slots[kind] - 1);
    }
#define DECLARE_FINISH(name, width, plain)                                                         \
    buffer_printf(header, "\nuniform %s given_" #name ";", (width) > 1 ? "vec3" : "float");
    FINISH(DECLARE_FINISH)
    buffer_append_text(header, "\n");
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
    if (key->kind != PROGRAM_PART && key->kind != PROGRAM_PASS) {
        buffer_printf(text, "%s%s", SHADER_SCREEN_GLSL,
                      key->kind == PROGRAM_COPY      ? SHADER_COPY_FRAG
                      : key->kind == PROGRAM_RESOLVE ? SHADER_RESOLVE_FRAG
                                                     : SHADER_COMPOSITE_FRAG);
        return;
    }
    if (key->features[FEATURE_UNPACKS]) {
        buffer_printf(text, "%s%s", SHADER_TABLES_GLSL, SHADER_UNPACK_FRAG);
        return;
    }
    buffer_append_text(text, key->kind == PROGRAM_PASS ? SHADER_TABLES_GLSL : "");
    buffer_printf(text, "%s%s%s%s", SHADER_SURFACE_GLSL,
                  key->kind == PROGRAM_PART ? SHADER_PART_GLSL : SHADER_PASS_GLSL,
                  SHADER_COVERAGE_GLSL, SHADER_BLEND_FRAG);
    if (key->user_shader) {
        buffer_append_text(text, SHADER_USER_GLSL);
    } else if (key->features[FEATURE_PHYSICAL]) {
        write_physical_header(text, key);
        buffer_printf(text, "%s%s%s%s%s", SHADER_SHADING_GLSL, SHADER_BRDF_GLSL,
                      SHADER_ENVIRONMENT_GLSL, SHADER_TONE_GLSL, SHADER_PHYSICAL_GLSL);
    } else {
        buffer_printf(text, "%s%s", SHADER_SHADING_GLSL, SHADER_HEADLIGHT_GLSL);
    }
}

// A user's shader may have uniforms of these names where we have none, so its own are set last.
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
    if (!program->key.features[FEATURE_PHYSICAL]) {
        return;
    }
#define FIND_FINISH(field, width, plain)                                                           \
    program->finish.field = glGetUniformLocation(name, "given_" #field);
    FINISH(FIND_FINISH)
    for (int slot = 0; slot < MOST_MAPS; slot++) {
        char *map = string_printf("map%d", slot);
        glUniform1i(glGetUniformLocation(name, map), slot);
        free(map);
    }
    glUniform1i(glGetUniformLocation(name, "atlas"), SLOT_ENVIRONMENT);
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
        if (program_keys_match(&programs->items[i - 1].key, key)) {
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
