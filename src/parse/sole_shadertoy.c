#include "parse/sole_shadertoy.h"

#include <string.h>

#include "base/input.h"
#include "base/path.h"
#include "glsl/shadertoy.h"
#include "parse/sole_model.h"
#include "parse/words/keywords.h"

typedef struct {
    const char *path;
    const Overrides *overrides;
    Buffer *text;
    Diagnostics *diagnostics;
    int pass, channel; // that is being written
} Writer;

// The name is a stranger's, and must stay one word of the scene.
static bool is_beside(const Writer *writer, const char *name) {
    bool is_plain = *name && *name != '.' && !strpbrk(name, "\"$(\\");
    for (const char *at = name; *at; at++) {
        is_plain &= *at >= ' ' && *at <= '~';
    }
    char *folder = path_folder(writer->path);
    char *path = path_join(folder, name);
    bool found = is_plain && file_exists(path);
    free(path);
    free(folder);
    return found;
}

static void warn_of_stand_in(const Writer *writer, const ShadertoyChannel *channel,
                             const char *look) {
    bool is_file = channel->kind == CHANNEL_PICTURE || channel->kind == CHANNEL_CUBE;
    diagnostics_warning(writer->diagnostics, writer->path,
                        "iChannel%d of %s reads %s: its %.40s%s%.100s%s", writer->channel,
                        shadertoy_pass_name(writer->pass), look, channel->kind_name,
                        is_file ? " '" : "", is_file ? channel->file : "",
                        is_file                           ? "' is missing"
                        : channel->kind == CHANNEL_BUFFER ? " is not in the file"
                                                          : " is not offered");
    if (is_file) {
        diagnostics_hint(writer->diagnostics, "put %s beside the JSON; nothing is fetched",
                         channel->kind == CHANNEL_CUBE ? "its six faces" : "the picture");
    }
}

// A keyboard has no key down, and a sound is silent. Each has the site's size.
static void write_stand_in(const Writer *writer, const ShadertoyChannel *channel) {
    bool is_gray = channel->kind == CHANNEL_PICTURE || channel->kind == CHANNEL_VIDEO;
    const char *size = channel->kind == CHANNEL_KEYBOARD ? "256 3"
                       : channel->kind == CHANNEL_SOUND  ? "512 2"
                                                         : "256 256";
    buffer_printf(writer->text, "canvas input-%d-%d data\nsize %s\nclear %s\nend\n", writer->pass,
                  writer->channel, size, is_gray ? "0.5 0.5 0.5 1" : "0 0 0 0");
    warn_of_stand_in(writer, channel, is_gray ? "grey" : "0");
}

// The site names the faces NAME.png, NAME_1.png and so on. Returns whether all are there.
static bool write_cube(const Writer *writer, const ShadertoyChannel *channel) {
    Buffer line = {0};
    bool is_whole = true;
    char *stem = path_without_extension(channel->file);
    buffer_printf(&line, "cubemap input-%d-%d", writer->pass, writer->channel);
    for (int face = 0; face < CUBE_FACES; face++) {
        char *name = face > 0 ? string_printf("%s_%d%s", stem, face, path_extension(channel->file))
                              : string_copy(channel->file);
        is_whole &= is_beside(writer, name);
        buffer_printf(&line, " \"./%s\"", name);
        free(name);
    }
    if (is_whole) {
        buffer_printf(writer->text, "%s\n", line.data);
    } else {
        warn_of_stand_in(writer, channel, "black");
    }
    free(stem);
    buffer_finish(&line);
    return is_whole;
}

static void write_channel(const Writer *writer, const ShadertoyChannel *channel) {
    bool is_picture = channel->kind == CHANNEL_PICTURE && is_beside(writer, channel->file);
    if (is_picture || (channel->kind == CHANNEL_BUFFER && channel->buffer < SHADERTOY_BUFFERS)) {
        char *source = is_picture ? string_printf("\"./%s\"", channel->file)
                                  : string_printf("buffer-%c", 'a' + channel->buffer);
        buffer_printf(writer->text, "uniform iChannel%d %s filter %s wrap %s%s\n", writer->channel,
                      source, channel->filter, channel->repeats ? "repeat" : "clamp",
                      is_picture && !channel->is_upright ? " flip" : "");
        free(source);
        if (is_picture && channel->is_srgb) {
            diagnostics_warning(writer->diagnostics, writer->path,
                                "iChannel%d of %s is not decoded from sRGB", writer->channel,
                                shadertoy_pass_name(writer->pass));
        }
    } else if (channel->kind == CHANNEL_VOLUME) {
        warn_of_stand_in(writer, channel, "black");
    } else if (channel->kind != CHANNEL_CUBE || write_cube(writer, channel)) {
        if (channel->kind != CHANNEL_CUBE) {
            write_stand_in(writer, channel);
        }
        buffer_printf(writer->text, "uniform iChannel%d input-%d-%d\n", writer->channel,
                      writer->pass, writer->channel);
    }
}

// Lines from --with stand before the scene, where they reach only the image. Those for all passes
// are repeated in each buffer. Returns a bit for each of the image's channels that they set.
static unsigned take_option_lines(const Writer *writer) {
    unsigned channels = 0;
    for (size_t i = 0; i < writer->overrides->lines.count; i++) {
        const char *line = writer->overrides->lines.items[i];
        const char *channel =
            statement_of(line) == STATEMENT_UNIFORM ? strstr(line, " iChannel") : NULL;
        unsigned number =
            channel ? (unsigned)(channel[strlen(" iChannel")] - '0') : SHADERTOY_CHANNELS;
        if (number < SHADERTOY_CHANNELS) {
            channels |= 1U << number;
        } else if (writer->pass != SHADERTOY_IMAGE && (statement_of(line) == STATEMENT_UNIFORM ||
                                                       statement_of(line) == STATEMENT_DEFINE)) {
            buffer_printf(writer->text, "%s\n", line);
        }
    }
    return writer->pass == SHADERTOY_IMAGE ? channels : 0;
}

static void write_pass(Writer *writer, const ShadertoyPass *pass) {
    if (writer->pass != SHADERTOY_IMAGE) {
        buffer_printf(writer->text, "canvas buffer-%c data\n", 'a' + writer->pass);
    }
    unsigned replaced = take_option_lines(writer);
    for (writer->channel = 0; writer->channel < SHADERTOY_CHANNELS; writer->channel++) {
        if (pass->channels[writer->channel].kind != CHANNEL_NONE &&
            !(replaced >> writer->channel & 1)) {
            write_channel(writer, &pass->channels[writer->channel]);
        }
    }
    // The parser knows the path, which a scene's text may be unable to hold.
    buffer_printf(writer->text, "shader itself pass \"%s\"\nquad screen\n%s",
                  shadertoy_pass_name(writer->pass),
                  writer->pass == SHADERTOY_IMAGE ? "" : "end\n");
}

bool sole_shadertoy_write(const char *path, const Buffer *file, const Overrides *overrides,
                          Buffer *text, Diagnostics *diagnostics) {
    Shadertoy toy;
    Buffer why = {0};
    Writer writer = {
        .path = path, .overrides = overrides, .text = text, .diagnostics = diagnostics};
    bool ok = shadertoy_read(&toy, file, &why) ||
              diagnostics_error(diagnostics, STATUS_BAD_INPUT, path,
                                "cannot read the Shadertoy JSON: %s", why.data);
    for (size_t i = 0; i < toy.warnings.count; i++) {
        diagnostics_warning(diagnostics, path, "%s", toy.warnings.items[i]);
    }
    for (; ok && writer.pass < SHADERTOY_PASSES; writer.pass++) {
        if (toy.passes[writer.pass].code) {
            write_pass(&writer, &toy.passes[writer.pass]);
        }
    }
    buffer_finish(&why);
    shadertoy_finish(&toy);
    return ok;
}
