// Every picture of an image file, one after another: an animation's frames as they are shown, and
// an EXR's layers, parts and levels. The first is the one that decode.h gives.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

// man/blendrender.1 states it. It is what the largest animation that we write has.
#define MAX_PIXELS_IN_FILE 1e11

enum { PICTURE_NAME_SIZE = 320 };

typedef struct {
    Image image;
    char name[PICTURE_NAME_SIZE]; // such as "layer 'Mist'"; empty for a frame and the main picture
    double seconds;               // that a frame is shown for
} StoredPicture;

typedef struct PictureReader {
    const Buffer *file;
    size_t count, taken;
    size_t frames;  // the first pictures are an animation if this is above 1
    double tick;    // the step of the frames' times in seconds, or 0 if they are exact
    uint32_t plays; // of the animation; 0 is for ever

    // A format's own.
    bool (*next)(struct PictureReader *reader, StoredPicture *picture, Buffer *why);
    void (*close)(void *state);
    void *state;
} PictureReader;

// Borrows `file`. Close the reader either way.
bool pictures_open(PictureReader *reader, const Buffer *file, Buffer *why);
// Call it `count` times. The image is RGBA, and the caller finishes it either way.
bool pictures_next(PictureReader *reader, StoredPicture *picture, Buffer *why);
void pictures_close(PictureReader *reader);

// Only the first picture, of any file that pictures_open() takes.
bool pictures_read_first(const Buffer *file, Image *image, Buffer *why);
