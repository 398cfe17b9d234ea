/* The workers as rank 0 sees them. */
#include "cli/mpi/crew.h"

#include <stdlib.h>
#include <string.h>

#include "cli/stats.h"
#include "cli/stop.h"

/* What a worker can have been told of a file. */
enum { TOLD_NOTHING, TOLD_NAME, TOLD_BYTES };

rtscript_status crew_init(Crew *crew, Job *job, int size, unsigned run) {
    *crew = (Crew){.job = job, .run = run, .hands = calloc((size_t)size, sizeof *crew->hands)};
    worker_init(&crew->local, job->arguments);
    if (!crew->hands) return console_failure(job->console, "out of memory");
    crew->size = size;
    return rtscript_set(job->rt, "keep", "all");
}

void crew_end(Crew *crew) {
    crew_recall(crew);
    for (int rank = 0; rank < crew->size; rank++) {
        stats_add(&crew->job->elsewhere, &crew->hands[rank].stats);
        free(crew->hands[rank].sent);
    }
    free(crew->hands);
    worker_free(&crew->local);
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

static bool pack_files(rtscript *rt, Hand *hand, Parcel *errand) {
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

rtscript_status crew_give(Crew *crew, int rank, Parcel errand) {
    Hand *hand = &crew->hands[rank];
    errand.run = crew->run;
    bool needs_files = errand.errand != ERRAND_AREA && !(rank == 0 && crew->local.lent);
    if (needs_files && !pack_files(crew->job->rt, hand, &errand)) {
        free(errand.bytes);
        return console_failure(crew->job->console, "out of memory");
    }
    hand->busy = true;
    hand->since = console_clock();
    crew->busy++;
    if (rank == 0) {
        worker_start(&crew->local, &errand);
    } else {
        parcel_send(rank, &errand);
        free(errand.bytes);
    }
    return RTSCRIPT_OK;
}

/* Gives the rank that has answered; or -1 if the job is stopped first, and that is heeded. */
static int wait_for_answer(Crew *crew, Parcel *answer, bool heed_stop) {
    double since = console_clock();
    int rank = worker_wait(&crew->local, 0, answer) ? 0 : parcel_poll(answer);
    while (rank < 0) {
        if (heed_stop && stop_reason() != STOP_NONE) return -1;
        rank = worker_wait(&crew->local, parcel_patience(console_clock() - since), answer)
                   ? 0
                   : parcel_poll(answer);
    }
    crew->hands[rank].busy = false;
    crew->hands[rank].stats = answer->stats;
    crew->busy--;
    return rank;
}

rtscript_status crew_collect(Crew *crew, int *rank, Parcel *answer) {
    *rank = stop_reason() == STOP_NONE ? wait_for_answer(crew, answer, true) : -1;
    if (*rank < 0) return RTSCRIPT_CANCELLED;
    if (answer->status == RTSCRIPT_OK) return RTSCRIPT_OK;
    if (answer->bytes && *answer->bytes) {
        console_text(crew->job->console, answer->bytes);
        console_hint(crew->job->console, "that was on rank %d, in frame %d", *rank, answer->frame);
    }
    free(answer->bytes);
    return answer->status;
}

void crew_recall(Crew *crew) {
    if (crew->busy == 0) return;
    if (crew->hands[0].busy) worker_cancel(&crew->local);
    for (int rank = 1; rank < crew->size; rank++)
        if (crew->hands[rank].busy) parcel_send_cancel(rank, &crew->hands[rank].cancel);
    while (crew->busy > 0) {
        Parcel answer;
        int rank = wait_for_answer(crew, &answer, false);
        free(answer.bytes);
        if (rank > 0) MPI_Wait(&crew->hands[rank].cancel, MPI_STATUS_IGNORE);
    }
}
