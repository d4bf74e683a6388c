// Niantic's .spz: arrays of bytes, in one gzip stream up to version 3 and in a zstd stream each
// from version 4.
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include "base/bytes.h"
#include "model/splats/readers.h"

enum {
    HEADER_SIZE = 16,
    LONG_HEADER_SIZE = 32,
    ANTIALIASED_FLAG = 1,
    EXTENSIONS_FLAG = 2,
    MOST_DEGREE = 4
};
typedef enum { POSITIONS, ALPHAS, COLORS, SCALES, ROTATIONS, HARMONICS, ARRAY_COUNT } SpzArray;

typedef struct {
    Reader *reader;
    size_t version, count, degree, fraction_bits, flags;
    size_t widths[ARRAY_COUNT]; // in bytes for each splat
    Buffer arrays[ARRAY_COUNT];
} Spz;

static bool read_header(Spz *spz, const char *header, bool is_gzip) {
    Reader *reader = spz->reader;
    if (memcmp(header, "NGSP", 4) != 0) {
        return reader_fail(reader, "it does not start as an SPZ file does");
    }
    spz->version = little_endian(header + 4, 4);
    spz->count = little_endian(header + 8, 4);
    spz->degree = (uint8_t)header[12];
    spz->fraction_bits = (uint8_t)header[13];
    spz->flags = (uint8_t)header[14];
    if (spz->version < 2 || spz->version > 4 || (!is_gzip && spz->version < 4)) {
        return reader_fail(reader, "it is %sSPZ version %zu, and versions 2 to 4 are read",
                           is_gzip || spz->version > 3 ? "" : "an unpacked ", spz->version);
    }
    if (spz->degree > MOST_DEGREE || spz->fraction_bits > 24) {
        return reader_fail(reader,
                           "its header has harmonics of degree %zu and %zu fractional bits, which "
                           "SPZ does not allow",
                           spz->degree, spz->fraction_bits);
    }
    if (spz->degree > 3) {
        reader_warn(reader, "its harmonics past degree 3 are left out");
    }
    if (spz->flags & ~(size_t)ANTIALIASED_FLAG) {
        reader_warn(reader, "its extensions are ignored");
    }
    memcpy(spz->widths,
           (size_t[]){9, 1, 3, 3, spz->version == 2 ? 3 : 4, 3 * harmonics_of_degree(spz->degree)},
           sizeof spz->widths);
    return spz->count <= MAX_SPLATS || splats_allocate(reader, spz->count, 0);
}

static bool fail_short(Spz *spz) {
    return reader_fail(
        spz->reader,
        "the file is truncated or damaged: it counts %zu splats, and has data for fewer",
        spz->count);
}

// Returns zlib's status. The buffer grows with what is there, so a count that lies costs nothing.
static int inflate_up_to(z_stream *stream, size_t size, Buffer *out) {
    int status = Z_OK;
    while (status == Z_OK && out->size < size) {
        stream->avail_out = (uInt)MIN(size - out->size, MIB);
        stream->next_out = (Bytef *)buffer_extend(out, stream->avail_out);
        status = inflate(stream, Z_NO_FLUSH);
        buffer_truncate(out, out->size - stream->avail_out);
    }
    return status;
}

static void unpack_gzip(Spz *spz, const Buffer *file) {
    enum { GZIP_WINDOW = 16 + MAX_WBITS, MOST_LEFT_OVER = 64 << 20 };
    z_stream stream = {.next_in = (const Bytef *)file->data, .avail_in = (uInt)file->size};
    Buffer other = {0};
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK) {
        memory_exhausted();
    }
    inflate_up_to(&stream, HEADER_SIZE, &other);
    bool ok = other.size == HEADER_SIZE
                  ? read_header(spz, other.data, true)
                  : reader_fail(spz->reader, "the file is truncated or damaged in its header");
    for (SpzArray i = 0; ok && i < ARRAY_COUNT; i++) {
        inflate_up_to(&stream, spz->count * spz->widths[i], &spz->arrays[i]);
        ok = spz->arrays[i].size == spz->count * spz->widths[i] || fail_short(spz);
    }
    int status = ok ? inflate_up_to(&stream, MOST_LEFT_OVER, &other) : Z_STREAM_END;
    if (status == Z_OK || (ok && other.size > HEADER_SIZE && spz->flags <= ANTIALIASED_FLAG)) {
        reader_fail(spz->reader, "it counts %zu splats, and unpacks to more than those take",
                    spz->count);
    } else if (status != Z_STREAM_END) {
        reader_fail(spz->reader, "the file is truncated, or its checksum is wrong");
    }
    buffer_finish(&other);
    inflateEnd(&stream);
}

static void unpack_zstd(Spz *spz, const Buffer *file) {
    enum { ENTRY_SIZE = 16 };
    if (file->size < LONG_HEADER_SIZE) {
        reader_fail(spz->reader, "the file is truncated in its header");
        return;
    }
    size_t entry = little_endian(file->data + 16, 4);
    size_t entries_end = entry + (size_t)(uint8_t)file->data[15] * ENTRY_SIZE;
    size_t next = entries_end;
    bool ok = read_header(spz, file->data, false) && (next <= file->size || fail_short(spz));
    for (SpzArray i = 0; ok && i < ARRAY_COUNT; i++) {
        size_t size = spz->count * spz->widths[i];
        if (size == 0) {
            continue;
        }
        uint64_t packed = entry < entries_end ? little_endian(file->data + entry, 8) : UINT64_MAX;
        ok = packed <= file->size - next || fail_short(spz);
        if (ok && little_endian(file->data + entry + 8, 8) != size) {
            ok = reader_fail(spz->reader,
                             "it counts %zu splats, and its streams are of another size",
                             spz->count);
        }
        ok = ok && (ZSTD_decompress(buffer_extend(&spz->arrays[i], size), size, file->data + next,
                                    packed) == size ||
                    fail_short(spz));
        next += packed;
        entry += ENTRY_SIZE;
    }
}

static void unpack_rotation(const Spz *spz, const uint8_t *bytes, float rotation[4]) {
    uint32_t bits = spz->version == 2 ? 0 : (uint32_t)little_endian(bytes, 4);
    float smallest[3];
    float xyzw[4];
    for (int i = 0; i < 3; i++) {
        uint32_t field = bits >> (20 - 10 * i);
        smallest[i] = spz->version == 2 ? (float)bytes[i] / 127.5F - 1
                                        : (float)(field & 511) / 511 *
                                              (float)(field & 512 ? -M_SQRT1_2 : M_SQRT1_2);
    }
    rotation_from_smallest(smallest, spz->version == 2 ? 3 : bits >> 30, xyzw);
    memcpy(rotation, (float[]){xyzw[3], xyzw[0], xyzw[1], xyzw[2]}, sizeof xyzw);
}

static void fill(void *context, Splats *splats, size_t first, size_t end) {
    const Spz *spz = context;
    size_t width = 3 * splats->harmonic_count;
    for (size_t i = first; i < end; i++) {
        const uint8_t *of[ARRAY_COUNT];
        for (SpzArray array = 0; array < ARRAY_COUNT; array++) {
            of[array] = (const uint8_t *)buffer_text(&spz->arrays[array]) + i * spz->widths[array];
        }
        Splat *splat = &splats->items[i];
        for (size_t j = 0; j < 3; j++) {
            int32_t fixed =
                (int32_t)(little_endian(of[POSITIONS] + 3 * j, 3) ^ 0x800000) - 0x800000;
            splat->centre[j] = (float)fixed / (float)(1 << spz->fraction_bits);
            splat->scale[j] = scale_from_logarithm((float)of[SCALES][j] / 16 - 10);
            splat->color[j] =
                color_from_harmonic(((float)of[COLORS][j] / UINT8_MAX - 0.5F) / 0.15F);
        }
        splat->opacity = (float)of[ALPHAS][0] / UINT8_MAX;
        unpack_rotation(spz, of[ROTATIONS], splat->rotation);
        for (size_t j = 0; j < width; j++) {
            splats->harmonics[i * width + j] = half_from_float((float)of[HARMONICS][j] / 128 - 1);
        }
    }
}

void spz_read(Reader *reader, Buffer *file) {
    Spz spz = {.reader = reader};
    if (reader->listing) {
        return;
    }
    (strncmp(file->data, "\x1F\x8B", 2) == 0 ? unpack_gzip : unpack_zstd)(&spz, file);
    Splats *splats = splats_allocate(reader, spz.count, harmonics_of_degree(MIN(spz.degree, 3)));
    if (splats) {
        splats->is_antialiased = spz.flags & ANTIALIASED_FLAG;
        splats_fill(splats, fill, &spz);
    }
    splats_add_alone(reader, splats, false);
    for (SpzArray i = 0; i < ARRAY_COUNT; i++) {
        buffer_finish(&spz.arrays[i]);
    }
}
