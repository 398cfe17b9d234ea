/* Going on after an error, to find more in the same run. The scene is then left alone: names and arguments
 * are still evaluated and checked, but no command acts. Whatever depends on a failed statement is unknown,
 * and its use fails without a message, so that one mistake gives one error. */
#ifndef EVAL_RECOVERY_H
#define EVAL_RECOVERY_H

#include "eval/interpreter.h"

/* For a statement that has failed. Gives whether the script may go on. */
bool recovery_resume(Script *script, const Node *statement);
/* Whether this statement has had its error. */
bool recovery_skips(const Script *script, const Node *statement);
/* Whether a statement before this one on its line has had an error. */
bool recovery_is_in_line(const Script *script, const Node *statement);
/* Makes unknown the names that a statement sets, or would have set. False when memory runs out. */
bool recovery_forget(Script *script, const Node *statement);

#endif
