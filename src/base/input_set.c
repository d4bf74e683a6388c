#include "base/input_set.h"

#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

#include "base/input.h"
#include "base/interner.h"
#include "base/output.h"
#include "base/path.h"

typedef struct {
    InputRole role;
    char *path, *reader;
} Input;

struct InputSet {
    pthread_mutex_t lock;
    Interner spellings; // with the role, so that each is looked up on disk once
    Interner keys;
    ARRAY(Input) inputs; // one for each key
};

// What tells a file apart: its resolved path and, if it exists, its inode, which hard links share.
typedef struct {
    char *keys[2];
} Identity;

static Identity identify(const char *path) {
    struct stat status;
    bool is_stream = path_is_standard_stream(path);
    bool exists = (is_stream ? fstat(0, &status) : stat(path, &status)) == 0;
    return (Identity){
        {is_stream ? NULL : file_resolve(path),
         exists ? string_printf("%ju %ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino)
                : NULL}};
}

InputSet *input_set_create(void) {
    InputSet *set = memory_zeroed(1, sizeof *set);
    pthread_mutex_init(&set->lock, NULL);
    return set;
}

static void input_finish(Input *input) {
    free(input->reader);
    free(input->path);
}

void input_set_destroy(InputSet *set) {
    if (!set) {
        return;
    }
    for (size_t i = 0; i < set->inputs.count; i++) {
        input_finish(&set->inputs.items[i]);
    }
    array_finish(&set->inputs);
    interner_finish(&set->keys);
    interner_finish(&set->spellings);
    pthread_mutex_destroy(&set->lock);
    free(set);
}

static void add_key(InputSet *set, const char *key, const char *path, InputRole role,
                    const char *reader) {
    uint32_t index = interner_add(&set->keys, key, strlen(key));
    if (index == set->inputs.count) {
        array_push(&set->inputs, (Input){0});
    }
    Input *input = &set->inputs.items[index];
    if (!input->path || input->role < role) {
        input_finish(input);
        *input = (Input){role, string_copy(path), reader ? string_copy(reader) : NULL};
    }
}

void input_set_add(InputSet *set, const char *path, InputRole role, const char *reader) {
    char *spelling = string_printf("%d%s", role, path);
    pthread_mutex_lock(&set->lock);
    if (interner_is_new(&set->spellings, spelling, strlen(spelling))) {
        Identity identity = identify(path);
        for (size_t i = 0; i < COUNT_OF(identity.keys); i++) {
            if (identity.keys[i]) {
                add_key(set, identity.keys[i], path, role, reader);
            }
            free(identity.keys[i]);
        }
    }
    pthread_mutex_unlock(&set->lock);
    free(spelling);
}

static void report(const Input *input, const char *output, const char *writer,
                   Diagnostics *diagnostics) {
    Buffer message = {0};
    buffer_printf(&message, writer ? "the output of '%s'" : "this output", writer);
    buffer_printf(&message, " would overwrite the input '%s'", input->path);
    if (input->reader && strcmp(input->reader, input->path) != 0) {
        buffer_printf(&message, " of '%s'", input->reader);
    }
    diagnostics_error(diagnostics, STATUS_BAD_INPUT, output, "%s", message.data);
    diagnostics_hint(diagnostics, "choose another name or folder for the output");
    buffer_finish(&message);
}

// `diagnostics` may be NULL.
static bool spares(InputSet *set, const char *output, InputRole least, const char *writer,
                   Diagnostics *diagnostics) {
    if (!output || output_is_stream(output)) {
        return true;
    }
    Identity identity = identify(output);
    bool spared = true;
    pthread_mutex_lock(&set->lock);
    for (size_t i = 0; i < COUNT_OF(identity.keys); i++) {
        const char *key = identity.keys[i];
        uint32_t index = key && spared ? interner_find(&set->keys, key, strlen(key)) : NO_INDEX;
        if (index != NO_INDEX && set->inputs.items[index].role >= least) {
            spared = false;
            if (diagnostics) {
                report(&set->inputs.items[index], output, writer, diagnostics);
            }
        }
        free(identity.keys[i]);
    }
    pthread_mutex_unlock(&set->lock);
    return spared;
}

bool input_set_has(InputSet *set, const char *path) {
    return !spares(set, path, INPUT_REFERENCE, NULL, NULL);
}

bool input_set_has_reference(InputSet *set, const char *path) {
    return input_set_has(set, path) && spares(set, path, INPUT_SOURCE, NULL, NULL);
}

bool input_set_spares(InputSet *set, const char *output, const char *writer,
                      Diagnostics *diagnostics) {
    return spares(set, output, INPUT_REFERENCE, writer, diagnostics);
}

bool input_set_spares_sources(InputSet *set, const char *output, const char *writer,
                              Diagnostics *diagnostics) {
    return spares(set, output, INPUT_SOURCE, writer, diagnostics);
}
