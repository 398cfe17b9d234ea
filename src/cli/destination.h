/* Where the pictures go. */
#ifndef CLI_DESTINATION_H
#define CLI_DESTINATION_H

#include "cli/arguments.h"
#include "cli/naming.h"

typedef struct Destination {
    FILE *stream;    /* that takes every frame; or NULL, and each has its file */
    Naming naming;   /* of those files, and of a partial picture */
    bool is_ordered; /* a stream or a film: the frames must come in order */
    bool keeps_partial;
    bool may_rename; /* the name is a default */
} Destination;

/* `on_screen` says whether standard output is a terminal. Close it even after a failure, which is reported.
 */
rtscript_status destination_open(Destination *destination, const CommandLine *arguments, Console *console,
                                 bool on_screen);
void destination_close(Destination *destination);
/* Changes a default name that is one of the scene's inputs, as cow.png may be a texture of cow.obj. */
void destination_avoid_inputs(Destination *destination, rtscript *rt);
bool destination_has(const Destination *destination, int frame);
bool destination_is_device_or_pipe(const char *path);

#endif
