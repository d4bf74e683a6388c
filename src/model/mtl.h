// The material libraries of an OBJ file.
#pragma once

#include "model/scan.h"

// Zeroed is empty. A material's number here is its number in the model.
typedef struct {
    Interner names, paths;
    ARRAY(bool) defined;
    Interner bare_names;       // of the definitions that have a comment after their name
    IndexArray bare_materials; // for each of those
    bool file_missing;
} Library;

// Reads the files of a `mtllib` line.
void library_read(Library *library, Reader *reader, Slice names);
// The material's number. It is white until a file defines it.
uint32_t library_material(Library *library, Reader *reader, Slice name);
// Once all files are read: the material that a `usemtl` meant, with warnings of what would
// surprise.
uint32_t library_settle(const Library *library, Reader *reader, uint32_t material);
void library_finish(Library *library);
