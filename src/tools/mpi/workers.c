/* The workers as rank 0 sees them. */
#include "tools/mpi/workers.h"

#include <stdlib.h>
#include <string.h>

#include "cli/stats.h"
#include "cli/stop.h"

/* How much of a file a worker has been sent. */
enum { SENT_NOTHING, SENT_NAME, SENT_BYTES };

rtscript_status workers_init(Workers *workers, Job *job, int size, unsigned run) {
    *workers = (Workers){.job = job, .run = run, .slots = calloc((size_t)size, sizeof *workers->slots)};
    worker_init(&workers->local, job->arguments);
    if (!workers->slots) return console_failure(job->console, "out of memory");
    workers->size = size;
    return rtscript_set(job->rt, "keep", "all");
}

void workers_end(Workers *workers) {
    workers_cancel(workers);
    for (int rank = 0; rank < workers->size; rank++) {
        stats_add(&workers->job->remote_stats, &workers->slots[rank].stats);
        free(workers->slots[rank].sent);
    }
    free(workers->slots);
    worker_free(&workers->local);
}

static bool make_room(WorkerSlot *slot, size_t index) {
    if (index < slot->sent_count) return true;
    size_t count = 2 * index + 1;
    unsigned char *sent = realloc(slot->sent, count);
    if (!sent) return false;
    memset(sent + slot->sent_count, SENT_NOTHING, count - slot->sent_count);
    slot->sent = sent;
    slot->sent_count = count;
    return true;
}

static bool pack_files(rtscript *rt, WorkerSlot *slot, Message *task) {
    const rtscript_file *file;
    for (size_t i = 0; (file = rtscript_get_file(rt, i)); i++) {
        unsigned char known = file->bytes ? SENT_BYTES : file->found ? SENT_NAME : SENT_NOTHING;
        if (!make_room(slot, i)) return false;
        if (slot->sent[i] >= known) continue;
        FileHeader header = {strlen(file->path) + 1, file->size, file->bytes != NULL};
        char *bytes = realloc(task->bytes, task->size + sizeof header + header.path_size + header.size);
        if (!bytes) return false;
        char *end = mempcpy(bytes + task->size, &header, sizeof header);
        end = mempcpy(end, file->path, header.path_size);
        if (file->bytes) end = mempcpy(end, file->bytes, header.size);
        task->bytes = bytes;
        task->size = (size_t)(end - bytes);
        slot->sent[i] = known;
    }
    return true;
}

rtscript_status workers_assign(Workers *workers, int rank, Message task) {
    WorkerSlot *slot = &workers->slots[rank];
    task.run = workers->run;
    task.survey = workers->job->survey;
    bool needs_files = task.kind != TASK_AREA && !(rank == 0 && workers->local.borrowed);
    if (needs_files && !pack_files(workers->job->rt, slot, &task)) {
        free(task.bytes);
        return console_failure(workers->job->console, "out of memory");
    }
    slot->busy = true;
    slot->since = console_clock();
    workers->busy++;
    if (rank == 0) {
        worker_start(&workers->local, &task);
    } else {
        message_send(rank, &task);
        free(task.bytes);
    }
    return RTSCRIPT_OK;
}

/* Gives the rank that has answered; or, with `heed_stop`, -1 if the job is stopped first. */
static int wait_for_answer(Workers *workers, Message *answer, bool heed_stop) {
    double since = console_clock();
    int rank = worker_wait(&workers->local, 0, answer) ? 0 : message_poll(answer);
    while (rank < 0) {
        if (heed_stop && stop_reason() != STOP_NONE) return -1;
        rank = worker_wait(&workers->local, message_backoff(console_clock() - since), answer)
                   ? 0
                   : message_poll(answer);
    }
    workers->slots[rank].busy = false;
    workers->slots[rank].stats = answer->stats;
    workers->busy--;
    return rank;
}

rtscript_status workers_collect(Workers *workers, int *rank, Message *answer) {
    *rank = stop_reason() == STOP_NONE ? wait_for_answer(workers, answer, true) : -1;
    if (*rank < 0) return RTSCRIPT_CANCELLED;
    if (answer->status == RTSCRIPT_OK) return RTSCRIPT_OK;
    if (answer->bytes && *answer->bytes) {
        console_text(workers->job->console, answer->bytes);
        console_hint(workers->job->console, "that was on rank %d, in frame %d", *rank, answer->frame);
    }
    free(answer->bytes);
    return answer->status;
}

void workers_cancel(Workers *workers) {
    if (workers->busy == 0) return;
    if (workers->slots[0].busy) worker_cancel(&workers->local);
    for (int rank = 1; rank < workers->size; rank++)
        if (workers->slots[rank].busy) message_send_cancel(rank, &workers->slots[rank].cancel);
    while (workers->busy > 0) {
        Message answer;
        int rank = wait_for_answer(workers, &answer, false);
        free(answer.bytes);
        if (rank > 0) MPI_Wait(&workers->slots[rank].cancel, MPI_STATUS_IGNORE);
    }
}
