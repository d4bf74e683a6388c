// What the parts of the glTF reader share. A getter gives its fallback for a key that is absent,
// and fails the reader for one of the wrong kind; any `object` may be NULL.
#pragma once

#include <jansson.h>

#include "model/reader.h"
#include "model/rig.h"

typedef struct {
    const uint8_t *data; // NULL after a failure
    size_t size;
} Bytes;

// An accessor as floats. The model owns them.
typedef struct {
    const float *values; // NULL when it is absent, and after a failure
    size_t count, width;
    bool has_non_finite;
} Floats;

typedef struct {
    const uint32_t *values;
    size_t count;
    uint32_t highest;
} Indices;

// A primitive that Draco has decoded. Its attributes are those of the extension, in that order.
typedef struct {
    Indices indices;
    ARRAY(Floats) attributes;
} Decoded;

typedef struct {
    const json_t *json;
    uint32_t parent;   // or NO_INDEX
    bool weights_move; // in the animation
    bool is_hidden;    // by KHR_node_visibility, its own or an ancestor's
} Node;

typedef struct {
    Reader *reader;
    json_t *root;
    Bytes binary_chunk;
    bool needs_meshopt;
    Buffer *buffers;  // and then each view, decoded; read on first use, as the next three are
    Floats *floats;   // for each accessor
    Indices *indices; // for each accessor
    uint32_t *images; // the model's image for each, plus 1
    ARRAY(Node) nodes;
    Transform *worlds;   // one for each node
    IndexArray uv_sets;  // glTF's numbers, or NO_INDEX; UV_COUNT for each of the model's materials
    uint32_t variant;    // or NO_INDEX
    Interner compressed; // the JSON primitives that Draco decodes, by address
    ARRAY(Decoded) decoded;
} Gltf;

// values.c

const json_t *gltf_array(Gltf *gltf, const json_t *object, const char *key);
const json_t *gltf_extension(const json_t *object, const char *name);
double gltf_number(Gltf *gltf, const json_t *object, const char *key, double fallback);
// A whole number from 0.
size_t gltf_count(Gltf *gltf, const json_t *object, const char *key, size_t fallback);
// Leaves `values` alone when the key is absent.
void gltf_numbers(Gltf *gltf, const json_t *object, const char *key, double *values, size_t count);
// Checks that `value` is a number in the top-level array `list`. NO_INDEX for NULL.
uint32_t gltf_index(Gltf *gltf, const json_t *value, const char *list);
// NULL for NO_INDEX.
const json_t *gltf_item(const Gltf *gltf, const char *list, uint32_t index);
size_t gltf_list_size(const Gltf *gltf, const char *list);
// The `name`, or NULL. The caller frees it.
char *gltf_name(const json_t *object);
// Names the object that the next failure is about.
void gltf_enter(Gltf *gltf, const char *unit, size_t number);

// buffers.c

// The file that an object's `uri` names, or NULL for a data URI, a URL or none. The caller frees
// it.
char *gltf_file_of(Gltf *gltf, const json_t *object);
// `stride` may be NULL.
Bytes gltf_view(Gltf *gltf, const json_t *index, size_t *stride);
// The number in the model of a glTF image.
uint32_t gltf_image(Gltf *gltf, uint32_t index);

// accessors.c

// A number that is not finite is a failure for the first, and is only noted by the second.
Floats gltf_floats(Gltf *gltf, const json_t *index);
Floats gltf_any_floats(Gltf *gltf, const json_t *index);
Indices gltf_indices(Gltf *gltf, const json_t *index);
// Without reading it. 0 for NULL.
size_t gltf_accessor_count(Gltf *gltf, const json_t *index);
// Scales whole numbers to 0..1 or -1..1 if the accessor says so. False if one is not finite.
bool gltf_settle_floats(Gltf *gltf, const json_t *accessor, bool whole, float *values,
                        size_t count);

// meshopt.c

#define MESHOPT "EXT_meshopt_compression"
void gltf_decode_meshopt(Gltf *gltf, const json_t *extension, Bytes bytes, Buffer *decoded);

// extensions.c

// Fails for a required one that the shapes depend on, and warns of the others that are not read.
void gltf_check_extensions(Gltf *gltf);

// json.c

// Sets `root`, and finishes the text.
void gltf_parse_json(Gltf *gltf, Buffer *text);

// maps.c

// Reads one of the latest material's maps.
void gltf_read_map(Gltf *gltf, const json_t *owner, const char *key, MapKind kind);
// The number in TEXCOORD_n of one of a primitive's sets, or NO_INDEX if that is not read.
uint32_t gltf_uv_set(const Gltf *gltf, uint32_t material, uint32_t place);

// materials.c

// Gives the model glTF's materials under the same numbers, and then the default one.
void gltf_read_materials(Gltf *gltf);
// In the variant that was asked for.
uint32_t gltf_material_of(Gltf *gltf, const json_t *primitive);

// finish.c

// What `light physical` adds to the latest material.
void gltf_read_finish(Gltf *gltf, const json_t *json, ModelMaterial *material);
// Adds the node's light, if it has one.
void gltf_read_lamp(Gltf *gltf, uint32_t node);

// draco.c

#define DRACO "KHR_draco_mesh_compression"
// Fills `decoded` for the primitives of `compressed`.
void gltf_decompress(Gltf *gltf);

// attributes.c

// NULL unless Draco has decoded the primitive.
const Decoded *gltf_decoded(const Gltf *gltf, const json_t *primitive);
// The attribute of that name, checked to have `count` values if that is not 0. One that only
// changes the look is mended or left out, with a warning, where any other fails.
Floats gltf_attribute(Gltf *gltf, const json_t *primitive, const char *name, size_t count);

// primitives.c

PrimitiveKind gltf_primitive_kind(Gltf *gltf, const json_t *primitive);
// Also warns of points and lines that are not wanted.
size_t gltf_triangle_count(Gltf *gltf, const json_t *primitive);
// Adds it to the model in the pose that `node` gives it.
void gltf_add_primitive(Gltf *gltf, const json_t *primitive, const Node *node);

// splats.c

#define SPLATTING "KHR_gaussian_splatting"
bool gltf_is_splats(Gltf *gltf, const json_t *primitive);
void gltf_add_splats(Gltf *gltf, const json_t *primitive, const Node *node);

// pose.c

bool gltf_is_skinned(const json_t *primitive, const Node *node);
// Applies the default morph weights and the skin to the model's latest primitive, and adds them to
// any rig.
void gltf_pose(Gltf *gltf, const json_t *primitive, const Node *node, size_t vertex_count);

// animation.c

// Lists them, and gives the model a rig if one is asked for. The nodes must be linked.
void gltf_read_animations(Gltf *gltf);

// cameras.c

// `drawn` has the nodes of the default scene.
void gltf_read_cameras(Gltf *gltf, const IndexArray *drawn);

// nodes.c

Transform gltf_matrix(const double columns[16]);
// Fills `nodes`, and lists those of the default scene.
void gltf_list_nodes(Gltf *gltf, IndexArray *drawn);
// Instancing draws a node's mesh several times.
size_t gltf_copy_count(Gltf *gltf, const Node *node);
// Within the node.
Transform gltf_copy_transform(Gltf *gltf, const Node *node, size_t copy);

// scene.c

// Places the meshes of the default scene.
void gltf_read_scene(Gltf *gltf);
