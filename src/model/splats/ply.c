// The PLY of a trainer, and SuperSplat's compressed one.
#include <stdio.h>

#include "model/splats/readers.h"

enum { SPLATS_IN_A_CHUNK = 256 };

// One element's records, each of the same size. Text is first turned into doubles.
typedef struct {
    const PlyElement *element; // NULL if the file has none
    const char *records;
    size_t size;
    PlyEncoding encoding;
    double *parsed;
} Table;

typedef struct {
    size_t offset;
    PlyType type; // of size 0 if the table lacks it
} Column;

typedef struct {
    Reader *reader;
    Table vertices, chunks, harmonics;
    Column fields[14], rest[3 * MOST_HARMONICS], limits[18];
} SplatPly;

static const PlyElement *element_named(const PlyHeader *header, const char *name) {
    for (size_t i = 0; i < header->elements.count; i++) {
        if (slice_is(header->elements.items[i].name, name)) {
            return &header->elements.items[i];
        }
    }
    return NULL;
}

static Column column_of(const Table *table, const char *name) {
    static const PlyType PARSED = {sizeof(double), true, true};
    Column column = {0};
    for (size_t i = 0; table->element && i < table->element->properties.count; i++) {
        const PlyProperty *property = &table->element->properties.items[i];
        PlyType type = table->encoding == PLY_ASCII ? PARSED : property->type;
        if (slice_is(property->name, name)) {
            return (Column){column.offset, type};
        }
        column.offset += type.size;
    }
    return (Column){0};
}

static bool has(const PlyElement *element, const char *name) {
    return column_of(&(Table){.element = element}, name).type.size > 0;
}

bool ply_has_splats(const PlyHeader *header) {
    const PlyElement *vertices = element_named(header, "vertex");
    const PlyElement *faces = element_named(header, "face");
    return (!faces || faces->count == 0) &&
           ((has(vertices, "f_dc_0") && has(vertices, "scale_0") && has(vertices, "rot_0")) ||
            (element_named(header, "chunk") && has(vertices, "packed_position")));
}

static inline double value_at(const Table *table, size_t record, Column column) {
    const char *at = table->records + record * table->size + column.offset;
    if (table->parsed) {
        return column.type.size > 0 ? table->parsed[(size_t)(at - table->records) / sizeof(double)]
                                    : 0;
    }
    return ply_value(at, column.type, table->encoding);
}

static inline float float_at(const Table *table, size_t record, Column column) {
    double value = value_at(table, record, column);
    return fabs(value) > 3e38 ? (float)copysign(INFINITY, value) : (float)value;
}

static void parse_text(Scanner *scanner, Table *table) {
    size_t count = table->element->count * table->element->properties.count;
    table->parsed = memory_allocate(count, sizeof(double));
    for (size_t i = 0; i < count && !scanner->reader->failed; i++) {
        Slice word = scan_any_word(scanner);
        if (!slice_is_number(word, &table->parsed[i])) {
            scan_number_from(scanner, word);
        }
    }
    table->records = (const char *)table->parsed;
}

static Table take_table(Scanner *scanner, const PlyHeader *header, const PlyElement *element,
                        const char *end) {
    Reader *reader = scanner->reader;
    Table table = {element, scanner->at, .encoding = header->encoding};
    bool is_text = header->encoding == PLY_ASCII;
    for (size_t i = 0; i < element->properties.count; i++) {
        table.size += is_text ? sizeof(double) : element->properties.items[i].type.size;
        if (element->properties.items[i].count_type.size > 0 && element->count > 0) {
            reader_fail(reader, "'%.*s' has a list, which a file of splats cannot have",
                        SLICE_TEXT(element->name));
        }
    }
    // A number in text takes at least a digit and a space.
    double least =
        (double)element->count * (double)(is_text ? 2 * element->properties.count : table.size);
    reader->unit = NULL;
    if (least > (double)(end - scanner->at) + is_text) {
        reader_fail(
            reader,
            "the file is truncated: it counts %zu of '%.*s', which need %.0f bytes, and has %td",
            element->count, SLICE_TEXT(element->name), least, end - scanner->at);
    } else if (is_text && reader_allows_memory(reader, element->count, table.size)) {
        reader->unit = "line";
        parse_text(scanner, &table);
    } else if (!is_text) {
        scanner->at += element->count * table.size;
    }
    return table;
}

static void find_columns(SplatPly *ply, const Table *table, const char *names, size_t needed,
                         Column *columns) {
    for (size_t i = 0; *names; i++, names += *names == ' ') {
        char *name = string_copy_prefix(names, strcspn(names, " "));
        columns[i] = column_of(table, name);
        if (i < needed && columns[i].type.size == 0) {
            reader_fail(ply->reader, "its splats lack the property '%s'", name);
        }
        names += strlen(name);
        free(name);
    }
}

// The file has all of red's, then green's, then blue's. Returns how many of each are read.
static size_t find_harmonics(SplatPly *ply, const Table *table) {
    char name[32];
    size_t count = 0;
    for (size_t i = 0; table->element && i < table->element->properties.count; i++) {
        Slice own = table->element->properties.items[i].name;
        count +=
            own.size > strlen("f_rest_") && strncmp(own.text, "f_rest_", strlen("f_rest_")) == 0;
    }
    size_t degree = (size_t)sqrt((double)count / 3 + 1) - 1;
    if (count != 3 * harmonics_of_degree(degree)) {
        reader_fail(ply->reader, "it has %zu 'f_rest' properties, and harmonics take 9, 24 or 45",
                    count);
    } else if (degree > 3) {
        reader_warn(ply->reader, "its harmonics past degree 3 are left out");
    }
    size_t kept = harmonics_of_degree(MIN(degree, 3));
    for (size_t i = 0; i < 3 * kept; i++) {
        (void)snprintf(name, sizeof name, "f_rest_%zu", i % 3 * (count / 3) + i / 3);
        find_columns(ply, table, name, 1, &ply->rest[i]);
    }
    return kept;
}

static void fill_plain(void *context, Splats *splats, size_t first, size_t end) {
    const SplatPly *ply = context;
    size_t width = 3 * splats->harmonic_count;
    for (size_t i = first; i < end; i++) {
        float v[COUNT_OF(ply->fields)];
        for (size_t j = 0; j < COUNT_OF(v); j++) {
            v[j] = float_at(&ply->vertices, i, ply->fields[j]);
        }
        bool is_finite = true;
        for (size_t j = 0; j < width; j++) {
            float value = float_at(&ply->vertices, i, ply->rest[j]);
            is_finite &= fabsf(value) < INFINITY;
            splats->harmonics[i * width + j] = half_from_float(value);
        }
        // The splats of a surface have only two scales.
        float thickness = ply->fields[13].type.size > 0 ? scale_from_logarithm(v[13]) : 0;
        splats->items[i] = (Splat){
            {v[0], v[1], v[2]},
            {scale_from_logarithm(v[11]), scale_from_logarithm(v[12]), thickness},
            {v[3], v[4], v[5], v[6]},
            {color_from_harmonic(v[7]), color_from_harmonic(v[8]), color_from_harmonic(v[9])},
            is_finite ? 1 / (1 + expf(-v[10])) : NAN};
    }
}

// `count` bits from `lowest` on, as 0 to 1.
static float share_of(uint32_t bits, int lowest, int count) {
    uint32_t most = (1U << count) - 1;
    return (float)(bits >> lowest & most) / (float)most;
}

static void unpack(const uint32_t bits[4], const float limits[18], Splat *splat) {
    static const int LOWEST[] = {21, 11, 0};
    static const int COUNTS[] = {11, 10, 11};
    float smallest[3];
    for (int i = 0; i < 3; i++) {
        const float *low = limits + i;
        splat->centre[i] = low[0] + (low[3] - low[0]) * share_of(bits[0], LOWEST[i], COUNTS[i]);
        splat->scale[i] = scale_from_logarithm(
            low[6] + (low[9] - low[6]) * share_of(bits[2], LOWEST[i], COUNTS[i]));
        splat->color[i] = low[12] + (low[15] - low[12]) * share_of(bits[3], 24 - 8 * i, 8);
        smallest[i] = (share_of(bits[1], 20 - 10 * i, 10) - 0.5F) * (float)M_SQRT2;
    }
    rotation_from_smallest(smallest, bits[1] >> 30, splat->rotation);
    splat->opacity = share_of(bits[3], 0, 8);
}

static void fill_compressed(void *context, Splats *splats, size_t first, size_t end) {
    const SplatPly *ply = context;
    size_t width = 3 * splats->harmonic_count;
    float limits[COUNT_OF(ply->limits)];
    for (size_t i = first; i < end; i++) {
        for (size_t j = 0; (i == first || i % SPLATS_IN_A_CHUNK == 0) && j < COUNT_OF(limits);
             j++) {
            // Early files have no limits for colour, which then runs from 0 to 1.
            limits[j] = ply->limits[j].type.size > 0
                            ? float_at(&ply->chunks, i / SPLATS_IN_A_CHUNK, ply->limits[j])
                            : (float)(j >= 15);
        }
        uint32_t bits[4];
        for (size_t j = 0; j < 4; j++) {
            double value = value_at(&ply->vertices, i, ply->fields[j]);
            bits[j] = fabs(value) <= UINT32_MAX ? (uint32_t)(int64_t)value : 0;
        }
        unpack(bits, limits, &splats->items[i]);
        for (size_t j = 0; j < width; j++) {
            float byte = float_at(&ply->harmonics, i, ply->rest[j]);
            float share = byte <= 0 ? 0 : byte < UINT8_MAX ? (byte + 0.5F) / 256 : 1;
            splats->harmonics[i * width + j] = half_from_float(8 * share - 4);
        }
    }
}

static void find_compressed_columns(SplatPly *ply) {
    size_t count = ply->vertices.element->count;
    find_columns(ply, &ply->vertices, "packed_position packed_rotation packed_scale packed_color",
                 4, ply->fields);
    find_columns(
        ply, &ply->chunks,
        "min_x min_y min_z max_x max_y max_z min_scale_x min_scale_y min_scale_z max_scale_x "
        "max_scale_y max_scale_z min_r min_g min_b max_r max_g max_b",
        12, ply->limits);
    if (ply->chunks.element->count * SPLATS_IN_A_CHUNK < count) {
        reader_fail(ply->reader, "its %zu chunks are too few for %zu splats",
                    ply->chunks.element->count, count);
    } else if (ply->harmonics.element && ply->harmonics.element->count < count) {
        reader_fail(ply->reader, "it has harmonics for %zu of its %zu splats",
                    ply->harmonics.element->count, count);
    }
}

void ply_read_splats(Scanner *scanner, const PlyHeader *header, const char *end) {
    Reader *reader = scanner->reader;
    SplatPly ply = {.reader = reader};
    for (size_t i = 0; i < header->elements.count && !reader->failed; i++) {
        const PlyElement *element = &header->elements.items[i];
        Table table = take_table(scanner, header, element, end);
        Table *place = element == element_named(header, "vertex")  ? &ply.vertices
                       : element == element_named(header, "chunk") ? &ply.chunks
                       : element == element_named(header, "sh")    ? &ply.harmonics
                                                                   : NULL;
        if (place) {
            *place = table;
        } else {
            free(table.parsed);
        }
    }
    reader->unit = NULL;
    bool is_compressed =
        ply.chunks.element && ply.vertices.element && has(ply.vertices.element, "packed_position");
    if (is_compressed && !reader->failed) {
        find_compressed_columns(&ply);
    } else {
        find_columns(
            &ply, &ply.vertices,
            "x y z rot_0 rot_1 rot_2 rot_3 f_dc_0 f_dc_1 f_dc_2 opacity scale_0 scale_1 scale_2",
            13, ply.fields);
    }
    size_t harmonic_count = find_harmonics(&ply, is_compressed ? &ply.harmonics : &ply.vertices);
    Splats *splats = reader->failed || !ply.vertices.element
                         ? NULL
                         : splats_allocate(reader, ply.vertices.element->count, harmonic_count);
    if (splats) {
        splats->is_antialiased = header->is_antialiased;
        splats_fill(splats, is_compressed ? fill_compressed : fill_plain, &ply);
    }
    splats_add_alone(reader, splats, true);
    free(ply.harmonics.parsed);
    free(ply.chunks.parsed);
    free(ply.vertices.parsed);
}
