// STL. Its normals only repeat the faces' own, and are often zero, so they are not read.
#include "base/bytes.h"
#include "base/text.h"
#include "model/scan.h"

enum { HEADER_SIZE = 84, RECORD_SIZE = 50, NORMAL_SIZE = 12, CORNERS_SIZE = 36 };

static size_t stated_count(const Buffer *file) {
    return (size_t)little_endian(file->data + HEADER_SIZE - 4, 4);
}

bool stl_is_binary(const Buffer *file) {
    return file->size >= HEADER_SIZE &&
           file->size == HEADER_SIZE + stated_count(file) * RECORD_SIZE;
}

// `colors` may be empty.
static void add_triangles(Reader *reader, float *corners, size_t count, Attribute colors) {
    reader_keep(reader, corners, count * CORNERS_SIZE);
    reader_add_material(reader, NULL);
    reader_add_primitive(reader,
                         &(Primitive){.triangle_count = (uint32_t)count,
                                      .positions = {corners, NULL},
                                      .colors = colors},
                         NO_INDEX);
}

// Each facet may have five bits a channel. Materialise, which says COLOR= in the header, has red
// lowest and a top bit for the header's colour. VisCAM and SolidView have blue lowest, and that bit
// for their own.
static Attribute read_colors(Reader *reader, const Buffer *file, size_t count) {
    enum { TOP_BIT = 0x8000, OF_HEADER = TOP_BIT, PALETTE_SIZE };
    const char *mark = memmem(file->data, HEADER_SIZE - 8, "COLOR=", 6);
    const char *first = file->data + HEADER_SIZE + NORMAL_SIZE + CORNERS_SIZE;
    bool any_own = false;
    for (size_t i = 0; i < count && !any_own; i++) {
        any_own = little_endian(first + i * RECORD_SIZE, 2) >= (mark ? 1 : TOP_BIT);
    }
    uint32_t *indices =
        any_own || mark ? reader_allocate(reader, count, 3 * sizeof *indices) : NULL;
    float *palette = indices ? reader_allocate(reader, PALETTE_SIZE, sizeof(vec4)) : NULL;
    for (int i = 0; palette && i < 4 * PALETTE_SIZE; i++) {
        int channel = i % 4;
        float own = (float)(i / 4 >> 5 * (mark ? channel : 2 - channel % 3) & 31) / 31;
        palette[i] = channel == 3        ? 1
                     : i / 4 < OF_HEADER ? own
                     : mark              ? (float)(uint8_t)mark[6 + channel] / UINT8_MAX
                                         : 1;
    }
    for (size_t i = 0; palette && i < 3 * count; i++) {
        uint32_t bits = (uint32_t)little_endian(first + i / 3 * RECORD_SIZE, 2);
        indices[i] = any_own && (bits >= TOP_BIT) == !mark ? bits % TOP_BIT : OF_HEADER;
    }
    return (Attribute){palette, indices};
}

// The corners move down within the file's own memory, which saves a copy of a large model.
static void read_binary(Reader *reader, Buffer *file) {
    if (file->size < HEADER_SIZE) {
        reader_fail(reader, "the file is truncated, or is not STL");
        return;
    }
    size_t count = stated_count(file);
    size_t present = (file->size - HEADER_SIZE) / RECORD_SIZE;
    bool is_whole = file->size == HEADER_SIZE + present * RECORD_SIZE;
    if (count == 0 && present > 0 && is_whole) { // a writer that streams cannot go back to count
        reader_warn(reader, "its header counts 0 triangles, so the %zu that it holds are read",
                    present);
        count = present;
    } else if (present > count) {
        reader_warn(reader,
                    "its header counts %zu triangles, so the %zu bytes after those are not read",
                    count, file->size - HEADER_SIZE - count * RECORD_SIZE);
    } else if (present < count && present > 0 && is_whole) {
        reader_fail(reader, "its header counts %zu triangles, and it holds %zu", count, present);
    } else if (present < count) {
        reader_fail(reader, "the file is truncated: it has %zu of its %zu triangles", present,
                    count);
    }
    if (reader->failed || !reader_allows_triangles(reader, (double)count)) {
        return;
    }
    Attribute colors = reader->wants.in_full ? read_colors(reader, file, count) : (Attribute){0};
    reader->unit = "triangle";
    for (size_t i = 0; i < count && !reader->failed; i++) {
        float corners[9];
        memcpy(corners, file->data + HEADER_SIZE + i * RECORD_SIZE + NORMAL_SIZE, CORNERS_SIZE);
        memcpy(file->data + i * CORNERS_SIZE, corners, CORNERS_SIZE);
        reader->number = i;
        for (size_t j = 0; j < COUNT_OF(corners); j++) {
            if (!isfinite(corners[j])) {
                reader_fail(reader, "a coordinate is NaN or infinite");
            }
        }
    }
    add_triangles(reader, memory_resize(buffer_release(file), count, CORNERS_SIZE), count, colors);
}

// A name ends with its line, or where a file that has only one line goes on.
static void skip_name(Scanner *scanner) {
    for (Scanner ahead = *scanner;; *scanner = ahead) {
        Slice word = scan_word(&ahead);
        Scanner next = ahead;
        if (word.size == 0 || (slice_is(word, "facet") && slice_is(scan_word(&next), "normal"))) {
            return;
        }
    }
}

static void read_text(Reader *reader, const Buffer *text) {
    Scanner scanner = scan_start(reader, text->data);
    ARRAY(float) corners = {0};
    size_t facet_start = 0;
    bool closed = false;
    Slice last = {"", 0};
    for (Slice word; !reader->failed && (word = scan_any_word(&scanner)).size > 0;) {
        if (slice_is(word, "vertex")) {
            double position[3];
            for (int i = 0; i < 3; i++) {
                position[i] = scan_number_from(&scanner, scan_word(&scanner));
            }
            reader_store_position(reader, position, array_extend(&corners, 3));
        } else if (slice_is(word, "endloop")) {
            if (corners.count - facet_start != 9) {
                reader_fail(reader, "a facet has %zu corners, not 3",
                            (corners.count - facet_start) / 3);
            }
            facet_start = corners.count;
            reader_allows_triangles(reader, (double)corners.count / 9);
        } else if (slice_is(word, "solid") || slice_is(word, "endsolid")) {
            skip_name(&scanner);
        }
        closed = slice_is(word, "endsolid") || (slice_is(word, "solid") && slice_is(last, "end"));
        last = word;
    }
    if (!closed || facet_start != corners.count) {
        reader_fail(reader, slice_is(last, "endfacet")
                                ? "'endsolid' is missing, so facets may be too"
                                : "the file is truncated: 'endsolid' is missing");
    }
    add_triangles(reader, corners.items, corners.count / 9, (Attribute){0});
}

typedef enum { LOOKS_BINARY, LOOKS_LIKE_STL, LOOKS_LIKE_OTHER_TEXT } Look;

// A binary file's header may start with "solid" too.
static Look look_of(const Buffer *file) {
    enum { START_SIZE = 1024 };
    Buffer start = {0};
    Buffer why = {0};
    buffer_append(&start, file->data, MIN(file->size, START_SIZE));
    // A NUL may end a text. In a binary file there is one before any facet has ended.
    const char *end = memmem(start.data, start.size, "endfacet", strlen("endfacet"));
    buffer_truncate(&start, end ? (size_t)(end - start.data) : start.size);
    Look look = LOOKS_BINARY;
    if (text_decode(&start, "text", &why)) {
        bool is_stl = strncasecmp(start.data + strspn(start.data, " \t\n"), "solid", 5) == 0 ||
                      strcasestr(start.data, "facet normal");
        look = is_stl ? LOOKS_LIKE_STL : LOOKS_LIKE_OTHER_TEXT;
    }
    buffer_finish(&why);
    buffer_finish(&start);
    return look;
}

void stl_read(Reader *reader, Buffer *file) {
    Look look = stl_is_binary(file) ? LOOKS_BINARY : look_of(file);
    if (look == LOOKS_BINARY) {
        read_binary(reader, file);
    } else if (look == LOOKS_LIKE_OTHER_TEXT) {
        reader_fail(reader, "it is text that does not start with 'solid', so it is not STL");
    } else if (reader_decode_text(reader, file, "ASCII STL")) {
        read_text(reader, file);
    }
}
