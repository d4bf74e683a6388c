// Builds an order's chunks of passes on background threads, a bounded way ahead of the one
// consumer. Which chunk holds which tile varies from run to run; what they draw does not.
#pragma once

#include "order/exact/passes.h"

typedef struct PassStream PassStream;

// Starts at once. The order must outlive the stream. It covers the tiles in the rows of `band`.
PassStream *pass_stream_create(const DrawOrder *order, Region band, const SamplePattern *samples,
                               bool for_llvmpipe);
// May be called before the end. Accepts NULL.
void pass_stream_destroy(PassStream *stream);
// The next chunk to draw, valid until the next call. NULL after the last.
const PassChunk *pass_stream_next(PassStream *stream);
