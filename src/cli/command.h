/* The command as a whole, from its arguments to its exit status. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/job.h"

/* `on_screen` says whether standard output is a terminal. */
int command_main(int argc, char **argv, Runner runner, bool on_screen);

#endif
