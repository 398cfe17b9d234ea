/* The messages between ranks. All run one build on machines of one kind, so structs are sent as bytes. */
#ifndef TOOLS_MPI_MESSAGE_H
#define TOOLS_MPI_MESSAGE_H

#include <mpi.h>
#include <stdbool.h>

#include "cli/survey.h"

typedef enum TaskKind {
    TASK_LOAD,  /* make the frame's scene ready */
    TASK_AREA,  /* and answer with the pixels of an area */
    TASK_FRAME, /* or with the whole file */
    TASK_CANCEL,
    TASK_QUIT
} TaskKind;

/* A task comes with the files that the worker lacks. Its answer is the same message with the result, or
 * with the messages that say why there is none. */
typedef struct Message {
    TaskKind kind;
    unsigned run; /* counts the runs of --watch, between which files are forgotten */
    int frame;
    FrameSurvey survey;
    rtscript_area area;
    rtscript_status status;
    rtscript_stats stats; /* of the run so far */
    char *bytes;          /* from malloc */
    size_t size;
} Message;

/* Precedes a file's path, with its NUL, and its bytes. */
typedef struct FileHeader {
    size_t path_size, size;
    bool has_bytes;
} FileHeader;

/* Returns when the message is on its way, which may be when `rank` receives it. */
void message_send(int rank, const Message *message);
/* Asks `rank` to cancel its task, without waiting: it may itself be waiting to send the answer. */
void message_send_cancel(int rank, MPI_Request *request);
/* Receives a message if one has come, and gives its sender; else -1. */
int message_poll(Message *message);
/* Backoff: the microseconds to sleep between polls, after this long a wait. MPI's blocking calls spin. */
long message_backoff(double seconds);

/* The row of `picture` at `y`, from the left edge of `area`; and the bytes of it that are in the area. */
char *message_row(const rtscript_picture *picture, const rtscript_area *area, int y, size_t *size);

#endif
