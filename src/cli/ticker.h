// Shows how far a scene has come once it takes long, from a thread of its own, until it is stopped.
#pragma once

#include "batch/pipeline.h"

typedef struct Ticker Ticker;

Ticker *ticker_start(Pipeline *pipeline);
// Accepts NULL.
void ticker_stop(Ticker *ticker);
