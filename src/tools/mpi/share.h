/* The two ways of sharing a job among a crew. */
#ifndef TOOLS_MPI_SHARE_H
#define TOOLS_MPI_SHARE_H

#include "tools/mpi/workers.h"

/* One frame after another, each in pieces. */
rtscript_status share_tiles(Workers *workers);
/* A whole frame to each rank. */
rtscript_status share_frames(Workers *workers);

#endif
