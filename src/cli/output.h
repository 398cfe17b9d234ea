/* Writing what a job makes: frames, partial pictures and films. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "cli/job.h"

/* Sets what a signal does while nothing is being drawn or written. */
void output_rest(const Job *job);
/* These write other bytes than a picture's. */
rtscript_status output_put(Job *job, FILE *stream, const void *bytes, size_t size);
rtscript_status output_save(Job *job, const char *path, const void *bytes, size_t size);

/* Call it when the first frame has been prepared. */
rtscript_status output_start(Job *job);
/* Writes a frame: `bytes` if they are not NULL, or else the picture. */
rtscript_status output_frame(Job *job, int frame, const void *bytes, size_t size);
/* After a stop: saves what there is of the picture, if that is wanted. */
void output_partial_frame(Job *job, int frame);
/* Writes the film, if the frames make one, and frees it. `status` is how they ended. */
rtscript_status output_finish(Job *job, rtscript_status status);

#endif
