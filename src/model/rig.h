// What poses a glTF model: its nodes, morph targets and skins, and one animation.
#pragma once

#include "model/model.h"

typedef struct {
    double translation[3], rotation[4], scale[3];
} Trs;

#define UNMOVED ((Trs){.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}})

Transform trs_transform(const Trs *trs);

typedef struct {
    uint32_t parent; // or NO_INDEX
    bool has_matrix; // so `trs` is not used
    Trs trs;
    Transform local;
} RigNode;

typedef enum {
    MORPH_POSITION,
    MORPH_NORMAL,
    MORPH_TANGENT,
    MORPH_COLOR,
    MORPH_UV,
    MORPH_COUNT = MORPH_UV + UV_COUNT
} Morphed;

// The primitive's attribute of that kind, and its floats for each vertex.
Attribute *primitive_morphed(Primitive *primitive, Morphed kind, size_t *width);

// What a morph target adds to each attribute. Any may be NULL, or narrower than the attribute.
typedef struct {
    const float *moves[MORPH_COUNT];
    uint8_t widths[MORPH_COUNT];
} Target;

typedef struct {
    uint32_t node; // or NO_INDEX
    Transform inverse_bind;
} Joint;

enum { MOST_JOINT_SETS = 4 };

// A primitive whose vertices move. The model owns the floats.
typedef struct {
    uint32_t primitive, node;
    size_t vertex_count;
    const float *rest[MORPH_COUNT]; // any may be NULL
    ARRAY(Target) targets;
    ARRAY(double) weights; // one for each target
    bool is_skinned;       // so the result is in world space
    ARRAY(Joint) joints;
    size_t set_count;
    const float *joint_numbers[MOST_JOINT_SETS], *joint_weights[MOST_JOINT_SETS];
} Deformer;

// Sets the primitive's vertices: morphed, and then skinned by the nodes' `worlds`. `owner` gets
// their memory. `weights` has one for each target.
bool deform(const Deformer *deformer, const double *weights, const Transform *worlds, Model *owner,
            Primitive *primitive, Buffer *why);
void deformer_finish(Deformer *deformer);

typedef enum { PATH_TRANSLATION, PATH_ROTATION, PATH_SCALE, PATH_WEIGHTS } TrackPath;
typedef enum { KEYS_LINEAR, KEYS_STEP, KEYS_CUBIC } Interpolation;

// One property of one node over time. A cubic key has three values: a tangent, itself and a
// tangent.
typedef struct {
    uint32_t node;
    TrackPath path;
    Interpolation interpolation;
    const float *times, *values;
    size_t key_count, width;
} Track;

// How an instance hangs from its node.
typedef struct {
    Transform local;
    bool is_skinned; // so it does not
} Mount;

typedef struct Rig {
    ARRAY(RigNode) nodes;
    IndexArray order; // parents first
    ARRAY(Mount) mounts;
    ARRAY(Deformer) deformers;
    ARRAY(Track) tracks;
    double duration;
} Rig;

// Accepts NULL.
void rig_destroy(Rig *rig);

// The model, which must have a rig, at that time. The result borrows all that does not move;
// release it with model_destroy(). NULL on failure.
Model *model_pose(const Model *model, double seconds, Buffer *why);
// Fills `sweep`.
void model_find_sweep(Model *model);
