#include "render/programs.h"

#include "scene/words.h"
#include "shaders.h"

// A folder of shaders, or an evening with --watch, makes new programs without end.
enum { MOST_PROGRAMS = 256 };

#define STAGES_OF(key)                                                                             \
    { &(key)->surface, &(key)->coloring, &(key)->output }

void program_key_append(const ProgramKey *key, Buffer *bytes) {
    const ShaderUse *use = key->use;
    const StageKey *stages[] = STAGES_OF(key);
    uint64_t rest[] = {
        (uintptr_t)key->vertex_shader, key->advanced, key->notes_faults,
        use ? hash_bytes(use->shader->hash + use->ignores_alpha, use->feeds, sizeof use->feeds)
            : 0};
    buffer_append(bytes, rest, sizeof rest);
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        buffer_append(bytes, &stages[i]->files, sizeof stages[i]->files);
        char *values = buffer_extend(bytes, stages[i]->count);
        for (size_t j = 0; j < stages[i]->count; j++) {
            values[j] = (char)stages[i]->constants[j].value; // those that vary are small
        }
    }
}

static void write_fragment_shader(const ProgramKey *key, Buffer *text) {
    const StageKey *stages[] = STAGES_OF(key);
    if (key->advanced != EQUATION_FUNC_ADD) {
        buffer_printf(
            text,
            "#extension GL_KHR_blend_equation_advanced : require\nlayout(blend_support_%s) out;\n",
            vocabulary_name(&EQUATION_WORDS, (int)key->advanced));
    }
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        for (const Constant *one = stages[i]->constants;
             one < stages[i]->constants + stages[i]->count; one++) {
            buffer_printf(text, "#define %s %d\n", one->name, one->value);
        }
    }
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        for (const char *const *file = stages[i]->files; file && *file; file++) {
            buffer_append_text(text, *file);
        }
    }
}

static bool build(Program *program, const ProgramKey *key, Buffer *why, Diagnostics *diagnostics) {
    static const char version[] = "#version 330 core\n";
    const ShaderUse *use = key->use;
    Splice splice = {0};
    Buffer fragment = {0};
    // The driver compiles a vertex shader again unless its text is the same to the letter.
    char *vertex =
        string_printf("%s#define GRADIENT %d\n%s", version, key->has_gradient, key->vertex_shader);
    buffer_append_text(&fragment, use ? "" : version); // a user's shader brings its own
    write_fragment_shader(key, &fragment);
    if (use) {
        splice_write(&splice, &(SpliceRequest){use->shader, use->feeds, use->ignores_alpha},
                     fragment.data);
    }
    program->name = gl_program_build(vertex, use ? splice.text.data : fragment.data,
                                     key->notes_faults ? SHADER_FAULTS_FRAG : NULL, why);
    if (program->name) {
        glUseProgram(program->name);
        program_uniforms_init(&program->uniforms, program->name);
    }
    if (use && program->name) {
        user_uniforms_init(&program->user, program->name, use->shader, &splice);
    } else if (use && diagnostics) {
        splice_report(&splice, use->shader, buffer_text(why), diagnostics);
    }
    splice_finish(&splice);
    buffer_finish(&fragment);
    free(vertex);
    return program->name != 0;
}

Program *programs_use(Programs *programs, const ProgramKey *key, Buffer *why,
                      Diagnostics *diagnostics) {
    Buffer *bytes = &programs->scratch;
    buffer_truncate(bytes, 0);
    program_key_append(key, bytes);
    uint32_t known = interner_find(&programs->keys, bytes->data, bytes->size);
    if (known == NO_INDEX) {
        Program program = {0};
        if (!build(&program, key, why, diagnostics)) {
            return NULL;
        }
        known = interner_add(&programs->keys, bytes->data, bytes->size);
        array_push(&programs->list, program);
    }
    glUseProgram(programs->list.items[known].name);
    return &programs->list.items[known];
}

void programs_trim(Programs *programs) {
    if (programs->list.count > MOST_PROGRAMS) {
        programs_finish(programs);
    }
}

void programs_finish(Programs *programs) {
    for (size_t i = 0; i < programs->list.count; i++) {
        Program *program = &programs->list.items[i];
        user_uniforms_finish(&program->user);
        program_uniforms_finish(&program->uniforms);
        glDeleteProgram(program->name);
    }
    array_finish(&programs->list);
    interner_finish(&programs->keys);
    buffer_finish(&programs->scratch);
    *programs = (Programs){0};
}
