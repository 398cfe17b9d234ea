/* rtscript, on one machine. */
#include <unistd.h>

#include "cli/command.h"
#include "cli/stop.h"

int main(int argc, char **argv) {
    int status = command_main(argc, argv, (Runner){job_run_alone, NULL}, isatty(STDOUT_FILENO));
    stop_reraise();
    return status;
}
