#include "image/remarks.h"

#include <libdeflate.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "image/decoders.h"
#include "image/file_kind.h"
#include "image/jpeg_segments.h"
#include "image/orientation.h"
#include "image/png_chunks.h"

PRINTF_LIKE(2) static void add_viewing(Remarks *remarks, const char *format, ...) {
    Buffer text = {0};
    buffer_printf(&text, "%s%s", remarks->viewing, remarks->viewing[0] ? ", " : "");
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    (void)snprintf(remarks->viewing, sizeof remarks->viewing, "%s", text.data);
    buffer_finish(&text);
}

// Many programs attach a profile that only says sRGB. Its name is in ASCII or UTF-16.
static void add_profile(Remarks *remarks, const void *profile, size_t size) {
    if (!memmem(profile, size, "sRGB", 4) && !memmem(profile, size, "s\0R\0G\0B", 7)) {
        add_viewing(remarks, "colour profile %08x", libdeflate_crc32(0, profile, size));
    }
}

static void add_orientation(Remarks *remarks, const char *exif, size_t size) {
    int orientation = exif_orientation((const uint8_t *)exif, size);
    if (orientation != 1) {
        add_viewing(remarks, "EXIF orientation %d", orientation);
    }
}

static void set_unread(Remarks *remarks, const char *what, const Buffer *file, size_t start) {
    remarks->unread = what;
    remarks->checksum = libdeflate_crc32(0, file->data + start, file->size - start);
}

// The profile follows its name, a NUL and a byte for the method.
static void add_png_profile(Remarks *remarks, const PngChunk *chunk) {
    enum { LARGEST = 1 << 22 };
    size_t start = MIN(strnlen(chunk->data, chunk->size) + 2, chunk->size);
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    char *profile = memory_allocate(LARGEST, 1);
    size_t size;
    if (inflater && libdeflate_zlib_decompress(inflater, chunk->data + start, chunk->size - start,
                                               profile, LARGEST, &size) == LIBDEFLATE_SUCCESS) {
        add_profile(remarks, profile, size);
    } else {
        add_profile(remarks, chunk->data, chunk->size);
    }
    free(profile);
    libdeflate_free_decompressor(inflater);
}

static void read_png(Remarks *remarks, const Buffer *file) {
    PngChunk chunk;
    if (png_find_chunk(file, "cICP", &chunk) && chunk.size == 4 &&
        memcmp(chunk.data, "\1\15", 2) != 0) {
        add_viewing(remarks, "cICP primaries %d and transfer %d", chunk.data[0], chunk.data[1]);
    } else if (png_find_chunk(file, "iCCP", &chunk)) {
        add_png_profile(remarks, &chunk);
    } else if (png_find_chunk(file, "gAMA", &chunk) && chunk.size == 4) {
        double gamma = (double)big_endian(chunk.data, 4) / 1e5;
        if (fabs(gamma - 1 / 2.2) > 0.01) {
            add_viewing(remarks, "gamma %.2f", gamma);
        }
    }
    if (png_find_chunk(file, "eXIf", &chunk)) {
        add_orientation(remarks, chunk.data, chunk.size);
    }
}

// A stereo pair or an HDR gain map is a further JPEG after the end of the first.
static void read_jpeg(Remarks *remarks, const Buffer *file) {
    static const char first_of_profile[] = "ICC_PROFILE\0\1";
    enum { PROFILE_START = sizeof first_of_profile };
    JpegSegment segment;
    size_t offset = 0;
    while (jpeg_next_segment(file, &offset, &segment) && segment.marker != JPEG_END) {
        if (segment.size > PROFILE_START &&
            memcmp(segment.data, first_of_profile, PROFILE_START - 1) == 0) {
            add_profile(remarks, segment.data + PROFILE_START, segment.size - PROFILE_START);
        }
    }
    offset = MIN(offset, file->size);
    const char *further = memmem(file->data + offset, file->size - offset, "\xFF\xD8\xFF", 3);
    if (further) {
        set_unread(remarks, "further pictures", file, (size_t)(further - file->data));
    }
}

static void read_webp(Remarks *remarks, const Buffer *file) {
    for (size_t at = 12, size; at + 8 <= file->size; at += 8 + size + size % 2) {
        size = MIN(little_endian(file->data + at + 4, 4), file->size - at - 8);
        if (memcmp(file->data + at, "ICCP", 4) == 0) {
            add_profile(remarks, file->data + at + 8, size);
        } else if (memcmp(file->data + at, "EXIF", 4) == 0) {
            add_orientation(remarks, file->data + at + 8, size);
        }
    }
}

static void read_hdr(Remarks *remarks, const Buffer *file) {
    for (const char *line = file->data; line && *line != '\n' && *line != '\r';) {
        bool scales = strncmp(line, "EXPOSURE=", 9) == 0 && strtod(line + 9, NULL) != 1;
        if (scales || strncmp(line, "COLORCORR=", 10) == 0 ||
            strncmp(line, "PIXASPECT=", 10) == 0) {
            add_viewing(remarks, "%.*s", (int)MIN(strcspn(line, "\r\n"), 40), line);
        }
        line = strchr(line, '\n');
        line = line ? line + 1 : NULL;
    }
}

static void read_exr(Remarks *remarks, const Buffer *file) {
    enum { HAS_DEEP_DATA = 0x800 };
    static const float rec709[8] = {0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
    const char *window = exr_attribute(file, "displayWindow", 16);
    const char *stated_primaries = exr_attribute(file, "chromaticities", sizeof rec709);
    const char *stated_aspect = exr_attribute(file, "pixelAspectRatio", sizeof(float));
    float primaries[8];
    float aspect = 1;
    memcpy(remarks->origin, window, sizeof remarks->origin);
    memcpy(primaries, stated_primaries ? (const void *)stated_primaries : rec709, sizeof primaries);
    bool is_usual = true;
    for (int i = 0; i < 8; i++) {
        is_usual &= fabsf(primaries[i] - rec709[i]) < 0.002F;
    }
    if (!is_usual) {
        add_viewing(remarks, "chromaticities %08x",
                    libdeflate_crc32(0, primaries, sizeof primaries));
    }
    if (stated_aspect && *(float *)memcpy(&aspect, stated_aspect, sizeof aspect) != 1) {
        add_viewing(remarks, "pixel aspect %g", aspect);
    }
    if (little_endian(file->data + 4, 4) & HAS_DEEP_DATA) {
        set_unread(remarks, "deep samples", file, 0);
    }
}

static void read_bmp(Remarks *remarks, const Buffer *file) {
    if (bmp_has_deep_channels(file)) {
        set_unread(remarks, "bits beyond 8 in a channel", file, 0);
        remarks->is_rounded = true;
    }
}

Remarks file_remarks(const Buffer *file) {
    static void (*const readers[FILE_FOREIGN + 1])(Remarks *, const Buffer *) = {
        [FILE_PNG] = read_png, [FILE_JPEG] = read_jpeg, [FILE_WEBP] = read_webp,
        [FILE_BMP] = read_bmp, [FILE_HDR] = read_hdr,   [FILE_EXR] = read_exr};
    const char *description;
    FileKind kind = file_kind(file, &description);
    Remarks remarks = {0};
    if (readers[kind]) {
        readers[kind](&remarks, file);
    }
    return remarks;
}
