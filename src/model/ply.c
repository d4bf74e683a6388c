// The data of a PLY file, as text or in either byte order.
#include "model/ply.h"

#include "model/polygons.h"
#include "model/splats/readers.h"

typedef struct {
    Reader *reader;
    PlyHeader header;
    Scanner scanner;
    const char *end;
    size_t vertex_count;
    bool is_cloud; // no element joins its vertices
    bool by_lines; // each record has one, so what is left on it is no part of the next
    float *of_vertices[CHANNEL_COUNT];
    ARRAY(float) corner_uvs, face_colors;
    IndexArray face; // the vertices of the one being read; NO_INDEX ends a strip
    IndexArray ends; // of the edges
    ARRAY(float) end_colors;
    Polygons polygons;
} Ply;

static const PlyMeaning FIRST_MEANINGS[] = {[CHANNEL_POSITION] = PLY_X,
                                            [CHANNEL_UV] = PLY_U,
                                            [CHANNEL_NORMAL] = PLY_NX,
                                            [CHANNEL_COLOR] = PLY_RED};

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
    scanner->at += type.size;
    return ply_value(scanner->at - type.size, type, ply->header.encoding);
}

static float float_or_nan(double value) {
    return fabs(value) <= 3e38 ? (float)value : NAN;
}

static void read_list(Ply *ply, const PlyElement *element, const PlyProperty *property) {
    double count = read_value(ply, property->count_type);
    if (!(count >= 0 && count <= (double)(ply->end - ply->scanner.at))) {
        reader_fail(ply->reader, "the file is truncated, or a list's length of %g is wrong", count);
    }
    for (size_t i = 0; !ply->reader->failed && i < (size_t)count; i++) {
        double value = read_value(ply, property->type);
        if (property->meaning == PLY_CORNER_UVS) {
            array_push(&ply->corner_uvs, float_or_nan(value));
        } else if (property->meaning == PLY_INDICES && value >= 0 &&
                   value < (double)ply->vertex_count) {
            array_push(&ply->face, (uint32_t)value);
        } else if (property->meaning == PLY_INDICES && element->of_strips &&
                   (value == -1 || value == NO_INDEX)) {
            array_push(&ply->face, NO_INDEX);
        } else if (property->meaning == PLY_INDICES) {
            reader_fail(ply->reader, "vertex index %.0f is out of range: the file has %zu", value,
                        ply->vertex_count);
        }
    }
}

static void add_end(Ply *ply, double vertex) {
    if (vertex >= 0 && vertex < (double)ply->vertex_count) {
        array_push(&ply->ends, (uint32_t)vertex);
    } else {
        reader_fail(ply->reader, "vertex index %.0f is out of range: the file has %zu", vertex,
                    ply->vertex_count);
    }
}

static void read_record(Ply *ply, const PlyElement *element, float values[PLY_UNUSED]) {
    double position[3] = {0};
    for (size_t i = 0; i < element->properties.count; i++) {
        const PlyProperty *property = &element->properties.items[i];
        if (property->count_type.size > 0) {
            read_list(ply, element, property);
            continue;
        }
        double value = read_value(ply, property->type);
        if (property->meaning >= PLY_END && property->meaning < PLY_UNUSED) {
            if (element->kind == PLY_EDGE) {
                add_end(ply, value);
            }
        } else if (property->meaning >= PLY_RED && property->meaning < PLY_U) {
            double full = property->type.size == 2 ? UINT16_MAX : UINT8_MAX;
            value = float_or_nan(value) / (property->type.is_float ? 1 : full);
            values[property->meaning] = isnan(value) ? NAN : (float)CLAMP(value, 0, 1);
        } else if (property->meaning < PLY_NX) {
            position[property->meaning] = isnan(float_or_nan(value)) ? NAN : value;
        } else if (property->meaning < PLY_UNUSED) {
            values[property->meaning] = float_or_nan(value);
        }
    }
    if (element->kind == PLY_VERTEX) {
        reader_store_position(ply->reader, position, values + PLY_X);
    }
    if (ply->by_lines && scan_word(&ply->scanner).size > 0) {
        reader_warn(ply->reader,
                    "its lines have more values than its header names, which are left out");
        scan_rest(&ply->scanner);
    }
}

static bool has(const PlyElement *element, Channel channel) {
    size_t needed = channel == CHANNEL_COLOR ? 3 : CHANNEL_WIDTHS[channel];
    unsigned bits = ((1U << needed) - 1) << FIRST_MEANINGS[channel];
    return (element->meanings & bits) == bits;
}

static void add_strips(Ply *ply, uint32_t color) {
    const uint32_t *at = ply->face.items;
    for (size_t i = 0, length = 0; i < ply->face.count; i++) {
        length = at[i] == NO_INDEX ? 0 : length + 1;
        for (size_t corner = 0; length >= 3 && corner < 3; corner++) {
            // Every second triangle runs the other way round.
            size_t back = length % 2 == 0 && corner < 2 ? corner + 1 : 2 - corner;
            array_push(&ply->polygons.corners, (Corner){{at[i - back], NO_INDEX, NO_INDEX, color}});
        }
        if (length >= 3) {
            polygons_close(&ply->polygons, ply->reader);
        }
    }
}

static void add_face(Ply *ply, const PlyElement *element, size_t first_uv, float *values) {
    uint32_t color = NO_INDEX;
    if (has(element, CHANNEL_COLOR)) {
        color = (uint32_t)(ply->face_colors.count / 4);
        channel_repair(ply->reader, CHANNEL_COLOR, values + PLY_RED);
        memcpy(array_extend(&ply->face_colors, 4), values + PLY_RED, 4 * sizeof(float));
    }
    bool has_uvs = ply->corner_uvs.count - first_uv == 2 * ply->face.count && !element->of_strips;
    ply->corner_uvs.count = has_uvs ? ply->corner_uvs.count : first_uv;
    if (element->of_strips) {
        add_strips(ply, color);
        return;
    }
    for (size_t i = 0; i < ply->face.count; i++) {
        if (has_uvs) {
            channel_repair(ply->reader, CHANNEL_UV, ply->corner_uvs.items + first_uv + 2 * i);
        }
        array_push(&ply->polygons.corners,
                   (Corner){{ply->face.items[i], has_uvs ? (uint32_t)(first_uv / 2 + i) : NO_INDEX,
                             NO_INDEX, color}});
    }
    polygons_close(&ply->polygons, ply->reader);
}

static void make_room(Ply *ply, const PlyElement *element) {
    Reader *reader = ply->reader;
    reader->unit = NULL;
    if (element->kind == PLY_FACE && !(element->meanings & 1U << PLY_INDICES)) {
        reader_fail(reader, "its faces have no 'vertex_indices'");
    } else if (element->kind == PLY_EDGE && (~element->meanings >> PLY_END & 3) != 0) {
        reader_fail(reader, "its edges lack 'vertex1' or 'vertex2'");
    } else if (element->kind == PLY_VERTEX && !has(element, CHANNEL_POSITION)) {
        reader_fail(reader, "its vertices lack x, y or z");
    } else if ((double)element->count * (double)element->properties.count >
               (double)(ply->end - ply->scanner.at)) {
        reader_fail(reader, "the file is truncated: it is too short for %zu elements",
                    element->count);
    }
    if (element->kind == PLY_FACE) {
        reader_allows_triangles(reader, (double)element->count);
    } else if (element->kind == PLY_EDGE) {
        reader_allows_marks(reader, OF_LINES, (double)element->count);
    }
    for (Channel channel = 0; element->kind == PLY_VERTEX && channel < CHANNEL_COUNT; channel++) {
        if (has(element, channel)) {
            ply->of_vertices[channel] =
                reader_allocate(reader, element->count, CHANNEL_WIDTHS[channel] * sizeof(float));
        }
    }
}

static void read_element(Ply *ply, const PlyElement *element) {
    static const char *const units[] = {"element", "vertex", "face", "edge"};
    Reader *reader = ply->reader;
    bool is_text = ply->header.encoding == PLY_ASCII;
    make_room(ply, element);
    reader->unit = is_text ? "line" : units[element->kind];
    for (size_t i = 0; i < element->count && element->properties.count > 0 && !reader->failed;
         i++) {
        float values[PLY_UNUSED] = {[PLY_RED + 3] = 1};
        size_t first_uv = ply->corner_uvs.count;
        reader->number = is_text ? reader->number : i;
        ply->face.count = 0;
        read_record(ply, element, values);
        if (element->kind == PLY_FACE) {
            add_face(ply, element, first_uv, values);
        }
        for (int end = 0; end < 2 && element->kind == PLY_EDGE && has(element, CHANNEL_COLOR);
             end++) {
            channel_repair(reader, CHANNEL_COLOR, values + PLY_RED);
            memcpy(array_extend(&ply->end_colors, 4), values + PLY_RED, 4 * sizeof(float));
        }
        for (Channel channel = 0; element->kind == PLY_VERTEX && channel < CHANNEL_COUNT;
             channel++) {
            size_t width = CHANNEL_WIDTHS[channel];
            if (ply->of_vertices[channel]) {
                // A depth camera writes NaN where it saw nothing; such points are left out later.
                if (channel != CHANNEL_POSITION || !ply->is_cloud) {
                    channel_repair(reader, channel, values + FIRST_MEANINGS[channel]);
                }
                memcpy(ply->of_vertices[channel] + i * width, values + FIRST_MEANINGS[channel],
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
        [CHANNEL_COLOR] =
            reader_keep(reader, ply->face_colors.items, ply->face_colors.count * sizeof(float))};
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
                                      .uvs = {of[CHANNEL_UV]},
                                      .continues_polygon = ply->polygons.continues},
                         NO_INDEX);
}

// Vertices that nothing joins are a cloud.
static void add_marks(Ply *ply) {
    Reader *reader = ply->reader;
    const uint32_t *ends = reader_keep(reader, ply->ends.items, ply->ends.count * sizeof *ends);
    const float *end_colors =
        reader_keep(reader, ply->end_colors.items, ply->end_colors.count * sizeof *end_colors);
    bool is_cloud = !ends && ply->polygons.triangle_count == 0 && ply->vertex_count > 0;
    if (reader->failed ||
        (is_cloud && !(reader_takes(reader, OF_POINTS) &&
                       reader_allows_marks(reader, OF_POINTS, (double)ply->vertex_count)))) {
        return;
    }
    Primitive marks =
        is_cloud ? reader_make_cloud(reader, ply->of_vertices[CHANNEL_POSITION], ply->vertex_count)
                 : primitive_of_marks(OF_LINES, ply->ends.count);
    ends = is_cloud ? marks.positions.indices : ends;
    marks.material = (uint32_t)reader->model->materials.count;
    marks.positions = (Attribute){ply->of_vertices[CHANNEL_POSITION], ends};
    marks.colors = end_colors ? (Attribute){end_colors, NULL}
                              : (Attribute){ply->of_vertices[CHANNEL_COLOR], ends};
    // A scan's colours have its light in them already.
    marks.normals = (Attribute){
        is_cloud && !marks.colors.values ? ply->of_vertices[CHANNEL_NORMAL] : NULL, ends};
    reader_add_material(reader, NULL);
    reader_add_primitive(reader, &marks, NO_INDEX);
}

// Classic Mac OS ends a line with a carriage return alone.
static void mend_header_line_ends(Buffer *file) {
    static const char last_line[] = "end_header\r";
    const char *last = strncmp(file->data, "ply\r", 4) == 0 && file->data[4] != '\n'
                           ? strstr(file->data, last_line)
                           : NULL;
    for (char *at = file->data; last && at < last + strlen(last_line); at++) {
        *at = (char)(*at == '\r' ? '\n' : *at);
    }
}

static size_t count_lines_with_words(const Scanner *from) {
    Reader place = {0};
    Scanner scanner = {&place, from->at};
    size_t count = 0;
    do {
        count += scan_word(&scanner).size > 0;
    } while (scan_next_line(&scanner));
    return count;
}

void ply_read(Reader *reader, Buffer *file) {
    enum { FORMAT_WITHIN = 4096 };
    if (memmem(file->data, MIN(file->size, FORMAT_WITHIN), "format binary_", 14)) {
        mend_header_line_ends(file);
    } else if (!reader_decode_text(reader, file, "ASCII PLY")) {
        return;
    }
    Ply ply = {.reader = reader,
               .scanner = scan_start(reader, file->data),
               .end = file->data + file->size};
    ply_header_read(&ply.header, &ply.scanner);
    if (!reader->failed && !reader->listing && ply_has_splats(&ply.header)) {
        ply_read_splats(&ply.scanner, &ply.header, ply.end);
        ply_header_finish(&ply.header);
        return;
    }
    const PlyElement *elements = ply.header.elements.items;
    size_t records = 0;
    ply.is_cloud = true;
    for (size_t i = 0; i < ply.header.elements.count; i++) {
        ply.vertex_count += elements[i].kind == PLY_VERTEX ? elements[i].count : 0;
        ply.is_cloud &= elements[i].count == 0 || elements[i].kind <= PLY_VERTEX;
        records += elements[i].count;
    }
    if (ply.is_cloud && reader->wants.points && ply.vertex_count < file->size) {
        reader->unit = NULL;
        reader_allows_marks(reader, OF_POINTS, (double)ply.vertex_count);
    }
    ply.by_lines = ply.header.encoding == PLY_ASCII && !reader->listing && !reader->failed &&
                   count_lines_with_words(&ply.scanner) == records;
    for (size_t i = 0; !reader->listing && i < ply.header.elements.count; i++) {
        if (elements[i].count > 0) {
            read_element(&ply, &elements[i]);
        }
    }
    add_primitive(&ply);
    add_marks(&ply);
    array_finish(&ply.face);
    polygons_finish(&ply.polygons);
    ply_header_finish(&ply.header);
}
