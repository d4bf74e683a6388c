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

static void add_triangles(Reader *reader, float *corners, size_t count) {
    reader_keep(reader, corners, count * CORNERS_SIZE);
    reader_add_material(reader, NULL);
    reader_add_primitive(
        reader, &(Primitive){.triangle_count = (uint32_t)count, .positions = {corners, NULL}},
        NO_INDEX);
}

// The corners move down within the file's own memory, which saves a copy of a large model.
static void read_binary(Reader *reader, Buffer *file) {
    if (file->size < HEADER_SIZE) {
        reader_fail(reader, "the file is truncated, or is not STL");
        return;
    }
    size_t count = stated_count(file);
    size_t present = (file->size - HEADER_SIZE) / RECORD_SIZE;
    if (present < count) {
        reader_fail(reader, "the file is truncated: it has %zu of its %zu triangles", present,
                    count);
    }
    if (reader->failed || !reader_allows_triangles(reader, (double)count)) {
        return;
    }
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
    add_triangles(reader, memory_resize(buffer_release(file), count, CORNERS_SIZE), count);
}

static void read_text(Reader *reader, const Buffer *text) {
    Scanner scanner = scan_start(reader, text->data);
    ARRAY(float) corners = {0};
    size_t facet_start = 0;
    bool closed = false;
    for (Slice word; !reader->failed && (word = scan_any_word(&scanner)).size > 0;) {
        if (slice_is(word, "vertex")) {
            for (int i = 0; i < 3; i++) {
                array_push(&corners, scan_float(&scanner));
            }
        } else if (slice_is(word, "endloop")) {
            if (corners.count - facet_start != 9) {
                reader_fail(reader, "a facet has %zu corners, not 3",
                            (corners.count - facet_start) / 3);
            }
            facet_start = corners.count;
            reader_allows_triangles(reader, (double)corners.count / 9);
        } else if (slice_is(word, "solid") || slice_is(word, "endsolid")) {
            scan_rest(&scanner); // its name
        }
        closed = slice_is(word, "endsolid");
    }
    if (!closed || facet_start != corners.count) {
        reader_fail(reader, "the file is truncated: 'endsolid' is missing");
    }
    add_triangles(reader, corners.items, corners.count / 9);
}

// A binary file's header may start with "solid" too.
static bool looks_like_text(const Buffer *file) {
    enum { START_SIZE = 1024 };
    Buffer start = {0};
    Buffer why = {0};
    buffer_append(&start, file->data, MIN(file->size, START_SIZE));
    bool is_text = text_decode(&start, "text", &why) &&
                   strncasecmp(start.data + strspn(start.data, " \t\n"), "solid", 5) == 0;
    buffer_finish(&why);
    buffer_finish(&start);
    return is_text;
}

void stl_read(Reader *reader, Buffer *file) {
    if (stl_is_binary(file) || !looks_like_text(file)) {
        read_binary(reader, file);
    } else if (reader_decode_text(reader, file, "ASCII STL")) {
        read_text(reader, file);
    }
}
