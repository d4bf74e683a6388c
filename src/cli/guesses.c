#include "cli/guesses.h"

#include <string.h>

#include "batch/files.h"
#include "glsl/shader.h"
#include "model/read.h"

#define MEANT(option) "did you mean '--" option "'?"

bool hint_at_guessed_option(const char *name, Diagnostics *diagnostics) {
    // Each list has a space on both sides of each name.
    static const char *const guesses[][2] = {
        {" threshold fuzz ", MEANT("tolerance")},
        {" out ", MEANT("output")},
        {" outdir ", MEANT("output-dir")},
        {" resolution width height ", MEANT("size")},
        {" msaa aa ", MEANT("samples")},
        {" threads ", MEANT("jobs")},
        {" reference references baseline ", MEANT("golden")},
        {" define ", MEANT("set")},
        {" html ", MEANT("report")},
        {" silent ", MEANT("quiet")},
        {" antialiasing ", MEANT("shift")},
        {" type ext ", MEANT("as")},
        {" wireframe wire ", MEANT("edges 0")},
        {" outline ", MEANT("edges 30")},
        {" ground floor ao ", MEANT("shadows")},
        {" loop animate gif frames ",
         "for an animation, add --play or --turntable N, and -o FILE.gif"},
        {" env environment hdr hdri ibl light lighting ", HINT_FOR_ENVIRONMENT},
        {" views angles ", HINT_FOR_VIEWS},
        {" supersample ssaa ",
         "draw in a larger canvas, and show that with 'quad screen texture NAME'"},
        {" input image texture channel channel0 iChannel0 ",
         "give a shader an image with --with 'uniform iChannel0 FILE.png'"},
        {" uniform ", "set it with --with 'uniform NAME VALUE'"},
        {" pass passes buffer ", "for several passes, write a scene with a 'canvas' for each"},
    };
    char *spaced = string_printf(" %s ", name);
    size_t i = 0;
    while (i < COUNT_OF(guesses) && !strstr(guesses[i][0], spaced)) {
        i++;
    }
    free(spaced);
    if (i < COUNT_OF(guesses)) {
        diagnostics_hint(diagnostics, "%s", guesses[i][1]);
    }
    return i < COUNT_OF(guesses);
}

void hint_at_second_input(const char *first, const char *second, Diagnostics *diagnostics) {
    if (path_is_model(first) && path_is_model(second)) {
        diagnostics_hint(diagnostics,
                         "for both in one picture, write a scene with a 'model' line for each; "
                         "'preview %s --print-scene' starts one",
                         first);
    } else if (path_is_shader(first) && path_is_image(second)) {
        diagnostics_hint(diagnostics,
                         "for the shader to read it, write: --with 'uniform iChannel0 %s'", second);
    } else if (path_is_shader(first) && path_is_shader(second)) {
        diagnostics_hint(diagnostics,
                         "for several passes, write a scene: draw the first in a 'canvas NAME', "
                         "and give that to the second with 'uniform iChannel0 NAME'");
    }
}
