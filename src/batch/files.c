#include "batch/files.h"

#include <fnmatch.h>
#include <strings.h>
#include <unistd.h>

#include "base/input.h"
#include "base/output.h"
#include "base/path.h"
#include "image/animation.h"
#include "image/decode.h"
#include "image/png_chunks.h"

static const char PORTABLE_KEYWORD[] = "Portable";

bool path_is_image(const char *path) {
    return fnmatch(IMAGE_FILES, path_base_name(path), FNM_EXTMATCH) == 0;
}

static bool is_video(const char *path) {
    static const char *const extensions[] = {".mp4", ".webm", ".mov", ".mkv", ".avi"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        found |= strcasecmp(path_extension(path), extensions[i]) == 0;
    }
    return found;
}

bool choose_encoding(const char *path, Encoding *encoding, Diagnostics *diagnostics) {
    *encoding = ENCODING_PNG;
    if (path_is_standard_stream(path) && isatty(STDOUT_FILENO)) {
        return diagnostics_error(
            diagnostics, STATUS_BAD_INPUT, NULL,
            "standard output is a terminal; redirect it, or name an image file");
    }
    if (encoding_for_path(path, encoding) || (!*path_extension(path) && output_is_stream(path))) {
        return true;
    }
    if (is_video(path)) {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, path, "cannot write video");
        diagnostics_hint(diagnostics,
                         "write -o frames.apng with a --background and an even size, then run: "
                         "ffmpeg -i frames.apng -pix_fmt yuv420p video%s",
                         path_extension(path));
        return false;
    }
    if (*path_extension(path)) {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, path,
                          "cannot write images with the extension '%s'", path_extension(path));
    } else {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, path, "the output has no extension");
    }
    diagnostics_hint(diagnostics, "end its name in .png, .jpg, .bmp or .tga; a scene's image may "
                                  "also be .exr, .apng, .gif or .webp");
    return false;
}

bool choose_map_encoding(const char *path, Encoding *encoding, Diagnostics *diagnostics) {
    bool is_deep = encoding_for_path(path, encoding) && *encoding == ENCODING_EXR;
    if (is_deep || animation_format_for(path)) {
        diagnostics_error(diagnostics, STATUS_BAD_INPUT, path, "a map of differences cannot be %s",
                          is_deep ? "an EXR" : "an APNG, GIF or WebP");
        diagnostics_hint(diagnostics, "end its name in .png, .jpg, .bmp or .tga");
        return false;
    }
    return choose_encoding(path, encoding, diagnostics);
}

static bool encode(const ImageFile *file, const Image *image, Buffer *bytes,
                   Diagnostics *diagnostics) {
    Buffer why = {0};
    if (file->encoding != ENCODING_EXR) {
        image_encode(image, file->encoding, bytes);
    } else if (!image_encode_exr(image, bytes, &why)) {
        diagnostics_error(diagnostics, STATUS_WRITE_FAILED, file->path, "cannot write it: %s",
                          why.data);
        buffer_finish(&why);
        return false;
    }
    if (file->portable && file->encoding == ENCODING_PNG) {
        png_mark_portable(bytes);
    }
    return true;
}

static bool write_as_frame(const ImageFile *file, const Image *image, Diagnostics *diagnostics) {
    const AnimationFormat *format = file->as_frame;
    if (MAX(image->width, image->height) > format->longest_side) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, file->path,
                                 "a side of a %s has at most %d pixels", format->extension,
                                 format->longest_side);
    }
    if (file->make_folders && !output_make_folders(file->path, diagnostics)) {
        return false;
    }
    Animation still = {format,        file->path,      image->width,
                       image->height, .per_second = 1, .count = 1};
    Buffer frame = {0};
    animation_encode(format, image, &frame);
    animation_add(&still, &frame);
    buffer_finish(&frame);
    return animation_end(&still, diagnostics);
}

bool image_file_write(const ImageFile *file, const Image *image, Stats *stats,
                      Diagnostics *diagnostics) {
    double start = clock_seconds();
    if (file->encoding == ENCODING_JPEG && !image_is_opaque(image)) {
        diagnostics_warning(diagnostics, file->path,
                            "JPEG has no alpha, so the transparency is lost");
        diagnostics_hint(diagnostics, "add --background white, or write .png or .webp");
    }
    Buffer bytes = {0};
    bool ok = file->as_frame ? write_as_frame(file, image, diagnostics)
                             : encode(file, image, &bytes, diagnostics);
    start = stats_charge(stats, STAGE_ENCODE, start);
    ok = ok && (file->as_frame || (file->make_folders ? output_write_with_folders : output_write)(
                                      file->path, &bytes, diagnostics));
    stats_charge(stats, STAGE_WRITE, start);
    if (ok && file->copy && (file->as_frame || file->encoding != ENCODING_PNG)) {
        image_encode(image, ENCODING_PNG, file->copy);
    } else if (ok && file->copy) {
        buffer_append(file->copy, bytes.data, bytes.size);
    }
    buffer_finish(&bytes);
    return ok;
}

void png_mark_portable(Buffer *file) {
    png_add_text(file, PORTABLE_KEYWORD, "1");
}

bool png_is_portable(const Buffer *file) {
    char *text = png_find_text(file, PORTABLE_KEYWORD);
    bool marked = text != NULL;
    free(text);
    return marked;
}
