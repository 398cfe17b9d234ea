/* A command's arguments, and fitting them to its keyword's forms. */
#ifndef EVAL_ARGUMENTS_H
#define EVAL_ARGUMENTS_H

#include "eval/interpreter.h"

enum { ARGUMENTS_IN_PLACE = 12 };

/* What each of the numbers came from. */
typedef enum Origin {
    ORIGIN_NUMBER,
    ORIGIN_TRIPLE, /* the first of a vector's or a named colour's three */
    ORIGIN_PART,   /* the other two */
    ORIGIN_OTHER   /* it only keeps the place of a value that is not numbers */
} Origin;

/* Vectors, lists and named colours are spread out into their numbers. */
typedef struct Arguments {
    const double *numbers;
    const Span *spans;
    const uint8_t *origins; /* NULL if all are numbers */
    size_t count;
    Value other;       /* the string, pattern or function, if there is one */
    size_t grey_width; /* how many bare numbers make a colour here: 1 or 3 */

    size_t room;
    double *allocated;
    struct {
        double numbers[ARGUMENTS_IN_PLACE];
        Span spans[ARGUMENTS_IN_PLACE];
        uint8_t origins[ARGUMENTS_IN_PLACE];
    } in_place;
} Arguments;

/* The numbers that an argument may be. */
typedef struct Range {
    double least, most;
    bool above, below; /* that end is left out */
    bool whole;
} Range;

#define RANGE_FROM(least) ((Range){least, HUGE_VAL, false, false, false})
#define RANGE_ABOVE(least) ((Range){least, HUGE_VAL, true, false, false})
#define RANGE_WITHIN(least, most) ((Range){least, most, false, false, false})
#define RANGE_BETWEEN(least, most) ((Range){least, most, true, true, false})
#define RANGE_WHOLE(least, most) ((Range){least, most, false, false, true})

static inline void arguments_init(Arguments *arguments) {
    arguments->count = 0;
    arguments->other.type = VALUE_NONE;
    arguments->allocated = NULL;
}

/* Evaluates the arguments of a keyword's command, and fails unless they fit a form. */
bool arguments_read(Script *script, const Node *command, Arguments *arguments);
void arguments_free(Script *script, Arguments *arguments);
/* Fails on a function that lacks its call. */
bool arguments_check_call(Script *script, const Node *argument, const Value *value);

/* Fails unless number `index` is in the range. `what` completes "... must be". */
bool arguments_within(Script *script, const Arguments *arguments, size_t index, Range range,
                      const char *what);
/* Fails if the three numbers from `index` are all zero. */
bool arguments_direction(Script *script, const Arguments *arguments, size_t index, const char *what);
/* Reads the colour at `*index`, and moves past it. `may_be_bright` says whether much more than 1 is usual. */
bool arguments_color(Script *script, const Arguments *arguments, size_t *index, bool may_be_bright,
                     Color *color);

#endif
