#include "model/ply.h"

static PlyType type_named(Scanner *scanner, Slice word) {
    static const struct {
        const char *names[2];
        PlyType type;
    } types[] = {{{"char", "int8"}, {1, true, false}},    {{"uchar", "uint8"}, {1, false, false}},
                 {{"short", "int16"}, {2, true, false}},  {{"ushort", "uint16"}, {2, false, false}},
                 {{"int", "int32"}, {4, true, false}},    {{"uint", "uint32"}, {4, false, false}},
                 {{"float", "float32"}, {4, true, true}}, {{"double", "float64"}, {8, true, true}}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (slice_is(word, types[i].names[0]) || slice_is(word, types[i].names[1])) {
            return types[i].type;
        }
    }
    reader_fail(scanner->reader, "'%.*s' is not a PLY type", SLICE_TEXT(word));
    return types[0].type;
}

static PlyMeaning meaning_of(Slice name, bool is_list) {
    static const char *const names[][3] = {{"x"},
                                           {"y"},
                                           {"z"},
                                           {"nx"},
                                           {"ny"},
                                           {"nz"},
                                           {"red", "r", "diffuse_red"},
                                           {"green", "g", "diffuse_green"},
                                           {"blue", "b", "diffuse_blue"},
                                           {"alpha", "a", "diffuse_alpha"},
                                           {"s", "u", "texture_u"},
                                           {"t", "v", "texture_v"},
                                           {"vertex1"},
                                           {"vertex2"},
                                           {NULL},
                                           {"vertex_indices", "vertex_index"},
                                           {"texcoord"}};
    for (size_t meaning = 0; meaning < COUNT_OF(names); meaning++) {
        for (size_t i = 0; i < 3 && names[meaning][i]; i++) {
            if (slice_is(name, names[meaning][i]) && is_list == (meaning > PLY_UNUSED)) {
                return (PlyMeaning)meaning;
            }
        }
    }
    return PLY_UNUSED;
}

static void read_property(PlyHeader *header, Scanner *scanner) {
    if (header->elements.count == 0) {
        reader_fail(scanner->reader, "a property comes before any element");
        return;
    }
    PlyElement *element = &header->elements.items[header->elements.count - 1];
    PlyProperty property = {0};
    Slice word = scan_word(scanner);
    if (slice_is(word, "list")) {
        property.count_type = type_named(scanner, scan_word(scanner));
        word = scan_word(scanner);
    }
    property.type = type_named(scanner, word);
    property.name = scan_word(scanner);
    property.meaning = meaning_of(property.name, property.count_type.size > 0);
    bool applies =
        property.meaning < PLY_UNUSED ? element->kind != PLY_OTHER : element->kind == PLY_FACE;
    if (!applies || element->meanings & 1U << property.meaning) {
        property.meaning = PLY_UNUSED;
    }
    element->meanings |= 1U << property.meaning;
    array_push(&element->properties, property);
}

static void read_element(PlyHeader *header, Scanner *scanner) {
    Slice name = scan_word(scanner);
    double count = scan_number_from(scanner, scan_word(scanner));
    PlyElement element = {.name = name, .count = (size_t)CLAMP(count, 0, UINT32_MAX)};
    if (count != (double)element.count) {
        reader_fail(scanner->reader, "%g is not a count of elements", count);
    }
    element.of_strips = slice_is(name, "tristrips");
    if (slice_is(name, "vertex") || slice_is(name, "face") || element.of_strips) {
        element.kind = slice_is(name, "vertex") ? PLY_VERTEX : PLY_FACE;
    } else if (element.count > 0 && slice_is(name, "edge") &&
               reader_takes(scanner->reader, OF_LINES)) {
        element.kind = PLY_EDGE;
    }
    for (size_t i = 0; element.kind != PLY_OTHER && i < header->elements.count; i++) {
        const PlyElement *earlier = &header->elements.items[i];
        if (earlier->kind == element.kind && earlier->of_strips == element.of_strips) {
            reader_fail(scanner->reader, "'%.*s' is declared twice", SLICE_TEXT(name));
        }
    }
    array_push(&header->elements, element);
}

static void read_format(PlyHeader *header, Scanner *scanner) {
    Slice word = scan_word(scanner);
    header->encoding = slice_is(word, "binary_big_endian") ? PLY_BIG_ENDIAN : PLY_LITTLE_ENDIAN;
    if (slice_is(word, "ascii")) {
        header->encoding = PLY_ASCII;
    } else if (header->encoding == PLY_LITTLE_ENDIAN && !slice_is(word, "binary_little_endian")) {
        reader_fail(scanner->reader, "'%.*s' is not a PLY format", SLICE_TEXT(word));
    }
}

// MeshLab names its texture in a comment, and trainers say there that splats are antialiased.
static void read_comment(PlyHeader *header, Scanner *scanner) {
    Slice word = scan_word(scanner);
    header->is_antialiased |=
        slice_is(word, "postshot.anti_aliasing=1") ||
        (slice_is(word, "SplatRenderMode:") && slice_is(scan_word(scanner), "mip"));
    if (slice_is(word, "TextureFile")) {
        char *name = slice_copy(scan_rest(scanner));
        uint32_t image =
            reader_add_image(scanner->reader, reader_find_file(scanner->reader->path, name));
        if (header->image == NO_INDEX) {
            header->image = image;
        } else if (image != header->image) {
            reader_warn(scanner->reader, "only its first texture is drawn");
        }
        free(name);
    }
}

void ply_header_read(PlyHeader *header, Scanner *scanner) {
    *header = (PlyHeader){.image = NO_INDEX};
    if (!slice_is(scan_word(scanner), "ply")) {
        reader_fail(scanner->reader, "it does not start with 'ply'");
    }
    while (scan_next_line(scanner)) {
        Slice keyword = scan_word(scanner);
        if (slice_is(keyword, "end_header") && scan_next_line(scanner)) {
            return;
        }
        if (slice_is(keyword, "format")) {
            read_format(header, scanner);
        } else if (slice_is(keyword, "element")) {
            read_element(header, scanner);
        } else if (slice_is(keyword, "property")) {
            read_property(header, scanner);
        } else if (slice_is(keyword, "comment")) {
            read_comment(header, scanner);
        }
    }
    reader_fail(scanner->reader, "the file is truncated: 'end_header' is missing");
}

void ply_header_finish(PlyHeader *header) {
    for (size_t i = 0; i < header->elements.count; i++) {
        array_finish(&header->elements.items[i].properties);
    }
    array_finish(&header->elements);
}
