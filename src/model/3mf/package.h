// What the parts of the 3MF reader share. package.c finds the model files in the archive and places
// their objects; elements.c reads one such file, properties.c its colours and textures, and
// values.c their attributes.
#pragma once

#include "base/xml.h"
#include "model/reader.h"

// man/blendrender-scene.5 states these.
enum { MAX_3MF_NESTING = 64, MAX_3MF_MATERIALS = 65536, MAX_3MF_RESOURCES = 1000000 };

// An item of the build, or a component of an object.
typedef struct {
    Transform transform;
    uint32_t file, id;  // of the object
    uint32_t from_file; // which has this line
    size_t line;
} Reference;

typedef enum {
    RESOURCE_OBJECT,
    RESOURCE_MATERIALS, // base materials, or mixtures of them
    RESOURCE_COLORS,
    RESOURCE_TEXTURE,
    RESOURCE_UVS,
    RESOURCE_LAYERS
} ResourceKind;

typedef struct {
    ResourceKind kind;
    // Its entries: the model's primitives or materials, or the package's colours, uvs or indices.
    uint32_t first, count;
    uint32_t material;     // of the triangles that use its colours, texture or uvs
    uint32_t bottom_layer; // the resource that its indices point into
    // Of an object.
    uint32_t node, first_component, component_count;
    bool is_left_out;
} Resource;

typedef struct {
    Reader *reader;
    Archive *archive;

    Interner file_numbers;
    StringArray files; // the root first
    ARRAY(bool) is_read;
    uint32_t file;             // that is being read
    struct ModelFile *reading; // what elements.c knows of it
    double root_unit;          // in millimetres

    Interner resource_numbers; // by file and id
    ARRAY(Resource) resources;
    ARRAY(Reference) items, components;
    ARRAY(float) colors, uvs;
    IndexArray layer_indices;
    IndexArray constituents;       // the materials of the mixtures that are being read
    StringArray image_members;     // for each of the model's images
    size_t placed, triangle_count; // so far, over the build
} Package;

// How a corner is coloured.
typedef struct {
    uint32_t material;
    uint32_t value; // its colour or uv, or NO_INDEX
} Property;

enum { PLAIN_MATERIAL, COLORED_MATERIAL };

// The member that a path in the package names. The caller frees it.
char *package_member(const Package *package, const char *path);
// Numbers a model file, without reading it.
uint32_t package_add_file(Package *package, const char *path);
// NO_INDEX if there is none.
uint32_t package_find(const Package *package, uint32_t file, uint32_t id);
// Adds one with the element's id, to the file that is being read.
Resource *package_add_resource(Package *package, const XmlElement *element, ResourceKind kind);

static inline Resource *package_last_resource(const Package *package) {
    return &package->resources.items[package->resources.count - 1];
}

// Each of these fails, and gives 0, for an attribute that is missing or wrong.
const char *package_text(Package *package, const XmlElement *element, const char *name);
double package_number(Package *package, const XmlElement *element, const char *name);
uint32_t package_index(Package *package, const XmlElement *element, const char *name);
// Takes the next number of a list from `*text`. False at the list's end, and after a failure.
bool package_next_number(Package *package, const char **text, double *value);

// Reads the file of number `package->file`.
void package_read_elements(Package *package, Buffer *why);

typedef void ElementReader(Package *package, const XmlElement *element);
ElementReader package_read_materials, package_read_base_material, package_read_mixtures,
    package_read_mixture, package_read_colors, package_read_color, package_read_texture,
    package_read_uvs, package_read_uv, package_read_layers, package_read_layer_indices;
// `resource` may be NO_INDEX. What does not exist is plain, with a warning.
Property package_property(Package *package, uint32_t resource, uint32_t index);
