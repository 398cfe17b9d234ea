/* Running scene scripts. A function that fails has reported why, unless the work was cancelled. */
#ifndef EVAL_SCRIPT_H
#define EVAL_SCRIPT_H

#include "scene/assembly/build.h"

/* The names and definitions that the scripts of one scene share. */
typedef struct Script Script;

/* `frame` and `time` are the values of those built-in names. */
Script *script_new(Context *context, Scene *scene, double frame, double time);
void script_free(Script *script);

/* As `-D name=value`. The value is an expression; failing that, it is taken as a string. */
bool script_define(Script *script, const char *name, const char *value);
/* Runs a script, and takes over its bytes. `name` is for messages. The files that it names are looked for
 * beside `path`, or in the current folder if that is NULL. */
bool script_run(Script *script, const char *name, const char *path, FileData text);
/* After the last script, with the settings as they will be: warns of what has had no effect. */
void script_warn(Script *script);

#endif
