#include "image/cubemap.h"

#include <math.h>

#include "base/threads.h"
#include "image/texels.h"

typedef struct {
    Cache *cache;
    const char *const *paths;
    bool is_linear;
    Buffer *why;
    const Texture *sources[CUBE_FACES];
    SampleType type;
    TextureLevel faces;
} Cube;

// A panorama's top is +y, its middle +x, and three quarters across is +z, as for an environment.
static void sample_panorama(const Texture *panorama, const double way[3], float color[4]) {
    const TextureLevel *level = panorama->levels;
    double x = (0.5 + atan2(way[2], way[0]) / (2 * M_PI)) * level->width - 0.5;
    double y = atan2(hypot(way[0], way[2]), way[1]) / M_PI * level->height - 0.5;
    for (int corner = 0; corner < 4; corner++) {
        int column = (int)floor(x) + corner % 2;
        int row = (int)floor(y) + corner / 2;
        double weight = (1 - fabs(x - column)) * (1 - fabs(y - row));
        size_t texel = (size_t)CLAMP(row, 0, level->height - 1) * (size_t)level->width +
                       (size_t)((column + level->width) % level->width);
        for (size_t channel = 0; channel < 4; channel++) {
            color[channel] +=
                (float)weight * load_sample(panorama->type, level->texels, 4 * texel + channel);
        }
    }
}

static void fill_row(void *context, size_t row) {
    const Cube *cube = context;
    size_t side = (size_t)cube->faces.width;
    const Texture *own = cube->paths[1] ? cube->sources[row / side] : NULL;
    double t = 2 * ((double)(row % side) + 0.5) / (double)side - 1;
    for (size_t column = 0; column < side; column++) {
        double s = 2 * ((double)column + 0.5) / (double)side - 1;
        // As OpenGL lays the faces out.
        const double ways[CUBE_FACES][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                            {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
        float color[4] = {0};
        if (!own) {
            sample_panorama(cube->sources[0], ways[row / side], color);
        }
        for (size_t channel = 0; channel < 4; channel++) {
            size_t within = 4 * (row % side * side + column) + channel;
            store_sample(cube->type, cube->faces.texels, 4 * (row * side + column) + channel,
                         own ? load_sample(own->type, own->levels->texels, within)
                             : color[channel]);
        }
    }
}

static bool acquire_sources(Cube *cube) {
    for (size_t i = 0; i < CUBE_FACES && cube->paths[i]; i++) {
        Buffer why = {0};
        const Texture *source = cube->sources[i] =
            texture_cache_acquire(cube->cache, &(ImageOrigin){.path = cube->paths[i]},
                                  (TextureRecipe){.linear = cube->is_linear}, &why);
        if (!source) {
            fail(cube->why, i > 0 ? "its face '%s': %s" : "%.0s%s", cube->paths[i], why.data);
        }
        buffer_finish(&why);
        if (!source) {
            return false;
        }
        int side = cube->sources[0]->levels->width;
        if (cube->paths[1] && (source->levels->width != side || source->levels->height != side)) {
            return fail(
                cube->why,
                "a cube map's faces are squares of one size, but '%s' is %dx%d and not %dx%d",
                cube->paths[i], source->levels->width, source->levels->height, side, side);
        }
        cube->type = source->type == SAMPLE_FLOAT ? SAMPLE_FLOAT : cube->type;
    }
    return true;
}

static void *load(void *context, size_t *size) {
    Cube *cube = context;
    Texture *texture = NULL;
    if (acquire_sources(cube)) {
        const TextureLevel *first = cube->sources[0]->levels;
        int side = cube->paths[1] ? first->width : MAX(MIN(first->width / 4, first->height), 1);
        cube->faces = (TextureLevel){side, CUBE_FACES * side, NULL};
        cube->faces.texels = memory_allocate(sample_count(&cube->faces), sample_size(cube->type));
        parallel_for((size_t)cube->faces.height, processor_count(), fill_row, cube);
        texture = memory_allocate(1, sizeof *texture);
        texture_init(texture, cube->faces, cube->type, AS_STORED);
        texture->is_cube = true;
        texture->levels[0].height = side;
        *size = texture->size;
    }
    for (size_t i = 0; i < CUBE_FACES; i++) {
        cache_release(cube->cache, cube->sources[i]);
    }
    return texture;
}

const Texture *cubemap_acquire(Cache *cache, const char *const paths[CUBE_FACES], bool is_linear,
                               Buffer *why) {
    Buffer key = {0};
    buffer_printf(&key, "cube map %d", is_linear);
    for (size_t i = 0; i < CUBE_FACES && paths[i]; i++) {
        cache_key_add_file(&key, paths[i]);
    }
    const Texture *texture =
        cache_acquire(cache, &key, load, &(Cube){cache, paths, is_linear, why, .type = SAMPLE_U16});
    buffer_finish(&key);
    return texture;
}
