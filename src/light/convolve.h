#pragma once

#include "light/atlas.h"

// Fills the rough charts and the irradiance from the mirror's.
void convolve_charts(const TextureLevel *atlas, const AtlasLayout *layout);
