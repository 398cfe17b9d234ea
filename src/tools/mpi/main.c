/* rtscript-mpi: rank 0 is the command, and the other ranks work for it. */
#include "cli/command.h"
#include "cli/stop.h"
#include "tools/mpi/schedule.h"

typedef struct World {
    int size;
    unsigned runs;
} World;

static rtscript_status run_together(Job *job, void *user) {
    World *world = user;
    const CommandLine *arguments = job->arguments;
    if (world->size == 1 || arguments->action != ACTION_DRAW) return job_run_alone(job, NULL);
    /* Whole frames save every rank from building every frame's trees, but need enough frames to balance. */
    bool whole_frames = job->frames_wanted >= 2 * world->size && arguments->preview == PREVIEW_NONE;
    Workers workers;
    rtscript_status status = workers_init(&workers, job, world->size, ++world->runs);
    if (status == RTSCRIPT_OK) status = whole_frames ? schedule_frames(&workers) : schedule_tiles(&workers);
    workers_end(&workers);
    return status;
}

static int run_root(int argc, char **argv, int size) {
    World world = {.size = size};
    /* mpirun may give rank 0 a terminal, wherever the output really goes. */
    int status = command_main(argc, argv, (Runner){run_together, &world}, false);
    for (int rank = 1; rank < size; rank++) message_send(rank, &(Message){.kind = TASK_QUIT});
    return status;
}

/* A fault in the arguments is for rank 0 to report, and no task will then come. */
static int run_worker(int argc, char **argv) {
    /* A rank that died of a signal would bring down rank 0 before it had saved the partial picture. */
    stop_set_mode(STOP_BY_CANCEL);
    stop_install();
    Console console;
    console_init(&console);
    console.silent = true;
    CommandLine arguments;
    command_line_read(&arguments, argc, argv, &console);
    worker_serve(&arguments);
    command_line_free(&arguments);
    return 0;
}

int main(int argc, char **argv) {
    int provided, rank, size;
    /* There are many threads, but only this one calls MPI. */
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int status = RTSCRIPT_FAILED;
    if (provided >= MPI_THREAD_FUNNELED)
        status = rank == 0 ? run_root(argc, argv, size) : run_worker(argc, argv);
    else if (rank == 0)
        fputs("rtscript: error: this MPI library does not allow threads\n", stderr);
    MPI_Finalize();
    if (rank == 0) stop_reraise();
    return status;
}
