/* The two ways of dividing a job among the ranks. */
#ifndef TOOLS_MPI_SCHEDULE_H
#define TOOLS_MPI_SCHEDULE_H

#include "tools/mpi/workers.h"

/* One frame after another, each divided into tiles. */
rtscript_status schedule_tiles(Workers *workers);
/* A whole frame to each rank. */
rtscript_status schedule_frames(Workers *workers);

#endif
