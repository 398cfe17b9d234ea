/* Sharing out an animation in whole frames, each to whichever rank is idle. Rank 0 first runs the scripts of
 * each frame itself: that finds its files, and shows its messages once and in order. */
#include <stdlib.h>

#include "tools/mpi/share.h"

/* A stream takes the frames in order. This many for each rank may be finished and waiting for an earlier one.
 */
enum { WAITING_PER_RANK = 4 };

typedef struct Reel {
    Workers *workers;
    int next;         /* to be handed out */
    int due;          /* to be written to the stream */
    Message *waiting; /* by frame, round and round */
    int room;
    rtscript_status scripts; /* once they fail, the frames that were handed out are still finished */
} Reel;

static bool has_work(const Reel *reel) {
    const Job *job = reel->workers->job;
    if (reel->scripts != RTSCRIPT_OK || reel->next > job->arguments->frames.last) return false;
    return !job->destination->stream || reel->next - reel->due < reel->room;
}

static void hand_out(Reel *reel, int rank) {
    Job *job = reel->workers->job;
    rtscript_status status = job_load(job, reel->next);
    if (status == RTSCRIPT_OK && !job->surveyed) status = job_prepare(job);
    if (status == RTSCRIPT_OK)
        status = workers_give(reel->workers, rank, (Message){.errand = ERRAND_FRAME, .frame = reel->next});
    reel->scripts = status;
    reel->next = job_next_frame(job, reel->next + 1);
}

static rtscript_status deliver(Job *job, Message *answer) {
    rtscript_status status = job_deliver(job, answer->frame, answer->bytes, answer->size);
    free(answer->bytes);
    answer->bytes = NULL;
    job_progress(job, NULL, 0);
    return status;
}

static rtscript_status take_in(Reel *reel, Message answer) {
    Job *job = reel->workers->job;
    if (!job->destination->stream) return deliver(job, &answer);
    reel->waiting[answer.frame % reel->room] = answer;
    rtscript_status status = RTSCRIPT_OK;
    while (status == RTSCRIPT_OK && reel->waiting[reel->due % reel->room].bytes)
        status = deliver(job, &reel->waiting[reel->due++ % reel->room]);
    return status;
}

rtscript_status share_frames(Workers *workers) {
    Job *job = workers->job;
    int first = job_next_frame(job, job->arguments->frames.first);
    Reel reel = {.workers = workers, .next = first, .due = first, .room = WAITING_PER_RANK * workers->size};
    reel.waiting = calloc((size_t)reel.room, sizeof *reel.waiting);
    if (!reel.waiting) return console_failure(job->console, "out of memory");
    job_progress(job, NULL, 0);
    rtscript_status status = RTSCRIPT_OK;
    while (status == RTSCRIPT_OK) {
        for (int rank = workers->size - 1; rank >= 0; rank--)
            if (!workers->hands[rank].busy && has_work(&reel)) hand_out(&reel, rank);
        if (workers->busy == 0) break;
        int rank;
        Message answer;
        status = workers_collect(workers, &rank, &answer);
        if (status == RTSCRIPT_OK) status = take_in(&reel, answer);
    }
    for (int i = 0; i < reel.room; i++) free(reel.waiting[i].bytes);
    free(reel.waiting);
    return status != RTSCRIPT_OK ? status : reel.scripts;
}
