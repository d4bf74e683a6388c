// The words that stand for values, for reading them and for printing them.
#pragma once

#include "scene/scene.h"

typedef struct {
    const char *name; // lower case; NULL entries are skipped
    int value;
} Word;

typedef struct {
    const char *what; // for messages: "sort mode"
    const Word *words;
    size_t count;
} Vocabulary;

#define VOCABULARY(what, ...)                                                                      \
    { what, (const Word[]){__VA_ARGS__}, COUNT_OF(((const Word[]){__VA_ARGS__})) }

extern const Vocabulary FACTOR_WORDS, EQUATION_WORDS, CAMERA_WORDS, SORT_WORDS, FORMAT_WORDS,
    BLEND_SPACE_WORDS, ALPHA_WORDS, SWITCH_WORDS, DEPTH_WRITE_WORDS, CULL_WORDS, WRAP_WORDS,
    LIGHT_WORDS, SIDE_WORDS;

// `plain` is in lower case with "-" for "_". NULL when it is not in the vocabulary.
const Word *vocabulary_find(const Vocabulary *vocabulary, const char *plain);
// The value's first name, or NULL.
const char *vocabulary_name(const Vocabulary *vocabulary, int value);

typedef struct {
    char text[24];
} ShortText;

// As --sort takes it.
ShortText sort_name(SortMode mode, int peel);
// Such as "rb", from a bit for each channel.
ShortText channel_letters(unsigned channels);
