/* Where the pictures go. */
#ifndef CLI_DESTINATION_H
#define CLI_DESTINATION_H

#include "cli/arguments.h"
#include "cli/naming.h"

typedef struct Destination {
    FILE *stream;  /* that takes every frame; or NULL, and each has its file */
    Naming naming; /* of those files, and of a partial picture */
    bool keeps_partial;
    bool may_give_way; /* the name is not of the user's choosing */
} Destination;

/* `on_screen` says whether standard output is a terminal. Close it even after a failure, which is reported.
 */
rtscript_status destination_open(Destination *destination, const CommandLine *arguments, Console *console,
                                 bool on_screen);
void destination_close(Destination *destination);
/* Takes another name if the scene has a use for this one, as cow.obj may have for cow.png. */
void destination_give_way(Destination *destination, rtscript *rt);
bool destination_has(const Destination *destination, int frame);
bool destination_is_device_or_pipe(const char *path);

#endif
