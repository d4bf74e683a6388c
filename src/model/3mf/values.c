// The attributes of 3MF's elements, and the names of its files and resources.
#include <float.h>

#include "base/escape.h"
#include "model/3mf/package.h"
#include "model/scan.h"

char *package_member(const Package *package, const char *path) {
    path += strspn(path, "/");
    Buffer name = {0};
    if (archive_has(package->archive, path)) {
        buffer_append_text(&name, path);
    } else {
        unescape_url(&name, path, strlen(path));
    }
    buffer_extend(&name, 0);
    return buffer_release(&name);
}

uint32_t package_add_file(Package *package, const char *path) {
    char *member = package_member(package, path);
    uint32_t number = interner_add(&package->file_numbers, member, strlen(member));
    if (!archive_has(package->archive, member)) {
        reader_fail(package->reader, "the archive has no '%.200s'", member);
    }
    if (number == package->files.count) {
        array_push(&package->files, string_copy(member));
        array_push(&package->is_read, false);
    }
    free(member);
    return number;
}

uint32_t package_find(const Package *package, uint32_t file, uint32_t id) {
    uint32_t key[] = {file, id};
    return interner_find(&package->resource_numbers, key, sizeof key);
}

Resource *package_add_resource(Package *package, const XmlElement *element, ResourceKind kind) {
    uint32_t key[] = {package->file, package_index(package, element, "id")};
    if (!interner_is_new(&package->resource_numbers, key, sizeof key)) {
        reader_fail(package->reader, "two resources have the id %u", key[1]);
    } else if (package->resources.count == MAX_3MF_RESOURCES) {
        reader_fail(package->reader, "it has more than the limit of %d resources",
                    MAX_3MF_RESOURCES);
    }
    array_push(&package->resources, (Resource){.kind = kind});
    return package_last_resource(package);
}

const char *package_text(Package *package, const XmlElement *element, const char *name) {
    const char *text = xml_attribute(element, name);
    if (!text) {
        reader_fail(package->reader, "<%s> has no '%s'", element->name, name);
    }
    return text ? text : "";
}

bool package_next_number(Package *package, const char **text, double *value) {
    *text += strspn(*text, " ");
    Slice word = {*text, strcspn(*text, " ")};
    *text += word.size;
    if (word.size > 0 && !(slice_is_number(word, value) && fabs(*value) <= FLT_MAX)) {
        reader_fail(package->reader, "'%.*s' is not a finite number", SLICE_TEXT(word));
    }
    return word.size > 0 && !package->reader->failed;
}

double package_number(Package *package, const XmlElement *element, const char *name) {
    const char *text = package_text(package, element, name);
    double values[2];
    if (package_next_number(package, &text, &values[0]) &&
        !package_next_number(package, &text, &values[1])) {
        return values[0];
    }
    reader_fail(package->reader, "'%s' of <%s> must be one number", name, element->name);
    return 0;
}

uint32_t package_index(Package *package, const XmlElement *element, const char *name) {
    double value = package_number(package, element, name);
    if (value >= 0 && value <= INT32_MAX && value == (uint32_t)value) {
        return (uint32_t)value;
    }
    reader_fail(package->reader, "'%s' of <%s> must be a whole number from 0", name, element->name);
    return 0;
}
