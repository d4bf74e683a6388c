// PlayCanvas's SOG 2: a meta.json and lossless WebP images with a pixel for each splat, loose or in
// an archive.
#include <jansson.h>

#include "base/archive.h"
#include "base/input.h"
#include "base/threads.h"
#include "image/decode.h"
#include "model/splats/readers.h"

enum { CODES = 256, SETS_IN_A_ROW = 64, MOST_SETS = 65536 };
typedef enum {
    MEANS_LOW,
    MEANS_HIGH,
    SCALES,
    QUATERNIONS,
    COLORS,
    CENTROIDS,
    LABELS,
    PICTURE_COUNT
} SogPicture;

typedef struct {
    const char *name; // NULL if there is none
    size_t pixels;    // that it must have
    Buffer file, why;
    Image image;
} Picture;

typedef struct {
    Reader *reader;
    json_t *meta;
    Archive *archive; // or NULL
    size_t count, degree, set_count;
    Picture pictures[PICTURE_COUNT];
    float lows[3], highs[3], scales[CODES], colors[CODES], harmonics[CODES];
} Sog;

static size_t read_count(Sog *sog, const json_t *object, const char *key, size_t most) {
    const json_t *json = json_object_get(object, key);
    double value = json_number_value(json);
    if (!json_is_number(json) || value < 0 || value != floor(value) || value > (double)most) {
        reader_fail(sog->reader, "'%s' must be a whole number from 0 to the limit of %zu", key,
                    most);
        return 0;
    }
    return (size_t)value;
}

// A code that the book lacks, or has as null, gives NaN.
static void read_numbers(Sog *sog, const char *part, const char *key, float *values, size_t count) {
    const json_t *list = json_object_get(json_object_get(sog->meta, part), key);
    if (json_array_size(list) == 0 || json_array_size(list) > count ||
        (count < CODES && json_array_size(list) < count)) {
        reader_fail(sog->reader, "'%s' needs '%s' with %zu numbers", part, key, count);
    }
    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_array_get(list, i);
        values[i] = json_is_number(value) && fabs(json_number_value(value)) < 3e38
                        ? (float)json_number_value(value)
                        : NAN;
    }
}

static void name_pictures(Sog *sog) {
    static const struct {
        const char *part;
        size_t place;
    } sources[PICTURE_COUNT] = {{"means", 0}, {"means", 1}, {"scales", 0}, {"quats", 0},
                                {"sh0", 0},   {"shN", 0},   {"shN", 1}};
    for (SogPicture i = 0; i < (json_object_get(sog->meta, "shN") ? PICTURE_COUNT : CENTROIDS);
         i++) {
        const json_t *files = json_object_get(json_object_get(sog->meta, sources[i].part), "files");
        Picture *picture = &sog->pictures[i];
        picture->name = json_string_value(json_array_get(files, sources[i].place));
        if (!picture->name) {
            reader_fail(sog->reader, "'%s' lacks a name in its 'files'", sources[i].part);
        } else if (!sog->archive) {
            array_push(&sog->reader->model->files,
                       reader_find_file(sog->reader->path, picture->name));
        }
    }
}

static void read_meta(Sog *sog) {
    const json_t *version = json_object_get(sog->meta, "version");
    if (json_number_value(version) != 2) {
        reader_fail(
            sog->reader,
            "it is SOG version %g, and only version 2 is read; convert it with splat-transform",
            version ? json_number_value(version) : 1);
    }
    name_pictures(sog);
    sog->count = read_count(sog, sog->meta, "count", MAX_SPLATS);
    read_numbers(sog, "means", "mins", sog->lows, 3);
    read_numbers(sog, "means", "maxs", sog->highs, 3);
    read_numbers(sog, "scales", "codebook", sog->scales, CODES);
    read_numbers(sog, "sh0", "codebook", sog->colors, CODES);
    for (size_t i = 0; i < CODES; i++) {
        sog->scales[i] = scale_from_logarithm(sog->scales[i]);
    }
    const json_t *higher = json_object_get(sog->meta, "shN");
    if (higher) {
        read_numbers(sog, "shN", "codebook", sog->harmonics, CODES);
        sog->degree =
            json_object_get(higher, "bands") ? read_count(sog, higher, "bands", 3) : SIZE_MAX;
    }
}

static void decode_picture(void *context, size_t index) {
    enum { SPARE_PIXELS = 1 << 21 }; // which the largest table of harmonics fits in
    Picture *picture = &((Sog *)context)->pictures[index];
    Image header;
    if (!picture->name || !image_probe(&picture->file, &header, &picture->why)) {
        return;
    }
    size_t pixels = (size_t)header.width * (size_t)header.height;
    if (pixels < picture->pixels || pixels > 4 * picture->pixels + SPARE_PIXELS) {
        fail(&picture->why, "it has %zu pixels, and 'count' is %zu", pixels,
             ((Sog *)context)->count);
    } else if (image_decode(&picture->file, &picture->image, &picture->why)) {
        image_narrow(&picture->image);
    }
    buffer_finish(&picture->file);
}

static void load_pictures(Sog *sog) {
    Reader *reader = sog->reader;
    for (SogPicture i = 0; i < PICTURE_COUNT && !reader->failed; i++) {
        Picture *picture = &sog->pictures[i];
        picture->pixels = i == CENTROIDS ? 0 : sog->count;
        if (picture->name && sog->archive &&
            !archive_read(sog->archive, picture->name, &picture->file, &picture->why)) {
            reader_fail(reader, "%s", picture->why.data);
        } else if (picture->name && !sog->archive &&
                   !file_read_regular(reader->model->files.items[i], &picture->file,
                                      &picture->why)) {
            reader_fail(reader, "'%s': %s", reader->model->files.items[i], picture->why.data);
        }
    }
    parallel_for(reader->failed ? 0 : PICTURE_COUNT, processor_count(), decode_picture, sog);
    for (SogPicture i = 0; i < PICTURE_COUNT; i++) {
        if (sog->pictures[i].why.size > 0) {
            reader_fail(reader, "'%.200s': %s", sog->pictures[i].name, sog->pictures[i].why.data);
        }
    }
}

static const uint8_t *pixel_of(const Sog *sog, SogPicture picture, size_t index) {
    return (const uint8_t *)sog->pictures[picture].image.samples + 4 * index;
}

// Each row of the picture has 64 sets side by side.
static void read_harmonics(Sog *sog, Splats *splats) {
    const Image *image = &sog->pictures[CENTROIDS].image;
    size_t count = (size_t)image->width / SETS_IN_A_ROW;
    size_t degree = count < 8 ? 1 : count < MOST_HARMONICS ? 2 : 3;
    if ((size_t)image->width !=
        SETS_IN_A_ROW * harmonics_of_degree(sog->degree == SIZE_MAX ? degree : sog->degree)) {
        reader_fail(sog->reader, "'%.200s' is %d pixels wide, which does not fit its 'bands'",
                    sog->pictures[CENTROIDS].name, image->width);
    }
    sog->set_count = MIN((size_t)image->height * SETS_IN_A_ROW, MOST_SETS);
    splats->harmonic_count = count;
    splats->harmonics = reader_allocate(sog->reader, sog->set_count * count, 3 * sizeof(uint16_t));
    splats->set_numbers = reader_allocate(sog->reader, splats->count, sizeof(uint16_t));
    uint16_t halves[CODES];
    for (size_t i = 0; i < CODES; i++) {
        halves[i] = isnan(sog->harmonics[i]) ? 0 : half_from_float(sog->harmonics[i]);
    }
    for (size_t i = 0; !sog->reader->failed && i < 3 * sog->set_count * count; i++) {
        splats->harmonics[i] = halves[pixel_of(sog, CENTROIDS, i / 3)[i % 3]];
    }
}

static void fill(void *context, Splats *splats, size_t first, size_t end) {
    enum { FIRST_MODE = 252 }; // from which a quaternion's alpha counts the place of its largest
    const Sog *sog = context;
    for (size_t i = first; i < end; i++) {
        Splat *splat = &splats->items[i];
        const uint8_t *quaternion = pixel_of(sog, QUATERNIONS, i);
        float smallest[3];
        for (size_t j = 0; j < 3; j++) {
            double share =
                (pixel_of(sog, MEANS_HIGH, i)[j] << 8 | pixel_of(sog, MEANS_LOW, i)[j]) / 65535.0;
            double packed = sog->lows[j] + ((double)sog->highs[j] - sog->lows[j]) * share;
            splat->centre[j] =
                fabs(packed) < 80 ? (float)copysign(exp(fabs(packed)) - 1, packed) : NAN;
            splat->scale[j] = sog->scales[pixel_of(sog, SCALES, i)[j]];
            splat->color[j] = color_from_harmonic(sog->colors[pixel_of(sog, COLORS, i)[j]]);
            smallest[j] = ((float)quaternion[j] / UINT8_MAX - 0.5F) * (float)M_SQRT2;
        }
        if (quaternion[3] >= FIRST_MODE) {
            rotation_from_smallest(smallest, quaternion[3] - (unsigned)FIRST_MODE, splat->rotation);
        }
        splat->opacity = (float)pixel_of(sog, COLORS, i)[3] / UINT8_MAX;
        if (splats->set_numbers) {
            size_t set = pixel_of(sog, LABELS, i)[0] | (size_t)pixel_of(sog, LABELS, i)[1] << 8;
            splats->set_numbers[i] = (uint16_t)(set < sog->set_count ? set : 0);
            splat->opacity = set < sog->set_count ? splat->opacity : NAN;
        }
    }
}

static void parse_meta(Sog *sog, const Buffer *file) {
    enum { MOST_META_SIZE = 16 << 20 };
    Buffer unpacked = {0};
    Buffer why = {0};
    json_error_t error;
    if (file->data[strspn(file->data, " \t\r\n")] != '{') {
        sog->archive = archive_open(file, &why);
        file = sog->archive && archive_read(sog->archive, "meta.json", &unpacked, &why) ? &unpacked
                                                                                        : NULL;
    }
    if (!file) {
        reader_fail(sog->reader, "%s", why.data);
    } else if (file->size > MOST_META_SIZE) {
        reader_fail(sog->reader, "its meta.json is larger than the limit of %d MiB",
                    MOST_META_SIZE >> 20);
    } else if (!(sog->meta = json_loadb(file->data, file->size, JSON_DECODE_INT_AS_REAL, &error))) {
        reader_fail(sog->reader, "line %d of its meta.json: %s", error.line, error.text);
    }
    buffer_finish(&why);
    buffer_finish(&unpacked);
}

void sog_read(Reader *reader, Buffer *file) {
    Sog sog = {.reader = reader};
    parse_meta(&sog, file);
    if (sog.meta) {
        read_meta(&sog);
    }
    if (!reader->listing) {
        load_pictures(&sog);
        Splats *splats = splats_allocate(reader, sog.count, 0);
        if (splats && sog.degree > 0) {
            read_harmonics(&sog, splats);
        }
        if (splats && !reader->failed) {
            splats->is_antialiased = json_is_true(json_object_get(sog.meta, "antialias"));
            splats_fill(splats, fill, &sog);
        }
        splats_add_alone(reader, splats, true);
    }
    for (Picture *picture = sog.pictures; picture < sog.pictures + PICTURE_COUNT; picture++) {
        image_finish(&picture->image);
        buffer_finish(&picture->why);
        buffer_finish(&picture->file);
    }
    archive_close(sog.archive);
    json_decref(sog.meta);
}
