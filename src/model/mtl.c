#include "model/mtl.h"

#include <cglm/vec3.h>

#include "base/input.h"
#include "base/roots.h"
#include "image/srgb.h"

typedef struct {
    Scanner scanner;
    const char *path;
    uint32_t material;
    bool has_dissolve, has_emission, has_roughness; // `d` wins over `Tr`, and `Pr` over `Ns`
} Definition;

uint32_t library_material(Library *library, Reader *reader, Slice name) {
    uint32_t material = interner_add(&library->names, name.text, name.size);
    if (material == library->defined.count) {
        array_push(&library->defined, false);
        reader_add_material(reader, name.size > 0 ? slice_copy(name) : NULL);
    }
    return material;
}

// Takes up to `most` numbers, and returns how many there were.
static int take_numbers(Scanner *scanner, float *values, int most) {
    for (int count = 0; count < most; count++) {
        Scanner before = *scanner;
        Slice word = scan_word(scanner);
        double value;
        if (!slice_is_number(word, &value)) {
            *scanner = before;
            return count;
        }
        values[count] = (float)scan_number_from(scanner, word);
    }
    return most;
}

// One number is a grey. Spectral and XYZ colours leave `color` as it is.
static void read_color(Scanner *scanner, float *color) {
    int count = take_numbers(scanner, color, 3);
    if (count == 1) {
        color[1] = color[2] = color[0];
    } else if (count < 3) {
        reader_warn(scanner->reader, "a colour in an MTL file is not R G B, and is not read whole");
    }
    for (int channel = 0; channel < 3; channel++) {
        color[channel] = MAX(color[channel], 0);
    }
}

static RemapSource channel_named(Slice letter) {
    static const char letters[] = "rgbml";
    const char *found = letter.size == 1 ? strchr(letters, letter.text[0] | 0x20) : NULL;
    return found ? (RemapSource)(FROM_RED + (found - letters)) : FROM_LUMINANCE;
}

// False when the word is no option, and so starts the file's name.
static bool read_map_option(Scanner *scanner, Slice option, Map *map) {
    static const char *const with_one_word[] = {"-blendu", "-blendv", "-bm",   "-boost",
                                                "-cc",     "-texres", "-type", "-colorspace"};
    float values[3] = {slice_is(option, "-s") ? 1.0F : 0.0F, slice_is(option, "-s") ? 1.0F : 0.0F};
    if (slice_is(option, "-s")) {
        take_numbers(scanner, values, 3);
        map->from_uv[0][0] = values[0];
        map->from_uv[1][1] = -values[1];
    } else if (slice_is(option, "-o")) {
        take_numbers(scanner, values, 3);
        map->from_uv[0][2] = values[0];
        map->from_uv[1][2] = 1 - values[1];
    } else if (slice_is(option, "-mm")) {
        values[1] = 1;
        take_numbers(scanner, values, 2);
        map->remap.base = values[0];
        map->remap.extra_gain = values[1] - 1;
    } else if (slice_is(option, "-imfchan")) {
        // It applies only to a map of one value.
        RemapSource named = channel_named(scan_word(scanner));
        map->remap.source = map->remap.source == FROM_COLOR ? FROM_COLOR : named;
    } else if (slice_is(option, "-t")) {
        take_numbers(scanner, values, 3);
    } else if (slice_is(option, "-clamp")) {
        map->sampler.wrap[0] = map->sampler.wrap[1] =
            slice_is(scan_word(scanner), "on") ? WRAP_CLAMP : WRAP_REPEAT;
    } else {
        for (size_t i = 0; i < COUNT_OF(with_one_word); i++) {
            if (slice_is(option, with_one_word[i])) {
                return scan_word(scanner).size > 0;
            }
        }
        return false;
    }
    return true;
}

static Slice without_quotes(Slice name) {
    bool quoted = name.size >= 2 && name.text[0] == '"' && name.text[name.size - 1] == '"';
    return quoted ? (Slice){name.text + 1, name.size - 2} : name;
}

// A # may be part of the name, so what follows it is a comment only if no file has that name.
static char *find_named(const char *beside, Slice name) {
    char *written = slice_copy(without_quotes(name));
    char *path = reader_find_file(beside, written);
    free(written);
    Slice bare = slice_without_comment(name, true);
    for (Slice shorter; bare.size < name.size && !file_exists(path);) {
        free(path);
        written = slice_copy(without_quotes(bare));
        path = reader_find_file(beside, written);
        free(written);
        shorter = slice_without_comment(bare, true);
        name = bare;
        bare = shorter;
    }
    return path;
}

static void read_map(Definition *definition, Map *map) {
    Scanner *scanner = &definition->scanner;
    Scanner before = *scanner;
    while (read_map_option(scanner, scan_word(scanner), map)) {
        before = *scanner;
    }
    *scanner = before;
    Slice name = scan_rest(scanner);
    if (name.size > 0) {
        map->image = reader_add_image(scanner->reader, find_named(definition->path, name));
    }
}

static void read_alpha(Definition *definition, bool dissolve, float *alpha) {
    Scanner *scanner = &definition->scanner;
    Slice word = scan_word(scanner);
    double value = scan_number_from(scanner, slice_is(word, "-halo") ? scan_word(scanner) : word);
    if (dissolve || !definition->has_dissolve) {
        *alpha = (float)CLAMP(dissolve ? value : 1 - value, 0, 1);
    }
    definition->has_dissolve |= dissolve;
}

// False when the keyword is none of these. A map replaces its number.
static bool read_finish(Definition *definition, Slice keyword, ModelMaterial *material) {
    Scanner *scanner = &definition->scanner;
    Finish *finish = &material->finish;
    float value[3] = {0};
    if (slice_is(keyword, "Ks") && take_numbers(scanner, value, 3) > 0) {
        // Exporters write 0.5 for an ordinary dielectric.
        for (int channel = 0; channel < 3; channel++) {
            float given = value[1] + value[2] > 0 ? value[channel] : value[0];
            finish->reflectance[channel] = 0.08F * CLAMP(given, 0, 1);
        }
    } else if (slice_is(keyword, "Ns") && !definition->has_roughness &&
               take_numbers(scanner, value, 1)) {
        // Walter and others, "Microfacet Models for Refraction through Rough Surfaces", 2007.
        finish->roughness[0] = sqrtf(sqrtf(2 / (MAX(value[0], 0) + 2)));
    } else if (slice_is(keyword, "Pr") && take_numbers(scanner, value, 1)) {
        finish->roughness[0] =
            material->maps[MAP_ROUGHNESS].image == NO_INDEX ? CLAMP(value[0], 0, 1) : 1;
        definition->has_roughness = true;
    } else if (slice_is(keyword, "Pm") && take_numbers(scanner, value, 1)) {
        finish->metal[0] = material->maps[MAP_METAL].image == NO_INDEX ? CLAMP(value[0], 0, 1) : 1;
    } else if (slice_is(keyword, "map_Pr")) {
        read_map(definition, &material->maps[MAP_ROUGHNESS]);
        finish->roughness[0] = 1;
        definition->has_roughness = true;
    } else if (slice_is(keyword, "map_Pm")) {
        read_map(definition, &material->maps[MAP_METAL]);
        finish->metal[0] = 1;
    } else if (slice_is(keyword, "norm")) {
        read_map(definition, &material->maps[MAP_NORMAL]);
    } else {
        return false;
    }
    return true;
}

static void read_property(Definition *definition, Slice keyword) {
    Scanner *scanner = &definition->scanner;
    ModelMaterial *material = &scanner->reader->model->materials.items[definition->material];
    if ((scanner->reader->wants.in_full || scanner->reader->listing) &&
        read_finish(definition, keyword, material)) {
        return;
    }
    if (slice_is(keyword, "Kd")) {
        read_color(scanner, material->color);
        material->has_color = true;
    } else if (slice_is(keyword, "Ke")) {
        read_color(scanner, material->emission);
        definition->has_emission = true;
        for (int channel = 0; channel < 3; channel++) {
            material->emission[channel] = srgb_decode(MIN(material->emission[channel], 100));
        }
    } else if (slice_is(keyword, "d") || slice_is(keyword, "Tr")) {
        read_alpha(definition, keyword.size == 1, &material->color[3]);
    } else if (slice_is(keyword, "map_Kd")) {
        read_map(definition, &material->maps[MAP_COLOR]);
    } else if (slice_is(keyword, "map_d")) {
        material->maps[MAP_AMOUNT].remap.source = FROM_ALPHA_OR_LUMINANCE;
        read_map(definition, &material->maps[MAP_AMOUNT]);
    } else if (slice_is(keyword, "map_Ke")) {
        read_map(definition, &material->maps[MAP_EMISSION]);
        for (int channel = 0; !definition->has_emission && channel < 3; channel++) {
            material->emission[channel] = 1;
        }
    } else if (scanner->reader->listing && keyword.size > 4 &&
               strncasecmp(keyword.text, "map_", 4) == 0) {
        read_map(definition, &(Map){0});
    }
}

static uint32_t define(Library *library, Reader *reader, Slice name) {
    uint32_t material = library_material(library, reader, name);
    Slice bare = slice_without_comment(name, false);
    if (bare.size < name.size && interner_is_new(&library->bare_names, bare.text, bare.size)) {
        array_push(&library->bare_materials, material);
    }
    return material;
}

// Some exporters count to 255. A Kd a little above 1 is more likely meant to brighten a texture.
static void settle_colors(Reader *reader, const IndexArray *defined) {
    enum { BRIGHTEST_MEANT = 8 };
    ModelMaterial *materials = reader->model->materials.items;
    float highest = 0;
    for (size_t i = 0; i < defined->count; i++) {
        highest = MAX(highest, glm_vec3_max(materials[defined->items[i]].color));
    }
    for (size_t i = 0; highest > BRIGHTEST_MEANT && i < defined->count; i++) {
        float *color = materials[defined->items[i]].color;
        if (glm_vec3_max(color) > 1) {
            glm_vec3_divs(color, UINT8_MAX, color);
            reader_warn(reader, "its Kd colours are read as counting to 255");
        }
    }
}

static void read_definitions(Library *library, Reader *reader, const char *path, Buffer *text) {
    reader->file = path;
    reader->unit = NULL;
    if (!reader_decode_text(reader, text, "an MTL file")) {
        return;
    }
    Definition definition = {.scanner = scan_start(reader, text->data), .material = NO_INDEX};
    IndexArray defined = {0};
    do {
        Slice keyword = scan_word(&definition.scanner);
        if (slice_is(keyword, "newmtl")) {
            uint32_t material = define(library, reader, scan_rest(&definition.scanner));
            array_push(&defined, material);
            // The first definition holds.
            definition =
                (Definition){.scanner = definition.scanner,
                             .path = path,
                             .material = library->defined.items[material] ? NO_INDEX : material};
            library->defined.items[material] = true;
        } else if (definition.material != NO_INDEX) {
            read_property(&definition, keyword);
        }
        reader->failed &= !reader->listing; // an error in one line hides no file
    } while (scan_next_line(&definition.scanner));
    settle_colors(reader, &defined);
    array_finish(&defined);
}

// Takes over `path`.
static void read_file(Library *library, Reader *reader, char *path) {
    Reader place = *reader;
    Buffer text = {0};
    Buffer why = {0};
    if (!interner_is_new(&library->paths, path, strlen(path))) {
        free(path);
        return;
    }
    if (file_read_regular(path, &text, &why)) {
        read_definitions(library, reader, path, &text);
        array_push(&reader->model->files, path);
    } else if (!roots_allow(path) && !reader->wants.lenient) {
        reader_fail(reader, "cannot read '%s': %s", path, why.data);
        free(path);
    } else {
        reader_warn(reader, "the MTL file '%s' cannot be read, so its materials have no colour: %s",
                    path, why.data);
        library->file_missing = true;
        free(path);
    }
    reader->file = place.file;
    reader->unit = place.unit;
    reader->number = place.number;
    buffer_finish(&why);
    buffer_finish(&text);
}

static bool ends_in_mtl(Slice name) {
    return name.size > 4 && slice_is((Slice){name.text + name.size - 4, 4}, ".mtl");
}

// The line may hold several names, or one with spaces, which some exporters write as "\ ".
void library_read(Library *library, Reader *reader, Slice names) {
    Buffer name = {0};
    Slice bare = slice_without_comment(names, false);
    names = ends_in_mtl(without_quotes(bare)) ? bare : names;
    for (size_t i = 0; i < names.size; i++) {
        bool is_last = i + 1 == names.size;
        bool is_escape = names.text[i] == '\\' && names.text[i + 1] == ' ';
        if (!is_escape && (name.size > 0 || (uint8_t)names.text[i] > ' ')) {
            buffer_append(&name, names.text + i, 1);
        }
        Slice so_far = {name.data, name.size};
        if (name.size > 0 && (is_last || ((uint8_t)names.text[i + 1] <= ' ' &&
                                          ends_in_mtl(without_quotes(so_far))))) {
            read_file(library, reader, find_named(reader->path, so_far));
            buffer_truncate(&name, 0);
        }
    }
    buffer_finish(&name);
}

// Either name may have a comment after it.
static uint32_t meant_by(const Library *library, uint32_t material) {
    Slice name;
    name.text = interner_key(&library->names, material, &name.size);
    for (size_t longer = SIZE_MAX; name.size < longer; name = slice_without_comment(name, false)) {
        uint32_t whole = interner_find(&library->names, name.text, name.size);
        uint32_t bare = interner_find(&library->bare_names, name.text, name.size);
        if (whole != NO_INDEX && library->defined.items[whole]) {
            return whole;
        }
        if (bare != NO_INDEX) {
            return library->bare_materials.items[bare];
        }
        longer = name.size;
    }
    return material;
}

uint32_t library_settle(const Library *library, Reader *reader, uint32_t material) {
    material = meant_by(library, material);
    ModelMaterial *used = &reader->model->materials.items[material];
    if (!used->name) {
        return material;
    }
    if (!library->defined.items[material] && !library->file_missing) {
        reader_warn(reader, "material '%s' is in no MTL file, so it has no colour", used->name);
    }
    bool mends = reader->wants.lenient;
    if (used->color[3] == 0) {
        reader_warn(reader,
                    mends ? "material '%s' has 'd 0' or 'Tr 1', and is drawn opaque all the same"
                          : "material '%s' is invisible, since it has 'd 0' or 'Tr 1'",
                    used->name);
        used->color[3] = mends ? 1 : 0;
    }
    if (used->maps[MAP_COLOR].image != NO_INDEX &&
        used->color[0] + used->color[1] + used->color[2] == 0) {
        reader_warn(reader, "material '%s' has 'Kd 0 0 0', which %s its texture black", used->name,
                    mends ? "is ignored, since it turns" : "turns");
        glm_vec3_fill(used->color, mends ? 1 : 0);
    }
    return material;
}

void library_finish(Library *library) {
    array_finish(&library->bare_materials);
    interner_finish(&library->bare_names);
    array_finish(&library->defined);
    interner_finish(&library->paths);
    interner_finish(&library->names);
}
