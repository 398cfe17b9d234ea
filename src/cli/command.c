/* The command as a whole, from its arguments to its exit status. */
#include "cli/command.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "cli/flags.h"
#include "cli/stop.h"

/* Ends on a signal, or on a fault in the options that no change to a file can mend. */
static rtscript_status run_watching(const Job *model, Runner runner) {
    Watch watch;
    bool ready = watch_init(&watch, model->arguments->scenes, model->arguments->scene_count);
    rtscript_status status = ready ? RTSCRIPT_OK : console_failure(model->console, "out of memory");
    while (ready) {
        console_start_over(model->console, model->arguments->preview != PREVIEW_NONE);
        watch_start(&watch);
        Job job = *model;
        job.watch = &watch;
        status = job_run(&job, runner);
        if (stop_reason() == STOP_SIGNAL || (status == RTSCRIPT_MISUSED && !watch.has_followed)) break;
        if (status != RTSCRIPT_CANCELLED) console_say(model->console, "watching for changes; Ctrl-C ends");
        watch_wait(&watch);
    }
    watch_free(&watch);
    return status;
}

static rtscript_status run_scenes(const CommandLine *arguments, Console *console, Runner runner,
                                  bool on_screen) {
    Destination destination;
    rtscript_status status = destination_open(&destination, arguments, console, on_screen);
    Job job = {.arguments = arguments, .console = console, .destination = &destination};
    if (status == RTSCRIPT_OK) status = arguments->watch ? run_watching(&job, runner) : job_run(&job, runner);
    destination_close(&destination);
    return status;
}

static rtscript_status act(const CommandLine *arguments, Console *console, Runner runner, bool on_screen) {
    if (arguments->action == ACTION_HELP) {
        flags_print_help(stdout);
    } else if (arguments->action == ACTION_VERSION) {
        puts("rtscript " RTSCRIPT_VERSION);
    } else if (!arguments->names_scene && isatty(STDIN_FILENO)) {
        flags_print_usage(stderr);
        fputs("\nrtscript --help lists the options.\n", stderr);
        return RTSCRIPT_MISUSED;
    } else {
        return run_scenes(arguments, console, runner, on_screen);
    }
    return fflush(stdout) == 0 ? RTSCRIPT_OK
                               : console_failure(console, "cannot write the output: %s", strerror(errno));
}

int command_main(int argc, char **argv, Runner runner, bool on_screen) {
    console_fill_closed_streams();
    stop_install();
    Console console;
    console_init(&console);
    CommandLine arguments;
    rtscript_status status = command_line_read(&arguments, argc, argv, &console);
    if (status == RTSCRIPT_OK) status = act(&arguments, &console, runner, on_screen);
    command_line_free(&arguments);
    /* The other statuses are numbered as exit statuses. */
    return status == RTSCRIPT_CANCELLED ? RTSCRIPT_FAILED : (int)status;
}
