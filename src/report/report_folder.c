#include "report/report_folder.h"

#include <libdeflate.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/input.h"
#include "base/output.h"
#include "base/path.h"
#include "golden/results/artifacts.h"

// A line for each file: its size and CRC, then its path as a URL. The line is added before the
// file is written, so a run that is killed leaves nothing unlisted.
static const char LIST_NAME[] = ".blendrender-files";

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

bool report_folder_write(const ReportFolder *folder, const char *relative, const Buffer *contents,
                         const char *writer, Diagnostics *diagnostics) {
    char *path = path_join(folder->path, relative);
    char *list = path_join(folder->path, LIST_NAME);
    char *mark = fingerprint(contents);
    Buffer line = {0};
    buffer_printf(&line, "%s ", mark);
    escape_url(&line, relative);
    buffer_append_text(&line, "\n");
    output_cut_links(folder->path, path);
    bool ok = input_set_spares(folder->inputs, path, writer, diagnostics) &&
              output_append(list, &line, diagnostics) &&
              output_write_with_folders(path, contents, diagnostics);
    buffer_finish(&line);
    free(mark);
    free(list);
    free(path);
    return ok;
}

// What shows that a file is still as we wrote it: its fingerprint, or else that it is no newer
// than the page that names it.
typedef struct {
    const char *fingerprint;
    struct timespec page_time;
} Proof;

static bool is_proven(const char *path, const struct stat *status, const Proof *proof) {
    if (!proof->fingerprint) {
        struct timespec changed = status->st_mtim;
        return changed.tv_sec != proof->page_time.tv_sec
                   ? changed.tv_sec < proof->page_time.tv_sec
                   : changed.tv_nsec <= proof->page_time.tv_nsec;
    }
    Buffer contents = {0};
    Buffer why = {0};
    char *mark = file_read_back(path, &contents, &why) ? fingerprint(&contents) : NULL;
    bool same = mark && strcmp(mark, proof->fingerprint) == 0;
    free(mark);
    buffer_finish(&why);
    buffer_finish(&contents);
    return same;
}

static void remove_if_ours(const ReportFolder *folder, const char *url, size_t size,
                           const Proof *proof) {
    Buffer relative = {0};
    unescape_url(&relative, url, size);
    char *path = path_join(folder->path, relative.data);
    struct stat status;
    if (file_is_within(folder->path, relative.data) && lstat(path, &status) == 0 &&
        S_ISREG(status.st_mode) && !input_set_has(folder->inputs, path) &&
        is_proven(path, &status, proof)) {
        output_remove(folder->path, path);
    }
    free(path);
    buffer_finish(&relative);
}

// From the last line up, so that the page goes before its images.
static void remove_listed(const ReportFolder *folder, Buffer *list) {
    while (list->size > 0) {
        buffer_truncate(list, list->size - 1);
        char *previous = strrchr(list->data, '\n');
        char *line = previous ? previous + 1 : list->data;
        char *space = strchr(line, ' ');
        if (space) {
            *space = '\0';
            remove_if_ours(folder, space + 1, strlen(space + 1), &(Proof){.fingerprint = line});
        }
        buffer_truncate(list, (size_t)(line - list->data));
    }
}

// A report without a list, from release 1.0.0 or copied without hidden files, names its files in
// its page.
static void remove_named_in_page(const ReportFolder *folder, const char *path) {
    Buffer page = {0};
    Buffer why = {0};
    struct stat status;
    if (stat(path, &status) == 0 && file_read_back(path, &page, &why) &&
        strstr(page.data, "<title>blendrender ") && strstr(page.data, "<script id=\"results\"")) {
        Proof proof = {.page_time = status.st_mtim};
        remove_if_ours(folder, REPORT_PAGE, strlen(REPORT_PAGE), &proof);
        for (Artifact artifact = 0; artifact < ARTIFACT_COUNT; artifact++) {
            const char *name = artifact_name(artifact);
            char *field = string_printf("\n        \"%s\": \"%s/", name, name);
            for (const char *at = page.data; (at = strstr(at, field));) {
                at += strlen(field) - strlen(name) - 1;
                remove_if_ours(folder, at, strcspn(at, "\""), &proof);
            }
            free(field);
        }
    }
    buffer_finish(&why);
    buffer_finish(&page);
}

bool report_folder_clear(const ReportFolder *folder, Diagnostics *diagnostics) {
    if (!folder->path) {
        return true;
    }
    char *page = path_join(folder->path, REPORT_PAGE);
    char *list_path = path_join(folder->path, LIST_NAME);
    Buffer list = {0};
    Buffer why = {0};
    bool ok = output_confine(folder->path, page, diagnostics);
    if (ok) {
        output_cut_links(folder->path, page);
        output_cut_links(folder->path, list_path);
    }
    ok = ok && input_set_spares(folder->inputs, page, NULL, diagnostics) &&
         input_set_spares(folder->inputs, list_path, NULL, diagnostics);
    if (ok && file_read_back(list_path, &list, &why)) {
        remove_listed(folder, &list);
        unlink(list_path);
    } else if (ok) {
        remove_named_in_page(folder, page);
    }
    buffer_finish(&why);
    buffer_finish(&list);
    free(list_path);
    free(page);
    return ok;
}
