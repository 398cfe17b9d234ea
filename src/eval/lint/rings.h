/* A ring that comes out as a line, because two of its coordinates have the same one of cos and sin. */
#ifndef EVAL_LINT_RINGS_H
#define EVAL_LINT_RINGS_H

#include "eval/command.h"

/* For a command whose first three values may be a place. */
void lint_flat_ring(Script *script, const Command *command);

#endif
