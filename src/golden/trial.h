// One image against its reference, wherever the image came from.
#pragma once

#include "golden/suite.h"

#define RENDERER_KEYWORD "Renderer"

typedef struct {
    const Suite *suite;
    ListedScene *listed;
    TestCase *test;
    Stats *stats;
    Diagnostics *diagnostics;
    double started;

    // A file is empty until it is read, and an image until it is decoded.
    Buffer reference_file, actual_file;
    Image reference, actual, heat_map;
} Trial;

Trial trial_begin(Suite *suite, size_t index, Outcome *outcome);
// Needs both files; the actual image may be decoded already. `why` is for the reference, and then
// for the actual file.
bool trial_compare(Trial *trial, const CompareRules *rules, Buffer why[2]);
void trial_report_mismatch(const Trial *trial, const char *subject);
// Into the report, whichever of its images there are.
void trial_write_artifacts(Trial *trial);
void trial_free_images(Trial *trial);
// Does those two as the case's result asks, and keeps the messages and the time.
void trial_end(Trial *trial);
