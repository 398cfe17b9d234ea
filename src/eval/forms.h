/* The forms that a keyword's arguments may take. keywords.def explains how they are written. */
#ifndef EVAL_FORMS_H
#define EVAL_FORMS_H

#include "eval/arguments.h"

typedef enum Slot { SLOT_NUMBER, SLOT_POINT, SLOT_COLOR, SLOT_STRING, SLOT_PATTERN, SLOT_FUNCTION } Slot;

enum { MOST_SLOTS = 12 };

typedef struct Form {
    const struct Form *next;
    Slot slots[MOST_SLOTS];
    size_t count;
    size_t numbers;  /* how many bare numbers fill it, with three to a colour; SIZE_MAX if none do */
    size_t repeated; /* how many of the last slots may come again */
    bool needs_block;
    bool takes_color; /* it, or a later form */
} Form;

/* The forms of the keyword that the symbol spells. NULL when memory runs out, which it reports. */
const Form *forms_parse(Script *script, Symbol *symbol);
/* Whether one of them fits. It sets the arguments' `grey_width`. */
bool forms_fit(const Form *forms, Arguments *arguments, bool has_block);
bool forms_have(const Form *forms, Slot slot);
/* Says why none fits. Gives false. */
bool forms_complain(Script *script, const Node *command, Arguments *arguments);
/* Shows them as a hint. Gives false. */
bool forms_show(Script *script, const Keyword *keyword);

#endif
