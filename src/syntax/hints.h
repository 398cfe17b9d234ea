/* Guessing from the text what was meant. A function that gives a bool says whether it had a hint to give. */
#ifndef SYNTAX_HINTS_H
#define SYNTAX_HINTS_H

#include "base/context.h"
#include "syntax/symbols.h"

/* The nearest so far to a misspelt word. Start with the word alone. */
typedef struct Nearest {
    const char *word, *best;
    size_t distance;
} Nearest;

void nearest_consider(Nearest *nearest, const char *candidate);
void nearest_consider_keywords(Nearest *nearest);

bool hint_at_later_definition(Context *context, const Symbol *name, SourcePlace use);
void hint_at_lower_case(Context *context, const Keyword *keyword);
/* The last word before this place on its line that is a keyword in some letter case, or NULL. */
const Keyword *keyword_before(Context *context, SourcePlace place);
/* Looks around a faulty place for <1, 2, 3>, a decimal comma, or a colour without its quotes. */
bool hint_at_habit(Context *context, SourcePlace place);
/* Looks for a comment that hides the } of this {. */
void hint_at_hidden_brace(Context *context, SourcePlace brace);

/* Whether the comma joins two whole numbers, and no third. `start` is as far back as the text goes. */
bool looks_like_decimal_comma(const char *start, const char *comma);
void warn_of_decimal_comma(Context *context, SourcePlace comma);
/* For n += 2 and n++, where `place` is in the name or in the signs after it. Gives whether it had a hint. */
bool hint_at_update(Context *context, SourcePlace place);

#endif
