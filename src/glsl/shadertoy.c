#include "glsl/shadertoy.h"

#include <jansson.h>
#include <string.h>

#include "base/path.h"
#include "base/text.h"

const char *shadertoy_pass_name(int pass) {
    static const char *const names[] = {"Buffer A", "Buffer B", "Buffer C", "Buffer D", "Image"};
    return names[pass];
}

bool text_is_shadertoy(const Buffer *text) {
    const char *start = buffer_text(text);
    start += strspn(start, "\xEF\xBB\xBF \t\r\n");
    return (*start == '{' || *start == '[') && strstr(start, "\"renderpass\"");
}

// The API and the export have different keys for one thing. "" if it has neither.
static const char *text_of(const json_t *object, const char *key, const char *other_key) {
    const json_t *value = json_object_get(object, key);
    value = value || !other_key ? value : json_object_get(object, other_key);
    return json_is_string(value)  ? json_string_value(value)
           : json_is_true(value)  ? "true"
           : json_is_false(value) ? "false"
                                  : "";
}

static const json_t *output_id(const json_t *pass) {
    return json_object_get(json_array_get(json_object_get(pass, "outputs"), 0), "id");
}

// By the site's own ids. SHADERTOY_BUFFERS for any other.
static int buffer_of_id(const json_t *id) {
    static const char *const names[] = {"4dXGR8", "XsXGR8", "4sXGR8", "XdfGR8"};
    enum { FIRST_NUMBER = 257 };
    int buffer = 0;
    while (buffer < SHADERTOY_BUFFERS && json_number_value(id) != FIRST_NUMBER + buffer &&
           !(json_is_string(id) && strcmp(json_string_value(id), names[buffer]) == 0)) {
        buffer++;
    }
    return buffer;
}

// By its id, else by its name's last letter, else in the first free place.
static int place_buffer(const json_t *pass, const json_t *const *placed) {
    const char *name = text_of(pass, "name", NULL);
    int letter = *name ? name[strlen(name) - 1] - 'A' : -1;
    int place = buffer_of_id(output_id(pass));
    place =
        place == SHADERTOY_BUFFERS && letter >= 0 && letter < SHADERTOY_BUFFERS ? letter : place;
    for (int other = 0; other <= SHADERTOY_BUFFERS && (place == SHADERTOY_BUFFERS || placed[place]);
         other++) {
        place = other;
    }
    return place;
}

static int find_buffer(const json_t *id, const json_t *const *placed) {
    for (int i = 0; i < SHADERTOY_BUFFERS; i++) {
        if (json_equal(output_id(placed[i]), id)) {
            return i;
        }
    }
    int known = buffer_of_id(id);
    return known < SHADERTOY_BUFFERS && placed[known] ? known : SHADERTOY_BUFFERS;
}

static ShadertoyChannel read_channel(const json_t *input, const json_t *const *placed) {
    static const struct {
        const char *name;
        ChannelKind kind;
    } kinds[] = {{"buffer", CHANNEL_BUFFER},     {"texture", CHANNEL_PICTURE},
                 {"cubemap", CHANNEL_CUBE},      {"volume", CHANNEL_VOLUME},
                 {"keyboard", CHANNEL_KEYBOARD}, {"music", CHANNEL_SOUND},
                 {"musicstream", CHANNEL_SOUND}, {"mic", CHANNEL_SOUND}};
    const json_t *sampler = json_object_get(input, "sampler");
    const char *filter = text_of(sampler, "filter", NULL);
    ShadertoyChannel channel = {
        .kind = CHANNEL_VIDEO,
        .kind_name = text_of(input, "ctype", "type"),
        .file = path_base_name(text_of(input, "src", "filepath")),
        .buffer = find_buffer(json_object_get(input, "id"), placed),
        .filter =
            strcmp(filter, "nearest") == 0 || strcmp(filter, "mipmap") == 0 ? filter : "linear",
        .repeats = strcmp(text_of(sampler, "wrap", NULL), "repeat") == 0,
        .is_upright = strcmp(text_of(sampler, "vflip", NULL), "false") != 0,
        .is_srgb = strcmp(text_of(sampler, "srgb", NULL), "true") == 0};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        channel.kind = strcmp(kinds[i].name, channel.kind_name) == 0 ? kinds[i].kind : channel.kind;
    }
    return channel;
}

static bool read_pass(ShadertoyPass *pass, int number, const json_t *const *placed, Buffer *why) {
    const json_t *inputs = json_object_get(placed[number], "inputs");
    pass->code = json_string_value(json_object_get(placed[number], "code"));
    for (size_t i = 0; i < json_array_size(inputs); i++) {
        const json_t *channel = json_object_get(json_array_get(inputs, i), "channel");
        double place = json_is_number(channel) ? json_number_value(channel) : -1;
        if (place < 0 || place >= SHADERTOY_CHANNELS) {
            return fail(why, "an input of %s has no 'channel' from 0 to 3",
                        shadertoy_pass_name(number));
        }
        pass->channels[(int)place] = read_channel(json_array_get(inputs, i), placed);
    }
    return pass->code || !placed[number] ||
           fail(why, "%s has no 'code'", shadertoy_pass_name(number));
}

// An export of all of a user's shaders is a list.
static const json_t *find_passes(Shadertoy *toy) {
    const json_t *shader = toy->root;
    shader = json_object_get(shader, "shaders") ? json_object_get(shader, "shaders") : shader;
    if (json_array_size(shader) > 1) {
        array_push(&toy->warnings, string_printf("it has %zu shaders, and only the first is drawn",
                                                 json_array_size(shader)));
    }
    shader = json_is_array(shader) ? json_array_get(shader, 0) : shader;
    shader = json_object_get(shader, "Shader") ? json_object_get(shader, "Shader") : shader;
    return json_object_get(shader, "renderpass");
}

static void place_passes(Shadertoy *toy, const json_t **placed) {
    const json_t *passes = find_passes(toy);
    for (size_t i = 0; i < json_array_size(passes); i++) {
        const json_t *pass = json_array_get(passes, i);
        const char *type = text_of(pass, "type", NULL);
        int buffer = strcmp(type, "buffer") == 0 ? place_buffer(pass, placed) : SHADERTOY_BUFFERS;
        if (buffer < SHADERTOY_BUFFERS) {
            placed[buffer] = pass;
        } else if ((strcmp(type, "image") == 0 || !*type) && !placed[SHADERTOY_IMAGE]) {
            placed[SHADERTOY_IMAGE] = pass;
        } else if (strcmp(type, "common") == 0 && !toy->common) {
            toy->common = text_of(pass, "code", NULL);
        } else if (toy->warnings.count < SHADERTOY_PASSES) {
            array_push(&toy->warnings, string_printf("its %.40s pass '%.40s' is left out: only "
                                                     "Image, Common and Buffers A to D are drawn",
                                                     type, text_of(pass, "name", NULL)));
        }
    }
}

bool shadertoy_read(Shadertoy *toy, const Buffer *file, Buffer *why) {
    *toy = (Shadertoy){0};
    Buffer text = {0};
    json_error_t error;
    buffer_append(&text, buffer_text(file), file->size);
    if (text_decode(&text, "JSON", why) &&
        !(toy->root = json_loadb(text.data, text.size, JSON_DECODE_INT_AS_REAL, &error))) {
        fail(why, "line %d, column %d: %s", error.line, error.column, error.text);
    }
    buffer_finish(&text);
    const json_t *placed[SHADERTOY_PASSES] = {0};
    place_passes(toy, placed);
    bool ok = toy->root &&
              (placed[SHADERTOY_IMAGE] || fail(why, "it has no Image pass in a 'renderpass'"));
    for (int i = 0; ok && i < SHADERTOY_PASSES; i++) {
        ok = read_pass(&toy->passes[i], i, placed, why);
    }
    return ok;
}

void shadertoy_finish(Shadertoy *toy) {
    string_array_finish(&toy->warnings);
    json_decref(toy->root);
}
