#include "render/user_uniforms.h"

#include "render/uniforms.h"

enum { MOST_NUMBERS = 16, FRAMES_PER_SECOND = 60 };

// A uniform, or one element of an array.
typedef struct Element {
    GLint location;
    GlslType type;
    Filling filling;
    uint32_t place; // in its array
    double initial[MOST_NUMBERS];
} Element;

typedef union {
    GLfloat floats[MOST_NUMBERS];
    GLint ints[MOST_NUMBERS];
    GLuint uints[MOST_NUMBERS];
} Numbers;

static void upload(const Element *element, const double *values) {
    uniform_upload(element->location, element->type, 1, values);
}

static void read_initial(GLuint program, Element *element) {
    Numbers numbers = {0};
    GlslBase base = element->type.base;
    if (base == GLSL_FLOAT) {
        glGetUniformfv(program, element->location, numbers.floats);
    } else if (base == GLSL_UINT) {
        glGetUniformuiv(program, element->location, numbers.uints);
    } else {
        glGetUniformiv(program, element->location, numbers.ints);
    }
    for (int i = 0; i < MOST_NUMBERS; i++) {
        double whole = base == GLSL_UINT ? (double)numbers.uints[i] : numbers.ints[i];
        element->initial[i] = base == GLSL_FLOAT ? numbers.floats[i] : whole;
    }
}

// False when the compiler has dropped it.
static bool add_element(UserUniforms *uniforms, GLuint program, const ShaderVariable *uniform,
                        const char *name, uint32_t place) {
    char *full = uniform->length > 0 ? string_printf("%s[%u]", name, place) : string_copy(name);
    Element element = {
        glGetUniformLocation(program, full), uniform->type, uniform->filling, place, {0}};
    free(full);
    if (element.location >= 0 && uniform->slot != NO_INDEX) {
        glUniform1i(element.location, (GLint)(uniform->slot + place));
    } else if (element.location >= 0 && glsl_type_is_numbers(uniform->type)) {
        read_initial(program, &element);
        array_push(&uniforms->elements, element);
    }
    return element.location >= 0;
}

void user_uniforms_init(UserUniforms *uniforms, GLuint program, const UserShader *shader,
                        const Splice *splice) {
    for (size_t i = 0; i < shader->uniforms.count; i++) {
        const ShaderVariable *uniform = &shader->uniforms.items[i];
        char *name = splice_name(splice, uniform->name);
        for (uint32_t place = 0; place < MAX(uniform->length, 1) &&
                                 add_element(uniforms, program, uniform, name, place);
             place++) {
        }
        array_push(&uniforms->ends, (uint32_t)uniforms->elements.count);
        free(name);
    }
}

static const TextureLevel *channel_of(const Scene *scene, const Material *material,
                                      uint32_t channel) {
    const ShaderVariables *uniforms = &scene_shader_use(scene, material->shader)->shader->uniforms;
    char name[] = "iChannel0";
    name[sizeof name - 2] = (char)('0' + channel);
    for (size_t i = 0; i < uniforms->count; i++) {
        uint32_t slot = uniforms->items[i].slot;
        if (slot != NO_INDEX && material->textures[slot] != NO_INDEX &&
            strcmp(uniforms->items[i].name, name) == 0) {
            return scene->textures.items[material->textures[slot]].texture->levels;
        }
    }
    return NULL;
}

static void fill(const Element *element, const Scene *scene, const Material *material) {
    const Settings *settings = &scene->settings;
    const TextureLevel *level =
        element->filling == FILL_CHANNEL_SIZE ? channel_of(scene, material, element->place) : NULL;
    const double values[][MOST_NUMBERS] = {
        [FILL_SIZE] = {settings->width, settings->height, 1},
        [FILL_TIME] = {settings->time},
        [FILL_FRAME] = {floor(settings->time * FRAMES_PER_SECOND + 1e-3)},
        [FILL_FRAME_TIME] = {1.0 / FRAMES_PER_SECOND},
        [FILL_FRAME_RATE] = {FRAMES_PER_SECOND},
        [FILL_CHANNEL_SIZE] = {level ? level->width : 0, level ? level->height : 0, level != NULL}};
    upload(element, values[element->filling]);
}

void user_uniforms_set(UserUniforms *uniforms, const Scene *scene, const Material *material) {
    const ShaderUse *use = scene_shader_use(scene, material->shader);
    const Element *elements = uniforms->elements.items;
    for (; uniforms->changed.count > 0; uniforms->changed.count--) {
        const Element *element = &elements[uniforms->changed.items[uniforms->changed.count - 1]];
        upload(element, element->initial);
    }
    for (size_t i = 0; i < uniforms->elements.count; i++) {
        if (elements[i].filling != FILL_NOTHING) {
            fill(&elements[i], scene, material);
        }
    }
    for (size_t i = 0; i < use->value_count; i++) {
        const UniformValue *value = &scene->uniform_values.items[use->first_value + i];
        uint32_t first = (value->uniform > 0 ? uniforms->ends.items[value->uniform - 1] : 0) +
                         value->first_element;
        uint32_t end = MIN(first + value->element_count, uniforms->ends.items[value->uniform]);
        const double *numbers = scene->numbers.items + value->first_number;
        for (uint32_t j = first; j < end; j++) {
            upload(&elements[j], numbers);
            numbers += (ptrdiff_t)elements[j].type.rows * elements[j].type.columns;
            array_push(&uniforms->changed, j);
        }
    }
}

void user_uniforms_finish(UserUniforms *uniforms) {
    array_finish(&uniforms->changed);
    array_finish(&uniforms->ends);
    array_finish(&uniforms->elements);
}
