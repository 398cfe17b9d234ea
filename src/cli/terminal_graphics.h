/* The escape sequences that put a picture on a terminal. */
#ifndef CLI_TERMINAL_GRAPHICS_H
#define CLI_TERMINAL_GRAPHICS_H

#include "cli/arguments.h"

typedef struct TerminalImage {
    int width, height;     /* in pixels; a cell of half-blocks holds two, one above the other */
    int columns, rows;     /* the cells that they cover */
    bool exact;            /* the size of a cell is known, so the terminal need not scale them */
    unsigned char *pixels; /* red, green and blue */
} TerminalImage;

/* The best kind that the environment promises. */
PreviewKind graphics_detect(void);
/* Starts at the cursor, which is in the first column, and leaves it on the line below the picture. */
bool graphics_write(PreviewKind kind, const TerminalImage *thumbnail, FILE *out);

#endif
