#pragma once

#include "image/texture.h"

// Adds levels down to one texel. `coverage` is as in TextureRecipe.
void texture_add_mipmaps(Texture *texture, float coverage);
