/* rtscript-lsp: a language server for scene scripts. Without jansson, this file alone is built. */
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "rtscript.h"
#include "tools/lsp/server.h"

static const char usage[] = "usage: rtscript-lsp [-I DIR]...\n"
                            "\n"
                            "A language server for scene scripts. An editor starts it, and speaks to it on\n"
                            "standard input and output.\n"
                            "\n"
                            "  -I, --include DIR  also look there for the files that scenes name\n"
                            "  -h, --help         show this\n"
                            "      --version      show the version\n"
                            "\n"
                            "The manual has the lines for each editor: man rtscript-editors\n";

static int serve(const char *const *folders, size_t count) {
#ifdef HAVE_JANSSON
    if (isatty(STDIN_FILENO)) {
        fputs(usage, stderr);
        return RTSCRIPT_MISUSED;
    }
    /* An editor may have left these ignored or blocked, and the checks depend on them. */
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGCHLD, SIG_DFL);
    signal(SIGPIPE, SIG_IGN);
    return server_run(folders, count) ? RTSCRIPT_OK : RTSCRIPT_FAILED;
#else
    (void)folders, (void)count;
    fputs("rtscript-lsp: this build lacks the library jansson, which the server needs\n", stderr);
    return RTSCRIPT_FAILED;
#endif
}

static int run(int argc, char **argv, const char **folders) {
    /* Editors add --stdio and --clientProcessId of their own accord. */
    static const struct option options[] = {{"include", required_argument, NULL, 'I'},
                                            {"stdio", no_argument, NULL, 0},
                                            {"clientProcessId", required_argument, NULL, 0},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'V'},
                                            {0}};
    size_t count = 0;
    int option;
    while ((option = getopt_long(argc, argv, "I:h", options, NULL)) == 'I' || option == 0)
        if (option == 'I') folders[count++] = optarg;
    if (option == -1 && optind == argc) return serve(folders, count);
    if (option != 'h' && option != 'V') {
        fputs(usage, stderr);
        return RTSCRIPT_MISUSED;
    }
    fputs(option == 'h' ? usage : "rtscript-lsp " RTSCRIPT_VERSION "\n", stdout);
    return fflush(stdout) == 0 ? RTSCRIPT_OK : RTSCRIPT_FAILED;
}

int main(int argc, char **argv) {
    const char **folders = calloc((size_t)argc + 1, sizeof *folders);
    int status = folders ? run(argc, argv, folders) : RTSCRIPT_FAILED;
    free(folders);
    return status;
}
