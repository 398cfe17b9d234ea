/* The workers as rank 0 sees them: one for each rank, its own included. Each has one task at a time, and is
 * sent one only when it is idle, so no two ranks can deadlock. */
#ifndef TOOLS_MPI_WORKERS_H
#define TOOLS_MPI_WORKERS_H

#include "cli/job.h"
#include "tools/mpi/worker.h"

typedef struct WorkerSlot {
    bool busy;
    double since;         /* when it was given its task */
    int tiles;            /* in its last area */
    rtscript_stats stats; /* as it last gave them */
    unsigned char *sent;  /* for each of the scene's files, how much of it has been sent */
    size_t sent_count;
    MPI_Request cancel;
} WorkerSlot;

typedef struct Workers {
    Job *job;
    int size, busy;
    unsigned run;
    WorkerSlot *slots;
    Worker local;
} Workers;

/* `run` differs from that of any earlier call, so that workers drop the files they hold. */
rtscript_status workers_init(Workers *workers, Job *job, int size, unsigned run);
/* Cancels the running tasks, waits for them, adds the workers' counts to the job's, and frees. */
void workers_end(Workers *workers);

/* Gives an idle rank a task, with the files of the job's scene that it lacks. */
rtscript_status workers_assign(Workers *workers, int rank, Message task);
/* Waits for the next answer. If all is well, its bytes are the caller's; a worker's error is shown. */
rtscript_status workers_collect(Workers *workers, int *rank, Message *answer);
/* Cancels the running tasks, and waits for them. */
void workers_cancel(Workers *workers);

#endif
