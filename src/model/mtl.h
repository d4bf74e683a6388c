// The material libraries of an OBJ file.
#pragma once

#include "model/scan.h"

// Zeroed is empty. A material's number here is its number in the model.
typedef struct {
    Interner names, paths;
    ARRAY(bool) defined;
    bool file_missing;
} Library;

// Reads the files of a `mtllib` line.
void library_read(Library *library, Reader *reader, Slice names);
// The material's number. It is white until a file defines it.
uint32_t library_material(Library *library, Reader *reader, Slice name);
// Warns of what would surprise in a material that is used.
void library_check(const Library *library, Reader *reader, uint32_t material);
void library_finish(Library *library);
