/* One framing for all the frames of an animation, so that the automatic camera and lights stand still. */
#ifndef CLI_SURVEY_H
#define CLI_SURVEY_H

#include "cli/arguments.h"

/* A zeroed one is yet to be made. */
typedef struct FrameSurvey {
    bool is_done;
    rtscript_framing framing; /* the union of the frames' */
} FrameSurvey;

/* Gives the framing to `loaded`, a frame that is not yet prepared. The first frame that has a use for it
 * starts the survey, which runs the scripts of the whole animation, not only of the frames that were asked
 * for. */
rtscript_status survey_apply(FrameSurvey *survey, const CommandLine *arguments, Console *console,
                             rtscript *loaded);

#endif
