// From the scenes and folders on a command line to the scenes to work on.
#pragma once

#include "base/folder.h"
#include "base/input.h"
#include "base/input_set.h"
#include "scene/scene.h"

typedef struct {
    char *path;
    char *name; // its output's path below the output folder, without an extension
    HeldFile held;
    bool found;         // in a folder
    StringArray member; // of a family: a value for each `vary`
    bool owns_models;   // it has some, and no other image needs them or a file of theirs
    char *counterpart; // for `diff`: its name in the first folder, where that has another extension
    StringArray model_sizes; // as "PATH: SIZE", once it has been opened
} ListedScene;

typedef ARRAY(ListedScene) SceneList;

#define USUAL_SCENES "*.txt"

// From 1; a count of 0 is no sharding.
typedef struct {
    int index, count;
} Shard;

// Names the files below `folder` that match `glob`, unless the filter says what to take. `fate` is
// "not compared", for example. Returns whether there were any, so that a hint may follow.
bool warn_of_files_left_out(const char *folder, const FileFilter *filter, const char *glob,
                            const char *fate, Diagnostics *diagnostics);

void scene_list_add_file(SceneList *list, const char *path);
// A folder stands for every *.txt below it, or what `filter` takes. Finding no scene is an error.
bool scene_list_collect(SceneList *list, const StringArray *inputs, const FileFilter *filter,
                        Diagnostics *diagnostics);
// Puts each family's members in its place, and adds every file that the scenes read to `inputs`.
// Call it before sharding, since shards may share their folders. Returns whether any has a shader.
bool scene_list_survey(SceneList *list, const Overrides *overrides, InputSet *inputs);
void scene_list_keep_first(SceneList *list);
// False, with an error, when two scenes would share an output.
bool scene_list_check_names(const SceneList *list, Diagnostics *diagnostics);
// Keeps every count-th scene, so that neighbours, which cost alike, spread over the shards.
void scene_list_keep_shard(SceneList *list, Shard shard);
void scene_list_finish(SceneList *list);

// FOLDER/NAME.png. The caller frees it.
char *scene_image_path(const char *folder, const char *name, const char *extension);
