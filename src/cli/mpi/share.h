/* The two ways of sharing a job among a crew. */
#ifndef CLI_MPI_SHARE_H
#define CLI_MPI_SHARE_H

#include "cli/mpi/crew.h"

/* One frame after another, each in pieces. */
rtscript_status share_tiles(Crew *crew);
/* A whole frame to each rank. */
rtscript_status share_frames(Crew *crew);

#endif
