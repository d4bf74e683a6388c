#include "golden/results/artifacts.h"

#include <ctype.h>
#include <libdeflate.h>
#include <string.h>

#include "base/escape.h"
#include "image/encode.h"

char *artifact_path_as_named(Artifact artifact, const char *name) {
    return string_printf("%s/%s.%s", artifact_name(artifact), name,
                         artifact == ARTIFACT_PIXELS ? "js" : "png");
}

char *artifact_path(Artifact artifact, const char *name) {
    char *stem = report_folder_safe_name(name);
    char *path = artifact_path_as_named(artifact, stem);
    free(stem);
    return path;
}

char *attachment_path(Artifact artifact, const char *name) {
    enum { LONGEST_STEM = 100 };
    size_t length = strlen(name);
    char *stem = string_copy_prefix(name, MIN(length, LONGEST_STEM));
    for (char *at = stem; *at; at++) {
        *at = (char)(isalnum((uint8_t)*at) || *at == '-' ? *at : '_');
    }
    Buffer path = {0};
    buffer_printf(&path, "attachments/%s", stem);
    if (strcmp(stem, name) != 0) {
        buffer_printf(&path, ".%08x", libdeflate_crc32(0, name, length));
    }
    buffer_printf(&path, ".%s.png", artifact_name(artifact));
    free(stem);
    return buffer_release(&path);
}

static void append_image(const char *key, const Image *image, Buffer *script) {
    if (!image->samples) {
        return;
    }
    Buffer compressed = {0};
    zlib_compress(image->samples, image_size(image), &compressed);
    buffer_printf(script, "%s: {width: %d, height: %d, channels: %d, data: \"", key, image->width,
                  image->height, image->channels);
    escape_base64(script, compressed.data, compressed.size);
    buffer_append_text(script, "\"},\n");
    buffer_finish(&compressed);
}

void artifact_encode_pixels(const Image *reference, const Image *actual, Buffer *script) {
    buffer_append_text(script, "document.currentScript.pixels = {\n");
    append_image("reference", reference, script);
    append_image("actual", actual, script);
    buffer_append_text(script, "};\n");
}
