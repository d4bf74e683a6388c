// Appends users' text so that it stays text where it is going. Any bytes are accepted.
#pragma once

#include "base/buffer.h"

// Control characters, direction overrides and stray bytes become \xNN or \uNNNN.
void escape_terminal(Buffer *out, const char *text, size_t size);
// For XML and HTML, in content or a quoted attribute. What XML cannot hold becomes U+FFFD.
void escape_markup(Buffer *out, const char *text);
// The inside of a JSON string.
void escape_json(Buffer *out, const char *text);
// A relative URL; slashes are kept.
void escape_url(Buffer *out, const char *path);
// The reverse. A % that starts no escape stays, and so does %00.
void unescape_url(Buffer *out, const char *url, size_t size);
// The same for data, in which %00 is a byte like any other.
void unescape_data(Buffer *out, const char *url);
void escape_base64(Buffer *out, const void *data, size_t size);
// The reverse. False when the text holds anything but base64 and white space.
bool unescape_base64(Buffer *out, const char *text);
