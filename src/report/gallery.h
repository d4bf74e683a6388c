// A page of all the images of a batch, with their names and messages.
#pragma once

#include "report/report_folder.h"

// Zeroed is empty.
typedef struct {
    Buffer failed, drawn; // the markup of their cards
    size_t count, failures;
} Gallery;

// Copies an image into the report, so that its folder can be published alone. Thread-safe.
bool gallery_copy_image(const ReportFolder *folder, const char *name, const char *scene,
                        const Buffer *png, Diagnostics *diagnostics);
// `size` is a model's, or NULL.
void gallery_add(Gallery *gallery, const char *name, bool has_image, const char *size,
                 const Diagnostics *diagnostics);
// Appends the page, and finishes the gallery.
void gallery_page(Gallery *gallery, Buffer *out);
