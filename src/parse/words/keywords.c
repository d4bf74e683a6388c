#include "parse/words/keywords.h"

#define SPEC(id, keyword, form, files, mistaken) {keyword, form, files, mistaken},
#define WORD(id, keyword, form, files, mistaken) {keyword, STATEMENT_##id},

const StatementSpec STATEMENT_SPECS[STATEMENT_COUNT] = {STATEMENTS(SPEC)};

// Most lines are quads, so that is looked for first. The last three are Unity's.
const Vocabulary STATEMENT_WORDS = VOCABULARY(
    "statement", {"quad", STATEMENT_QUAD}, STATEMENTS(WORD){"blendop", STATEMENT_EQUATION},
    {"zwrite", STATEMENT_DEPTH_WRITE}, {"colormask", STATEMENT_COLOR_MASK});
