// `blendrender info`.
#include <string.h>

#include "base/escape.h"
#include "base/input.h"
#include "cli/app.h"

static void append_line(Buffer *out, const char *label, const char *value) {
    buffer_printf(out, "  %-20s ", label);
    escape_terminal(out, value, strlen(value));
    buffer_append_text(out, "\n");
}

static void describe_attempt(const Attempt *attempt, bool chosen, Buffer *out) {
    const Driver *driver = &attempt->driver;
    const char *verdict = chosen ? "works, and is the one used" : "works";
    buffer_printf(out, "\n%s: %s\n", attempt->label, attempt->failure ? "does not start" : verdict);
    if (attempt->failure) {
        append_line(out, "cause", attempt->failure);
        if (attempt->package) {
            append_line(out, "packages", attempt->package);
        }
        return;
    }
    append_line(out, "renderer", driver->renderer);
    append_line(out, "vendor", driver->vendor);
    append_line(out, "OpenGL", driver->version);
    buffer_printf(out, "  %-20s %d a side\n", "largest image",
                  MIN(driver->max_image_size, MAX_IMAGE_SIDE));
    buffer_printf(out, "  %-20s %d a side\n", "largest texture",
                  MIN(driver->max_texture_size, MAX_IMAGE_SIDE));
    buffer_printf(out, "  %-20s %d\n", "most samples", driver->max_samples);
    const char *how = driver->coherent_advanced_blend ? "yes, coherent" : "yes, with barriers";
    append_line(out, "advanced equations", driver->advanced_blend ? how : "no");
}

static void attempt_to_json(const Attempt *attempt, bool chosen, Json *json) {
    const Driver *driver = &attempt->driver;
    json_begin_object(json, NULL);
    json_write_string(json, "backend", backend_name(attempt->backend));
    json_write_number(json, "device", attempt->device < 0 ? NAN : (double)attempt->device);
    json_write_string(json, "label", attempt->label);
    json_write_bool(json, "works", !attempt->failure);
    json_write_bool(json, "used", chosen);
    if (attempt->failure) {
        json_write_string(json, "error", attempt->failure);
        json_write_string(json, "packages", attempt->package);
    } else {
        json_write_string(json, "renderer", driver->renderer);
        json_write_string(json, "vendor", driver->vendor);
        json_write_string(json, "opengl", driver->version);
        json_write_bool(json, "software", driver->software);
        json_write_number(json, "max_image_size", MIN(driver->max_image_size, MAX_IMAGE_SIDE));
        json_write_number(json, "max_texture_size", MIN(driver->max_texture_size, MAX_IMAGE_SIDE));
        json_write_number(json, "max_samples", driver->max_samples);
        json_write_bool(json, "advanced_equations", driver->advanced_blend);
        json_write_bool(json, "coherent_advanced_equations", driver->coherent_advanced_blend);
    }
    json_end_object(json);
}

static void describe_limits(Buffer *text, Json *json) {
    const struct {
        const char *key, *label;
        size_t value, unit;
    } limits[] = {
        {"quads", "quads", MAX_QUADS, 1},
        {"triangles", "triangles", MAX_TRIANGLES, 1},
        {"splats", "splats in a file", MAX_SPLATS, 1},
        {"model_file_bytes", "model file, MiB", MAX_MODEL_FILE_SIZE, MIB},
        {"textures", "textures", MAX_TEXTURES, 1},
        {"texture_bytes", "texture memory, MiB", (size_t)MAX_TEXTURE_MEMORY, MIB},
        {"file_bytes", "file size, MiB", MAX_FILE_SIZE, MIB},
        {"line_bytes", "line length, bytes", MAX_LINE_SIZE, 1},
    };
    buffer_append_text(text, "\nLimits of a scene\n");
    json_begin_object(json, "limits");
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        buffer_printf(text, "  %-20s %zu\n", limits[i].label, limits[i].value / limits[i].unit);
        json_write_number(json, limits[i].key, (double)limits[i].value);
    }
    json_end_object(json);
}

void command_info(App *app) {
    AttemptArray attempts = {0};
    gl_prepare_environment();
    gl_survey(&app->options.context, &attempts);

    Buffer text = {0};
    Json json = {0};
    buffer_printf(&text, "blendrender %s\n", BLENDRENDER_VERSION);
    json_begin_document(&json);
    json_write_string(&json, "blendrender", BLENDRENDER_VERSION);
    json_begin_array(&json, "contexts");
    bool found = false;
    for (size_t i = 0; i < attempts.count; i++) {
        bool chosen = !found && !attempts.items[i].failure;
        found |= chosen;
        describe_attempt(&attempts.items[i], chosen, &text);
        attempt_to_json(&attempts.items[i], chosen, &json);
    }
    json_end_array(&json);
    describe_limits(&text, &json);
    json_end_document(&json);
    app_write_results(app, &text, &json.text);

    Diagnostics diagnostics = {0};
    if (!found) {
        gl_report_attempts(&attempts, &diagnostics);
    }
    app_report(app, &diagnostics);
    diagnostics_finish(&diagnostics);
    gl_attempts_finish(&attempts);
}
