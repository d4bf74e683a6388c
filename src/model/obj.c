// Wavefront OBJ. Each run of faces with one object or group and one material is a primitive.
#include <float.h>

#include "model/mtl.h"
#include "model/polygons.h"

typedef ARRAY(float) FloatArray;

typedef struct {
    uint32_t first_triangle, material, node; // of points or lines, the first is a corner
} Run;

typedef ARRAY(Run) Runs;

// Points or lines. Only their vertices are read.
typedef struct {
    IndexArray corners;
    Runs runs;
} Marks;

// The highest index that a face gave, which may be for a line further down.
typedef struct {
    int64_t index;
    size_t line;
} Highest;

typedef struct {
    Reader *reader;
    Scanner scanner;
    FloatArray values[CHANNEL_COUNT];
    Highest highest; // of a vertex
    Polygons polygons;
    Library library;
    Runs runs;
    Marks marks[OF_LINES + 1];
    Run current;
    Slice object;   // the latest `o`
    size_t painted; // vertices
    // The first coordinate that is not finite. Only a cloud may have such.
    Slice unseen;
    size_t unseen_line;
} Obj;

static const char PAINT[] = "#MRGB ";

static size_t count_of(const Obj *obj, Channel channel) {
    return obj->values[channel].count / CHANNEL_WIDTHS[channel];
}

// Until the colours are settled, NaN is a value that was not given.
static void pad_colors(Obj *obj, size_t vertices) {
    while (obj->values[CHANNEL_COLOR].count < 4 * vertices) {
        array_push(&obj->values[CHANNEL_COLOR], NAN);
    }
}

static double read_coordinate(Obj *obj) {
    Slice word = scan_word(&obj->scanner);
    double value;
    if (!slice_is_number(word, &value)) {
        return scan_number_from(&obj->scanner, word);
    }
    if (!(fabs(value) <= FLT_MAX) && obj->unseen.size == 0) {
        obj->unseen = word;
        obj->unseen_line = obj->reader->number;
    }
    return fabs(value) <= FLT_MAX ? value : NAN;
}

// After x, y and z comes a weight, which only curves use, or a colour.
static void read_vertex(Obj *obj) {
    double position[3];
    float values[7] = {[6] = NAN};
    size_t count = 0;
    for (; count < 3; count++) {
        position[count] = read_coordinate(obj);
    }
    reader_store_position(obj->reader, position, values);
    for (Slice word; count < 7 && (word = scan_word(&obj->scanner)).size > 0;) {
        values[count++] = scan_maybe_finite(&obj->scanner, word);
    }
    if (count >= 6) {
        if (isnan(values[3] + values[4] + values[5])) {
            reader_warn_of_repair(obj->reader, CHANNEL_NAMES[CHANNEL_COLOR]);
            values[3] = values[4] = values[5] = NAN;
        }
        pad_colors(obj, count_of(obj, CHANNEL_POSITION));
        memcpy(array_extend(&obj->values[CHANNEL_COLOR], 4), values + 3, 4 * sizeof(float));
    }
    memcpy(array_extend(&obj->values[CHANNEL_POSITION], 3), values, 3 * sizeof(float));
}

static void read_values(Obj *obj, Channel channel) {
    float *values = array_extend(&obj->values[channel], CHANNEL_WIDTHS[channel]);
    for (size_t i = 0; i < CHANNEL_WIDTHS[channel]; i++) {
        Slice word = scan_word(&obj->scanner);
        bool omitted = channel == CHANNEL_UV && i == 1 && word.size == 0;
        values[i] = omitted ? 0 : scan_maybe_finite(&obj->scanner, word);
    }
    channel_repair(obj->reader, channel, values);
}

// Reads up to the next slash. An empty index is NO_INDEX.
static uint32_t read_index(Obj *obj, Channel channel, const char **at, Slice word) {
    const char *end = word.text + word.size;
    bool backward = *at < end && **at == '-';
    int64_t value = 0;
    const char *digits = *at += backward || (*at < end && **at == '+');
    for (; *at < end && **at >= '0' && **at <= '9'; ++*at) {
        value = MIN(value * 10 + (**at - '0'), INT64_MAX / 16);
    }
    bool empty = *at == digits;
    if ((*at < end && *(*at)++ != '/') || (empty && (backward || channel == CHANNEL_POSITION))) {
        reader_fail(obj->reader, "'%.*s' is not a face's corner", SLICE_TEXT(word));
    }
    // Some exporters write 0 for a texture coordinate or normal that is not there.
    if (empty || (value == 0 && channel != CHANNEL_POSITION)) {
        return NO_INDEX;
    }
    int64_t index = backward ? (int64_t)count_of(obj, channel) - value : value - 1;
    if (channel != CHANNEL_POSITION) {
        return index < 0 || index >= NO_INDEX ? NO_INDEX - 1
                                              : (uint32_t)index; // checked at the end
    }
    if (index < 0 || value == 0) {
        reader_fail(obj->reader, "the vertex index in '%.*s' is out of range", SLICE_TEXT(word));
    } else if (index >= obj->highest.index) {
        obj->highest = (Highest){index + 1, obj->reader->number};
    }
    return (uint32_t)index;
}

static void continue_run(Obj *obj, Runs *runs, size_t start) {
    const Run *last = runs->count > 0 ? &runs->items[runs->count - 1] : NULL;
    if (!last || last->material != obj->current.material || last->node != obj->current.node) {
        obj->current.first_triangle = (uint32_t)start;
        array_push(runs, obj->current);
    }
    if (runs->count > MAX_INSTANCES) {
        reader_fail(obj->reader, "it has more parts than the limit of %d", MAX_INSTANCES);
    }
}

static void read_marks(Obj *obj, PrimitiveKind kind) {
    IndexArray *corners = &obj->marks[kind].corners;
    continue_run(obj, &obj->marks[kind].runs, corners->count);
    uint32_t previous = NO_INDEX;
    for (Slice word; !obj->reader->failed && (word = scan_word(&obj->scanner)).size > 0;) {
        uint32_t vertex = read_index(obj, CHANNEL_POSITION, &(const char *){word.text}, word);
        if (kind == OF_LINES && previous != NO_INDEX) {
            array_push(corners, previous);
        }
        if (kind == OF_POINTS || previous != NO_INDEX) {
            array_push(corners, vertex);
        }
        previous = vertex;
        reader_allows_marks(obj->reader, kind, (double)corners->count / (kind == OF_LINES ? 2 : 1));
    }
}

static void read_face(Obj *obj) {
    continue_run(obj, &obj->runs, obj->polygons.triangle_count);
    for (Slice word; !obj->reader->failed && (word = scan_word(&obj->scanner)).size > 0;) {
        Corner corner = {.indices[CHANNEL_COLOR] = NO_INDEX};
        const char *at = word.text;
        for (Channel channel = 0; channel < CHANNEL_COLOR; channel++) {
            corner.indices[channel] = read_index(obj, channel, &at, word);
        }
        array_push(&obj->polygons.corners, corner);
    }
    if (obj->polygons.corners.count < 3 && !*obj->scanner.at) {
        reader_fail(obj->reader, "the file is truncated: its last face is incomplete");
    }
    polygons_close(&obj->polygons, obj->reader);
}

static void read_group(Obj *obj, bool is_object) {
    StringArray *names = &obj->reader->model->node_names;
    Slice name = scan_rest(&obj->scanner);
    obj->object = is_object ? name : obj->object;
    name = name.size > 0 ? name : obj->object;
    obj->current.node = (uint32_t)names->count;
    array_push(names, name.size > 0 ? slice_copy(name) : NULL);
}

// ZBrush paints the vertices in order, each as MMRRGGBB with a mask first.
static void read_paint(Obj *obj) {
    obj->scanner.at += strlen(PAINT);
    Slice digits = scan_rest(&obj->scanner);
    for (size_t at = 0; at + 8 <= digits.size; at += 8) {
        char text[9] = "";
        unsigned long bits = strtoul(memcpy(text, digits.text + at, 8), NULL, 16);
        pad_colors(obj, ++obj->painted);
        for (size_t channel = 0; channel < 3; channel++) {
            obj->values[CHANNEL_COLOR].items[4 * (obj->painted - 1) + channel] =
                (float)(bits >> (16 - 8 * channel) & 0xFF) / UINT8_MAX;
        }
    }
}

static void read_line(Obj *obj, Slice keyword) {
    Reader *reader = obj->reader;
    if (slice_is(keyword, "v")) {
        read_vertex(obj);
    } else if (slice_is(keyword, "f")) {
        read_face(obj);
    } else if (slice_is(keyword, "vt") || slice_is(keyword, "vn")) {
        read_values(obj, slice_is(keyword, "vt") ? CHANNEL_UV : CHANNEL_NORMAL);
    } else if (slice_is(keyword, "o") || slice_is(keyword, "g")) {
        read_group(obj, slice_is(keyword, "o"));
    } else if (slice_is(keyword, "usemtl")) {
        obj->current.material = library_material(&obj->library, reader, scan_rest(&obj->scanner));
    } else if (keyword.size == 0 && strncmp(keyword.text, PAINT, strlen(PAINT)) == 0) {
        read_paint(obj);
    } else if (slice_is(keyword, "p") || slice_is(keyword, "l")) {
        PrimitiveKind kind = slice_is(keyword, "p") ? OF_POINTS : OF_LINES;
        if (reader_takes(reader, kind)) {
            read_marks(obj, kind);
        }
    } else if (slice_is(keyword, "curv") || slice_is(keyword, "surf")) {
        reader_warn(reader, "its curves and free-form surfaces are not drawn");
    }
}

static void check_indices(Obj *obj) {
    obj->reader->number = obj->unseen_line;
    if (obj->unseen.size > 0 && obj->highest.index > 0) {
        scan_number_from(&obj->scanner, obj->unseen);
    }
    obj->reader->number = obj->highest.line;
    if (obj->highest.index > (int64_t)count_of(obj, CHANNEL_POSITION)) {
        reader_fail(obj->reader, "vertex index %lld is out of range: the file has %zu",
                    (long long)obj->highest.index, count_of(obj, CHANNEL_POSITION));
    }
    for (Channel channel = CHANNEL_UV; channel < CHANNEL_COLOR; channel++) {
        const IndexArray *indices = &obj->polygons.indices[channel];
        size_t count = count_of(obj, channel);
        for (size_t i = 0; i < indices->count; i++) {
            if (indices->items[i] != NO_INDEX && indices->items[i] >= count) {
                reader_warn_of_repair(obj->reader, CHANNEL_NAMES[channel]);
                indices->items[i] = NO_INDEX;
            }
        }
    }
    obj->reader->unit = NULL;
    if (count_of(obj, CHANNEL_POSITION) == 0) {
        reader_fail(obj->reader, "it has no vertices, so it is not an OBJ model");
    }
}

// Some exporters count to 255.
static void settle_colors(Obj *obj) {
    FloatArray *colors = &obj->values[CHANNEL_COLOR];
    float highest[2] = {0}; // of colour and of alpha
    pad_colors(obj, colors->count > 0 ? count_of(obj, CHANNEL_POSITION) : 0);
    for (size_t i = 0; i < colors->count; i++) {
        highest[i % 4 == 3] = fmaxf(highest[i % 4 == 3], colors->items[i]);
    }
    for (size_t i = 0; i < colors->count; i++) {
        float value = colors->items[i] / (highest[i % 4 == 3] >= 2 ? 255.0F : 1.0F);
        colors->items[i] = isnan(value) ? 1 : CLAMP(value, 0, 1);
    }
}

static void add_primitives(Obj *obj) {
    const uint32_t *indices[CHANNEL_COUNT];
    polygons_settle(&obj->polygons, obj->reader, obj->values[CHANNEL_POSITION].items, indices);
    indices[CHANNEL_COLOR] = indices[CHANNEL_POSITION];
    const bool *continues = obj->polygons.continues;
    for (size_t i = 0; !obj->reader->failed && i < obj->runs.count; i++) {
        Run run = obj->runs.items[i];
        uint32_t end = i + 1 < obj->runs.count ? obj->runs.items[i + 1].first_triangle
                                               : obj->polygons.triangle_count;
        Attribute of[CHANNEL_COUNT] = {0};
        for (Channel channel = 0; channel < CHANNEL_COUNT; channel++) {
            if (indices[channel]) {
                of[channel] = (Attribute){obj->values[channel].items,
                                          indices[channel] + 3 * (size_t)run.first_triangle};
            }
        }
        run.material = library_settle(&obj->library, obj->reader, run.material);
        reader_add_primitive(
            obj->reader,
            &(Primitive){.triangle_count = end - run.first_triangle,
                         .material = run.material,
                         .first_triangle = run.first_triangle,
                         .positions = of[CHANNEL_POSITION],
                         .normals = of[CHANNEL_NORMAL],
                         .colors = of[CHANNEL_COLOR],
                         .uvs = {of[CHANNEL_UV]},
                         .continues_polygon = continues ? continues + run.first_triangle : NULL},
            run.node);
    }
}

static void add_mark_primitive(Obj *obj, Primitive primitive, Run run, const uint32_t *indices) {
    primitive.material = library_settle(&obj->library, obj->reader, run.material);
    primitive.first_triangle = run.first_triangle / (primitive.kind == OF_LINES ? 2 : 1);
    primitive.positions = (Attribute){obj->values[CHANNEL_POSITION].items, indices};
    primitive.colors = (Attribute){obj->values[CHANNEL_COLOR].items, indices};
    reader_add_primitive(obj->reader, &primitive, run.node);
}

static void add_marks(Obj *obj) {
    for (PrimitiveKind kind = OF_POINTS; kind <= OF_LINES; kind++) {
        Marks *marks = &obj->marks[kind];
        reader_keep(obj->reader, marks->corners.items, marks->corners.count * sizeof(uint32_t));
        for (size_t i = 0;
             !obj->reader->failed && i < marks->runs.count && marks->corners.count > 0; i++) {
            Run run = marks->runs.items[i];
            size_t end = i + 1 < marks->runs.count ? marks->runs.items[i + 1].first_triangle
                                                   : marks->corners.count;
            add_mark_primitive(obj, primitive_of_marks(kind, end - run.first_triangle), run,
                               marks->corners.items + run.first_triangle);
        }
        array_finish(&marks->runs);
    }
    // Vertices alone are a cloud.
    size_t vertices = count_of(obj, CHANNEL_POSITION);
    if (!obj->reader->failed && obj->reader->model->primitives.count == 0 &&
        obj->reader->wants.points &&
        reader_allows_marks(obj->reader, OF_POINTS, (double)vertices)) {
        Primitive cloud =
            reader_make_cloud(obj->reader, obj->values[CHANNEL_POSITION].items, vertices);
        add_mark_primitive(obj, cloud, (Run){.node = NO_INDEX}, cloud.positions.indices);
    }
}

// So that too large a cloud is refused before its numbers are read.
static void check_cloud_size(Reader *reader, const Buffer *text) {
    enum { SHORTEST_VERTEX = 8 };
    if (!reader->wants.points || text->size < (size_t)MAX_TRIANGLES / 2 * SHORTEST_VERTEX) {
        return;
    }
    size_t vertices = 0;
    for (const char *line = text->data; line; line = strchr(line, '\n'), line += line != NULL) {
        line += strspn(line, " \t");
        if (*line && strchr("fFlLpP", *line)) {
            return;
        }
        vertices += line[0] == 'v' && line[1] == ' ';
    }
    reader_allows_marks(reader, OF_POINTS, (double)vertices);
}

void obj_read(Reader *reader, Buffer *file) {
    if (!reader_decode_text(reader, file, "an OBJ model")) {
        return;
    }
    check_cloud_size(reader, file);
    Obj obj = {
        .reader = reader, .scanner = scan_start(reader, file->data), .current.node = NO_INDEX};
    obj.current.material = library_material(&obj.library, reader, (Slice){"", 0});
    do {
        Slice keyword = scan_word(&obj.scanner);
        if (slice_is(keyword, "mtllib")) {
            library_read(&obj.library, reader, scan_rest(&obj.scanner));
        } else if (!reader->listing) {
            read_line(&obj, keyword);
        }
    } while (scan_next_line(&obj.scanner));
    check_indices(&obj);
    settle_colors(&obj);
    add_primitives(&obj);
    add_marks(&obj);
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++) {
        reader_keep(reader, obj.values[channel].items, obj.values[channel].count * sizeof(float));
    }
    array_finish(&obj.runs);
    library_finish(&obj.library);
    polygons_finish(&obj.polygons);
}
