#include "base/archive.h"

#include <ctype.h>
#include <string.h>
#include <unzip.h>

#include "base/array.h"
#include "base/interner.h"

enum { PIECE_SIZE = 1 << 16, MOST_MEMBERS = 100000, LONGEST_NAME = 1024 };

struct Archive {
    const Buffer *file;
    size_t position;
    unzFile zip;
    size_t unpacked;
    Interner names; // in lower case; minizip would search the whole directory for each
    ARRAY(unz64_file_pos) places;
};

static void *open_memory(void *opaque, const void *name, int mode) {
    return opaque;
}

static uLong read_memory(void *opaque, void *stream, void *bytes, uLong size) {
    Archive *archive = opaque;
    size_t count = MIN(size, archive->file->size - archive->position);
    memcpy(bytes, archive->file->data + archive->position, count);
    archive->position += count;
    return count;
}

static ZPOS64_T tell_memory(void *opaque, void *stream) {
    return ((Archive *)opaque)->position;
}

static long seek_memory(void *opaque, void *stream, ZPOS64_T offset, int origin) {
    Archive *archive = opaque;
    size_t base = origin == ZLIB_FILEFUNC_SEEK_END   ? archive->file->size
                  : origin == ZLIB_FILEFUNC_SEEK_CUR ? archive->position
                                                     : 0;
    if (offset > archive->file->size - base) {
        return -1;
    }
    archive->position = base + offset;
    return 0;
}

static int do_nothing(void *opaque, void *stream) {
    return 0;
}

static char *lowered(const char *name) {
    char *copy = string_copy(name);
    for (char *at = copy; *at; at++) {
        *at = (char)(*at == '\\' ? '/' : tolower((uint8_t)*at));
    }
    return copy;
}

static bool list_members(Archive *archive, Buffer *why) {
    int status = unzGoToFirstFile(archive->zip);
    for (size_t seen = 0; status == UNZ_OK; status = unzGoToNextFile(archive->zip), seen++) {
        char name[LONGEST_NAME + 1] = {0};
        unz64_file_pos place;
        if (seen == MOST_MEMBERS) {
            return fail(why, "the archive has more than the limit of %d files", MOST_MEMBERS);
        }
        if (unzGetCurrentFileInfo64(archive->zip, NULL, name, LONGEST_NAME, NULL, 0, NULL, 0) ||
            unzGetFilePos64(archive->zip, &place)) {
            break;
        }
        char *key = lowered(name);
        if (interner_is_new(&archive->names, key, strlen(key))) {
            array_push(&archive->places, place);
        }
        free(key);
    }
    return status == UNZ_END_OF_LIST_OF_FILE || fail(why, "the archive's list of files is damaged");
}

bool file_is_archive(const Buffer *file) {
    return file->size >= 4 && memcmp(file->data, "PK\x03\x04", 4) == 0;
}

Archive *archive_open(const Buffer *file, Buffer *why) {
    Archive *archive = memory_zeroed(1, sizeof *archive);
    archive->file = file;
    archive->zip =
        unzOpen2_64("", &(zlib_filefunc64_def){open_memory, read_memory, NULL, tell_memory,
                                               seek_memory, do_nothing, do_nothing, archive});
    if (!archive->zip) {
        fail(why, file_is_archive(file) ? "the archive is truncated: its list of files is missing"
                                        : "it is not a ZIP archive");
    }
    if (!archive->zip || !list_members(archive, why)) {
        archive_close(archive);
        return NULL;
    }
    return archive;
}

void archive_close(Archive *archive) {
    if (archive) {
        if (archive->zip) {
            unzClose(archive->zip);
        }
        array_finish(&archive->places);
        interner_finish(&archive->names);
    }
    free(archive);
}

static uint32_t find(Archive *archive, const char *name) {
    char *key = lowered(name);
    uint32_t index = interner_find(&archive->names, key, strlen(key));
    free(key);
    return index;
}

bool archive_has(Archive *archive, const char *name) {
    return find(archive, name) != NO_INDEX;
}

static bool open_member(Archive *archive, const char *name, size_t *size, Buffer *why) {
    uint32_t index = find(archive, name);
    unz_file_info64 info;
    if (index == NO_INDEX) {
        return fail(why, "the archive has no '%.200s'", name);
    }
    if (unzGoToFilePos64(archive->zip, &archive->places.items[index]) ||
        unzGetCurrentFileInfo64(archive->zip, &info, NULL, 0, NULL, 0, NULL, 0)) {
        return fail(why, "the archive's entry for '%.200s' is damaged", name);
    }
    if (info.uncompressed_size > MAX_UNPACKED_SIZE - archive->unpacked) {
        return fail(why, "with '%.200s', the archive unpacks to more than the limit of %zu MiB",
                    name, MAX_UNPACKED_SIZE / MIB);
    }
    if (info.flag & 1 || (info.compression_method != 0 && info.compression_method != Z_DEFLATED)) {
        return fail(why, "'%.200s' is encrypted, or compressed by another method than deflate",
                    name);
    }
    *size = info.uncompressed_size;
    archive->unpacked += *size;
    return unzOpenCurrentFile(archive->zip) == UNZ_OK ||
           fail(why, "'%.200s' is damaged in the archive", name);
}

bool archive_stream(Archive *archive, const char *name,
                    bool (*take)(void *context, const char *bytes, size_t size), void *context,
                    Buffer *why) {
    size_t left = 0;
    if (!open_member(archive, name, &left, why)) {
        return false;
    }
    char *piece = memory_allocate(PIECE_SIZE, 1);
    bool is_wanted = true;
    for (int count;
         is_wanted && left > 0 &&
         (count = unzReadCurrentFile(archive->zip, piece, (unsigned)MIN(left, PIECE_SIZE))) > 0;) {
        left -= (size_t)count;
        is_wanted = take(context, piece, (size_t)count);
    }
    free(piece);
    bool is_sound = unzCloseCurrentFile(archive->zip) == UNZ_OK && left == 0;
    return is_wanted &&
           (is_sound || fail(why, "'%.200s' is truncated or damaged in the archive", name));
}

static bool append(void *contents, const char *bytes, size_t size) {
    buffer_append(contents, bytes, size);
    return true;
}

bool archive_read(Archive *archive, const char *name, Buffer *contents, Buffer *why) {
    buffer_extend(contents, 0);
    return archive_stream(archive, name, append, contents, why);
}
