#include "scene/unset_uniforms.h"

#include "scene/shape.h"

enum { MOST_NAMED = 8 };

// Elements of one array count as one, since a shader often has more lights than it uses.
static bool are_of_one_array(const char *a, const char *b) {
    size_t size = strcspn(a, "[");
    return a[size] == '[' && strncmp(a, b, size + 1) == 0;
}

static bool is_set(const Scene *scene, const Shape *shape, const ShaderUse *use, uint32_t number) {
    const ShaderVariable *uniforms = use->shader->uniforms.items;
    const ShaderVariable *uniform = &uniforms[number];
    if (uniform->slot != NO_INDEX) {
        // A model's parts without a texture are meant to read white.
        bool found = uniform->slot == use->shape_slot && shape->kind == SHAPE_MESH;
        for (uint32_t i = 0; i < MAX(uniform->length, 1); i++) {
            found |= material_has(shape_material(scene, shape), uniform->slot + i);
        }
        return found;
    }
    for (size_t i = 0; i < use->value_count; i++) {
        uint32_t other = scene->uniform_values.items[use->first_value + i].uniform;
        if (other == number || are_of_one_array(uniform->name, uniforms[other].name)) {
            return true;
        }
    }
    return uniform->has_initialiser || uniform->filling != FILL_NOTHING;
}

static void hint_line(const ShaderVariable *uniform, bool is_option, Diagnostics *diagnostics) {
    GlslType type = uniform->type;
    Buffer values = {0};
    buffer_append_text(&values, type.base == GLSL_SAMPLER_2D     ? " PATH"
                                : type.base == GLSL_SAMPLER_CUBE ? " CUBEMAP"
                                                                 : "");
    for (int i = 0; glsl_type_is_numbers(type) && i < type.rows * type.columns; i++) {
        buffer_append_text(&values, type.columns == 1 || i % (type.rows + 1) == 0 ? " 1" : " 0");
    }
    diagnostics_hint(diagnostics, "add a line such as: %suniform %s%s%s%s",
                     is_option ? "--with '" : "", uniform->name, uniform->length > 0 ? "[0]" : "",
                     values.data, is_option ? "'" : "");
    buffer_finish(&values);
}

// Returns whether it warned.
static bool check_shape(const Scene *scene, const Shape *shape, const ShaderUse *use,
                        Diagnostics *diagnostics) {
    const ShaderVariable *unset[MOST_NAMED];
    size_t count = 0;
    Buffer names = {0};
    for (uint32_t i = 0; i < use->shader->uniforms.count && count <= MOST_NAMED; i++) {
        const ShaderVariable *uniform = &use->shader->uniforms.items[i];
        bool can_be_set =
            uniform->type.base != GLSL_OTHER && uniform->type.base != GLSL_OTHER_SAMPLER;
        if (!uniform->is_used || !can_be_set || is_set(scene, shape, use, i)) {
            continue;
        }
        buffer_printf(&names, count < MOST_NAMED ? "%s'%s'" : "%sand more", count > 0 ? ", " : "",
                      uniform->name);
        unset[MIN(count, MOST_NAMED - 1)] = count < MOST_NAMED ? uniform : unset[MOST_NAMED - 1];
        count++;
    }
    if (count > 0) {
        glsl_warning(&use->shader->sources, diagnostics, unset[0]->place,
                     "the shader reads %s, which nothing sets", names.data);
    }
    for (size_t i = 0; i < MIN(count, MOST_NAMED); i++) {
        hint_line(unset[i], use->span.line == 0, diagnostics);
    }
    buffer_finish(&names);
    return count > 0;
}

void scene_warn_of_unset_uniforms(const Scene *scene, Interner *warned, Diagnostics *diagnostics) {
    enum { MOST_CHECKED = 256 }; // materials, so that a scene of a million uses stays quick
    size_t checked = 0;
    for (size_t i = 0;
         scene->shader_uses.count > 0 && i < scene->shapes.count && checked < MOST_CHECKED; i++) {
        const Shape *shape = &scene->shapes.items[i];
        const ShaderUse *use = shape_shader(scene, shape);
        const char *path = use ? use->shader->sources.files.items[0].path : NULL;
        if (!use || (i > 0 && shape->material == shape[-1].material) ||
            interner_find(warned, path, strlen(path)) != NO_INDEX) {
            continue;
        }
        checked++;
        if (check_shape(scene, shape, use, diagnostics)) {
            interner_add(warned, path, strlen(path));
        }
    }
}
