/* What the ranks say to one another. They run one program on machines of one kind, so it travels as bytes. */
#ifndef TOOLS_MPI_MESSAGE_H
#define TOOLS_MPI_MESSAGE_H

#include <mpi.h>
#include <stdbool.h>

#include "rtscript.h"

typedef enum Errand {
    ERRAND_LOAD,  /* make the frame's scene ready */
    ERRAND_AREA,  /* and answer with the pixels of an area */
    ERRAND_FRAME, /* or with the whole file */
    ERRAND_CANCEL,
    ERRAND_QUIT
} Errand;

/* An errand comes with the files that the worker lacks. Its answer is the same message with the result, or
 * with the messages that say why there is none. */
typedef struct Message {
    Errand errand;
    unsigned run; /* counts the runs of --watch, between which files are forgotten */
    int frame;
    rtscript_area area;
    rtscript_status status;
    rtscript_stats stats; /* of the run so far */
    char *bytes;          /* from malloc */
    size_t size;
} Message;

/* Precedes a file's path, with its NUL, and its bytes. */
typedef struct FileLabel {
    size_t path_size, size;
    bool has_bytes;
} FileLabel;

/* Returns when the message is on its way, which may be when `rank` receives it. */
void message_send(int rank, const Message *message);
/* Asks `rank` to cancel its errand, without waiting: it may itself be waiting to send the answer. */
void message_send_cancel(int rank, MPI_Request *request);
/* Receives a message if one has come, and gives its sender; else -1. */
int message_poll(Message *message);
/* The microseconds to sleep before polling again, after waiting this long. MPI's own waits keep a core busy.
 */
long message_patience(double seconds);

/* The row of `picture` at `y`, from the left edge of `area`; and the bytes of it that are in the area. */
char *message_row(const rtscript_picture *picture, const rtscript_area *area, int y, size_t *size);

#endif
