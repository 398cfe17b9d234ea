/* One run through the frames: from the scripts to the files. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/destination.h"
#include "cli/monitor.h"
#include "cli/preview.h"
#include "cli/survey.h"
#include "cli/video.h"

typedef struct Job Job;

/* A callback that does all the frames, or traces one: alone, or with other ranks. */
typedef struct Runner {
    rtscript_status (*run)(Job *job, void *user);
    void *user;
} Runner;

struct Job {
    const CommandLine *arguments;
    Console *console;
    Destination *destination;
    Watch *watch; /* or NULL */

    rtscript *rt;
    Monitor monitor;
    Preview preview;
    FrameSurvey survey;
    Video video;
    int frames_wanted, frames_written;
    bool checked; /* the first frame has been prepared, and `figures` describe it */
    rtscript_figures figures;
    rtscript_stats remote_stats; /* the work that was not done by `rt` */
};

/* With the first four members set, and the rest zero. */
rtscript_status job_run(Job *job, Runner runner);
/* The runner that uses this process alone. */
rtscript_status job_run_alone(Job *job, void *user);

/* The steps that a runner is made of. */

/* The first frame from `frame` on that is to be done; past the last if there is none. */
int job_next_frame(const Job *job, int frame);
/* Runs the scripts, and makes sure that the results can be written. */
rtscript_status job_load(Job *job, int frame);
/* Builds the trees. For the first frame, also warns of what would spoil the picture. */
rtscript_status job_prepare(Job *job);
/* Has `tracer` fill the picture, and writes it; or, if it is stopped, what there is of it. */
rtscript_status job_draw(Job *job, int frame, Runner tracer);
/* A progress handler, whose `user` is the job. */
void job_progress(void *user, const rtscript_area *finished, double fraction);

#endif
