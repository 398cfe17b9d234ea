/* Doing errands. They run on a thread of their own, so that the one that speaks MPI is free to listen. */
#ifndef CLI_MPI_WORKER_H
#define CLI_MPI_WORKER_H

#include <semaphore.h>

#include "cli/arguments.h"
#include "cli/mpi/parcel.h"

enum { WORKER_COMPLAINT_BYTES = 4096 };

typedef struct Worker {
    const Arguments *arguments;
    rtscript *own;  /* its scene, which knows only the files that it is sent */
    rtscript *lent; /* or a prepared scene to use instead; pixels, counts and messages then stay with that */
    unsigned run;
    int frame; /* that is loaded, or -1 */
    Parcel parcel;
    char complaint[WORKER_COMPLAINT_BYTES];
    bool has_thread;
    pthread_t thread;
    sem_t finished;
} Worker;

void worker_init(Worker *worker, const Arguments *arguments);
void worker_free(Worker *worker);
/* Takes over the errand's bytes. */
void worker_start(Worker *worker, const Parcel *errand);
void worker_cancel(Worker *worker);
/* Gives the answer if it comes within that time. Its bytes are the caller's. */
bool worker_wait(Worker *worker, long microseconds, Parcel *answer);

/* The life of every rank but 0: does what rank 0 asks until it says to quit. */
void worker_serve(const Arguments *arguments);

#endif
