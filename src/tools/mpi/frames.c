/* Dynamic scheduling of whole frames, each to whichever rank is idle. Rank 0 first runs the scripts of
 * each frame itself: that finds its files, and shows its messages once and in order. */
#include <stdlib.h>

#include "cli/output.h"
#include "tools/mpi/schedule.h"

/* A stream or a film takes the frames in order. The reorder buffer holds this many for each rank. */
enum { WAITING_PER_RANK = 4 };

typedef struct FrameQueue {
    Workers *workers;
    int next;         /* to be dispatched */
    int due;          /* to be written next */
    Message *waiting; /* a ring buffer, indexed by frame */
    int room;
    rtscript_status scripts; /* once they fail, the frames that were dispatched are still finished */
} FrameQueue;

static bool has_work(const FrameQueue *queue) {
    const Job *job = queue->workers->job;
    if (queue->scripts != RTSCRIPT_OK || queue->next > job->arguments->frames.last) return false;
    return !job->destination->is_ordered || queue->next - queue->due < queue->room;
}

static void dispatch(FrameQueue *queue, int rank) {
    Job *job = queue->workers->job;
    rtscript_status status = job_load(job, queue->next);
    if (status == RTSCRIPT_OK && !job->checked) status = job_prepare(job);
    if (status == RTSCRIPT_OK)
        status = workers_assign(queue->workers, rank, (Message){.kind = TASK_FRAME, .frame = queue->next});
    queue->scripts = status;
    queue->next = job_next_frame(job, queue->next + 1);
}

static rtscript_status deliver(Job *job, Message *answer) {
    rtscript_status status = output_frame(job, answer->frame, answer->bytes, answer->size);
    free(answer->bytes);
    answer->bytes = NULL;
    job_progress(job, NULL, 0);
    return status;
}

static rtscript_status accept_result(FrameQueue *queue, Message answer) {
    Job *job = queue->workers->job;
    if (!job->destination->is_ordered) return deliver(job, &answer);
    queue->waiting[answer.frame % queue->room] = answer;
    rtscript_status status = RTSCRIPT_OK;
    while (status == RTSCRIPT_OK && queue->waiting[queue->due % queue->room].bytes)
        status = deliver(job, &queue->waiting[queue->due++ % queue->room]);
    return status;
}

rtscript_status schedule_frames(Workers *workers) {
    Job *job = workers->job;
    int first = job_next_frame(job, job->arguments->frames.first);
    FrameQueue queue = {
        .workers = workers, .next = first, .due = first, .room = WAITING_PER_RANK * workers->size};
    queue.waiting = calloc((size_t)queue.room, sizeof *queue.waiting);
    if (!queue.waiting) return console_failure(job->console, "out of memory");
    job_progress(job, NULL, 0);
    rtscript_status status = RTSCRIPT_OK;
    while (status == RTSCRIPT_OK) {
        for (int rank = workers->size - 1; rank >= 0; rank--)
            if (!workers->slots[rank].busy && has_work(&queue)) dispatch(&queue, rank);
        if (workers->busy == 0) break;
        int rank;
        Message answer;
        status = workers_collect(workers, &rank, &answer);
        if (status == RTSCRIPT_OK) status = accept_result(&queue, answer);
    }
    for (int i = 0; i < queue.room; i++) free(queue.waiting[i].bytes);
    free(queue.waiting);
    return status != RTSCRIPT_OK ? status : queue.scripts;
}
