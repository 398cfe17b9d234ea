/* The thread that owns the scene, and does what the window asks of it. */
#ifndef TOOLS_VIEW_TRACER_H
#define TOOLS_VIEW_TRACER_H

/* The thread's function. It takes the Viewer, and returns at REQUEST_QUIT. */
void *view_tracer_run(void *shared);

#endif
