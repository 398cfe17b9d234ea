/* Warnings that wait for the end of the scene. What looks like a mistake at one turn of a loop may be shown
 * right by another, so a doubt is raised about a place, and may be dispelled before or after. */
#ifndef EVAL_LINT_DOUBTS_H
#define EVAL_LINT_DOUBTS_H

#include "base/diag.h"
#include "eval/script.h"

enum { MOST_DOUBTS = 32, DOUBT_TEXT_SIZE = 200, DISPELLED_BITS = 1 << 16 };

/* Whether the finished scene bears a doubt out. */
typedef bool DoubtTest(const Settings *settings);

typedef struct Doubt {
    Span span, note_span;
    const char *note;
    DoubtTest *test;    /* may be NULL */
    const char *unused; /* a name: the doubt holds only if the text does not have it again */
    int turns_missing;  /* how many more times it must come up */
    double last;        /* the value at the last of those */
    char message[DOUBT_TEXT_SIZE], hint[DOUBT_TEXT_SIZE];
} Doubt;

typedef struct Doubts {
    Doubt of[MOST_DOUBTS];
    size_t count;
    /* A bit for each place, modulo their number: in a long script a collision can only lose a warning. */
    uint8_t dispelled[DISPELLED_BITS / 8];
} Doubts;

static inline bool doubt_is_dispelled(const Doubts *doubts, SourcePlace place) {
    return doubts->dispelled[place % DISPELLED_BITS / 8] >> place % 8 & 1;
}

static inline void doubt_dispel(Doubts *doubts, SourcePlace place) {
    doubts->dispelled[place % DISPELLED_BITS / 8] |= (uint8_t)(1 << place % 8);
}

/* NULL if there is none about this place. */
Doubt *doubt_at(Doubts *doubts, SourcePlace place);
/* NULL if the place is in doubt already or is known to be right, or if there are too many. */
Doubt *doubt_raise(Doubts *doubts, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
/* These take NULL, and give their doubt. */
Doubt *doubt_hint(Doubt *doubt, const char *format, ...) PRINTF_LIKE(2, 3);
Doubt *doubt_note(Doubt *doubt, SourcePlace place, const char *note);
Doubt *doubt_if(Doubt *doubt, DoubtTest *test);
/* Warns of those that are left, in the order of the text. */
void doubts_report(Script *script);

#endif
