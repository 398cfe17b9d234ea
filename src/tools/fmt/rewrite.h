/* Giving a file new contents, so that no failure loses the text. */
#ifndef TOOLS_FMT_REWRITE_H
#define TOOLS_FMT_REWRITE_H

#include "base/context.h"

/* Keeps the file's mode, its owner, and the links to it. Reports a failure. */
bool rewrite_file(Context *context, const char *path, FileData contents);

#endif
