#include "report/report_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <libdeflate.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/input.h"
#include "base/interner.h"
#include "base/output.h"
#include "base/path.h"
#include "golden/results/artifacts.h"

// A line for each file: its size and CRC, then its path as a URL.
static const char LIST_NAME[] = ".blendrender-files";

typedef struct Draft {
    pthread_mutex_t lock;
    ARRAY(Staged *) files;
    Interner urls; // of those
    Buffer list;
    bool has_failed;
} Draft;

static char *fingerprint(const Buffer *contents) {
    return string_printf("%zu-%08x", contents->size,
                         libdeflate_crc32(0, buffer_text(contents), contents->size));
}

char *report_folder_safe_name(const char *name) {
    Buffer safe = {0};
    for (const char *at = name; *at; at++) {
        bool hides = *at == '.' && (at == name || at[-1] == '/');
        buffer_append(&safe, hides || strchr("\":<>|*?\\\r\n", *at) ? "_" : at, 1);
    }
    if (strcmp(buffer_text(&safe), name) != 0) {
        buffer_printf(&safe, ".%08x", libdeflate_crc32(0, name, strlen(name)));
    }
    return buffer_release(&safe);
}

static bool stage(const ReportFolder *folder, const char *relative, const Buffer *contents,
                  Diagnostics *diagnostics) {
    Draft *draft = folder->draft;
    char *path = path_join(folder->path, relative);
    char *mark = fingerprint(contents);
    Buffer url = {0};
    escape_url(&url, relative);
    Staged *staged = output_stage(folder->path, path, contents, diagnostics);
    pthread_mutex_lock(&draft->lock);
    if (staged) {
        array_push(&draft->files, staged);
        interner_add(&draft->urls, url.data, url.size);
    }
    if (staged && strcmp(relative, LIST_NAME) != 0) {
        buffer_printf(&draft->list, "%s %s\n", mark, url.data);
    }
    draft->has_failed |= !staged;
    pthread_mutex_unlock(&draft->lock);
    buffer_finish(&url);
    free(mark);
    free(path);
    return staged != NULL;
}

bool report_folder_write(const ReportFolder *folder, const char *relative, const Buffer *contents,
                         const char *writer, Diagnostics *diagnostics) {
    char *path = path_join(folder->path, relative);
    output_cut_links(folder->path, path);
    bool ok = input_set_spares(folder->inputs, path, writer, diagnostics) &&
              stage(folder, relative, contents, diagnostics);
    free(path);
    return ok;
}

// What shows that a file is still as we wrote it: its fingerprint, or else that it is no newer
// than the page that names it.
typedef struct {
    const char *fingerprint;
    struct timespec page_time;
} Proof;

static bool is_proven(const struct stat *status, const char *mark, const Proof *proof) {
    struct timespec changed = status->st_mtim;
    if (proof->fingerprint) {
        return strcmp(mark, proof->fingerprint) == 0;
    }
    return changed.tv_sec != proof->page_time.tv_sec ? changed.tv_sec < proof->page_time.tv_sec
                                                     : changed.tv_nsec <= proof->page_time.tv_nsec;
}

// The files of earlier runs that this one does not replace.
typedef struct {
    StringArray paths;
    Buffer list;
} Leftovers;

static void add_if_ours(const ReportFolder *folder, const char *url, size_t size,
                        const Proof *proof, Leftovers *leftovers) {
    Buffer relative = {0};
    Buffer contents = {0};
    Buffer why = {0};
    unescape_url(&relative, url, size);
    char *path = path_join(folder->path, buffer_text(&relative));
    struct stat status;
    bool is_left = interner_find(&folder->draft->urls, url, size) == NO_INDEX &&
                   file_is_within(folder->path, buffer_text(&relative)) &&
                   lstat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                   !input_set_has(folder->inputs, path) && file_read_back(path, &contents, &why);
    char *mark = fingerprint(&contents);
    if (is_left && is_proven(&status, mark, proof)) {
        array_push(&leftovers->paths, string_copy(path));
        buffer_printf(&leftovers->list, "%s %.*s\n", mark, (int)size, url);
    }
    free(mark);
    free(path);
    buffer_finish(&why);
    buffer_finish(&contents);
    buffer_finish(&relative);
}

static void add_listed(const ReportFolder *folder, Buffer *list, Leftovers *leftovers) {
    char *rest = list->data;
    for (char *line; (line = strsep(&rest, "\n"));) {
        const char *mark = strsep(&line, " ");
        if (line) {
            add_if_ours(folder, line, strlen(line), &(Proof){.fingerprint = mark}, leftovers);
        }
    }
}

// A report without a list, from release 1.0.0 or copied without hidden files, names its files in
// its page.
static void add_named_in_page(const ReportFolder *folder, const char *page, const Proof *proof,
                              Leftovers *leftovers) {
    for (Artifact artifact = 0; artifact < ARTIFACT_COUNT; artifact++) {
        const char *name = artifact_name(artifact);
        char *field = string_printf("\n        \"%s\": \"%s/", name, name);
        for (const char *at = page; (at = strstr(at, field));) {
            at += strlen(field) - strlen(name) - 1;
            add_if_ours(folder, at, strcspn(at, "\""), proof, leftovers);
        }
        free(field);
    }
}

// Returns whether the folder has a page that is not ours.
static bool find_leftovers(const ReportFolder *folder, const char *page_path, const char *list_path,
                           Leftovers *leftovers) {
    Buffer page = {0};
    Buffer list = {0};
    Buffer why = {0};
    struct stat status;
    bool has_page = lstat(page_path, &status) == 0 && S_ISREG(status.st_mode) &&
                    file_read_back(page_path, &page, &why);
    bool is_ours = has_page && strstr(page.data, "<title>blendrender ");
    if (file_read_back(list_path, &list, &why)) {
        add_listed(folder, &list, leftovers);
    } else if (is_ours) {
        add_named_in_page(folder, page.data, &(Proof){.page_time = status.st_mtim}, leftovers);
    }
    buffer_finish(&why);
    buffer_finish(&list);
    buffer_finish(&page);
    return has_page && !is_ours;
}

// Someone else's page gets a number after its name.
static bool set_aside(const char *page, Diagnostics *diagnostics) {
    int error = EEXIST;
    for (int number = 1; error == EEXIST; number++) {
        char *spare = string_printf("%s.%d", page, number);
        error = renameat2(AT_FDCWD, page, AT_FDCWD, spare, RENAME_NOREPLACE) == 0 ? 0 : errno;
        if (error == 0) {
            diagnostics_warning(diagnostics, page, "this was no report, so it is kept as '%s'",
                                spare);
        }
        free(spare);
    }
    return error == 0 ||
           diagnostics_error(diagnostics, STATUS_WRITE_FAILED, page,
                             "this is no report, and cannot be moved: %s", strerror(error));
}

bool report_folder_open(ReportFolder *folder, Diagnostics *diagnostics) {
    if (!folder->path) {
        return true;
    }
    char *page = path_join(folder->path, REPORT_PAGE);
    char *list = path_join(folder->path, LIST_NAME);
    bool ok = output_confine(folder->path, page, diagnostics);
    if (ok) {
        output_cut_links(folder->path, page);
        output_cut_links(folder->path, list);
    }
    ok = ok && input_set_spares(folder->inputs, page, NULL, diagnostics) &&
         input_set_spares(folder->inputs, list, NULL, diagnostics);
    if (ok) {
        folder->draft = memory_zeroed(1, sizeof *folder->draft);
        pthread_mutex_init(&folder->draft->lock, NULL);
    }
    free(list);
    free(page);
    return ok;
}

// The page is renamed after its images. Leftovers stay on the list until they are gone.
static bool commit(const ReportFolder *folder, const char *page_path, RunVerdict verdict,
                   Diagnostics *diagnostics) {
    Draft *draft = folder->draft;
    char *list_path = path_join(folder->path, LIST_NAME);
    Leftovers leftovers = {0};
    bool has_foreign_page = find_leftovers(folder, page_path, list_path, &leftovers);
    buffer_append_text(&leftovers.list, buffer_text(&draft->list));
    bool ok = stage(folder, LIST_NAME, &leftovers.list, diagnostics) &&
              (!has_foreign_page || set_aside(page_path, diagnostics));
    ok = output_commit(draft->files.items, draft->files.count, ok, diagnostics);
    if (ok && verdict == RUN_SUCCEEDED && leftovers.paths.count > 0) {
        for (size_t i = 0; i < leftovers.paths.count; i++) {
            output_remove(folder->path, leftovers.paths.items[i]);
        }
        output_write(list_path, &draft->list, diagnostics);
    }
    string_array_finish(&leftovers.paths);
    buffer_finish(&leftovers.list);
    free(list_path);
    return ok;
}

bool report_folder_close(ReportFolder *folder, const Buffer *page, RunVerdict verdict,
                         Diagnostics *diagnostics) {
    Draft *draft = folder->draft;
    if (!draft) {
        return false;
    }
    char *page_path = path_join(folder->path, REPORT_PAGE);
    bool keeps_earlier =
        (verdict == RUN_WAS_VOID || draft->has_failed) && access(page_path, F_OK) == 0;
    bool ok = page && !keeps_earlier && stage(folder, REPORT_PAGE, page, diagnostics);
    ok = ok ? commit(folder, page_path, verdict, diagnostics)
            : output_commit(draft->files.items, draft->files.count, false, diagnostics);
    if (keeps_earlier) {
        diagnostics_warning(diagnostics, page_path,
                            "this run failed, so the earlier report stays as it is");
    }
    pthread_mutex_destroy(&draft->lock);
    buffer_finish(&draft->list);
    interner_finish(&draft->urls);
    array_finish(&draft->files);
    free(draft);
    folder->draft = NULL;
    free(page_path);
    return ok;
}
