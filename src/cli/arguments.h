/* The command line, read and checked. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli/console.h"
#include "cli/ffmpeg.h"

typedef enum Action { ACTION_DRAW, ACTION_CHECK, ACTION_PROBE, ACTION_HELP, ACTION_VERSION } Action;

typedef enum PreviewKind {
    PREVIEW_NONE,
    PREVIEW_AUTO,
    PREVIEW_KITTY,
    PREVIEW_ITERM2,
    PREVIEW_BLOCKS
} PreviewKind;

typedef struct Setting {
    const char *name, *value;
} Setting;

/* A still picture is frame 0 of 1. */
typedef struct Frames {
    bool given;
    int first, last, count;
} Frames;

typedef struct CommandLine {
    Action action;
    const char **scenes; /* at least one; "-" is standard input */
    size_t scene_count;
    bool reads_stdin;
    bool names_scene;  /* rather than taking standard input for want of one */
    Setting *settings; /* for the library */
    size_t setting_count;
    const char *output, *format, *stats_json; /* each may be NULL */
    Frames frames;
    VideoFormat video;
    double fps;
    bool resume, watch, stats, safe;
    PreviewKind preview;
    double time_limit; /* 0 is none */
    int probe_x, probe_y;
} CommandLine;

/* The result points into `argv`. Free it even after a failure, which is reported. */
rtscript_status command_line_read(CommandLine *arguments, int argc, char **argv, Console *console);
void command_line_free(CommandLine *arguments);

/* Sets the library's options as the command line asks. `console` is for a hint, and may be NULL. */
rtscript_status command_line_apply(const CommandLine *arguments, rtscript *rt, Console *console);
/* Makes `rt` ready for the scripts of a frame. */
void command_line_restart(const CommandLine *arguments, rtscript *rt, int frame);
rtscript_status command_line_load(const CommandLine *arguments, rtscript *rt);

#endif
