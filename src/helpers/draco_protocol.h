// What passes between blendrender and its Draco helper, as 32-bit words in the machine's own order.
// The helper reads requests from standard input until that ends, and answers on standard output.
#pragma once

#include <stdint.h>

// Followed by the attributes' ids, and then the compressed bytes.
struct DracoRequest {
    uint32_t size, attribute_count;
};

// Followed by three indices for each triangle, and then the attributes. Data that cannot be decoded
// get no answer, and nor does any later request.
struct DracoAnswer {
    uint32_t triangle_count, vertex_count;
};

// Followed by `width` floats for each vertex.
struct DracoAttribute {
    uint32_t width;
    uint32_t is_whole; // so still to be normalized
};
