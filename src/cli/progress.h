// Runs a batch, printing each scene's messages in order. A terminal also gets a bar with the time
// left; a log gets a plain line now and then.
#pragma once

#include "cli/app.h"

typedef struct {
    const SceneList *scenes;
    void *context;
    void (*work)(void *context, size_t index, Outcome *outcome);
    // Called in order after the scene's messages. May be NULL.
    void (*after)(void *context, size_t index, const Outcome *outcome);
} SceneWork;

// Returns how many scenes had an error.
size_t run_scenes(App *app, const SceneWork *work);
