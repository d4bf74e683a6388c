// Pixel-by-pixel comparison. Alpha counts; RGB is ignored only where both alphas are 0.
#pragma once

#include "base/diagnostics.h"
#include "base/json.h"
#include "image/image.h"

enum { MAX_SHIFT = 16 };

// Zeroed, it asks for an exact match.
typedef struct {
    int tolerance;     // in steps of 255, per channel
    int shift;         // in pixels
    double max_pixels; // a count, or a percentage of the pixels compared
    bool max_is_percent;
    bool has_tolerance, has_shift, has_max_pixels; // given, so that they replace a scene's
} Allowance;

typedef struct {
    Allowance allowance;
    ARRAY(Region) ignored;
} CompareRules;

// Reads N or P%.
bool allowance_parse_max_pixels(Allowance *allowance, const char *text);

typedef struct {
    bool matches;
    bool same_size;
    bool lacks_shift; // that was asked for, since the images are floats
    int widths[2], heights[2];
    size_t compared, differing;
    size_t excused; // by the shift; they do not count as differing
    int worst;      // the largest channel difference in steps of 255, tolerated or not
    Region bounds;  // of the differing pixels
    double psnr;    // in dB over RGBA; infinite for equal images
    bool clips;     // one has floats outside 0..1, and the other has no floats

    // Of whole files. Each text may be empty, and may hold any bytes of the files'.
    size_t pictures;   // that both have
    char part[128];    // that the rest is about, such as "frame 3"
    char cause[256];   // of a mismatch that is not in the pixels
    char viewing[272]; // the two ways in which viewers would show the samples, if they differ
} Comparison;

// Two images of one depth are compared in that; else both are narrowed first. NaN differs from all.
// When the sizes agree and `heat_map` is not NULL, it gets a picture of the differences: yellow
// for slight to red for large, green where excused, blue where ignored, over a faded `a`.
Comparison image_compare(Image *a, Image *b, const CompareRules *rules, Image *heat_map);
// The result for an image that is known to be unchanged.
Comparison comparison_of_equals(const Image *image, const CompareRules *rules);

// Of the pixels compared, those that differ.
double comparison_share(const Comparison *comparison);
// Of rules that did not do what they seem to.
void comparison_warn(const Comparison *comparison, const char *file, Diagnostics *diagnostics);
// One line, without its newline. It is not escaped.
void comparison_describe(const Comparison *comparison, Buffer *out);
// Fields of the object that is open in `json`.
void comparison_to_json(const Comparison *comparison, Json *json);
