// One model file of a 3MF: its objects, their triangles and components, and the build.
#include <string.h>

#include "model/3mf/package.h"

#define CORE "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
#define MATERIALS "http://schemas.microsoft.com/3dmanufacturing/material/2015/02"
#define PRODUCTION "http://schemas.microsoft.com/3dmanufacturing/production/2015/06"
// It only gives names to some triangles.
#define TRIANGLE_SETS "http://schemas.microsoft.com/3dmanufacturing/trianglesets/2021/07"

// The triangles of the current object that have one material.
typedef struct {
    uint32_t material;
    IndexArray vertices, values;
} Batch;

typedef struct ModelFile {
    Package *package;
    Interner prefixes;
    StringArray spaces;                  // for each prefix
    const char *open[MAX_XML_DEPTH + 1]; // the names of the elements that it is in
    int depth;
    double scale; // from this file's unit to the root's

    ARRAY(float) positions;
    ARRAY(Batch) batches;
    IndexArray batch_of_material; // right only where that batch has the material
    size_t triangle_count;
    bool has_own_property;
    uint32_t own_group, own_index;
} ModelFile;

static void declare(void *context, const char *prefix, const char *space) {
    ModelFile *file = context;
    if (file->depth == 0 && interner_is_new(&file->prefixes, prefix, strlen(prefix))) {
        array_push(&file->spaces, string_copy(space));
    }
}

static void check_required_extensions(ModelFile *file, const char *list) {
    for (size_t size; list += strspn(list, " "), (size = strcspn(list, " ")) > 0; list += size) {
        uint32_t prefix = interner_find(&file->prefixes, list, size);
        const char *space = prefix == NO_INDEX ? list : file->spaces.items[prefix];
        if (strcmp(space, MATERIALS) != 0 && strcmp(space, PRODUCTION) != 0 &&
            strcmp(space, TRIANGLE_SETS) != 0 && strcmp(space, CORE) != 0) {
            reader_fail(file->package->reader,
                        "it requires the extension %.*s, which is not read; export it as plain "
                        "triangles",
                        (int)MIN(strcspn(space, " "), 200), space);
        }
    }
}

static void read_model(Package *package, const XmlElement *element) {
    static const struct {
        const char *name, *symbol;
        double millimetres;
    } units[] = {{"millimeter", "mm", 1}, {"micron", "micron", 0.001}, {"centimeter", "cm", 10},
                 {"inch", "in", 25.4},    {"foot", "ft", 304.8},       {"meter", "m", 1000}};
    const char *unit = xml_attribute(element, "unit");
    const char *required = xml_attribute(element, "requiredextensions");
    size_t i = 0;
    while (unit && i < COUNT_OF(units) && strcmp(unit, units[i].name) != 0) {
        i++;
    }
    if (i == COUNT_OF(units)) {
        reader_fail(package->reader, "'%.40s' is not a unit of 3MF", unit);
        return;
    }
    if (package->file == 0) {
        package->root_unit = units[i].millimetres;
        package->reader->model->unit = units[i].symbol;
    }
    package->reading->scale = units[i].millimetres / package->root_unit;
    check_required_extensions(package->reading, required ? required : "");
}

static void read_object(Package *package, const XmlElement *element) {
    ModelFile *file = package->reading;
    Model *model = package->reader->model;
    const char *name = xml_attribute(element, "name");
    const char *type = xml_attribute(element, "type");
    file->has_own_property = xml_attribute(element, "pid") != NULL;
    if (file->has_own_property) {
        file->own_group =
            package_find(package, package->file, package_index(package, element, "pid"));
    }
    file->own_index =
        xml_attribute(element, "pindex") ? package_index(package, element, "pindex") : 0;
    Resource *object = package_add_resource(package, element, RESOURCE_OBJECT);
    object->first = (uint32_t)model->primitives.count;
    object->first_component = (uint32_t)package->components.count;
    object->node = (uint32_t)model->node_names.count;
    object->is_left_out = type && strcmp(type, "other") == 0;
    array_push(&model->node_names,
               name && *name ? string_copy(name)
                             : string_printf("%u", package_index(package, element, "id")));
}

static void read_vertex(Package *package, const XmlElement *element) {
    ModelFile *file = package->reading;
    double position[3];
    float *stored = array_extend(&file->positions, 3);
    for (int i = 0; i < 3; i++) {
        position[i] = file->scale * package_number(package, element, (char[]){"xyz"[i], '\0'});
    }
    reader_store_position(package->reader, position, stored);
    if (repair_values(stored, 3, 0)) {
        reader_fail(package->reader, "a coordinate is too large");
    }
}

static Batch *batch_for(ModelFile *file, uint32_t material) {
    while (file->batch_of_material.count <= material) {
        array_push(&file->batch_of_material, NO_INDEX);
    }
    uint32_t *number = &file->batch_of_material.items[material];
    if (*number >= file->batches.count || file->batches.items[*number].material != material) {
        *number = (uint32_t)file->batches.count;
        array_push(&file->batches, (Batch){.material = material});
    }
    return &file->batches.items[*number];
}

static void read_triangle_properties(ModelFile *file, const XmlElement *element,
                                     Property corners[3]) {
    Package *package = file->package;
    bool has_index = xml_attribute(element, "p1") != NULL;
    bool has_group = has_index && xml_attribute(element, "pid");
    uint32_t group =
        has_group ? package_find(package, package->file, package_index(package, element, "pid"))
                  : file->own_group;
    corners[0] =
        has_group || file->has_own_property
            ? package_property(package, group,
                               has_index ? package_index(package, element, "p1") : file->own_index)
            : (Property){PLAIN_MATERIAL, NO_INDEX};
    for (int i = 1; i < 3; i++) {
        const char *name = i == 1 ? "p2" : "p3";
        Property own = has_index && corners[0].value != NO_INDEX && xml_attribute(element, name)
                           ? package_property(package, group, package_index(package, element, name))
                           : corners[0];
        corners[i] = own.material == corners[0].material ? own : corners[0];
    }
}

static void read_triangle(Package *package, const XmlElement *element) {
    ModelFile *file = package->reading;
    Property corners[3];
    read_triangle_properties(file, element, corners);
    Batch *batch = batch_for(file, corners[0].material);
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = package_index(package, element, (char[]){'v', "123"[i], '\0'});
        if (vertex >= file->positions.count / 3) {
            reader_fail(package->reader, "a triangle names vertex %u, and its mesh has %zu", vertex,
                        file->positions.count / 3);
        }
        array_push(&batch->vertices, vertex);
        if (corners[i].value != NO_INDEX) {
            array_push(&batch->values, corners[i].value);
        }
    }
    reader_allows_triangles(package->reader, (double)++file->triangle_count);
    if (xml_attribute(element, "paint_color") ||
        xml_attribute(element, "http://schemas.slic3r.org/3mf/2017/06 mmu_segmentation")) {
        reader_warn(package->reader, "the colours that a slicer painted on it are not drawn");
    }
}

static const uint32_t *keep_indices(Reader *reader, IndexArray indices) {
    return reader_keep(reader, indices.items, indices.count * sizeof *indices.items);
}

// The arrays of colours and uvs may still move, so package.c points to them at the end.
static void finish_mesh(ModelFile *file) {
    Reader *reader = file->package->reader;
    const float *positions =
        reader_keep(reader, file->positions.items, file->positions.count * sizeof(float));
    for (size_t i = 0; i < file->batches.count; i++) {
        const Batch *batch = &file->batches.items[i];
        Primitive primitive = {.triangle_count = (uint32_t)(batch->vertices.count / 3),
                               .material = batch->material,
                               .positions = {positions, keep_indices(reader, batch->vertices)}};
        (batch->material == COLORED_MATERIAL ? &primitive.colors : &primitive.uvs[0])->indices =
            keep_indices(reader, batch->values);
        array_push(&reader->model->primitives, primitive);
        package_last_resource(file->package)->count++;
    }
    file->positions.items = NULL;
    array_finish(&file->positions);
    file->batches.count = 0;
}

static Reference reference_of(Package *package, const XmlElement *element) {
    const char *path = xml_attribute(element, PRODUCTION " path");
    const char *list = xml_attribute(element, "transform");
    Reference reference = {
        TRANSFORM_IDENTITY, path ? package_add_file(package, path) : package->file,
        package_index(package, element, "objectid"), package->file, element->line};
    double at[13];
    size_t count = 0;
    while (list && count < COUNT_OF(at) && package_next_number(package, &list, &at[count])) {
        count++;
    }
    if (count == 12) {
        reference.transform =
            (Transform){{{at[0], at[1], at[2]}, {at[3], at[4], at[5]}, {at[6], at[7], at[8]}},
                        vector_scale((Vector){at[9], at[10], at[11]}, package->reading->scale)};
    } else if (count > 0) {
        reader_fail(package->reader, "a transform must have 12 numbers");
    }
    if (package->items.count + package->components.count == MAX_INSTANCES) {
        reader_fail(package->reader, "it has more than the limit of %d items and components",
                    MAX_INSTANCES);
    }
    return reference;
}

static void read_component(Package *package, const XmlElement *element) {
    Reference component = reference_of(package, element);
    array_push(&package->components, component);
    package_last_resource(package)->component_count++;
}

// Only the root file's build counts.
static void read_item(Package *package, const XmlElement *element) {
    if (package->file == 0) {
        Reference item = reference_of(package, element);
        array_push(&package->items, item);
    }
}

static const struct {
    const char *name, *parent, *space;
    ElementReader *read;
} ELEMENTS[] = {
    {"triangle", "triangles", CORE, read_triangle},
    {"vertex", "vertices", CORE, read_vertex},
    {"model", "", CORE, read_model},
    {"resources", "model", CORE, NULL},
    {"object", "resources", CORE, read_object},
    {"mesh", "object", CORE, NULL},
    {"vertices", "mesh", CORE, NULL},
    {"triangles", "mesh", CORE, NULL},
    {"components", "object", CORE, NULL},
    {"component", "components", CORE, read_component},
    {"build", "model", CORE, NULL},
    {"item", "build", CORE, read_item},
    {"basematerials", "resources", CORE, package_read_materials},
    {"base", "basematerials", CORE, package_read_base_material},
    {"compositematerials", "resources", MATERIALS, package_read_mixtures},
    {"composite", "compositematerials", MATERIALS, package_read_mixture},
    {"colorgroup", "resources", MATERIALS, package_read_colors},
    {"color", "colorgroup", MATERIALS, package_read_color},
    {"texture2d", "resources", MATERIALS, package_read_texture},
    {"texture2dgroup", "resources", MATERIALS, package_read_uvs},
    {"tex2coord", "texture2dgroup", MATERIALS, package_read_uv},
    {"multiproperties", "resources", MATERIALS, package_read_layers},
    {"multi", "multiproperties", MATERIALS, package_read_layer_indices},
};

static XmlStep open_element(void *context, const XmlElement *element) {
    ModelFile *file = context;
    Reader *reader = file->package->reader;
    reader->number = element->line;
    for (size_t i = 0; i < COUNT_OF(ELEMENTS); i++) {
        if (strcmp(element->name, ELEMENTS[i].name) == 0 &&
            strcmp(file->open[file->depth], ELEMENTS[i].parent) == 0 &&
            xml_is_in(element, ELEMENTS[i].space)) {
            file->open[++file->depth] = ELEMENTS[i].name;
            if (ELEMENTS[i].read) {
                ELEMENTS[i].read(file->package, element);
            }
            return reader->failed ? XML_STOP : XML_ENTER;
        }
    }
    if (file->depth == 0) {
        reader_fail(reader, "it does not start with a <model> of " CORE);
        return XML_STOP;
    }
    if (strncmp(element->name, "metadata", strlen("metadata")) != 0 &&
        !xml_is_in(element, TRIANGLE_SETS)) {
        reader_warn(reader, "its <%.80s> of %.*s is not drawn", element->name,
                    (int)MIN(strcspn(element->space, " "), 200), element->space);
    }
    return XML_SKIP_CONTENTS;
}

static void close_element(void *context) {
    ModelFile *file = context;
    if (strcmp(file->open[file->depth--], "mesh") == 0) {
        finish_mesh(file);
    }
}

void package_read_elements(Package *package, Buffer *why) {
    ModelFile file = {.package = package, .open = {""}};
    package->reading = &file;
    xml_read(package->archive, package->files.items[package->file],
             &(XmlVisitor){open_element, close_element, declare, &file}, why);
    finish_mesh(&file); // one that a failure left open, so that the model frees it
    package->reading = NULL;
    array_finish(&file.batch_of_material);
    array_finish(&file.batches);
    string_array_finish(&file.spaces);
    interner_finish(&file.prefixes);
}
