/* Doing errands. */
#include "tools/mpi/worker.h"

#include <stdlib.h>
#include <string.h>

#include "cli/monitor.h"

void worker_init(Worker *worker, const CommandLine *arguments) {
    *worker = (Worker){.arguments = arguments, .frame = -1};
    sem_init(&worker->finished, 0, 0);
}

void worker_free(Worker *worker) {
    rtscript_free(worker->own);
    sem_destroy(&worker->finished);
}

static rtscript_status complain(Worker *worker, const char *text) {
    size_t used = strlen(worker->complaint), size = strlen(text) + 1;
    if (size <= sizeof worker->complaint - used) memcpy(worker->complaint + used, text, size);
    return RTSCRIPT_FAILED;
}

static rtscript_status out_of_memory(Worker *worker) {
    return complain(worker, "rtscript: error: out of memory\n");
}

/* Rank 0 has run the same scripts, and shown their warnings and output. */
static void keep_errors(void *user, const rtscript_message *message) {
    Worker *worker = user;
    if (message->kind == RTSCRIPT_ERROR || (*worker->complaint && message->kind == RTSCRIPT_HINT))
        complain(worker, message->text);
}

static rtscript_status new_scene(Worker *worker) {
    rtscript_free(worker->own);
    worker->frame = -1;
    worker->run = worker->message.run;
    worker->own = rtscript_new();
    if (!worker->own) return out_of_memory(worker);
    rtscript_on_message(worker->own, keep_errors, worker);
    rtscript_status status = command_line_apply(worker->arguments, worker->own);
    return status == RTSCRIPT_OK ? rtscript_set(worker->own, "sealed", "on") : status;
}

static rtscript_status take_files(rtscript *rt, const Message *errand) {
    rtscript_status status = RTSCRIPT_OK;
    for (size_t at = 0; status == RTSCRIPT_OK && at < errand->size;) {
        FileLabel label;
        memcpy(&label, errand->bytes + at, sizeof label);
        const char *path = errand->bytes + at + sizeof label;
        status = rtscript_add_file(rt, path, label.has_bytes ? path + label.path_size : NULL, label.size);
        at += sizeof label + label.path_size + label.size;
    }
    return status;
}

static rtscript_status pack_result(Worker *worker) {
    Message *message = &worker->message;
    FILE *out = open_memstream(&message->bytes, &message->size);
    if (!out) return out_of_memory(worker);
    rtscript_status status = message->errand == ERRAND_FRAME ? rtscript_write(worker->own, out) : RTSCRIPT_OK;
    for (int y = message->area.y; status == RTSCRIPT_OK && y < message->area.y + message->area.height; y++) {
        size_t size;
        const char *row = message_row(rtscript_get_picture(worker->own), &message->area, y, &size);
        if (fwrite(row, 1, size, out) != size) status = out_of_memory(worker);
    }
    return fclose(out) != 0 && status == RTSCRIPT_OK ? out_of_memory(worker) : status;
}

static rtscript_status do_errand(Worker *worker) {
    const Message *message = &worker->message;
    rtscript *rt = worker->own;
    rtscript_status status =
        worker->frame == message->frame ? RTSCRIPT_OK : command_line_load(worker->arguments, rt);
    if (status == RTSCRIPT_OK) status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK || message->errand == ERRAND_LOAD) return status;
    status = message->errand == ERRAND_AREA ? rtscript_render_area(rt, &message->area) : rtscript_render(rt);
    return status == RTSCRIPT_OK ? pack_result(worker) : status;
}

static void *work(void *argument) {
    Worker *worker = argument;
    Message *message = &worker->message;
    if (worker->lent) {
        if (message->errand == ERRAND_AREA)
            message->status = rtscript_render_area(worker->lent, &message->area);
        message->stats.threads = rtscript_get_stats(worker->lent)->threads;
    } else if (message->status == RTSCRIPT_OK) {
        message->status = do_errand(worker);
        message->stats = *rtscript_get_stats(worker->own);
    }
    sem_post(&worker->finished);
    return NULL;
}

void worker_start(Worker *worker, const Message *errand) {
    Message *message = &worker->message;
    *message =
        (Message){.errand = errand->errand, .run = errand->run, .frame = errand->frame, .area = errand->area};
    worker->complaint[0] = '\0';
    /* What replaces or restarts the scene is done on this thread, or a cancellation could miss it. */
    if (!worker->lent) {
        if (!worker->own || worker->run != errand->run) message->status = new_scene(worker);
        if (message->status == RTSCRIPT_OK) message->status = take_files(worker->own, errand);
        if (message->status == RTSCRIPT_OK && worker->frame != errand->frame)
            command_line_restart(worker->arguments, worker->own, errand->frame);
    }
    free(errand->bytes);
    worker->has_thread = pthread_create(&worker->thread, NULL, work, worker) == 0;
    if (!worker->has_thread) work(worker);
}

void worker_cancel(Worker *worker) {
    rtscript *rt = worker->lent ? worker->lent : worker->own;
    if (rt) rtscript_cancel(rt);
}

bool worker_wait(Worker *worker, long microseconds, Message *answer) {
    if (!monitor_wait(&worker->finished, microseconds)) return false;
    if (worker->has_thread) pthread_join(worker->thread, NULL);
    *answer = worker->message;
    worker->frame = answer->status == RTSCRIPT_OK && !worker->lent ? answer->frame : -1;
    if (answer->status != RTSCRIPT_OK) {
        free(answer->bytes);
        answer->bytes = strdup(worker->complaint);
        answer->size = answer->bytes ? strlen(answer->bytes) + 1 : 0;
    }
    return true;
}

void worker_serve(const CommandLine *arguments) {
    Worker worker;
    worker_init(&worker, arguments);
    bool busy = false;
    for (double since = console_clock();;) {
        Message message;
        if (message_poll(&message) >= 0) {
            if (message.errand == ERRAND_QUIT) break;
            if (message.errand != ERRAND_CANCEL) worker_start(&worker, &message);
            if (message.errand == ERRAND_CANCEL && busy) worker_cancel(&worker);
            busy |= message.errand != ERRAND_CANCEL;
        }
        /* A busy worker is woken when it is done, and only listens for a cancellation. */
        if (!worker_wait(&worker, message_patience(busy ? 1 : console_clock() - since), &message)) continue;
        message_send(0, &message);
        free(message.bytes);
        busy = false;
        since = console_clock();
    }
    worker_free(&worker);
}
