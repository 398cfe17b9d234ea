/* The pattern that a scene's own function gives. */
#ifndef MATERIALS_FIELD_H
#define MATERIALS_FIELD_H

#include "base/vec.h"
#include "expr/program.h"

static inline bool field_is_color(const ExprProgram *function) {
    return function->output_count > 1;
}

/* A colour, or in x a number from 0 to 1. What is negative or undefined becomes 0. */
Vec3 field_at(const ExprProgram *function, Vec3 point);

#endif
