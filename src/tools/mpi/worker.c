/* Running the tasks that rank 0 assigns. */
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

static rtscript_status add_error(Worker *worker, const char *text) {
    size_t used = strlen(worker->errors), size = strlen(text) + 1;
    if (size <= sizeof worker->errors - used) memcpy(worker->errors + used, text, size);
    return RTSCRIPT_FAILED;
}

static rtscript_status out_of_memory(Worker *worker) {
    return add_error(worker, "rtscript: error: out of memory\n");
}

/* Rank 0 has run the same scripts, and shown their warnings and output. */
static void keep_errors(void *user, const rtscript_message *message) {
    Worker *worker = user;
    if (message->kind == RTSCRIPT_ERROR || (*worker->errors && message->kind == RTSCRIPT_HINT))
        add_error(worker, message->text);
}

static rtscript_status new_scene(Worker *worker) {
    rtscript_free(worker->own);
    worker->frame = -1;
    worker->run = worker->message.run;
    worker->own = rtscript_new();
    if (!worker->own) return out_of_memory(worker);
    rtscript_on_message(worker->own, keep_errors, worker);
    rtscript_status status = command_line_apply(worker->arguments, worker->own, NULL);
    return status == RTSCRIPT_OK ? rtscript_set(worker->own, "sealed", "on") : status;
}

static rtscript_status take_files(rtscript *rt, const Message *task) {
    rtscript_status status = RTSCRIPT_OK;
    for (size_t at = 0; status == RTSCRIPT_OK && at < task->size;) {
        FileHeader header;
        memcpy(&header, task->bytes + at, sizeof header);
        const char *path = task->bytes + at + sizeof header;
        status = rtscript_add_file(rt, path, header.has_bytes ? path + header.path_size : NULL, header.size);
        at += sizeof header + header.path_size + header.size;
    }
    return status;
}

static rtscript_status pack_result(Worker *worker) {
    Message *message = &worker->message;
    FILE *out = open_memstream(&message->bytes, &message->size);
    if (!out) return out_of_memory(worker);
    rtscript_status status = message->kind == TASK_FRAME ? rtscript_write(worker->own, out) : RTSCRIPT_OK;
    for (int y = message->area.y; status == RTSCRIPT_OK && y < message->area.y + message->area.height; y++) {
        size_t size;
        const char *row = message_row(rtscript_get_picture(worker->own), &message->area, y, &size);
        if (fwrite(row, 1, size, out) != size) status = out_of_memory(worker);
    }
    return fclose(out) != 0 && status == RTSCRIPT_OK ? out_of_memory(worker) : status;
}

static rtscript_status load_frame(Worker *worker) {
    rtscript_status status = command_line_load(worker->arguments, worker->own);
    if (status != RTSCRIPT_OK || !worker->message.survey.is_done) return status;
    return rtscript_set_framing(worker->own, &worker->message.survey.framing);
}

static rtscript_status run_task(Worker *worker) {
    const Message *message = &worker->message;
    rtscript *rt = worker->own;
    rtscript_status status = worker->frame == message->frame ? RTSCRIPT_OK : load_frame(worker);
    if (status == RTSCRIPT_OK) status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK || message->kind == TASK_LOAD) return status;
    status = message->kind == TASK_AREA ? rtscript_render_area(rt, &message->area) : rtscript_render(rt);
    return status == RTSCRIPT_OK ? pack_result(worker) : status;
}

static void *work(void *argument) {
    Worker *worker = argument;
    Message *message = &worker->message;
    if (worker->borrowed) {
        if (message->kind == TASK_AREA)
            message->status = rtscript_render_area(worker->borrowed, &message->area);
        message->stats.threads = rtscript_get_stats(worker->borrowed)->threads;
    } else if (message->status == RTSCRIPT_OK) {
        message->status = run_task(worker);
        message->stats = *rtscript_get_stats(worker->own);
    }
    sem_post(&worker->finished);
    return NULL;
}

void worker_start(Worker *worker, const Message *task) {
    Message *message = &worker->message;
    *message = *task;
    message->bytes = NULL;
    message->size = 0;
    worker->errors[0] = '\0';
    /* What replaces or restarts the scene is done on this thread, or a cancellation could miss it. */
    if (!worker->borrowed) {
        if (!worker->own || worker->run != task->run) message->status = new_scene(worker);
        if (message->status == RTSCRIPT_OK) message->status = take_files(worker->own, task);
        if (message->status == RTSCRIPT_OK && worker->frame != task->frame)
            command_line_restart(worker->arguments, worker->own, task->frame);
    }
    free(task->bytes);
    worker->has_thread = pthread_create(&worker->thread, NULL, work, worker) == 0;
    if (!worker->has_thread) work(worker);
}

void worker_cancel(Worker *worker) {
    rtscript *rt = worker->borrowed ? worker->borrowed : worker->own;
    if (rt) rtscript_cancel(rt);
}

bool worker_wait(Worker *worker, long microseconds, Message *answer) {
    if (!monitor_wait(&worker->finished, microseconds)) return false;
    if (worker->has_thread) pthread_join(worker->thread, NULL);
    *answer = worker->message;
    worker->frame = answer->status == RTSCRIPT_OK && !worker->borrowed ? answer->frame : -1;
    if (answer->status != RTSCRIPT_OK) {
        free(answer->bytes);
        answer->bytes = strdup(worker->errors);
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
            if (message.kind == TASK_QUIT) break;
            if (message.kind != TASK_CANCEL) worker_start(&worker, &message);
            if (message.kind == TASK_CANCEL && busy) worker_cancel(&worker);
            busy |= message.kind != TASK_CANCEL;
        }
        /* A busy worker is woken when it is done, and only listens for a cancellation. */
        if (!worker_wait(&worker, message_backoff(busy ? 1 : console_clock() - since), &message)) continue;
        message_send(0, &message);
        free(message.bytes);
        busy = false;
        since = console_clock();
    }
    worker_free(&worker);
}
