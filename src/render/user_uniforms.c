#include "render/user_uniforms.h"

#include <time.h>

#include "render/uniforms.h"
#include "scene/frames.h"

enum { MOST_NUMBERS = 16, SAMPLE_RATE = 44100 };

// A uniform, or one element of an array.
typedef struct Element {
    GLint location;
    GlslType type;
    Filling filling;
    uint32_t measured; // as in ShaderVariable
    uint32_t place;    // in its array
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
    Element element = {glGetUniformLocation(program, full),
                       uniform->type,
                       uniform->filling,
                       uniform->measured,
                       place,
                       {0}};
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

// The texture whose size the element gets, or NULL.
static const TextureLevel *measured_by(const Element *element, const Scene *scene,
                                       const Material *material) {
    const UserShader *shader = scene->shader_uses.items[material->shader - 1].shader;
    char channel[] = "iChannel0";
    channel[sizeof channel - 2] = (char)('0' + element->place);
    uint32_t sampler = element->filling == FILL_SAMPLER_SIZE ? element->measured
                       : element->filling == FILL_CHANNEL_SIZE
                           ? user_shader_find_uniform(shader, channel)
                           : NO_INDEX;
    uint32_t slot = sampler == NO_INDEX ? NO_INDEX : shader->uniforms.items[sampler].slot;
    return slot != NO_INDEX && material_has(material, slot)
               ? scene->textures.items[material->textures[slot]].texture->levels
               : NULL;
}

// As Shadertoy has it: the year, the month from 0, the day, and the seconds of that day.
static void date_at(double seconds, double date[4]) {
    enum { START_OF_2000 = 946684800, DAY = 86400 };
    time_t midnight = START_OF_2000 + (time_t)floor(seconds / DAY) * DAY;
    struct tm parts;
    gmtime_r(&midnight, &parts);
    memcpy(date,
           (double[]){1900 + parts.tm_year, parts.tm_mon, parts.tm_mday,
                      seconds - floor(seconds / DAY) * DAY},
           4 * sizeof *date);
}

static void fill(const Element *element, const Scene *scene, const Material *material) {
    const Settings *settings = &scene->settings;
    const TextureLevel *level = measured_by(element, scene, material);
    double values[][MOST_NUMBERS] = {
        [FILL_SIZE] = {settings->width, settings->height, 1},
        [FILL_TIME] = {settings->time},
        [FILL_FRAME] = {floor(settings->time * FRAMES_PER_SECOND + 1e-3)},
        [FILL_FRAME_TIME] = {1.0 / FRAMES_PER_SECOND},
        [FILL_FRAME_RATE] = {FRAMES_PER_SECOND},
        [FILL_SAMPLE_RATE] = {SAMPLE_RATE},
        [FILL_SAMPLER_SIZE] = {0}};
    if (level) {
        memcpy(values[element->filling], (double[]){level->width, level->height, 1},
               3 * sizeof(double));
    } else if (element->filling == FILL_DATE) {
        date_at(settings->time, values[FILL_DATE]);
    }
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
