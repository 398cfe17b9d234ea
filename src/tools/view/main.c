/* rtscript-view: a scene in a window. It reads the command's options, and refuses those that are about
 * output. */
#include <stdlib.h>
#include <string.h>

#include "cli/stop.h"
#include "tools/view/input.h"
#include "tools/view/window.h"

static const char usage[] = "usage: rtscript-view [options] scene.scn | model.stl ...\n"
                            "\n"
                            "Shows a scene in a window, and again whenever one of its files is saved.\n"
                            "It takes the options of rtscript that shape a scene or its picture, such as\n"
                            "-D NAME=VALUE, -I DIR, -s WxH, -a N, --frames N and --safe.\n"
                            "\n";

/* The first option that was given and has no meaning in a window, or NULL. */
static const char *unsuitable_option(const CommandLine *arguments) {
    for (size_t i = 0; i < arguments->setting_count; i++)
        if (strcmp(arguments->settings[i].name, "region") == 0) return "region";
    if (arguments->output) return "output";
    if (arguments->format) return "format";
    if (arguments->resume) return "resume";
    if (arguments->preview) return "preview";
    if (arguments->stats) return "stats";
    if (arguments->stats_json) return "stats-json";
    if (arguments->action == ACTION_CHECK) return "check";
    return arguments->action == ACTION_PROBE ? "probe" : NULL;
}

static rtscript_status check_options(const CommandLine *arguments, Console *console) {
    const char *option = unsuitable_option(arguments);
    if (option) return console_misuse(console, "--%s is for rtscript, not for rtscript-view", option);
    if (arguments->reads_stdin)
        return console_misuse(console, "rtscript-view cannot watch standard input; name a file");
    rtscript *rt = rtscript_new();
    if (!rt) return console_failure(console, "out of memory");
    rtscript_on_message(rt, console_message, console);
    rtscript_status status = command_line_apply(arguments, rt, console);
    rtscript_free(rt);
    return status;
}

static rtscript_status view(const CommandLine *arguments, Console *console) {
    Viewer viewer = {.lock = PTHREAD_MUTEX_INITIALIZER,
                     .requested = PTHREAD_COND_INITIALIZER,
                     .console = console,
                     .arguments = *arguments,
                     .frame = arguments->frames.first};
    rtscript_status status = watch_init(&viewer.watch, arguments->scenes, arguments->scene_count)
                                 ? window_run(&viewer)
                                 : console_failure(console, "out of memory");
    watch_free(&viewer.watch);
    free(viewer.pixels);
    return status;
}

static rtscript_status act(const CommandLine *arguments, Console *console) {
    if (arguments->action == ACTION_VERSION) {
        puts("rtscript-view " RTSCRIPT_VERSION);
    } else if (arguments->action == ACTION_HELP) {
        printf("%s%s\nThe manual: man rtscript-view\n", usage, input_help);
    } else if (!arguments->names_scene) {
        fprintf(stderr, "%srtscript-view --help lists the keys.\n", usage);
        return RTSCRIPT_MISUSED;
    } else {
        rtscript_status status = check_options(arguments, console);
        return status == RTSCRIPT_OK ? view(arguments, console) : status;
    }
    return fflush(stdout) == 0 ? RTSCRIPT_OK : RTSCRIPT_FAILED;
}

int main(int argc, char **argv) {
    console_fill_closed_streams();
    stop_install();
    Console console;
    console_init(&console);
    CommandLine arguments;
    rtscript_status status = command_line_read(&arguments, argc, argv, &console);
    if (status == RTSCRIPT_OK) status = act(&arguments, &console);
    command_line_free(&arguments);
    stop_reraise();
    return (int)status;
}
