// From a material to the key of its program, stage by stage. Each constant is explained where the
// GLSL uses it.
#include "order/exact/packing.h"
#include "render/history.h"
#include "render/painter.h"
#include "shaders.h"

static void describe_surface(const Painter *painter, const Material *material, ProgramKind kind,
                             StageKey *stage) {
    static const char *const of_parts[] = {SHADER_SURFACE_GLSL, SHADER_PART_GLSL, NULL};
    static const char *const of_passes[] = {SHADER_SURFACE_GLSL, SHADER_TABLES_GLSL,
                                            SHADER_PASS_GLSL, NULL};
#define VARYING_NAME(id, width) "USES_" #id,
    static const char *const names[] = {VARYINGS(VARYING_NAME)};
    stage->files = kind == PROGRAM_PART ? of_parts : of_passes;
    for (Varying varying = 0; varying < VARYING_COUNT; varying++) {
        stage_add(stage, names[varying], (int)(material->varyings >> varying & 1));
    }
    stage_add(stage, "PASS", kind != PROGRAM_PART);
    stage_add(stage, "PACKS", kind == PROGRAM_PACK);
    stage_add(stage, "GRADIENT", material->gradient);
    if (kind != PROGRAM_PART) {
        stage_add(stage, "VARIES", material_varies(material));
        stage_add(stage, "SOURCE1", material_has_source1(material));
        stage_add(stage, "HELPERS", material->takes_derivatives);
        stage_add(stage, "IGNORES_NORMAL_LENGTH", material->ignores_normal_length);
        STAGE_ADD_CONSTANT(stage, HELPER_BIT);
    }
}

static void describe_tables(const Painter *painter, StageKey *stage) {
    stage_add(stage, "BUFFER_TABLES",
              tables_are_buffers(painter->renderer->driver, painter->order));
    STAGE_ADD_CONSTANT(stage, TILE_SIZE);
    STAGE_ADD_CONSTANT(stage, TABLE_WIDTH_BITS);
    STAGE_ADD_CONSTANT(stage, SHADES_IN_A_ROW);
}

static void describe_output(const Painter *painter, const Material *material, ProgramKey *key) {
    static const char *const files[] = {SHADER_COVERAGE_GLSL, SHADER_BLEND_FRAG, NULL};
    const Blend *blend = &material->blend;
    StageKey *stage = &key->output;
    bool is_blended = !painter->probe && material->method != METHOD_WEIGHTED;
    stage->files = files;
    key->advanced =
        is_blended && blend_is_advanced(blend) ? blend->color.equation : EQUATION_FUNC_ADD;
    key->notes_faults = key->use && painter_notes_faults(painter) && !painter->probe;
    stage_add(stage, "FAULTS", key->notes_faults);
    stage_add(stage, "SOURCE1_MAP", material_has(material, SLOT_SOURCE1));
    stage_add(stage, "SCISSORED", material->limits.scissored || painter->only.width > 0);
    stage_add(stage, "MASKED", material_has(material, SLOT_MASK));
    stage_add(stage, "DISCARD", material->discard > 0);
    stage_add(stage, "TRANSMITS", material->shading.transmission > 0);
    stage_add(stage, "TINTS_THROUGH", material->tints_through);
    stage_add(stage, "BACKED",
              material->tints_through && material->coloring->uses_environment &&
                  painter->scene->is_backed);
    stage_add(stage, "PREMULTIPLY", blend->premultiply || blend_is_advanced(blend));
    stage_add(stage, "DUAL_SOURCE", is_blended && blend_uses_source1(blend));
    stage_add(stage, "WEIGHTED", material->method == METHOD_WEIGHTED);
    stage_add(stage, "STOCHASTIC", material->method == METHOD_STOCHASTIC);
    stage_add(stage, "COVERAGE", material->method == METHOD_COVERAGE);
    stage_add(stage, "SOURCE_ALPHA_FACTOR",
              material->method != METHOD_BLEND && blend->color.source == FACTOR_SRC_ALPHA);
    stage_add(stage, "PROBING", painter->probe != PROBE_NONE);
    STAGE_ADD_CONSTANT(stage, PROBE_SOURCE);
    STAGE_ADD_CONSTANT(stage, PROBE_SOURCE1);
    STAGE_ADD_CONSTANT(stage, PROBE_COLOR);
    STAGE_ADD_CONSTANT(stage, PROBE_THROUGH);
    STAGE_ADD_CONSTANT(stage, FATE_APPLIED);
    STAGE_ADD_CONSTANT(stage, FATE_DISCARDED);
    STAGE_ADD_CONSTANT(stage, FATE_CUTOFF);
    STAGE_ADD_CONSTANT(stage, FATE_MASKED);
    STAGE_ADD_CONSTANT(stage, FATE_COVERAGE);
    STAGE_ADD_CONSTANT(stage, FATE_CHANCE);
}

void program_key_of_material(const Painter *painter, const Material *material, ProgramKind kind,
                             ProgramKey *key) {
    static const char *const of_unpacking[] = {SHADER_TABLES_GLSL, SHADER_UNPACK_FRAG, NULL};
    *key = (ProgramKey){.vertex_shader = kind == PROGRAM_PART ? SHADER_PART_VERT : SHADER_PASS_VERT,
                        .has_gradient = kind == PROGRAM_PART && material->gradient};
    if (kind != PROGRAM_PART) {
        describe_tables(painter, &key->surface);
    }
    if (kind == PROGRAM_UNPACK) {
        key->output.files = of_unpacking;
        stage_add(&key->output, "DUAL_SOURCE", blend_uses_source1(&material->blend));
        return;
    }
    key->use = scene_shader_use(painter->scene, material->shader);
    key->coloring.files = material->coloring->files;
    describe_surface(painter, material, kind, &key->surface);
    if (material->coloring->add_constants) {
        material->coloring->add_constants(painter->scene, material, &key->coloring);
    }
    describe_output(painter, material, key);
}

Program *painter_use_program(Painter *painter, const Material *material, ProgramKind kind) {
    if (painter_failed(painter)) {
        return NULL;
    }
    ProgramKey key;
    program_key_of_material(painter, material, kind, &key);
    Program *program =
        programs_use(&painter->renderer->programs, &key, &painter->why, painter->diagnostics);
    painter->is_reported = !program && key.use;
    return program;
}
