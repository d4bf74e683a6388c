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
    {0, BYTES("GIF8"), FILE_GIF, "a GIF image"},
    {0, BYTES("II*\0"), FILE_FOREIGN, "a TIFF image"},
    {0, BYTES("MM\0*"), FILE_FOREIGN, "a TIFF image"},
    {0, BYTES("8BPS"), FILE_FOREIGN, "a Photoshop image"},
    {0, BYTES("v/1\x01"), FILE_EXR, "an OpenEXR image"},
    {0, BYTES("DDS |"), FILE_FOREIGN, "a DDS image"},
    {0, BYTES("\xFF\x0A"), FILE_FOREIGN, "a JPEG XL image"},
    {4, BYTES("JXL \r\n"), FILE_FOREIGN, "a JPEG XL image"},
    {0, BYTES("\xABKTX 11"), FILE_FOREIGN, "a KTX texture"},
    {0, BYTES("#?RADIANCE\n"), FILE_HDR, "a Radiance HDR image"},
    {0, BYTES("#?RGBE\n"), FILE_HDR, "a Radiance HDR image"},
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

#define BY_BLENDER "import it in Blender and export it as glTF"
#define BY_ASSIMP(extension) "convert it with: assimp export IN." extension " OUT.glb"

typedef struct {
    const char *start, *inside; // the latter near either end, where an archive lists its files
    const char *description, *conversion;
} Convertible;

static const Convertible CONVERTIBLES[] = {
    {"Kaydara FBX", "", "an FBX model", BY_ASSIMP("fbx")},
    {"; FBX", "", "an FBX model", BY_ASSIMP("fbx")},
    {"BLENDER", "", "a Blender file", "export it from Blender as glTF"},
    {"PXR-USDC", "", "a USD model", BY_BLENDER},
    {"#usda 1.0", "", "a USD model", BY_BLENDER},
    {"PK\x03\x04", ".usd", "a USDZ model", BY_BLENDER},
    {"PK\x03\x04", "3dmodel.model", "a 3MF model",
     "it is read only as a model whose name ends in .3mf"},
    {"ISO-10303-21", "", "a STEP model", "open it in FreeCAD and export it as glTF or STL"},
    {"\xABKTX 20", "", "a KTX2 texture",
     "convert it with: ktx extract IN.ktx2 OUT.png, or " KTX2_CONVERSION},
};

static const Convertible *find_convertible(const Buffer *file) {
    size_t near = MIN(file->size, MIB / 16);
    for (const Convertible *one = CONVERTIBLES; one < CONVERTIBLES + COUNT_OF(CONVERTIBLES);
         one++) {
        if (has_bytes(file, 0, one->start, strlen(one->start)) &&
            (memmem(file->data, near, one->inside, strlen(one->inside)) ||
             memmem(file->data + file->size - near, near, one->inside, strlen(one->inside)))) {
            return one;
        }
    }
    return NULL;
}

const char *file_conversion(const Buffer *file) {
    const Convertible *convertible = find_convertible(file);
    return convertible ? convertible->conversion : NULL;
}

FileKind file_kind(const Buffer *file, const char **description) {
    const Convertible *convertible = find_convertible(file);
    if (convertible) {
        *description = convertible->description;
        return FILE_FOREIGN;
    }
    // An STL file's header may start with these letters too, but not go on with a version.
    if (has_bytes(file, 0, BYTES("glTF")) &&
        (file->size < 8 || (file->data[4] != '\0' && has_bytes(file, 5, BYTES("\0\0\0"))))) {
        *description = "a binary glTF model";
        return FILE_GLB;
    }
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
    // Any program may put its own name here, as Autopano does. A scene's comment could too.
    if (has_bytes(file, 0, BYTES("#?")) &&
        memmem(file->data, MIN(file->size, 4096), BYTES("\nFORMAT=32-bit_rle_"))) {
        *description = "a Radiance HDR image";
        return FILE_HDR;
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
