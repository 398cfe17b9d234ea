/* One framing for all the frames of an animation, so that the automatic camera and lights stand still. */
#ifndef CLI_SURVEY_H
#define CLI_SURVEY_H

#include "cli/arguments.h"

/* Runs the scripts of the whole animation, not only of the frames that were asked for, and gives the union of
 * their framings. `loaded` holds one frame, and lends its copies of files that can be read only once. */
rtscript_status survey_frames(const CommandLine *arguments, Console *console, rtscript *loaded,
                              rtscript_framing *framing);

#endif
