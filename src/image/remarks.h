// What an image file holds beside the pictures that pictures.h gives.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

// Zeroed is none.
typedef struct {
    int32_t origin[2];  // of an EXR's display window
    const char *unread; // pixels that are not decoded, such as "deep samples", or NULL
    uint32_t checksum;  // of their bytes
    bool is_rounded;    // they are only low bits, which a file of 8 bits is not expected to have
    // What a viewer applies to the samples, if that is anything but sRGB, upright and square.
    char viewing[128];
} Remarks;

// For a file that pictures_open() has taken.
Remarks file_remarks(const Buffer *file);
