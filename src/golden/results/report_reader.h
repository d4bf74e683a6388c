// Reads back the results that a report's page holds.
#pragma once

#include "golden/suite.h"

// Fills a zeroed suite; `has_artifact` is what the page names. Finish the suite either way.
bool report_read(const char *folder, Suite *suite, Buffer *why);
