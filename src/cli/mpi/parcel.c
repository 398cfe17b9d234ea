/* What the ranks say to one another. A failure of MPI itself ends every rank, as is MPI's default. */
#include "cli/mpi/parcel.h"

#include <stdlib.h>

enum { TAG_HEAD, TAG_BYTES };

/* MPI counts in ints. */
enum { LARGEST_PIECE = 1 << 30 };

static int piece_at(const Parcel *parcel, size_t at) {
    return parcel->size - at < LARGEST_PIECE ? (int)(parcel->size - at) : LARGEST_PIECE;
}

void parcel_send(int rank, const Parcel *parcel) {
    MPI_Send(parcel, (int)sizeof *parcel, MPI_BYTE, rank, TAG_HEAD, MPI_COMM_WORLD);
    for (size_t at = 0; at < parcel->size; at += LARGEST_PIECE)
        MPI_Send(parcel->bytes + at, piece_at(parcel, at), MPI_BYTE, rank, TAG_BYTES, MPI_COMM_WORLD);
}

void parcel_send_cancel(int rank, MPI_Request *request) {
    static const Parcel cancel = {.errand = ERRAND_CANCEL};
    MPI_Isend(&cancel, (int)sizeof cancel, MPI_BYTE, rank, TAG_HEAD, MPI_COMM_WORLD, request);
}

int parcel_poll(Parcel *parcel) {
    int arrived = 0;
    MPI_Status status;
    /* A probe looks first and takes in new messages after, so it is the second that finds one just come. */
    for (int probes = 0; probes < 2 && !arrived; probes++)
        MPI_Iprobe(MPI_ANY_SOURCE, TAG_HEAD, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived) return -1;
    int rank = status.MPI_SOURCE;
    MPI_Recv(parcel, (int)sizeof *parcel, MPI_BYTE, rank, TAG_HEAD, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    parcel->stats.simd = NULL;
    parcel->bytes = parcel->size ? malloc(parcel->size) : NULL;
    if (parcel->size && !parcel->bytes) {
        fputs("rtscript: error: out of memory\n", stderr);
        MPI_Abort(MPI_COMM_WORLD, RTSCRIPT_FAILED);
    }
    for (size_t at = 0; at < parcel->size; at += LARGEST_PIECE)
        MPI_Recv(parcel->bytes + at, piece_at(parcel, at), MPI_BYTE, rank, TAG_BYTES, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    return rank;
}

long parcel_patience(double seconds) {
    enum { SHORTEST = 50, LONGEST = 5000, SHARE = 32 };
    double microseconds = seconds * 1e6 / SHARE;
    return microseconds < SHORTEST ? SHORTEST : microseconds > LONGEST ? LONGEST : (long)microseconds;
}

char *parcel_row(const rtscript_picture *picture, const rtscript_area *area, int y, size_t *size) {
    size_t pixel_size = (size_t)(picture->channels * picture->bits / 8);
    size_t index =
        (size_t)(y - picture->area.y) * (size_t)picture->area.width + (size_t)(area->x - picture->area.x);
    *size = (size_t)area->width * pixel_size;
    return (char *)picture->pixels + index * pixel_size;
}
