// The templates of report/page, which the HTML pages are filled into.
#pragma once

#include "base/buffer.h"
#include "pages.h"

// Copies a template up to `marker`, and returns what follows that.
const char *page_append_until(Buffer *out, const char *template, const char *marker);
// Appends what every page starts with, up to its body.
void page_append_head(Buffer *out, const char *title);
