/* The forms that a keyword's arguments may take. keywords.def explains how they are written. */
#ifndef SYNTAX_FORMS_H
#define SYNTAX_FORMS_H

#include "base/arena.h"
#include "syntax/keywords.h"

typedef enum Slot { SLOT_NUMBER, SLOT_POINT, SLOT_COLOR, SLOT_STRING, SLOT_PATTERN, SLOT_FUNCTION } Slot;

enum { MOST_SLOTS = 12, FORMS_TEXT_SIZE = 512 };

typedef struct Form {
    const struct Form *next;
    Slot slots[MOST_SLOTS];
    size_t count;
    size_t numbers;  /* how many bare numbers fill it, with three to a colour; SIZE_MAX if none do */
    size_t repeated; /* how many of the last slots may come again */
    bool needs_block;
    bool takes_color; /* it, or a later form */
} Form;

/* A command's forms, in order. NULL when memory runs out. */
const Form *forms_parse(const Keyword *keyword, Arena *arena);
bool forms_have(const Form *forms, Slot slot);
/* As in "SPHERE radius, or SPHERE centre(x y z) radius". Gives `text`. */
char *forms_format(const Keyword *keyword, char text[FORMS_TEXT_SIZE]);

#endif
