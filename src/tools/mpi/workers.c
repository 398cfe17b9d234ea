/* The workers as rank 0 sees them. */
#include "tools/mpi/workers.h"

#include <stdlib.h>
#include <string.h>

#include "cli/stats.h"
#include "cli/stop.h"

/* What a worker can have been told of a file. */
enum { TOLD_NOTHING, TOLD_NAME, TOLD_BYTES };

rtscript_status workers_init(Workers *workers, Job *job, int size, unsigned run) {
    *workers = (Workers){.job = job, .run = run, .hands = calloc((size_t)size, sizeof *workers->hands)};
    worker_init(&workers->local, job->arguments);
    if (!workers->hands) return console_failure(job->console, "out of memory");
    workers->size = size;
    return rtscript_set(job->rt, "keep", "all");
}

void workers_end(Workers *workers) {
    workers_recall(workers);
    for (int rank = 0; rank < workers->size; rank++) {
        stats_add(&workers->job->elsewhere, &workers->hands[rank].stats);
        free(workers->hands[rank].sent);
    }
    free(workers->hands);
    worker_free(&workers->local);
}

static bool make_room(Hand *hand, size_t index) {
    if (index < hand->sent_count) return true;
    size_t count = 2 * index + 1;
    unsigned char *sent = realloc(hand->sent, count);
    if (!sent) return false;
    memset(sent + hand->sent_count, TOLD_NOTHING, count - hand->sent_count);
    hand->sent = sent;
    hand->sent_count = count;
    return true;
}

static bool pack_files(rtscript *rt, Hand *hand, Message *errand) {
    const rtscript_file *file;
    for (size_t i = 0; (file = rtscript_get_file(rt, i)); i++) {
        unsigned char known = file->bytes ? TOLD_BYTES : file->found ? TOLD_NAME : TOLD_NOTHING;
        if (!make_room(hand, i)) return false;
        if (hand->sent[i] >= known) continue;
        FileLabel label = {strlen(file->path) + 1, file->size, file->bytes != NULL};
        char *bytes = realloc(errand->bytes, errand->size + sizeof label + label.path_size + label.size);
        if (!bytes) return false;
        char *end = mempcpy(bytes + errand->size, &label, sizeof label);
        end = mempcpy(end, file->path, label.path_size);
        if (file->bytes) end = mempcpy(end, file->bytes, label.size);
        errand->bytes = bytes;
        errand->size = (size_t)(end - bytes);
        hand->sent[i] = known;
    }
    return true;
}

rtscript_status workers_give(Workers *workers, int rank, Message errand) {
    Hand *hand = &workers->hands[rank];
    errand.run = workers->run;
    bool needs_files = errand.errand != ERRAND_AREA && !(rank == 0 && workers->local.lent);
    if (needs_files && !pack_files(workers->job->rt, hand, &errand)) {
        free(errand.bytes);
        return console_failure(workers->job->console, "out of memory");
    }
    hand->busy = true;
    hand->since = console_clock();
    workers->busy++;
    if (rank == 0) {
        worker_start(&workers->local, &errand);
    } else {
        message_send(rank, &errand);
        free(errand.bytes);
    }
    return RTSCRIPT_OK;
}

/* Gives the rank that has answered; or -1 if the job is stopped first, and that is heeded. */
static int wait_for_answer(Workers *workers, Message *answer, bool heed_stop) {
    double since = console_clock();
    int rank = worker_wait(&workers->local, 0, answer) ? 0 : message_poll(answer);
    while (rank < 0) {
        if (heed_stop && stop_reason() != STOP_NONE) return -1;
        rank = worker_wait(&workers->local, message_patience(console_clock() - since), answer)
                   ? 0
                   : message_poll(answer);
    }
    workers->hands[rank].busy = false;
    workers->hands[rank].stats = answer->stats;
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

void workers_recall(Workers *workers) {
    if (workers->busy == 0) return;
    if (workers->hands[0].busy) worker_cancel(&workers->local);
    for (int rank = 1; rank < workers->size; rank++)
        if (workers->hands[rank].busy) message_send_cancel(rank, &workers->hands[rank].cancel);
    while (workers->busy > 0) {
        Message answer;
        int rank = wait_for_answer(workers, &answer, false);
        free(answer.bytes);
        if (rank > 0) MPI_Wait(&workers->hands[rank].cancel, MPI_STATUS_IGNORE);
    }
}
