#include "base/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/path.h"

static FILE *open_nameless(void) {
    const char *folder = getenv("TMPDIR");
    char *path = path_join(folder && *folder ? folder : "/tmp", "blendrender-XXXXXX");
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0) {
        unlink(path);
    }
    free(path);
    return descriptor >= 0 ? fdopen(descriptor, "w+") : NULL;
}

void spool_add(Spool *spool, const Buffer *piece) {
    if (spool->error != 0) {
        return;
    }
    spool->file = spool->file ? spool->file : open_nameless();
    if (!spool->file || fwrite(&piece->size, sizeof piece->size, 1, spool->file) != 1 ||
        fwrite(buffer_text(piece), 1, piece->size, spool->file) != piece->size ||
        fflush(spool->file) != 0) {
        spool->error = errno;
    }
}

bool spool_next(Spool *spool, Buffer *piece) {
    if (!spool->file || spool->error != 0) {
        return false;
    }
    size_t size = 0;
    bool found = (spool->is_being_read || fseek(spool->file, 0, SEEK_SET) == 0) &&
                 fread(&size, sizeof size, 1, spool->file) == 1;
    spool->is_being_read = true;
    buffer_truncate(piece, 0);
    if (found ? fread(buffer_extend(piece, size), 1, size, spool->file) != size
              : !feof(spool->file)) {
        spool->error = EIO;
    }
    return found && spool->error == 0;
}

int spool_finish(Spool *spool) {
    int error = spool->error;
    if (spool->file) {
        (void)fclose(spool->file);
    }
    *spool = (Spool){0};
    return error;
}
