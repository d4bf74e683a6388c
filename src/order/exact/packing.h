// A pass is coloured at the pixel's centre, so a face has one colour in all samples of a pixel.
// Where colouring is costly, each such *shade* is first computed once, packed into the rows of a
// texture, and the passes then only fetch and blend.
#pragma once

#include "order/exact/passes.h"

enum { SHADES_IN_A_ROW = 64 };

// Only llvmpipe gains by it.
static inline bool material_is_packable(const Scene *scene, const Material *material) {
    return scene->settings.samples > 1 && material->coloring->is_costly &&
           material->method == METHOD_BLEND && !blend_is_advanced(&material->blend) &&
           !material->limits.scissored && !material_has(material, SLOT_MASK);
}

// Fills the chunk's `shades`, and makes the maps of packable passes name those in place of records.
void pass_chunk_pack(PassChunk *chunk, const Scene *scene);
