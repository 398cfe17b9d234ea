/* A small copy of the picture, shown in the terminal and drawn over as the picture fills. */
#ifndef CLI_PREVIEW_H
#define CLI_PREVIEW_H

#include "cli/terminal_graphics.h"

typedef struct Preview {
    Console *console;
    PreviewKind kind;
    int descriptor;
    bool is_live; /* it is a terminal, so the preview can be drawn over */
    TerminalImage thumbnail;
    int rows_shown;
    unsigned lines_then; /* Console.lines at the last showing */
    double next_time;
} Preview;

/* With PREVIEW_NONE, the other functions do nothing. */
void preview_init(Preview *preview, Console *console, PreviewKind kind, int descriptor);
void preview_free(Preview *preview);
/* Makes ready for the prepared picture of `rt`, and the first time shows two sketches of it. */
rtscript_status preview_start(Preview *preview, rtscript *rt);
/* Takes in an area that is finished, and shows it unless the last showing was a moment ago. */
void preview_add(Preview *preview, const rtscript_picture *picture, const rtscript_area *area);
void preview_finish(Preview *preview, rtscript *rt);

#endif
