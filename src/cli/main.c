/* rtscript, on one machine. */
#include <unistd.h>

#include "cli/command.h"

int main(int argc, char **argv) {
    return command_run(argc, argv, (Method){job_run_alone, NULL}, isatty(STDOUT_FILENO));
}
