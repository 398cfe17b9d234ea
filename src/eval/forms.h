/* Matching a command's arguments against its keyword's forms. */
#ifndef EVAL_FORMS_H
#define EVAL_FORMS_H

#include "eval/arguments.h"
#include "syntax/forms.h"

/* Whether one of them fits. It sets the arguments' `grey_width`. */
bool forms_fit(const Form *forms, Arguments *arguments, bool has_block);
/* Says why none fits. Gives false. */
bool forms_complain(Script *script, const Node *command, Arguments *arguments);
/* Shows them as a hint. Gives false. */
bool forms_show(Script *script, const Keyword *keyword);

#endif
