// The data of a PLY file, as text or in either byte order.
#include "model/ply.h"

#include "base/bytes.h"
#include "model/polygons.h"

typedef struct {
    Reader *reader;
    PlyHeader header;
    Scanner scanner;
    const char *end;
    size_t vertex_count;
    float *of_vertices[CHANNEL_COUNT], *face_colors;
    ARRAY(float) corner_uvs;
    Polygons polygons;
} Ply;

static const struct {
    PlyMeaning first;
    size_t width;
} CHANNELS[] = {[CHANNEL_POSITION] = {PLY_X, 3},
                [CHANNEL_UV] = {PLY_U, 2},
                [CHANNEL_NORMAL] = {PLY_NX, 3},
                [CHANNEL_COLOR] = {PLY_RED, 4}};

static double read_value(Ply *ply, PlyType type) {
    Scanner *scanner = &ply->scanner;
    if (ply->header.encoding == PLY_ASCII) {
        Slice word = scan_any_word(scanner);
        double value;
        return slice_is_number(word, &value) ? value : scan_number_from(scanner, word);
    }
    if (ply->end - scanner->at < type.size) {
        return reader_fail(ply->reader, "the file is truncated");
    }
    uint64_t bits = ply->header.encoding == PLY_BIG_ENDIAN ? big_endian(scanner->at, type.size)
                                                           : little_endian(scanner->at, type.size);
    scanner->at += type.size;
    if (type.is_float) {
        float narrow;
        double wide;
        memcpy(&narrow, &(uint32_t){(uint32_t)bits}, sizeof narrow);
        memcpy(&wide, &bits, sizeof wide);
        return type.size == sizeof wide ? wide : narrow;
    }
    double range = ldexp(1, 8 * type.size);
    return type.is_signed && (double)bits >= range / 2 ? (double)bits - range : (double)bits;
}

static float finite_float(Ply *ply, double value) {
    return fabs(value) <= 3e38 ? (float)value
                               : (float)reader_fail(ply->reader, "a number is NaN or infinite");
}

static void read_list(Ply *ply, const PlyProperty *property) {
    double count = read_value(ply, property->count_type);
    if (!(count >= 0 && count <= (double)(ply->end - ply->scanner.at))) {
        reader_fail(ply->reader, "the file is truncated, or a list's length of %g is wrong", count);
    }
    for (size_t i = 0; !ply->reader->failed && i < (size_t)count; i++) {
        double value = read_value(ply, property->type);
        if (property->meaning == PLY_CORNER_UVS) {
            array_push(&ply->corner_uvs, finite_float(ply, value));
        } else if (property->meaning == PLY_INDICES && value >= 0 &&
                   value < (double)ply->vertex_count) {
            array_push(&ply->polygons.corners,
                       (Corner){{(uint32_t)value, NO_INDEX, NO_INDEX, NO_INDEX}});
        } else if (property->meaning == PLY_INDICES) {
            reader_fail(ply->reader, "vertex index %.0f is out of range: the file has %zu", value,
                        ply->vertex_count);
        }
    }
}

static void read_record(Ply *ply, const PlyElement *element, float values[PLY_UNUSED]) {
    for (size_t i = 0; i < element->properties.count; i++) {
        const PlyProperty *property = &element->properties.items[i];
        if (property->count_type.size > 0) {
            read_list(ply, property);
            continue;
        }
        double value = read_value(ply, property->type);
        if (property->meaning >= PLY_RED && property->meaning < PLY_U) {
            double full = property->type.size == 2 ? UINT16_MAX : UINT8_MAX;
            value = finite_float(ply, value) / (property->type.is_float ? 1 : full);
            values[property->meaning] = (float)CLAMP(value, 0, 1);
        } else if (property->meaning < PLY_UNUSED) {
            values[property->meaning] = finite_float(ply, value);
        }
    }
}

static void add_face(Ply *ply, size_t face, size_t first_uv, const float *values) {
    size_t count = ply->polygons.corners.count;
    bool has_uvs = ply->corner_uvs.count - first_uv == 2 * count;
    for (size_t i = 0; i < count; i++) {
        uint32_t *indices = ply->polygons.corners.items[i].indices;
        indices[CHANNEL_UV] = has_uvs ? (uint32_t)(first_uv / 2 + i) : NO_INDEX;
        indices[CHANNEL_COLOR] = ply->face_colors ? (uint32_t)face : NO_INDEX;
    }
    ply->corner_uvs.count = has_uvs ? ply->corner_uvs.count : first_uv;
    if (ply->face_colors) {
        memcpy(ply->face_colors + 4 * face, values + PLY_RED, 4 * sizeof(float));
    }
    polygons_close(&ply->polygons, ply->reader);
}

static bool has(const PlyElement *element, Channel channel) {
    size_t needed = channel == CHANNEL_COLOR ? 3 : CHANNELS[channel].width;
    unsigned bits = ((1U << needed) - 1) << CHANNELS[channel].first;
    return (element->meanings & bits) == bits;
}

static void make_room(Ply *ply, const PlyElement *element) {
    Reader *reader = ply->reader;
    reader->unit = NULL;
    if (element->kind == PLY_FACE && !(element->meanings & 1U << PLY_INDICES)) {
        reader_fail(reader, "its faces have no 'vertex_indices'");
    } else if (element->kind == PLY_VERTEX && !has(element, CHANNEL_POSITION)) {
        reader_fail(reader, "its vertices lack x, y or z");
    } else if ((double)element->count * (double)element->properties.count >
               (double)(ply->end - ply->scanner.at)) {
        reader_fail(reader, "the file is truncated: it is too short for %zu elements",
                    element->count);
    }
    if (element->kind == PLY_FACE && reader_allows_triangles(reader, (double)element->count) &&
        has(element, CHANNEL_COLOR)) {
        ply->face_colors = reader_allocate(reader, element->count, 4 * sizeof(float));
    }
    for (Channel channel = 0; element->kind == PLY_VERTEX && channel < CHANNEL_COUNT; channel++) {
        if (has(element, channel)) {
            ply->of_vertices[channel] =
                reader_allocate(reader, element->count, CHANNELS[channel].width * sizeof(float));
        }
    }
}

static void read_element(Ply *ply, const PlyElement *element) {
    static const char *const units[] = {"element", "vertex", "face"};
    Reader *reader = ply->reader;
    bool is_text = ply->header.encoding == PLY_ASCII;
    make_room(ply, element);
    reader->unit = is_text ? "line" : units[element->kind];
    for (size_t i = 0; i < element->count && element->properties.count > 0 && !reader->failed;
         i++) {
        float values[PLY_UNUSED] = {[PLY_RED + 3] = 1};
        size_t first_uv = ply->corner_uvs.count;
        reader->number = is_text ? reader->number : i;
        read_record(ply, element, values);
        if (element->kind == PLY_FACE) {
            add_face(ply, i, first_uv, values);
        }
        for (Channel channel = 0; element->kind == PLY_VERTEX && channel < CHANNEL_COUNT;
             channel++) {
            size_t width = CHANNELS[channel].width;
            if (ply->of_vertices[channel]) {
                memcpy(ply->of_vertices[channel] + i * width, values + CHANNELS[channel].first,
                       width * sizeof(float));
            }
        }
    }
}

static void add_primitive(Ply *ply) {
    Reader *reader = ply->reader;
    const uint32_t *indices[CHANNEL_COUNT];
    reader->unit = NULL;
    polygons_settle(&ply->polygons, reader, ply->of_vertices[CHANNEL_POSITION], indices);
    const float *of_faces[CHANNEL_COUNT] = {
        [CHANNEL_UV] =
            reader_keep(reader, ply->corner_uvs.items, ply->corner_uvs.count * sizeof(float)),
        [CHANNEL_COLOR] = ply->face_colors};
    Attribute of[CHANNEL_COUNT];
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++) {
        of[channel] = ply->of_vertices[channel] || !indices[channel]
                          ? (Attribute){ply->of_vertices[channel], indices[CHANNEL_POSITION]}
                          : (Attribute){of_faces[channel], indices[channel]};
    }
    reader_add_material(reader, NULL)->maps[MAP_COLOR].image =
        of[CHANNEL_UV].values ? ply->header.image : NO_INDEX;
    reader_add_primitive(reader,
                         &(Primitive){.triangle_count = ply->polygons.triangle_count,
                                      .positions = of[CHANNEL_POSITION],
                                      .normals = of[CHANNEL_NORMAL],
                                      .colors = of[CHANNEL_COLOR],
                                      .uvs = {of[CHANNEL_UV]}},
                         NO_INDEX);
    if (ply->polygons.triangle_count == 0 && ply->vertex_count > 0) {
        reader_warn_of_points(reader);
    }
}

void ply_read(Reader *reader, Buffer *file) {
    enum { FORMAT_WITHIN = 4096 };
    if (!memmem(file->data, MIN(file->size, FORMAT_WITHIN), "format binary_", 14) &&
        !reader_decode_text(reader, file, "ASCII PLY")) {
        return;
    }
    Ply ply = {.reader = reader,
               .scanner = scan_start(reader, file->data),
               .end = file->data + file->size};
    ply_header_read(&ply.header, &ply.scanner);
    const PlyElement *elements = ply.header.elements.items;
    for (size_t i = 0; i < ply.header.elements.count; i++) {
        ply.vertex_count += elements[i].kind == PLY_VERTEX ? elements[i].count : 0;
    }
    for (size_t i = 0; !reader->listing && i < ply.header.elements.count; i++) {
        if (elements[i].count > 0) {
            read_element(&ply, &elements[i]);
        }
    }
    add_primitive(&ply);
    polygons_finish(&ply.polygons);
    ply_header_finish(&ply.header);
}
