/* The workers as rank 0 sees them: one for each rank, its own included. Each has one errand at a time, and is
 * sent one only when it is idle, so no two ranks ever wait for each other. */
#ifndef TOOLS_MPI_WORKERS_H
#define TOOLS_MPI_WORKERS_H

#include "cli/job.h"
#include "tools/mpi/worker.h"

typedef struct Hand {
    bool busy;
    double since;         /* when it was given its errand */
    int tiles;            /* in its last area */
    rtscript_stats stats; /* as it last gave them */
    unsigned char *sent;  /* for each of the scene's files, how much it has been told */
    size_t sent_count;
    MPI_Request cancel;
} Hand;

typedef struct Workers {
    Job *job;
    int size, busy;
    unsigned run;
    Hand *hands;
    Worker local;
} Workers;

/* `run` differs from that of any earlier crew. */
rtscript_status workers_init(Workers *workers, Job *job, int size, unsigned run);
/* Cancels the errands in hand, waits for them, adds the crew's counts to the job's, and frees. */
void workers_end(Workers *workers);

/* Gives an idle rank an errand, with the files of the job's scene that it lacks. */
rtscript_status workers_give(Workers *workers, int rank, Message errand);
/* Waits for the next answer. If all is well, its bytes are the caller's; a worker's complaint is shown. */
rtscript_status workers_collect(Workers *workers, int *rank, Message *answer);
/* Cancels the errands in hand, and waits for them. */
void workers_recall(Workers *workers);

#endif
