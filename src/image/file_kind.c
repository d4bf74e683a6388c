#include "image/file_kind.h"

#include <string.h>

#include "base/memory.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct {
    size_t offset;
    const char *bytes;
    size_t size;
    FileKind kind;
    const char *description;
} signatures[] = {
    {0, BYTES("\x89PNG"), FILE_PNG, "a PNG image"},
    {12, BYTES("IHDR"), FILE_PNG, "a PNG image"}, // so that a damaged signature is called that
    {0, BYTES("\xFF\xD8\xFF"), FILE_JPEG, "a JPEG image"},
    {0, BYTES("version https://git-lfs"), FILE_LFS_POINTER, "a Git LFS pointer"},
    {4, BYTES("ftypavi"), FILE_FOREIGN, "an AVIF image"},
    {4, BYTES("ftyphe"), FILE_FOREIGN, "a HEIC image"},
    {0, BYTES("glTF"), FILE_GLB, "a binary glTF model"},
    {0, BYTES("Kaydara FBX"), FILE_FOREIGN, "an FBX model"},
    {0, BYTES("BLENDER"), FILE_FOREIGN, "a Blender file"},
    {0, BYTES("PXR-USDC"), FILE_FOREIGN, "a USD model"},
    {0, BYTES("GIF8"), FILE_FOREIGN, "a GIF image"},
    {0, BYTES("II*\0"), FILE_FOREIGN, "a TIFF image"},
    {0, BYTES("MM\0*"), FILE_FOREIGN, "a TIFF image"},
    {0, BYTES("8BPS"), FILE_FOREIGN, "a Photoshop image"},
    {0, BYTES("v/1\x01"), FILE_FOREIGN, "an OpenEXR image"},
    {0, BYTES("DDS |"), FILE_FOREIGN, "a DDS image"},
    {0, BYTES("\xFF\x0A"), FILE_FOREIGN, "a JPEG XL image"},
    {4, BYTES("JXL \r\n"), FILE_FOREIGN, "a JPEG XL image"},
    {0, BYTES("\xABKTX"), FILE_FOREIGN, "a KTX texture"},
    {0, BYTES("#?RADIANCE\n"), FILE_FOREIGN, "a Radiance HDR image"},
    {4, BYTES("jP  \r\n"), FILE_FOREIGN, "a JPEG 2000 image"},
    {0, BYTES("qoif"), FILE_FOREIGN, "a QOI image"},
    {0, BYTES("<svg"), FILE_FOREIGN, "an SVG image"},
    {0, BYTES("%PDF-"), FILE_FOREIGN, "a PDF document"},
    {0, BYTES("{\\rtf"), FILE_FOREIGN, "a rich text (RTF) document"},
    {0, BYTES("PK\x03\x04"), FILE_FOREIGN, "a ZIP archive or an office document"},
    {0, BYTES("\x1F\x8B"), FILE_FOREIGN, "a gzip archive"},
    {0, BYTES("\177ELF"), FILE_FOREIGN, "a program"},
};

static bool has_bytes(const Buffer *file, size_t offset, const char *bytes, size_t size) {
    return file->size >= offset + size && memcmp(file->data + offset, bytes, size) == 0;
}

FileKind file_kind(const Buffer *file, const char **description) {
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (has_bytes(file, signatures[i].offset, signatures[i].bytes, signatures[i].size)) {
            *description = signatures[i].description;
            return signatures[i].kind;
        }
    }
    if (has_bytes(file, 0, BYTES("RIFF")) && has_bytes(file, 8, BYTES("WEBP"))) {
        *description = "a WebP image";
        return FILE_WEBP;
    }
    // The generic HEIF brands are shared; the list of compatible brands tells the codec.
    if (has_bytes(file, 4, BYTES("ftypmif1")) || has_bytes(file, 4, BYTES("ftypmsf1"))) {
        bool avif = memmem(file->data, MIN(file->size, 64), BYTES("avif")) != NULL;
        *description = avif ? "an AVIF image" : "a HEIC image";
        return FILE_FOREIGN;
    }
    // Two letters could begin a text; the high bytes of the header's size could not.
    if (has_bytes(file, 0, BYTES("BM")) && has_bytes(file, 16, BYTES("\0\0"))) {
        *description = "a BMP image";
        return FILE_BMP;
    }
    *description = NULL;
    return FILE_UNKNOWN;
}
