/* What the ranks say to one another. They run one program on machines of one kind, so it travels as bytes. */
#ifndef CLI_MPI_PARCEL_H
#define CLI_MPI_PARCEL_H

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

/* An errand comes with the files that the worker lacks. Its answer is the same parcel with the result, or
 * with the messages that say why there is none. */
typedef struct Parcel {
    Errand errand;
    unsigned run; /* counts the runs of --watch, between which files are forgotten */
    int frame;
    rtscript_area area;
    rtscript_status status;
    rtscript_stats stats; /* of the run so far */
    char *bytes;          /* from malloc */
    size_t size;
} Parcel;

/* Precedes a file's path, with its NUL, and its bytes. */
typedef struct FileLabel {
    size_t path_size, size;
    bool has_bytes;
} FileLabel;

/* Returns when the parcel is on its way, which may be when `rank` receives it. */
void parcel_send(int rank, const Parcel *parcel);
/* Asks `rank` to cancel its errand, without waiting: it may itself be waiting to send the answer. */
void parcel_send_cancel(int rank, MPI_Request *request);
/* Receives a parcel if one has come, and gives its sender; else -1. */
int parcel_poll(Parcel *parcel);
/* The microseconds to sleep before polling again, after waiting this long. MPI's own waits keep a core busy.
 */
long parcel_patience(double seconds);

/* The row of `picture` at `y`, from the left edge of `area`; and the bytes of it that are in the area. */
char *parcel_row(const rtscript_picture *picture, const rtscript_area *area, int y, size_t *size);

#endif
