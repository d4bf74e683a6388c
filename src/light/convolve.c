// Every texel of the environment counts, so a small sun leaves no speckles. Where the lobe changes
// slowly, a whole patch counts at once, at the centre of its light, as in Barnes and Hut's method.
#include "light/convolve.h"

#include <math.h>

#include "base/array.h"
#include "base/threads.h"
#include "base/vector.h"
#include "base/wide_vectors.h"

// A block of texels shares one list of patches.
enum { BLOCK = 8, BLOCK_TEXELS = BLOCK * BLOCK };
// The coarsest level of patches has ROOTS x ROOTS / 2, and the finest NARROWEST_MIRROR across.
enum { ROOTS = 8, LEVELS = 7 };
_Static_assert(ROOTS << (LEVELS - 1) == NARROWEST_MIRROR,
               "the finest patches are no finer than texels");

// A patch may be this share of the lobe's width, or of its own distance, across; and at most this
// wide.
static const float FINENESS = 0.36F, WIDEST_PATCH = 0.2F;

typedef struct {
    float direction[3]; // while patches are summed, it is weighted by their light
    float flux[3], area;
} Patch;

typedef struct {
    const TextureLevel *atlas;
    const AtlasLayout *layout;
    Patch *levels[LEVELS];
    ARRAY(Region) blocks; // of a chart, whose number is in `width`
} Convolution;

typedef struct {
    float x[BLOCK_TEXELS], y[BLOCK_TEXELS], z[BLOCK_TEXELS];
    float sums[4][BLOCK_TEXELS]; // red, green, blue and area
    Vector centre;
    float radius, alpha;
    bool is_diffuse; // with an alpha of 1, which leaves only the cosine
} Block;

static Vector direction_at(double across, double down) {
    double turn = (2 * across - 1) * M_PI;
    return (Vector){cos(turn) * sin(down * M_PI), cos(down * M_PI), sin(turn) * sin(down * M_PI)};
}

static void add_patch(Patch *sum, const Patch *part) {
    for (int i = 0; i < 3; i++) {
        sum->direction[i] += part->direction[i];
        sum->flux[i] += part->flux[i];
    }
    sum->area += part->area;
}

static void gather_texels(const Convolution *work, Patch *patches) {
    static const float DARKEST = 1e-12F; // so that a black patch has a centre too
    Region chart = work->layout->charts[CHART_MIRROR];
    Vector *equator = memory_allocate((size_t)chart.width, sizeof *equator);
    for (int x = 0; x < chart.width; x++) {
        equator[x] = direction_at((x + 0.5) / chart.width, 0.5);
    }
    for (int y = 0; y < chart.height; y++) {
        Vector meridian = direction_at(0.5, (y + 0.5) / chart.height);
        float area = (float)meridian.x;
        Patch *row =
            patches + (ptrdiff_t)(y * (NARROWEST_MIRROR / 2) / chart.height) * NARROWEST_MIRROR;
        for (int x = 0; x < chart.width; x++) {
            const float *light = atlas_texel(work->atlas, chart.x + x, chart.y + y);
            double weight = area * (light[0] + light[1] + light[2] + DARKEST);
            add_patch(
                &row[x * NARROWEST_MIRROR / chart.width],
                &(Patch){{(float)(weight * meridian.x * equator[x].x), (float)(weight * meridian.y),
                          (float)(weight * meridian.x * equator[x].z)},
                         {area * light[0], area * light[1], area * light[2]},
                         area});
        }
    }
    free(equator);
}

static void build_patches(Convolution *work) {
    for (int level = 0; level < LEVELS; level++) {
        work->levels[level] = memory_zeroed((size_t)ROOTS * ROOTS / 2 << 2 * level, sizeof(Patch));
    }
    gather_texels(work, work->levels[LEVELS - 1]);
    for (int level = LEVELS - 1; level >= 0; level--) {
        int width = ROOTS << level;
        for (int i = 0; i < width * width / 2; i++) {
            Patch *patch = &work->levels[level][i];
            if (level > 0) {
                add_patch(&work->levels[level - 1][i / width / 2 * (width / 2) + i % width / 2],
                          patch);
            }
            float *at = patch->direction;
            double length = vector_length((Vector){at[0], at[1], at[2]});
            for (int axis = 0; axis < 3; axis++) {
                at[axis] = (float)(at[axis] / length);
            }
        }
    }
}

// GGX times the cosine, with the view along the normal, as in Karis, "Real Shading in Unreal Engine
// 4", 2013, but with shadowing. Chords keep the digits that cosines would lose.
ALWAYS_INLINE void weigh_patch(Block *restrict block, const Patch *restrict patch) {
    float squared = block->alpha * block->alpha;
    float shadowed = block->is_diffuse ? 0 : 1;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        float x = block->x[i] - patch->direction[0];
        float y = block->y[i] - patch->direction[1];
        float z = block->z[i] - patch->direction[2];
        float chord = x * x + y * y + z * z;
        float spread = squared + (1 - squared) / 4 * chord;
        float cosine = MAX(1 - chord / 2, 0);
        float weight =
            cosine / (spread * spread *
                      (shadowed * cosine + sqrtf(squared + (1 - squared) * cosine * cosine)));
        block->sums[0][i] += weight * patch->flux[0];
        block->sums[1][i] += weight * patch->flux[1];
        block->sums[2][i] += weight * patch->flux[2];
        block->sums[3][i] += weight * patch->area;
    }
}

WITH_WIDE_VECTORS(apply_patch, weigh_patch, (Block *restrict block, const Patch *restrict patch),
                  (block, patch))

static void visit(const Convolution *work, Block *block, int level, int x, int y) {
    const Patch *patch = &work->levels[level][y * (ROOTS << level) + x];
    const float *at = patch->direction;
    float size = (float)(2 * M_PI / ROOTS) / (float)(1 << level);
    float distance =
        (float)vector_length(vector_subtract((Vector){at[0], at[1], at[2]}, block->centre)) -
        block->radius - size;
    if (distance > (float)M_SQRT2) {
        return; // below the horizon
    }
    if (level + 1 == LEVELS ||
        size <= MIN(FINENESS * MAX(2 * block->alpha, distance + size / 2), WIDEST_PATCH)) {
        apply_patch(block, patch);
        return;
    }
    for (int i = 0; i < 4; i++) {
        visit(work, block, level + 1, 2 * x + i % 2, 2 * y + i / 2);
    }
}

static void convolve_block(void *context, size_t index) {
    const Convolution *work = context;
    Region place = work->blocks.items[index];
    Region chart = work->layout->charts[place.width];
    double roughness = MIN((double)place.width / ROUGHNESS_STEPS, 1);
    Block block = {.centre = direction_at((place.x + BLOCK / 2.0) / chart.width,
                                          (place.y + BLOCK / 2.0) / chart.height),
                   .alpha = (float)(roughness * roughness),
                   .is_diffuse = place.width == CHART_IRRADIANCE};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        int row = place.y + i / BLOCK;
        Vector direction =
            direction_at((place.x + i % BLOCK + 0.5) / chart.width, (row + 0.5) / chart.height);
        block.x[i] = (float)direction.x;
        block.y[i] = (float)direction.y;
        block.z[i] = (float)direction.z;
        block.radius =
            MAX(block.radius, (float)vector_length(vector_subtract(direction, block.centre)));
    }
    for (int i = 0; i < ROOTS * ROOTS / 2; i++) {
        visit(work, &block, 0, i % ROOTS, i / ROOTS);
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        float *texel =
            atlas_texel(work->atlas, chart.x + place.x + i % BLOCK, chart.y + place.y + i / BLOCK);
        for (int channel = 0; channel < 3; channel++) {
            texel[channel] = block.sums[channel][i] / block.sums[3][i];
        }
    }
}

void convolve_charts(const TextureLevel *atlas, const AtlasLayout *layout) {
    Convolution work = {.atlas = atlas, .layout = layout};
    build_patches(&work);
    for (int chart = CHART_MIRROR + 1; chart <= CHART_IRRADIANCE; chart++) {
        for (int y = 0; y < layout->charts[chart].height; y += BLOCK) {
            for (int x = 0; x < layout->charts[chart].width; x += BLOCK) {
                array_push(&work.blocks, (Region){x, y, chart, 0});
            }
        }
    }
    parallel_for(work.blocks.count, processor_count(), convolve_block, &work);
    array_finish(&work.blocks);
    for (int level = 0; level < LEVELS; level++) {
        free(work.levels[level]);
    }
}
