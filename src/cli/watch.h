#pragma once

#include "cli/app.h"

// Runs the command again whenever one of its inputs changes, until a signal ends the process.
_Noreturn void watch(App *app, void (*command)(App *));
