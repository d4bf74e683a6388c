// Each API's names are OpenGL's with a prefix and a few other words. So a name is reduced to the
// letters of OpenGL's, and looked for in the one table of scene/blend.h.
#include "parse/words/spellings.h"

#include <ctype.h>
#include <string.h>

// A longer one comes before any that it starts with.
static const char *const PREFIXES[] = {
    "vkblendfactor",      "vkblendop",         "d3d11blendop",
    "d3d11blend",         "d3d12blendop",      "d3d12blend",
    "mtlblendfactor",     "mtlblendoperation", "wgpublendfactor",
    "wgpublendoperation", "sdlblendfactor",    "sdlblendoperation",
    "sdlgpublendfactor",  "sdlgpublendop",     "gl"};
static const char *const SUFFIXES[] = {"ext", "khr", "webgl", "factor", "equation"};

typedef struct {
    const char *theirs, *ours;
} Synonym;

static const Synonym STARTS[] = {{"source", "src"}, {"destination", "dst"}, {"dest", "dst"}};

static const Synonym WHOLES[] = {{"src", "srccolor"},
                                 {"dst", "dstcolor"},
                                 {"src1", "src1color"},
                                 {"constant", "constantcolor"},
                                 {"blendfactor", "constantcolor"},
                                 {"blendcolor", "constantcolor"},
                                 {"alphafactor", "constantalpha"},
                                 {"blendalpha", "constantalpha"},
                                 {"srcalphasat", "srcalphasaturate"},
                                 {"srcalphasaturated", "srcalphasaturate"},
                                 {"sub", "subtract"},
                                 {"revsub", "reversesubtract"},
                                 {"revsubtract", "reversesubtract"},
                                 {"minimum", "min"},
                                 {"maximum", "max"}};

// Letters and digits in lower case, with "color" for "colour".
static void squash(const char *text, size_t size, char out[WORD_CAPACITY]) {
    size_t length = 0;
    for (size_t i = 0; i < size && length + 1 < WORD_CAPACITY; i++) {
        bool british =
            length >= 4 && strncmp(out + length - 4, "colo", 4) == 0 && (text[i] | 0x20) == 'u';
        if (!strchr("_-'", text[i]) && !british) {
            out[length++] = (char)tolower((uint8_t)text[i]);
        }
    }
    out[length] = '\0';
}

static bool skip(char **text, const char *start) {
    bool found = strncmp(*text, start, strlen(start)) == 0;
    *text += found ? strlen(start) : 0;
    return found;
}

// What follows a namespace: gl.ONE, THREE.OneFactor, vk::BlendFactor::eOne.
static Token last_part(Token token) {
    for (size_t i = token.size; i > 0; i--) {
        if (token.text[i - 1] == '.' || token.text[i - 1] == ':') {
            i += token.text[i - 1] == ':' && i + 1 < token.size && token.text[i] == 'e' &&
                 isupper((uint8_t)token.text[i + 1]);
            return (Token){token.kind, token.text + i, token.size - i};
        }
    }
    return token;
}

static const char *whole_synonym(const char *name) {
    for (size_t i = 0; i < COUNT_OF(WHOLES); i++) {
        if (strcmp(name, WHOLES[i].theirs) == 0) {
            return WHOLES[i].ours;
        }
    }
    return NULL;
}

static void reduce(Token token, Buffer *out) {
    char letters[WORD_CAPACITY];
    token = last_part(token);
    squash(token.text, token.size, letters);
    char *rest = letters;
    for (size_t i = 0; i < COUNT_OF(PREFIXES) && !skip(&rest, PREFIXES[i]); i++) {
    }
    // metal-cpp's, after MTL::. Alone, the first is Direct3D's name for the constant.
    (void)((strcmp(rest, "blendfactor") != 0 && skip(&rest, "blendfactor")) ||
           skip(&rest, "blendoperation"));
    buffer_append_text(out, skip(&rest, "oneminus") || skip(&rest, "inv") ? "oneminus" : "");
    size_t name = out->size;
    for (size_t i = 0; i < COUNT_OF(STARTS); i++) {
        buffer_append_text(out, skip(&rest, STARTS[i].theirs) ? STARTS[i].ours : "");
    }
    buffer_append_text(out, rest);
    const char *ours = whole_synonym(buffer_text(out) + name);
    if (ours) {
        buffer_truncate(out, name);
        buffer_append_text(out, ours);
    }
    for (size_t i = 0; i < COUNT_OF(SUFFIXES); i++) {
        size_t length = strlen(SUFFIXES[i]);
        if (out->size > length && strcmp(out->data + out->size - length, SUFFIXES[i]) == 0) {
            buffer_truncate(out, out->size - length);
        }
    }
}

const Word *find_api_spelling(const Vocabulary *vocabulary, Token token) {
    if (token.kind != TOKEN_WORD && token.kind != TOKEN_QUOTED) {
        return NULL;
    }
    Buffer reduced = {0};
    reduce(token, &reduced);
    const Word *found = NULL;
    for (const Word *word = vocabulary->words;
         !found && word < vocabulary->words + vocabulary->count; word++) {
        char letters[WORD_CAPACITY];
        squash(word->name, word->name ? strlen(word->name) : 0, letters);
        found = word->name && strcmp(letters, buffer_text(&reduced)) == 0 ? word : NULL;
    }
    buffer_finish(&reduced);
    return found;
}

const char *plain_word(Token token, char storage[WORD_CAPACITY]) {
    if (token.kind != TOKEN_WORD || token.size >= WORD_CAPACITY) {
        return "";
    }
    size_t length = 0;
    for (; length < token.size && token.text[length] >= 'a' && token.text[length] <= 'z';
         length++) {
        storage[length] = token.text[length];
    }
    if (length == token.size) { // as most are
        storage[length] = '\0';
        return storage;
    }
    token_plain(token, storage, WORD_CAPACITY);
    for (; storage[length]; length++) {
        storage[length] = (char)(storage[length] == '_' ? '-' : storage[length]);
    }
    if (length > 4 && memcmp(storage + length - 4, "-khr", 4) == 0) {
        storage[length - 4] = '\0';
    }
    return length > 3 && memcmp(storage, "gl-", 3) == 0 ? storage + 3 : storage;
}
