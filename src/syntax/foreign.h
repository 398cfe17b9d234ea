/* What other languages call things, and how they are said here. A function that gives a bool says whether it
 * had a hint to give. What follows ", as in " in a hint is a whole scene, and the tests run it. */
#ifndef SYNTAX_FOREIGN_H
#define SYNTAX_FOREIGN_H

#include "base/context.h"
#include "syntax/keywords.h"

/* For a word that begins a statement, and for one that stands for a value. */
bool hint_at_foreign_statement(Context *context, const char *word, size_t length);
bool hint_at_foreign_value(Context *context, const char *word, size_t length);
/* For a keyword that is written as another language's call or block. */
bool hint_at_foreign_form(Context *context, const Keyword *keyword);

/* If a comment is another language's directive, such as #declare, what to write in its place; else NULL. */
const char *foreign_directive(const char *comment);

#endif
