/* The built-in functions and constants. */
#ifndef LANG_BUILTINS_H
#define LANG_BUILTINS_H

#include "lang/machine.h"

bool builtins_define(Script *script, double frame, double time);
/* The arguments are the script's locals from `first` on, and stay there. */
bool builtin_call(Script *script, const Builtin *builtin, size_t first, Span span, Value *result);

#endif
