/* Running tasks. Each has its own thread, so that the one that calls MPI can receive a cancellation. */
#ifndef TOOLS_MPI_WORKER_H
#define TOOLS_MPI_WORKER_H

#include <semaphore.h>

#include "cli/arguments.h"
#include "tools/mpi/message.h"

enum { WORKER_ERROR_BYTES = 4096 };

typedef struct Worker {
    const CommandLine *arguments;
    rtscript *own; /* its scene, which knows only the files that it is sent */
    /* Or a prepared scene to use instead; pixels, counts and messages then stay with that. */
    rtscript *borrowed;
    unsigned run;
    int frame; /* that is loaded, or -1 */
    Message message;
    char errors[WORKER_ERROR_BYTES];
    bool has_thread;
    pthread_t thread;
    sem_t finished;
} Worker;

void worker_init(Worker *worker, const CommandLine *arguments);
void worker_free(Worker *worker);
/* Takes over the task's bytes. */
void worker_start(Worker *worker, const Message *task);
void worker_cancel(Worker *worker);
/* Gives the answer if it comes within that time. Its bytes are the caller's. */
bool worker_wait(Worker *worker, long microseconds, Message *answer);

/* The main loop of every rank but 0: runs tasks until TASK_QUIT. */
void worker_serve(const CommandLine *arguments);

#endif
