/* Guessing what was meant. A function that gives a bool says whether it had a hint to give. */
#ifndef EVAL_HINTS_H
#define EVAL_HINTS_H

#include "syntax/symbols.h"

/* The nearest so far to a misspelt word. Start with the word alone. */
typedef struct Nearest {
    const char *word, *best;
    size_t distance;
} Nearest;

void nearest_consider(Nearest *nearest, const char *candidate);

/* For a word that begins a statement, and for a name, that mean nothing. */
void hint_at_keyword(Script *script, const Symbol *word);
void hint_at_name(Script *script, const Symbol *name, SourcePlace use);
bool hint_at_later_definition(Context *context, const Symbol *name, SourcePlace use);
/* For a word in capitals where a name is due. */
void hint_at_capitals(Script *script, const Symbol *word);
void hint_at_lower_case(Context *context, const Keyword *keyword);
/* For what other languages call things. */
bool hint_at_foreign_word(Context *context, const char *word, size_t length);
/* Looks around a faulty place for <1, 2, 3>, a decimal comma, or a colour without its quotes. */
bool hint_at_habit(Context *context, SourcePlace place);
/* For a command with the wrong number of values: a sign or a line end that may have been misjudged. */
void hint_at_spacing(Script *script, const Node *command);
/* Looks for a comment that hides the } of this {. */
void hint_at_hidden_brace(Context *context, SourcePlace brace);

/* Whether the comma joins two whole numbers, and no third. `start` is as far back as the text goes. */
bool looks_like_decimal_comma(const char *start, const char *comma);
void warn_of_decimal_comma(Script *script, SourcePlace comma);

#endif
