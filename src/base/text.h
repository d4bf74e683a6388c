#pragma once

#include "base/buffer.h"

// Turns a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends, into UTF-8 with LF.
// `what` is what it should be, for messages: "a scene's text".
bool text_decode(Buffer *file, const char *what, Buffer *why);
