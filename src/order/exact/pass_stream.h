// Builds an order's layer chunks on background threads, a bounded way ahead of the one consumer.
// Which chunk holds which tile varies from run to run; what they draw does not.
#pragma once

#include "order/exact/passes.h"

typedef struct LayerStream LayerStream;

// Starts at once. The order must outlive the stream. It covers the tiles in the rows of `band`.
// `samples` are positions within a pixel.
LayerStream *layer_stream_create(const DrawOrder *order, Region band, const Point *samples,
                                 size_t sample_count);
// May be called before the end. Accepts NULL.
void layer_stream_destroy(LayerStream *stream);
// The next chunk to draw, valid until the next call. NULL after the last.
const LayerChunk *layer_stream_next(LayerStream *stream);
