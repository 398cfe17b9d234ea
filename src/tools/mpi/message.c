/* The messages between ranks. A failure of MPI itself ends every rank, as is MPI's default. */
#include "tools/mpi/message.h"

#include <stdlib.h>

enum { TAG_HEAD, TAG_BYTES };

/* MPI counts in ints. */
enum { LARGEST_PIECE = 1 << 30 };

static int piece_at(const Message *message, size_t at) {
    return message->size - at < LARGEST_PIECE ? (int)(message->size - at) : LARGEST_PIECE;
}

void message_send(int rank, const Message *message) {
    MPI_Send(message, (int)sizeof *message, MPI_BYTE, rank, TAG_HEAD, MPI_COMM_WORLD);
    for (size_t at = 0; at < message->size; at += LARGEST_PIECE)
        MPI_Send(message->bytes + at, piece_at(message, at), MPI_BYTE, rank, TAG_BYTES, MPI_COMM_WORLD);
}

void message_send_cancel(int rank, MPI_Request *request) {
    static const Message cancel = {.kind = TASK_CANCEL};
    MPI_Isend(&cancel, (int)sizeof cancel, MPI_BYTE, rank, TAG_HEAD, MPI_COMM_WORLD, request);
}

int message_poll(Message *message) {
    int arrived = 0;
    MPI_Status status;
    /* MPI_Iprobe checks its queue before it drives progress, so a new message shows only on the second call.
     */
    for (int probes = 0; probes < 2 && !arrived; probes++)
        MPI_Iprobe(MPI_ANY_SOURCE, TAG_HEAD, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived) return -1;
    int rank = status.MPI_SOURCE;
    MPI_Recv(message, (int)sizeof *message, MPI_BYTE, rank, TAG_HEAD, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    message->stats.simd = NULL;
    message->bytes = message->size ? malloc(message->size) : NULL;
    if (message->size && !message->bytes) {
        fputs("rtscript: error: out of memory\n", stderr);
        MPI_Abort(MPI_COMM_WORLD, RTSCRIPT_FAILED);
    }
    for (size_t at = 0; at < message->size; at += LARGEST_PIECE)
        MPI_Recv(message->bytes + at, piece_at(message, at), MPI_BYTE, rank, TAG_BYTES, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    return rank;
}

long message_backoff(double seconds) {
    enum { SHORTEST = 50, LONGEST = 5000, SHARE = 32 };
    double microseconds = seconds * 1e6 / SHARE;
    return microseconds < SHORTEST ? SHORTEST : microseconds > LONGEST ? LONGEST : (long)microseconds;
}

char *message_row(const rtscript_picture *picture, const rtscript_area *area, int y, size_t *size) {
    size_t pixel_size = (size_t)(picture->channels * picture->bits / 8);
    size_t index =
        (size_t)(y - picture->area.y) * (size_t)picture->area.width + (size_t)(area->x - picture->area.x);
    *size = (size_t)area->width * pixel_size;
    return (char *)picture->pixels + index * pixel_size;
}
