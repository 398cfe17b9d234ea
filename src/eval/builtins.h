/* The built-in functions and constants. */
#ifndef EVAL_BUILTINS_H
#define EVAL_BUILTINS_H

#include "eval/interpreter.h"

bool builtins_define(Script *script, double frame, double time);
/* The arguments stay the caller's. */
bool builtin_call(Script *script, const Builtin *builtin, const Local *arguments, size_t count, Span span,
                  Value *result);

/* Whether it is sin, cos or tan. */
bool builtin_takes_angle(const Builtin *builtin);

#endif
