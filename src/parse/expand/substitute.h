#pragma once

#include "parse/expand/variables.h"
#include "scene/source.h"

// Appends a written line to the source's text, with its variables and expressions replaced. An
// expression that fails stays as it is, with its cause noted: it may be in a comment.
void substitute_line(Source *source, Variables *variables, LineOrigin origin);
// Takes the latest line off again.
void retract_line(Source *source, size_t start);
