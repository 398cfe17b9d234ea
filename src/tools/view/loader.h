/* Running the scene's scripts for the viewer, on the tracer's thread. */
#ifndef TOOLS_VIEW_LOADER_H
#define TOOLS_VIEW_LOADER_H

#include "cli/survey.h"
#include "tools/view/viewer.h"

typedef struct ViewLoader {
    Viewer *viewer;
    rtscript *rt;     /* the last good scene, or NULL */
    bool is_outdated; /* its files have changed since it was made */
    FrameSurvey survey;
    char messages[VIEWER_MESSAGE_BYTES]; /* the library's errors and warnings */
    bool has_error;
} ViewLoader;

/* Answers REQUEST_RELOAD and REQUEST_RERUN, with the lock held. Gives whether there is a new scene to draw.
 */
bool loader_load(ViewLoader *loader);
void loader_forget_messages(ViewLoader *loader);

#endif
