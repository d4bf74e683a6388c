#include "base/json.h"

#include <math.h>

#include "base/escape.h"

enum { JSON_VERSION = 1 };

static void begin_value(Json *json, const char *key) {
    if (json->depth > 0) {
        buffer_printf(&json->text, "%s\n%*s", json->after_value ? "," : "", 2 * json->depth, "");
    }
    if (key) {
        buffer_printf(&json->text, "\"%s\": ", key);
    }
    json->after_value = true;
}

static void open_container(Json *json, const char *key, const char *bracket) {
    begin_value(json, key);
    buffer_append_text(&json->text, bracket);
    json->depth++;
    json->after_value = false;
}

static void close_container(Json *json, const char *bracket) {
    json->depth--;
    if (json->after_value) {
        buffer_printf(&json->text, "\n%*s", 2 * json->depth, "");
    }
    buffer_append_text(&json->text, bracket);
    json->after_value = true;
}

static void append_number(Json *json, double value, int digits) {
    if (isfinite(value)) {
        buffer_printf(&json->text, "%.*g", digits, value);
    } else {
        buffer_append_text(&json->text, "null");
    }
}

void json_begin_document(Json *json) {
    json_begin_object(json, NULL);
    json_write_number(json, "version", JSON_VERSION);
}

void json_end_document(Json *json) {
    close_container(json, "}\n");
}

void json_begin_object(Json *json, const char *key) {
    open_container(json, key, "{");
}

void json_end_object(Json *json) {
    close_container(json, "}");
}

void json_begin_array(Json *json, const char *key) {
    open_container(json, key, "[");
}

void json_end_array(Json *json) {
    close_container(json, "]");
}

void json_write_string(Json *json, const char *key, const char *value) {
    begin_value(json, key);
    if (!value) {
        buffer_append_text(&json->text, "null");
        return;
    }
    buffer_append_text(&json->text, "\"");
    escape_json(&json->text, value);
    buffer_append_text(&json->text, "\"");
}

void json_write_number(Json *json, const char *key, double value) {
    begin_value(json, key);
    append_number(json, value, 10);
}

void json_write_bool(Json *json, const char *key, bool value) {
    begin_value(json, key);
    buffer_append_text(&json->text, value ? "true" : "false");
}

void json_write_numbers(Json *json, const char *key, const float *values, size_t count) {
    begin_value(json, key);
    buffer_append_text(&json->text, "[");
    for (size_t i = 0; i < count; i++) {
        buffer_append_text(&json->text, i > 0 ? ", " : "");
        append_number(json, values[i], 7);
    }
    buffer_append_text(&json->text, "]");
}
