// A pixel's history, for people and for programs.
#pragma once

#include "base/json.h"
#include "render/history.h"

void history_to_table(const Scene *scene, const History *history, bool swatches, Buffer *out);
void history_to_json(const Scene *scene, const History *history, Json *json);
