// 3MF: a ZIP archive whose root model file has a build, which places objects of any of its files.
#include "model/3mf/package.h"

#include <string.h>

#define RELATIONSHIPS "_rels/.rels"
#define START_PART "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"

// Passes on the failure of the archive or of its XML, which names its own place.
static void take_failure(Reader *reader, Buffer *why) {
    reader->file = reader->unit = NULL;
    if (why->size > 0) {
        reader_fail(reader, "%s", why->data);
    }
    buffer_finish(why);
}

static XmlStep find_root(void *context, const XmlElement *element) {
    Package *package = context;
    const char *type = xml_attribute(element, "Type");
    if (type && strcmp(type, START_PART) == 0 && package->files.count == 0) {
        package_add_file(package, package_text(package, element, "Target"));
    }
    return XML_ENTER;
}

static void read_file(Package *package, uint32_t file) {
    Reader *reader = package->reader;
    if (reader->failed || package->is_read.items[file]) {
        return;
    }
    Buffer why = {0};
    package->is_read.items[file] = true;
    package->file = file;
    reader->file = package->files.items[file];
    reader->unit = "line";
    package_read_elements(package, &why);
    take_failure(reader, &why);
}

// NULL on failure.
static const Resource *find_object(Package *package, const Reference *reference) {
    Reader *reader = package->reader;
    read_file(package, reference->file);
    uint32_t found =
        reader->failed ? NO_INDEX : package_find(package, reference->file, reference->id);
    reader->file = package->files.items[reference->from_file];
    reader->unit = "line";
    reader->number = reference->line;
    if (found == NO_INDEX || package->resources.items[found].kind != RESOURCE_OBJECT) {
        reader_fail(reader, "'%.200s' has no object %u", package->files.items[reference->file],
                    reference->id);
        return NULL;
    }
    return &package->resources.items[found];
}

// Reading a further file moves the arrays, so this works on copies.
static void place(Package *package, Reference reference, const Transform *outer, int depth) {
    Reader *reader = package->reader;
    Model *model = reader->model;
    const Resource *found = find_object(package, &reference);
    if (!found) {
        return;
    }
    Resource object = *found;
    Transform transform = transform_combine(outer, &reference.transform);
    if (depth > MAX_3MF_NESTING) {
        reader_fail(reader,
                    "an object holds itself, or components nest deeper than the limit of %d",
                    MAX_3MF_NESTING);
    } else if ((package->placed += MAX(object.count, 1)) > MAX_INSTANCES) {
        reader_fail(reader, "it places more than the limit of %d objects", MAX_INSTANCES);
    } else if (!transform_is_modest(&transform)) {
        reader_fail(reader, "its transform is too large");
    } else if (object.is_left_out) {
        reader_warn(reader,
                    "its objects of the type 'other', such as a slicer's modifiers, are not drawn");
        return;
    }
    for (uint32_t i = 0; !reader->failed && i < object.count; i++) {
        array_push(&model->instances, (Instance){transform, object.first + i, object.node});
        package->triangle_count += model->primitives.items[object.first + i].triangle_count;
        reader_allows_triangles(reader, (double)package->triangle_count);
    }
    for (uint32_t i = 0; !reader->failed && i < object.component_count; i++) {
        place(package, package->components.items[object.first_component + i], &transform,
              depth + 1);
    }
}

static void attach_properties(Package *package) {
    Reader *reader = package->reader;
    Model *model = reader->model;
    const float *colors =
        reader_keep(reader, package->colors.items, package->colors.count * sizeof(float));
    const float *uvs = reader_keep(reader, package->uvs.items, package->uvs.count * sizeof(float));
    for (size_t i = 0; i < model->primitives.count; i++) {
        Primitive *primitive = &model->primitives.items[i];
        primitive->colors.values = primitive->colors.indices ? colors : NULL;
        primitive->uvs[0].values = primitive->uvs[0].indices ? uvs : NULL;
    }
    for (size_t i = 0; !reader->failed && i < model->images.count; i++) {
        Buffer why = {0};
        archive_read(package->archive, package->image_members.items[i],
                     &model->images.items[i].bytes, &why);
        model->size += model->images.items[i].bytes.size;
        take_failure(reader, &why);
    }
}

static void read_package(Package *package) {
    Reader *reader = package->reader;
    Buffer why = {0};
    if (archive_has(package->archive, RELATIONSHIPS)) {
        xml_read(package->archive, RELATIONSHIPS,
                 &(XmlVisitor){.open = find_root, .context = package}, &why);
        take_failure(reader, &why);
    }
    if (package->files.count == 0) {
        package_add_file(package, "3D/3dmodel.model");
    }
    reader_add_material(reader, NULL); // PLAIN_MATERIAL
    reader_add_material(reader, NULL); // COLORED_MATERIAL
    read_file(package, 0);
    for (size_t i = 0; !reader->failed && i < package->items.count; i++) {
        place(package, package->items.items[i], &TRANSFORM_IDENTITY, 0);
    }
    attach_properties(package);
}

void threemf_read(Reader *reader, Buffer *file) {
    Buffer why = {0};
    Package package = {.reader = reader, .archive = archive_open(file, &why)};
    if (package.archive) {
        read_package(&package);
    }
    take_failure(reader, &why);
    string_array_finish(&package.image_members);
    array_finish(&package.constituents);
    array_finish(&package.layer_indices);
    array_finish(&package.components);
    array_finish(&package.items);
    array_finish(&package.resources);
    interner_finish(&package.resource_numbers);
    array_finish(&package.is_read);
    string_array_finish(&package.files);
    interner_finish(&package.file_numbers);
    archive_close(package.archive);
}
