// Any bytes as a scene file, through to its messages and its draw order.
#include <string.h>

#include "order/order.h"
#include "order/surprises.h"
#include "parse/expand/expand.h"
#include "parse/parse.h"
#include "scene/lint.h"
#include "scene/materials.h"
#include "target.h"

enum { MOST_SHAPES = 1000 }; // a loop can make millions, which only slow the search

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Scene scene = {0};
    Diagnostics diagnostics = {0};
    Buffer file = {0};
    buffer_append(&file, data, size);
    if (source_init(&scene.source, "fuzz", &file, &diagnostics) &&
        source_expand(&scene.source, &(ExpandRequest){.path = "no-such-folder/fuzz"},
                      &diagnostics)) {
        scene_parse(&scene, "no-such-folder/fuzz", NULL, &diagnostics);
    }
    if (diagnostics.errors == 0 && scene.textures.count == 0 && scene.shapes.count < MOST_SHAPES) {
        scene_assign_materials(&scene, NULL);
        scene_lint(&scene, &diagnostics);
        scene_warn_of_excess_color(&scene, 0, &diagnostics);
        scene_warn_of_surprises(&scene, &diagnostics);
        DrawOrder order;
        draw_order_init(&order, &scene, &ONE_SAMPLE, &diagnostics);
        draw_order_finish(&order);
    }
    Buffer messages = {0};
    diagnostics_format(&messages, &diagnostics, (DiagnosticStyle){0});
    if (strpbrk(buffer_text(&messages), "\033\r\a")) {
        abort();
    }
    buffer_finish(&messages);
    diagnostics_finish(&diagnostics);
    scene_finish(&scene);
    return 0;
}
