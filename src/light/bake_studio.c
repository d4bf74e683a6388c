// Runs at build time: makes the studio and the table of albedos, and writes their atlas's floats.
// usage: bake OUT.floats OUT.h
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/interner.h"
#include "base/transform.h"
#include "light/atlas.h"

// In degrees, as `camera orbit` counts them. A negative radiance is a dark card.
typedef struct {
    double azimuth, elevation, width, height, radiance;
} Panel;

// No two neighbouring sides get the same light, and every side has a highlight and a dark edge.
static const Panel PANELS[] = {
    {-12, 40, 42, 30, 4.8}, {0, 84, 50, 36, 0.9},    {100, 14, 11, 46, 1.5},
    {172, 30, 34, 26, 5.2}, {-108, 8, 9, 50, 1.5},   {-10, -14, 46, 10, 0.9},
    {48, 4, 20, 56, -0.2},  {-146, 4, 18, 56, -0.2}, {-68, 0, 14, 50, -0.16}};

static double step_at(double edge, double width, double value) {
    double share = CLAMP((value - edge) / width + 0.5, 0, 1);
    return share * share * (3 - 2 * share);
}

static double panel_share(const Panel *panel, Vector direction) {
    double turn = panel->azimuth * M_PI / 180;
    double rise = panel->elevation * M_PI / 180;
    Vector ahead = {cos(rise) * sin(turn), sin(rise), cos(rise) * cos(turn)};
    Vector right = {cos(turn), 0, -sin(turn)};
    double depth = vector_dot(direction, ahead);
    double across = atan2(fabs(vector_dot(direction, right)), depth) * 360 / M_PI;
    double up = atan2(fabs(vector_dot(direction, vector_cross(ahead, right))), depth) * 360 / M_PI;
    return (1 - step_at(panel->width, 7, across)) * (1 - step_at(panel->height, 7, up));
}

static double studio_radiance(Vector direction) {
    double floor_light = 0.2 + 0.12 * -direction.y;
    double wall_light = 0.34 + 0.16 * direction.y;
    double radiance = floor_light + (wall_light - floor_light) * step_at(-0.1, 0.12, direction.y);
    for (size_t i = 0; i < COUNT_OF(PANELS); i++) {
        radiance += PANELS[i].radiance * panel_share(&PANELS[i], direction);
    }
    return fmax(radiance, 0.04);
}

// By the visible normals of Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps",
// 2023.
static void integrate_ggx(Vector view, double alpha, float albedos[2]) {
    enum { SAMPLES = 2048 };
    Vector stretched = vector_unit((Vector){view.x * alpha, 0, view.z});
    double seen = hypot(alpha * view.x, view.z);
    double sums[2] = {0};
    for (int i = 0; i < SAMPLES; i++) {
        double z = (1 - (i + 0.5) / SAMPLES) * (1 + stretched.z) - stretched.z;
        double turn = i * M_PI * (3 - sqrt(5));
        Vector cap = vector_add(
            stretched, (Vector){sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z});
        Vector half = vector_unit((Vector){cap.x * alpha, cap.y * alpha, cap.z});
        double cosine = vector_dot(view, half);
        double lit = fmax(2 * cosine * half.z - view.z, 0);
        double unshadowed =
            lit * (view.z + seen) /
            (lit * seen + view.z * sqrt(alpha * alpha + (1 - alpha * alpha) * lit * lit));
        sums[0] += unshadowed * (1 - pow(1 - cosine, 5));
        sums[1] += unshadowed * pow(1 - cosine, 5);
    }
    albedos[0] = (float)(sums[0] / SAMPLES);
    albedos[1] = (float)(sums[1] / SAMPLES);
}

// These two follow shaders/brdf.glsl.
static double sheen_fit(double cosine, double alpha) {
    double smooth = (1 - alpha) * (1 - alpha);
    return (21.5473 + 3.7772 * smooth) /
               (1 + (3.82987 - 0.50552 * smooth) * pow(cosine, 0.19823 - 0.03022 * smooth)) +
           (-1.9776 + 0.70367 * smooth) * cosine - 4.32054 - 0.53913 * smooth;
}

static double sheen_lambda(double cosine, double alpha) {
    return exp(cosine < 0.5 ? sheen_fit(cosine, alpha)
                            : 2 * sheen_fit(0.5, alpha) - sheen_fit(1 - cosine, alpha));
}

static double integrate_sheen(Vector view, double alpha) {
    enum { STEPS = 48 };
    double sum = 0;
    for (int ring = 0; ring < STEPS; ring++) {
        double root = (ring + 0.5) / STEPS; // so that rings crowd at the horizon, where sheen lies
        double z = root * root;
        double shadowing = 1 + sheen_lambda(view.z, alpha) + sheen_lambda(z, alpha);
        for (int step = 0; step < STEPS; step++) {
            double turn = (step + 0.5) / STEPS * M_PI;
            Vector half = vector_unit(vector_add(
                view, (Vector){sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z}));
            sum += 2 * root * (2 + 1 / alpha) * pow(1 - half.z * half.z, 0.5 / alpha) /
                   (shadowing * 4 * view.z);
        }
    }
    return fmin(sum / (STEPS * STEPS), 1);
}

static void fill_table(const TextureLevel *atlas) {
    Region table = atlas_layout_of(atlas).charts[CHART_ALBEDOS];
    for (int y = 0; y < table.height; y++) {
        for (int x = 0; x < table.width; x++) {
            double cosine = fmax(pow(x / (table.width - 1.0), 2), 1e-4);
            double alpha = pow(y / (table.height - 1.0), 2);
            Vector view = {sqrt(1 - cosine * cosine), 0, cosine};
            float *texel = atlas_texel(atlas, table.x + x, table.y + y);
            integrate_ggx(view, fmax(alpha, 1e-6), texel);
            texel[2] = (float)integrate_sheen(view, fmax(alpha, 0.005));
        }
    }
}

static bool write_file(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    bool written = file && fwrite(bytes, 1, size, file) == size;
    return file && fclose(file) == 0 && written;
}

int main(int argc, char **argv) {
    enum { WIDTH = NARROWEST_MIRROR, HEIGHT = WIDTH / 2 };
    static float texels[HEIGHT][WIDTH][4];
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            double turn = (2 * (x + 0.5) / WIDTH - 1) * M_PI;
            double down = (y + 0.5) / HEIGHT * M_PI;
            double radiance =
                studio_radiance((Vector){cos(turn) * sin(down), cos(down), sin(turn) * sin(down)});
            texels[y][x][0] = texels[y][x][1] = texels[y][x][2] = (float)radiance;
        }
    }
    TextureLevel atlas =
        atlas_filter(&(Texture){.type = SAMPLE_FLOAT, .levels = {{WIDTH, HEIGHT, texels}}});
    fill_table(&atlas);
    size_t size = (size_t)atlas.width * (size_t)atlas.height * 4 * sizeof(float);
    char header[8192];
    // The hash has what includes the floats compiled again when they change.
    bool ok =
        argc == 3 && write_file(argv[1], atlas.texels, size) &&
        snprintf(header, sizeof header, "#define STUDIO_PATH \"%s\"\n#define STUDIO_HASH \"%jx\"\n",
                 argv[1], (uintmax_t)hash_bytes(HASH_START, atlas.texels, size)) > 0 &&
        write_file(argv[2], header, strlen(header));
    free(atlas.texels);
    return ok ? 0 : 1;
}
