#include "glsl/types.h"

static bool is_size(char digit) {
    return digit >= '2' && digit <= '4';
}

GlslType glsl_type_of(const GlslToken *name) {
    static const char *const scalars[] = {"float", "int", "uint", "bool"};
    static const char *const vectors[] = {"vec", "ivec", "uvec", "bvec"};
    if (name->kind != GLSL_WORD) {
        return (GlslType){0};
    }
    const char *text = name->text;
    char last = text[name->size - 1];
    for (GlslBase base = GLSL_FLOAT; base <= GLSL_BOOL; base++) {
        const char *vector = vectors[base - GLSL_FLOAT];
        if (glsl_is(name, scalars[base - GLSL_FLOAT])) {
            return (GlslType){base, 1, 1};
        }
        if (name->size == strlen(vector) + 1 && strncmp(text, vector, name->size - 1) == 0 &&
            is_size(last)) {
            return (GlslType){base, last - '0', 1};
        }
    }
    if (strncmp(text, "mat", 3) == 0 && is_size(last) &&
        (name->size == 4 || (name->size == 6 && text[4] == 'x' && is_size(text[3])))) {
        return (GlslType){GLSL_FLOAT, last - '0', text[3] - '0'};
    }
    const char *bare = text + (*text == 'i' || *text == 'u');
    if (strncmp(bare, "sampler", 7) == 0 &&
        ((bare[7] >= '1' && bare[7] <= '3' && bare[8] == 'D') ||
         strncmp(bare + 7, "Cube", 4) == 0 || strncmp(bare + 7, "Buffer", 6) == 0)) {
        return (GlslType){glsl_is(name, "sampler2D")     ? GLSL_SAMPLER_2D
                          : glsl_is(name, "samplerCube") ? GLSL_SAMPLER_CUBE
                                                         : GLSL_OTHER_SAMPLER,
                          1, 1};
    }
    return (GlslType){0};
}
