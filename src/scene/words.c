#include "scene/words.h"

#include <stdio.h>

#include "scene/shape.h"

#define FACTOR_WORD(token, name) {name, FACTOR_##token},
#define EQUATION_WORD(token, name, other) {name, EQUATION_##token}, {other, EQUATION_##token},

const Vocabulary FACTOR_WORDS = VOCABULARY("blend factor", BLEND_FACTORS(FACTOR_WORD));
const Vocabulary EQUATION_WORDS = VOCABULARY("blend equation", BLEND_EQUATIONS(EQUATION_WORD));
const Vocabulary CAMERA_WORDS =
    VOCABULARY("camera", {"perspective", CAMERA_PERSPECTIVE}, {"ortho", CAMERA_ORTHO},
               {"pixels", CAMERA_PIXELS}, {"orbit", CAMERA_ORBIT}, {"model", CAMERA_MODEL},
               {"file", CAMERA_FILE});
const Vocabulary SORT_WORDS = VOCABULARY(
    "sort mode", {"exact", SORT_EXACT}, {"none", SORT_NONE}, {"distance", SORT_DISTANCE},
    {"depth", SORT_DEPTH}, {"nearest-first", SORT_NEAREST_FIRST}, {"weighted", SORT_WEIGHTED},
    {"object", SORT_OBJECT}, {"peel", SORT_PEEL}, {"stochastic", SORT_STOCHASTIC});
const Vocabulary FORMAT_WORDS =
    VOCABULARY("format", {"rgba8", FORMAT_RGBA8}, {"rgba16", FORMAT_RGBA16},
               {"rgba16f", FORMAT_RGBA16F}, {"rgba32f", FORMAT_RGBA32F});
const Vocabulary BLEND_SPACE_WORDS =
    VOCABULARY("blend space", {"encoded", false}, {"linear", true});
const Vocabulary ALPHA_WORDS =
    VOCABULARY("alpha mode", {"auto", ALPHA_AUTO}, {"opaque", ALPHA_OPAQUE},
               {"straight", ALPHA_STRAIGHT}, {"raw", ALPHA_RAW});
const Vocabulary SWITCH_WORDS = VOCABULARY("value", {"on", true}, {"off", false});
const Vocabulary DEPTH_WRITE_WORDS = VOCABULARY("value", {"auto", DEPTH_WRITE_AUTO},
                                                {"on", DEPTH_WRITE_ON}, {"off", DEPTH_WRITE_OFF});
const Vocabulary CULL_WORDS =
    VOCABULARY("side to cull", {"none", CULL_NONE}, {"back", CULL_BACK}, {"front", CULL_FRONT});
const Vocabulary WRAP_WORDS = VOCABULARY("wrap mode", {"clamp", WRAP_CLAMP},
                                         {"repeat", WRAP_REPEAT}, {"mirror", WRAP_MIRROR});
const Vocabulary LIGHT_WORDS = VOCABULARY("value", {"auto", LIGHT_AUTO}, {"on", LIGHT_ON},
                                          {"off", LIGHT_OFF}, {"physical", LIGHT_PHYSICAL});
const Vocabulary SIDE_WORDS =
    VOCABULARY("side", {"front", SIDE_FRONT}, {"back", SIDE_BACK}, {"right", SIDE_RIGHT},
               {"left", SIDE_LEFT}, {"top", SIDE_TOP}, {"bottom", SIDE_BOTTOM});

static bool spells(const char *name, const char *plain) {
    for (; *name; name++, plain++) {
        if ((*name == '_' ? '-' : *name) != *plain) {
            return false;
        }
    }
    return *plain == '\0';
}

const Word *vocabulary_find(const Vocabulary *vocabulary, const char *plain) {
    for (size_t i = 0; i < vocabulary->count; i++) {
        const Word *word = &vocabulary->words[i];
        if (word->name && spells(word->name, plain)) {
            return word;
        }
    }
    return NULL;
}

const char *vocabulary_name(const Vocabulary *vocabulary, int value) {
    for (size_t i = 0; i < vocabulary->count; i++) {
        if (vocabulary->words[i].value == value) {
            return vocabulary->words[i].name;
        }
    }
    return NULL;
}

ShortText sort_name(SortMode mode, int peel) {
    ShortText name;
    (void)snprintf(name.text, sizeof name.text, mode == SORT_PEEL ? "%s:%d" : "%s",
                   vocabulary_name(&SORT_WORDS, (int)mode), peel);
    return name;
}

ShortText channel_letters(unsigned channels) {
    ShortText letters = {""};
    for (int channel = 0, count = 0; channel < 4; channel++) {
        if (channels >> channel & 1) {
            letters.text[count++] = "rgba"[channel];
        }
    }
    return letters;
}
