/* The one style in which scripts are laid out. Only the blanks between tokens change. */
#ifndef SYNTAX_FORMAT_H
#define SYNTAX_FORMAT_H

#include "syntax/parse.h"

/* Gives the text of `file` in that style, with \n line ends. Gives false, and has reported why, if the script
 * has a syntax error or memory runs out. */
bool format_script(Context *context, const SourceFile *file, FileData *formatted);

#endif
