/* Compiles a scene's FUNCTION of x, y and z, for a shape or a pattern to run. */
#ifndef EVAL_COMPILE_COMPILE_H
#define EVAL_COMPILE_COMPILE_H

#include "eval/interpreter.h"
#include "expr/program.h"

/* The names that the function reads have the values that they have now. The program belongs to the scene, and
 * has one output for a number or three for a colour. NULL on failure, which it reports. `span` is where the
 * function is named, and `keyword` what it is for. */
const ExprProgram *compile_function(Script *script, const Value *function, Span span, const char *keyword,
                                    bool may_be_color);

#endif
