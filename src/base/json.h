// Writes indented JSON. `key` is NULL for the outermost value and inside an array.
#pragma once

#include "base/buffer.h"

typedef struct {
    Buffer text;
    int depth;
    bool after_value;
} Json;

// Opens the outermost object and writes the "version" field that every document carries.
void json_begin_document(Json *json);
void json_end_document(Json *json);

void json_begin_object(Json *json, const char *key);
void json_end_object(Json *json);
void json_begin_array(Json *json, const char *key);
void json_end_array(Json *json);

// A NULL string and a number that is not finite are written as null.
void json_write_string(Json *json, const char *key, const char *value);
void json_write_number(Json *json, const char *key, double value);
void json_write_bool(Json *json, const char *key, bool value);
void json_write_numbers(Json *json, const char *key, const float *values, size_t count);
