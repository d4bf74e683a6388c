#include "parse/words/hints.h"

#include <string.h>

#include "base/suggest.h"
#include "parse/words/keywords.h"

enum { MOST_WORDS_LISTED = 16 };

#define MEANT(word) "did you mean '" word "'?"

#define NO_TEXT "letters are not drawn; save them as an image, and put that on a quad"

// `where` is a vocabulary's `what`, and `words` has a space on both sides of each.
static const struct {
    const char *where, *words, *hint;
} SYNONYMS[] = {
    {"statement", " stencil stencil-test clip clip-path ",
     "'mask NAME' limits drawing to a canvas or a texture, and 'scissor' to a rectangle"},
    {"statement", " color colour colors at rotate name ",
     "this goes on the shape's line, as in: quad at 0 0 rotate 0 30 0 color 1 0 0"},
    {"statement", " text label font ", NO_TEXT},
    {"attribute", " text label font ", NO_TEXT},
    {"statement", " sphere circle cylinder cone triangle polygon line point ",
     "the shapes are 'quad', 'cube' and 'model PATH'"},
    {"statement", " premultiplied ",
     "'premultiplied' is an option of 'texture'; 'premultiply on' multiplies a straight source"},
    {"attribute", " alpha opacity ",
     "alpha is the last part of the colour, as in: color 1 0 0 0.5"},
    {"attribute", " position pos translate ", MEANT("at")},
    {"attribute", " scale ", MEANT("size")},
    {"attribute", " blend equation composite discard cull mask ",
     "state goes on a line of its own, above the shape"},
    {"model attribute", " alpha opacity ", "'color 1 1 1 0.5' makes a model translucent"},
    {"model attribute", " position pos translate ", MEANT("at")},
    {"model attribute", " size ", "'fit SIZE' sets its longest side, and 'scale S' multiplies it"},
    {"blend factor",
     " multiply screen overlay darken lighten difference exclusion color-dodge color-burn "
     "hard-light soft-light hue saturation luminosity source-over destination-out xor lighter "
     "copy ",
     "for a blend mode, use 'composite', as in: composite multiply"},
    {"blend factor", " subtract reverse-subtract min max ",
     "that is an 'equation', on a line of its own"},
    {"blend factor", " add ", MEANT("additive")},
    {"blend factor", " alpha normal on ", MEANT("over")},
    {"blend factor", " none opaque replace ", MEANT("off")},
    {"blend factor", " premultiplied ",
     "for a premultiplied source, write: blend one one_minus_src_alpha"},
    {"filter", " linear-mipmap-linear trilinear mipmaps ", MEANT("mipmap")},
    {"filter", " nearest-mipmap-nearest nearest-mipmap-linear linear-mipmap-nearest ",
     "the only filter with mipmaps is 'mipmap', which is GL_LINEAR_MIPMAP_LINEAR"},
    {"filter", " bilinear ", MEANT("linear")},
    {"filter", " point ", MEANT("nearest")},
    {"wrap mode", " clamp-to-edge ", MEANT("clamp")},
    {"wrap mode", " mirrored-repeat mirror-repeat ", MEANT("mirror")},
    {"value", " no false 0 disable disabled ", MEANT("off")},
    {"value", " yes true 1 enable enabled ", MEANT("on")},
    {"sort mode", " back-to-front farthest-first painter ", MEANT("distance")},
    {"sort mode", " front-to-back ", MEANT("nearest-first")},
    {"sort mode", " off unsorted ", MEANT("none")},
    {"blend space", " srgb gamma ", MEANT("encoded")},
    {"alpha mode", " premultiplied ", "'raw' writes the framebuffer's premultiplied values"},
};

static bool hint_synonym(Diagnostics *diagnostics, const char *plain,
                         const Vocabulary *vocabulary) {
    char *spaced = string_printf(" %s ", plain);
    const char *hint = NULL;
    for (size_t i = 0; !hint && i < COUNT_OF(SYNONYMS); i++) {
        hint = strcmp(SYNONYMS[i].where, vocabulary->what) == 0 && strstr(SYNONYMS[i].words, spaced)
                   ? SYNONYMS[i].hint
                   : NULL;
    }
    if (hint) {
        diagnostics_hint(diagnostics, "%s", hint);
    }
    for (size_t i = 0; !hint && vocabulary == &STATEMENT_WORDS && i < STATEMENT_COUNT; i++) {
        if (strstr(STATEMENT_SPECS[i].mistaken, spaced)) {
            hint = STATEMENT_SPECS[i].form;
            diagnostics_hint(diagnostics, MEANT("%s"), hint);
        }
    }
    free(spaced);
    return hint != NULL;
}

// 1-src_alpha is two letters from src_alpha, and the opposite of it.
static char *with_inverse_spelled_out(const char *plain) {
    static const char *const starts[] = {"1-minus-", "1-",   "inverse-", "inv-",
                                         "minus-",   "not-", "-"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (strncmp(plain, starts[i], strlen(starts[i])) == 0) {
            return string_printf("one-minus-%s", plain + strlen(starts[i]));
        }
    }
    return string_copy(plain);
}

bool hint_nearest_word(Diagnostics *diagnostics, Token token, const Vocabulary *vocabulary,
                       const Vocabulary *also) {
    char storage[WORD_CAPACITY];
    const char *plain = plain_word(token, storage);
    char *typed =
        vocabulary == &FACTOR_WORDS ? with_inverse_spelled_out(plain) : string_copy(plain);
    Suggestion suggestion = {.typed = typed};
    for (const Vocabulary *words = vocabulary; words; words = words == also ? NULL : also) {
        for (size_t i = 0; i < words->count; i++) {
            if (words->words[i].name) {
                suggestion_offer(&suggestion, words->words[i].name);
            }
        }
    }
    if (suggestion.best) {
        diagnostics_hint(diagnostics, "did you mean '%s'?", suggestion.best);
    }
    free(typed);
    return suggestion.best != NULL;
}

void hint_choices(Diagnostics *diagnostics, const Vocabulary *vocabulary) {
    if (vocabulary->count > MOST_WORDS_LISTED) {
        diagnostics_hint(diagnostics, "'man blendrender-scene' lists every %s", vocabulary->what);
        return;
    }
    Buffer list = {0};
    for (size_t i = 0; i < vocabulary->count; i++) {
        buffer_printf(&list, "%s%s", i > 0 ? ", " : "", vocabulary->words[i].name);
    }
    diagnostics_hint(diagnostics, "choose from: %s", buffer_text(&list));
    buffer_finish(&list);
}

static bool hint_undeclared(Diagnostics *diagnostics, Token token) {
    bool has_dollar = memchr(token.text, '$', token.size);
    if (has_dollar) {
        diagnostics_hint(diagnostics, "no 'let', 'for' or 'vary' above declares this variable");
    }
    return has_dollar;
}

void hint_word(Diagnostics *diagnostics, Token token, const Vocabulary *vocabulary,
               const Vocabulary *also) {
    char storage[WORD_CAPACITY];
    if (hint_undeclared(diagnostics, token) ||
        hint_synonym(diagnostics, plain_word(token, storage), vocabulary) ||
        hint_nearest_word(diagnostics, token, vocabulary, also)) {
        return;
    }
    if (memchr(token.text, '\033', token.size)) {
        diagnostics_hint(diagnostics,
                         "this text holds a terminal's colour codes; save it without them");
    } else if (token.text[0] == ';' || strncmp(token.text, "/*", 2) == 0) {
        diagnostics_hint(diagnostics, "a comment starts with '#' or '//'");
    } else {
        hint_choices(diagnostics, vocabulary);
    }
}

void hint_form(Diagnostics *diagnostics, const char *owner, Token found) {
    static const char *const forms[] = {"at X Y [Z]",
                                        "azimuth DEGREES",
                                        "color R G B [A]",
                                        "colors and four times R G B A, or #rrggbbaa",
                                        "corners and four times X Y Z",
                                        "crop X Y W H",
                                        "elevation DEGREES",
                                        "eye X Y Z",
                                        "fit SIZE",
                                        "fov DEGREES",
                                        "keep-coverage THRESHOLD",
                                        "peel N",
                                        "rect X Y W H",
                                        "rgb() as in rgb(255, 128, 0)",
                                        "rotate X Y Z",
                                        "scale S, or scale X Y Z",
                                        "size W H, and for a cube W H D",
                                        "src1 R G B [A]",
                                        "target X Y Z",
                                        "up X Y Z",
                                        "uv U0 V0 U1 V1, or a pair for each corner"};
    size_t length = strlen(owner);
    if (hint_undeclared(diagnostics, found)) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(forms) + STATEMENT_COUNT; i++) {
        const char *form =
            i < COUNT_OF(forms) ? forms[i] : STATEMENT_SPECS[i - COUNT_OF(forms)].form;
        if (strncmp(form, owner, length) == 0 && form[length] == ' ') {
            diagnostics_hint(diagnostics, "write %s", form);
            return;
        }
    }
}
