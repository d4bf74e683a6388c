// Every statement once: for the parser, for its hints, and for the survey of files.
#pragma once

#include "scene/words.h"

// Which of a statement's words may name files.
typedef enum {
    NO_FILES,
    TEXTURE_FIRST,       // its first, unless that is a declared name
    TEXTURE_SECOND,      // its second; the first is a name that it declares
    TEXTURES_BY_LABEL,   // those after `texture` and `src1-texture`
    TEXTURES_AFTER_NAME, // any after its first
    FILES_AFTER_NAME,    // all after its first, which is a name that it declares
    FILE_FIRST,
    FILE_AFTER_KIND, // its second, if the first is `file`
    MODEL_FIRST,
    SHADER_FIRST,
} FileWords;

// constant, keyword, form, files, and what people write in its place, with a space on both sides.
// The settings come first, in the order of Setting.
#define STATEMENTS(X)                                                                              \
    X(SIZE, "size", "size W H", NO_FILES, " resolution viewport width height ")                    \
    X(CAMERA, "camera", "camera KIND", FILE_AFTER_KIND, "")                                        \
    X(SORT, "sort", "sort MODE", NO_FILES, "")                                                     \
    X(FORMAT, "format", "format FORMAT", NO_FILES, "")                                             \
    X(BLEND_SPACE, "blend-space", "blend-space linear", NO_FILES, "")                              \
    X(SAMPLES, "samples", "samples N", NO_FILES, " msaa antialias multisample ")                   \
    X(ALPHA, "alpha", "alpha MODE", NO_FILES, "")                                                  \
    X(TIME, "time", "time SECONDS", NO_FILES, "")                                                  \
    X(ENVIRONMENT, "environment", "environment studio, PATH or COLOR", FILE_FIRST,                 \
      " env envmap hdri skybox ibl ambient ")                                                      \
    X(SHADOWS, "shadows", "shadows on", NO_FILES, " shadow ao occlusion ambient-occlusion ")       \
    X(GROUND, "ground", "ground [at Y] [strength S]", NO_FILES, " floor shadow-catcher ")          \
    X(CLEAR, "clear", "clear COLOR", NO_FILES, " background clear-color clearcolor bg ")           \
    X(TOLERANCE, "tolerance", "tolerance N", NO_FILES, "")                                         \
    X(MAX_PIXELS, "max-pixels", "max-pixels N", NO_FILES, "")                                      \
    X(SHIFT, "shift", "shift N", NO_FILES, "")                                                     \
    X(QUAD, "quad", "quad", TEXTURES_BY_LABEL, " rect rectangle square sprite plane image ")       \
    X(CUBE, "cube", "cube", TEXTURES_BY_LABEL, " box ")                                            \
    X(MODEL, "model", "model PATH", MODEL_FIRST, " mesh object obj gltf ")                         \
    X(TEXTURE, "texture", "texture NAME PATH", TEXTURE_SECOND, "")                                 \
    X(CUBEMAP, "cubemap", "cubemap NAME PATH", FILES_AFTER_NAME, " cube-map ")                     \
    X(CANVAS, "canvas", "canvas NAME", NO_FILES, " framebuffer fbo render-target group layer ")    \
    X(END, "end", "end", NO_FILES, "")                                                             \
    X(EXPECT, "expect", "expect X Y COLOR [within N]", NO_FILES, "")                               \
    X(IGNORE, "ignore", "ignore X Y W H", NO_FILES, "")                                            \
    X(BLEND, "blend", "blend SRC DST", NO_FILES,                                                   \
      " blend-func blendfunc blend-func-separate blending ")                                       \
    X(EQUATION, "equation", "equation", NO_FILES, " blend-equation blendequation ")                \
    X(BLEND_COLOR, "blend-color", "blend-color R G B [A]", NO_FILES, "")                           \
    X(PREMULTIPLY, "premultiply", "premultiply on", NO_FILES, "")                                  \
    X(DISCARD, "discard", "discard THRESHOLD", NO_FILES,                                           \
      " alpha-test alphatest alpha-func alpha-cutoff alpha-clip cutoff ")                          \
    X(DEPTH_TEST, "depth-test", "depth-test", NO_FILES, " ztest z-test depth-func ")               \
    X(DEPTH_WRITE, "depth-write", "depth-write", NO_FILES, " depth-mask depthmask z-write ")       \
    X(CULL, "cull", "cull SIDE", NO_FILES, "")                                                     \
    X(LIGHT, "light", "light on", NO_FILES, "")                                                    \
    X(TONE_MAP, "tone-map", "tone-map neutral [exposure E]", NO_FILES,                             \
      " tonemapping tone-mapping exposure ")                                                       \
    X(POINT_SIZE, "point-size", "point-size PIXELS", NO_FILES, " points ")                         \
    X(LINE_WIDTH, "line-width", "line-width PIXELS", NO_FILES, " lines ")                          \
    X(MASK, "mask", "mask NAME", TEXTURE_FIRST, "")                                                \
    X(SCISSOR, "scissor", "scissor X Y W H, or off", NO_FILES, "")                                 \
    X(COLOR_MASK, "color-mask", "color-mask CHANNELS", NO_FILES, "")                               \
    X(ALPHA_TO_COVERAGE, "alpha-to-coverage", "alpha-to-coverage on", NO_FILES, "")                \
    X(COMPOSITE, "composite", "composite MODE", NO_FILES, " blend-mode blendmode mix-blend-mode ") \
    X(SHADER, "shader", "shader PATH, or off", SHADER_FIRST, " program frag fragment glsl ")       \
    X(DEFINE, "define", "define NAME [WORDS]", NO_FILES, " macro ")                                \
    X(UNIFORM, "uniform", "uniform NAME VALUE...", TEXTURES_AFTER_NAME, " param sampler ")         \
    X(INPUT, "input", "input NAME uv", NO_FILES, " varying attribute ")                            \
    X(LET, "let", "let NAME WORDS", NO_FILES, " var set const ")                                   \
    X(FOR, "for", "for NAME in A..B", NO_FILES, " repeat loop while ")                             \
    X(VARY, "vary", "vary NAME VALUES", NO_FILES, "")                                              \
    X(INCLUDE, "include", "include PATH", NO_FILES, " import ")

#define STATEMENT_CONSTANT(id, keyword, form, files, mistaken) STATEMENT_##id,
// From STATEMENT_LET on, they never reach the parser as they were written.
typedef enum { STATEMENTS(STATEMENT_CONSTANT) STATEMENT_COUNT } Statement;

_Static_assert((int)STATEMENT_QUAD == (int)SETTING_COUNT &&
                   (int)STATEMENT_CLEAR == (int)SETTING_CLEAR,
               "a setting's statement has its number");

typedef struct {
    const char *keyword, *form;
    FileWords files;
    const char *mistaken;
} StatementSpec;

extern const StatementSpec STATEMENT_SPECS[STATEMENT_COUNT];
extern const Vocabulary STATEMENT_WORDS;
