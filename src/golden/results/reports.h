// A finished suite, written out for people and for programs.
#pragma once

#include "golden/suite.h"

void report_junit(const Suite *suite, Buffer *out);
// `for_page` adds what only the HTML report needs.
void report_json(const Suite *suite, bool for_page, Buffer *out);
void report_html(const Suite *suite, Buffer *out);
