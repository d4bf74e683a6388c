#include "model/views.h"

#include <jansson.h>
#include <string.h>
#include <strings.h>

#include "base/input.h"
#include "base/path.h"
#include "base/text.h"
#include "image/decode.h"

static bool is_nerf(const ViewFile *file) {
    return file->list != file->root;
}

static const char *image_of(const ViewFile *file, size_t index) {
    return json_string_value(json_object_get(json_array_get(file->list, index),
                                             is_nerf(file) ? "file_path" : "img_name"));
}

// A name may have a dot and no extension, as in "frame.001".
static bool has_extension(const char *name) {
    static const char *const known[] = {".png", ".jpg", ".jpeg", ".webp", ".bmp", ".tga",
                                        ".exr", ".tif", ".tiff", ".heic", ".dng", ".ppm"};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcasecmp(path_extension(name), known[i]) == 0) {
            return true;
        }
    }
    return false;
}

static char *name_of(const char *image, size_t index) {
    const char *base = image ? path_base_name(image) : "";
    base = strrchr(base, '\\') ? strrchr(base, '\\') + 1 : base;
    return !*base                ? string_printf("%zu", index)
           : has_extension(base) ? path_without_extension(base)
                                 : string_copy(base);
}

bool view_file_read(ViewFile *file, const char *path, Buffer *why) {
    *file = (ViewFile){.path = path};
    Buffer text = {0};
    json_error_t error;
    if (file_read_up_to(path, 64 * MIB, &text, why) && text_decode(&text, "JSON", why) &&
        !(file->root = json_loadb(text.data, text.size, JSON_DECODE_INT_AS_REAL, &error))) {
        fail(why, "line %d: %s", error.line, error.text);
    }
    buffer_finish(&text);
    file->list = json_is_array(file->root) ? file->root : json_object_get(file->root, "frames");
    for (size_t i = 0; i < json_array_size(file->list); i++) {
        array_push(&file->names, name_of(image_of(file, i), i));
    }
    return file->root &&
           (file->names.count > 0 ||
            fail(why, "it has no views: it must be a list of cameras, or have 'frames'"));
}

// A frame of a transforms.json may leave what all share to the file.
static const json_t *field(const ViewFile *file, const json_t *view, const char *key) {
    const json_t *own = json_object_get(view, key);
    return own ? own : json_object_get(file->root, key);
}

static double number(const json_t *value, double fallback) {
    return !value ? fallback : json_is_number(value) ? json_number_value(value) : NAN;
}

static Vector vector_of(const json_t *list) {
    return (Vector){number(json_array_get(list, 0), NAN), number(json_array_get(list, 1), NAN),
                    number(json_array_get(list, 2), NAN)};
}

static Vector column_of(const json_t *rows, size_t column) {
    double values[3];
    for (size_t row = 0; row < 3; row++) {
        values[row] = number(json_array_get(json_array_get(rows, row), column), NAN);
    }
    return (Vector){values[0], values[1], values[2]};
}

// A trainer's camera looks along its z with y down, and a NeRF's along -z with y up.
static bool read_pose(const ViewFile *file, const json_t *json, TrainedView *view, Buffer *why) {
    const json_t *rows = json_object_get(json, is_nerf(file) ? "transform_matrix" : "rotation");
    double sign = is_nerf(file) ? -1 : 1;
    view->eye = is_nerf(file) ? column_of(rows, 3) : vector_of(json_object_get(json, "position"));
    view->forward = vector_unit(vector_scale(column_of(rows, 2), sign));
    view->up = vector_unit(vector_scale(column_of(rows, 1), -sign));
    return (vector_length(vector_cross(view->forward, view->up)) > 1e-6 &&
            vector_length(view->eye) < 1e30) ||
           fail(why, "it lacks a sound %s",
                is_nerf(file) ? "'transform_matrix'" : "'position' or 'rotation'");
}

static void measure_image(const ViewFile *file, size_t index, double size[2], char **image) {
    const char *name = image_of(file, index);
    char *folder = path_folder(file->path);
    char *full = string_printf("%s%s", name ? name : "", name && has_extension(name) ? "" : ".png");
    char *path = path_join(folder, full);
    Buffer contents = {0};
    Buffer why = {0};
    Image header;
    if (file_read_regular(path, &contents, &why) && image_probe(&contents, &header, &why)) {
        size[0] = header.width;
        size[1] = header.height;
        *image = string_copy(path);
    }
    buffer_finish(&why);
    buffer_finish(&contents);
    free(path);
    free(full);
    free(folder);
}

static bool read_lens(const ViewFile *file, const json_t *json, Lens *lens, Buffer *why) {
    static const char *const keys[][4] = {{"fx", "fl_x", "camera_angle_x", "cx"},
                                          {"fy", "fl_y", "camera_angle_y", "cy"}};
    for (int i = 0; i < 2; i++) {
        double by_angle = lens->size[i] / 2 / tan(number(field(file, json, keys[i][2]), NAN) / 2);
        lens->focal[i] = number(field(file, json, keys[i][is_nerf(file)]), by_angle);
        lens->centre[i] = number(field(file, json, keys[i][3]), lens->size[i] / 2);
    }
    for (int i = 0; i < 2; i++) {
        lens->focal[i] = isnan(lens->focal[i]) ? lens->focal[1 - i] : lens->focal[i];
        if (!(lens->size[i] >= 1 && lens->size[i] <= MAX_IMAGE_SIDE)) {
            return fail(why, "its width and height must be from 1 to %d", MAX_IMAGE_SIDE);
        }
        if (!(lens->focal[i] > 1e-3 && lens->focal[i] < 1e12 && fabs(lens->centre[i]) < 1e9)) {
            return fail(why, "it lacks a sound '%s' or '%s'", keys[i][is_nerf(file)], keys[i][3]);
        }
    }
    return true;
}

bool view_file_take(const ViewFile *file, size_t index, const int usual_size[2], TrainedView *view,
                    char **image, Buffer *why) {
    static const char *const distortions[] = {"k1", "k2", "k3", "k4", "p1", "p2"};
    const json_t *json = json_array_get(file->list, index);
    const json_t *width = field(file, json, is_nerf(file) ? "w" : "width");
    const json_t *height = field(file, json, is_nerf(file) ? "h" : "height");
    const char *kind = json_string_value(field(file, json, "camera_model"));
    *view = (TrainedView){
        .lens.size = {number(width, usual_size[0]), number(height, usual_size[1])},
        .is_distorted = (kind && (strstr(kind, "FISHEYE") || strstr(kind, "EQUIRECT"))) ||
                        json_is_true(field(file, json, "is_fisheye"))};
    if (!width || !height) {
        measure_image(file, index, view->lens.size, image);
    }
    for (size_t i = 0; i < COUNT_OF(distortions); i++) {
        view->is_distorted |= number(field(file, json, distortions[i]), 0) != 0;
    }
    return read_pose(file, json, view, why) && read_lens(file, json, &view->lens, why);
}

void view_file_finish(ViewFile *file) {
    string_array_finish(&file->names);
    json_decref(file->root);
}
