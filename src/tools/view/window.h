/* The window, and its event loop. */
#ifndef TOOLS_VIEW_WINDOW_H
#define TOOLS_VIEW_WINDOW_H

#include "tools/view/viewer.h"

/* Opens the window and starts the tracer, and returns when the user has quit. A failure is reported. */
rtscript_status window_run(Viewer *viewer);

#endif
