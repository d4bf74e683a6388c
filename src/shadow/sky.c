#include "shadow/sky.h"

#include "light/atlas.h"

// The environment in cells, of which half the lights go by brightness and half by area. So a sun
// casts a clean shadow, and a face that is turned from it still has lights.
typedef struct {
    int width, height;
    int rows; // from the top, that get lights
    float (*radiance)[3];
    double *chances, *row_chances; // each adds up to 1
} Grid;

static double top_of_row(const Grid *grid, int row) {
    return cos(M_PI * row / grid->height);
}

static double cell_area(const Grid *grid, int row) {
    return 2 * M_PI * (top_of_row(grid, row) - top_of_row(grid, row + 1)) / grid->width;
}

static void read_radiance(Grid *grid, const Scene *scene) {
    enum { WIDTH = 512 };
    const Environment *environment = &scene->settings.environment;
    const TextureLevel *atlas = scene->textures.items[scene->environment].texture->levels;
    Region chart = atlas_layout_of(atlas).charts[CHART_MIRROR];
    int step = MAX(chart.width / WIDTH, 1);
    grid->width = chart.width / step;
    grid->height = chart.height / step;
    grid->radiance =
        memory_zeroed((size_t)grid->width * (size_t)grid->height, sizeof *grid->radiance);
    for (int y = 0; y < grid->height * step; y++) {
        for (int x = 0; x < grid->width * step; x++) {
            const float *texel = atlas_texel(atlas, chart.x + x, chart.y + y);
            for (int channel = 0; channel < 3; channel++) {
                grid->radiance[y / step * grid->width + x / step][channel] +=
                    (environment->is_even ? 1 : texel[channel]) / (float)(step * step);
            }
        }
    }
}

static void find_chances(Grid *grid) {
    size_t width = (size_t)grid->width;
    grid->chances = memory_allocate(width * (size_t)grid->height, sizeof *grid->chances);
    grid->row_chances = memory_zeroed((size_t)grid->height, sizeof *grid->row_chances);
    double total = 0;
    for (int y = 0; y < grid->rows; y++) {
        double area = cell_area(grid, y);
        for (size_t i = (size_t)y * width; i < (size_t)(y + 1) * width; i++) {
            const float *own = grid->radiance[i];
            grid->chances[i] = ((double)own[0] + own[1] + own[2] + 1e-30) * area;
            total += grid->chances[i];
        }
    }
    for (int y = 0; y < grid->rows; y++) {
        double by_area = cell_area(grid, y) / (2 * M_PI * (1 - top_of_row(grid, grid->rows)));
        for (size_t i = (size_t)y * width; i < (size_t)(y + 1) * width; i++) {
            grid->chances[i] = (grid->chances[i] / total + by_area) / 2;
            grid->row_chances[y] += grid->chances[i];
        }
    }
}

// The entry in which the running sum reaches `*goal`, which becomes the share of that entry.
static int pick(const double *chances, int count, double *goal) {
    int index = 0;
    for (; index + 1 < count && *goal >= chances[index]; index++) {
        *goal -= chances[index];
    }
    *goal = fmin(*goal / chances[index], 1);
    return index;
}

// `down` and `across` are from 0 to 1.
static SkyLight light_at(const Grid *grid, const Settings *settings, double down, double across) {
    int row = pick(grid->row_chances, grid->rows, &down);
    size_t first = (size_t)row * (size_t)grid->width;
    across *= grid->row_chances[row];
    int column = pick(grid->chances + first, grid->width, &across);
    double height = top_of_row(grid, row) * (1 - down) + top_of_row(grid, row + 1) * down;
    double flat = sqrt(1 - height * height);
    double turn = 2 * M_PI * ((column + across) / grid->width - 0.5) -
                  fmod(settings->environment.degrees, 360) * M_PI / 180;
    SkyLight light;
    vector_to_floats((Vector){flat * cos(turn),
                              settings->camera.kind == CAMERA_PIXELS ? -height : height,
                              flat * sin(turn)},
                     light.direction);
    size_t cell = first + (size_t)column;
    for (int channel = 0; channel < 3; channel++) {
        light.irradiance[channel] = (float)fmin(
            (double)grid->radiance[cell][channel] * settings->environment.strength[channel] *
                cell_area(grid, row) / grid->chances[cell] / LIGHTS_IN_A_GROUP,
            1e30);
    }
    return light;
}

void sky_init(Sky *sky, const Scene *scene, bool is_for_ground) {
    // A lattice with this stride is even, and so is every 16th of its points.
    enum { COUNT = SKY_GROUPS * LIGHTS_IN_A_GROUP, STRIDE = 275 };
    Grid grid;
    read_radiance(&grid, scene);
    grid.rows = is_for_ground ? grid.height / 2 : grid.height;
    find_chances(&grid);
    for (int i = 0; i < COUNT; i++) {
        sky->lights[i % SKY_GROUPS][i / SKY_GROUPS] = light_at(
            &grid, &scene->settings, (i + 0.5) / COUNT, (i * STRIDE % COUNT + 0.5) / COUNT);
    }
    free(grid.row_chances);
    free(grid.chances);
    free(grid.radiance);
}
