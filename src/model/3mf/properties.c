// What colours a 3MF's triangles: base materials, and the groups of the materials extension.
#include <string.h>

#include "model/3mf/package.h"

static void parse_color(Package *package, const char *text, float color[4]) {
    size_t digits = text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if ((digits != 6 && digits != 8) || text[1 + digits] != '\0') {
        reader_fail(package->reader, "'%.40s' is not a colour, as #RRGGBB or #RRGGBBAA", text);
        return;
    }
    unsigned long bits = strtoul(text + 1, NULL, 16);
    bits = digits == 6 ? bits << 8 | UINT8_MAX : bits;
    for (int channel = 0; channel < 4; channel++) {
        color[channel] = (float)(bits >> (24 - 8 * channel) & UINT8_MAX) / UINT8_MAX;
    }
}

static ModelMaterial *add_material(Package *package, const char *name) {
    if (package->reader->model->materials.count == MAX_3MF_MATERIALS) {
        reader_fail(package->reader, "it has more than the limit of %d materials and textures",
                    MAX_3MF_MATERIALS);
    }
    ModelMaterial *material = reader_add_material(package->reader, name ? string_copy(name) : NULL);
    material->has_color = true;
    return material;
}

// A copy, since adding a resource moves the others. It has no entries after a failure.
static Resource find_of_kind(Package *package, const XmlElement *element, const char *attribute,
                             ResourceKind kind) {
    uint32_t id = package_index(package, element, attribute);
    uint32_t found = package_find(package, package->file, id);
    if (found == NO_INDEX || package->resources.items[found].kind != kind) {
        reader_fail(package->reader, "'%s' is %u, which is no %s above", attribute, id,
                    kind == RESOURCE_TEXTURE ? "texture" : "group of base materials");
        return (Resource){0};
    }
    return package->resources.items[found];
}

void package_read_materials(Package *package, const XmlElement *element) {
    package_add_resource(package, element, RESOURCE_MATERIALS)->first =
        (uint32_t)package->reader->model->materials.count;
}

void package_read_base_material(Package *package, const XmlElement *element) {
    ModelMaterial *material = add_material(package, xml_attribute(element, "name"));
    parse_color(package, package_text(package, element, "displaycolor"), material->color);
    package_last_resource(package)->count++;
}

void package_read_mixtures(Package *package, const XmlElement *element) {
    Resource bases = find_of_kind(package, element, "matid", RESOURCE_MATERIALS);
    const char *list = package_text(package, element, "matindices");
    package->constituents.count = 0;
    for (double index; package_next_number(package, &list, &index);) {
        if (index >= 0 && index < bases.count) {
            array_push(&package->constituents, bases.first + (uint32_t)index);
        } else {
            reader_fail(package->reader, "there is no base material %g", index);
        }
    }
    package_read_materials(package, element);
}

// Shares that are all 0 count as equal.
void package_read_mixture(Package *package, const XmlElement *element) {
    const char *list = package_text(package, element, "values");
    double weighted[4] = {0};
    double even[4] = {0};
    double total = 0;
    size_t count = package->constituents.count;
    for (size_t i = 0; i < count; i++) {
        const float *color =
            package->reader->model->materials.items[package->constituents.items[i]].color;
        double share = 0;
        share = package_next_number(package, &list, &share) ? fmax(share, 0) : 0;
        total += share;
        for (int channel = 0; channel < 4; channel++) {
            weighted[channel] += share * color[channel];
            even[channel] += color[channel] / (double)count;
        }
    }
    ModelMaterial *material = add_material(package, NULL);
    for (int channel = 0; count > 0 && channel < 4; channel++) {
        material->color[channel] = (float)(total > 0 ? weighted[channel] / total : even[channel]);
    }
    package_last_resource(package)->count++;
}

void package_read_colors(Package *package, const XmlElement *element) {
    Resource *group = package_add_resource(package, element, RESOURCE_COLORS);
    group->first = (uint32_t)(package->colors.count / 4);
    group->material = COLORED_MATERIAL;
}

// The alpha of a colour, as that of a texture, counts only between layers.
void package_read_color(Package *package, const XmlElement *element) {
    float *color = array_extend(&package->colors, 4);
    parse_color(package, package_text(package, element, "color"), color);
    color[3] = 1;
    package_last_resource(package)->count++;
}

static Wrap wrap_of(const char *style) {
    return !style || strcmp(style, "wrap") == 0 ? WRAP_REPEAT
           : strcmp(style, "mirror") == 0       ? WRAP_MIRROR
                                                : WRAP_CLAMP;
}

// Its bytes are unpacked later, since the archive gives one member at a time.
static uint32_t add_image(Package *package, const char *path) {
    Reader *reader = package->reader;
    char *member = package_member(package, path);
    uint32_t image = NO_INDEX;
    if (archive_has(package->archive, member)) {
        image = reader_add_image(reader, string_printf("%s, %s", reader->path, member));
    } else if (reader->wants.lenient) {
        reader_warn(reader, "texture '%.200s' is left out: it is not in the archive", member);
    } else {
        reader_fail(reader, "the archive has no '%.200s'", member);
    }
    if (image == package->image_members.count) {
        array_push(&package->image_members, string_copy(member));
    }
    free(member);
    return image;
}

void package_read_texture(Package *package, const XmlElement *element) {
    package_add_resource(package, element, RESOURCE_TEXTURE)->material =
        (uint32_t)package->reader->model->materials.count;
    ModelMaterial *material = add_material(package, NULL);
    Map *map = &material->maps[MAP_COLOR];
    const char *filter = xml_attribute(element, "filter");
    map->image = add_image(package, package_text(package, element, "path"));
    map->sampler.wrap[0] = wrap_of(xml_attribute(element, "tilestyleu"));
    map->sampler.wrap[1] = wrap_of(xml_attribute(element, "tilestylev"));
    if (filter && strcmp(filter, "nearest") == 0) {
        map->sampler.magnify = map->sampler.minify = FILTER_NEAREST;
    }
    material->alpha = MODEL_OPAQUE;
    material->has_color = map->image != NO_INDEX;
}

void package_read_uvs(Package *package, const XmlElement *element) {
    Resource texture = find_of_kind(package, element, "texid", RESOURCE_TEXTURE);
    Resource *group = package_add_resource(package, element, RESOURCE_UVS);
    group->first = (uint32_t)(package->uvs.count / 2);
    group->material = texture.material;
}

void package_read_uv(Package *package, const XmlElement *element) {
    array_push(&package->uvs, (float)package_number(package, element, "u"));
    array_push(&package->uvs, (float)package_number(package, element, "v"));
    package_last_resource(package)->count++;
}

// The first of a list, or NO_INDEX.
static uint32_t first_of(Package *package, const char **list) {
    double value;
    return package_next_number(package, list, &value) && value >= 0 && value <= INT32_MAX
               ? (uint32_t)value
               : NO_INDEX;
}

void package_read_layers(Package *package, const XmlElement *element) {
    const char *list = package_text(package, element, "pids");
    uint32_t bottom = package_find(package, package->file, first_of(package, &list));
    if (first_of(package, &list) != NO_INDEX) {
        reader_warn(package->reader, "only the bottom layer of its <multiproperties> is drawn");
    }
    Resource *group = package_add_resource(package, element, RESOURCE_LAYERS);
    group->first = (uint32_t)package->layer_indices.count;
    group->bottom_layer = bottom;
}

void package_read_layer_indices(Package *package, const XmlElement *element) {
    const char *list = package_text(package, element, "pindices");
    array_push(&package->layer_indices, *list ? first_of(package, &list) : 0);
    package_last_resource(package)->count++;
}

// NULL unless the resource has that entry.
static const Resource *group_with(const Package *package, uint32_t resource, uint32_t index) {
    const Resource *group = resource == NO_INDEX ? NULL : &package->resources.items[resource];
    return group && index < group->count ? group : NULL;
}

Property package_property(Package *package, uint32_t resource, uint32_t index) {
    const Resource *group = group_with(package, resource, index);
    if (group && group->kind == RESOURCE_LAYERS) {
        index = package->layer_indices.items[group->first + index];
        group = group_with(package, group->bottom_layer, index);
    }
    if (group && group->kind == RESOURCE_MATERIALS) {
        return (Property){group->first + index, NO_INDEX};
    }
    if (group && (group->kind == RESOURCE_COLORS || group->kind == RESOURCE_UVS)) {
        return (Property){group->material, group->first + index};
    }
    reader_warn(package->reader, "colours or materials that it names but lacks are left out");
    return (Property){PLAIN_MATERIAL, NO_INDEX};
}
