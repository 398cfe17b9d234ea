/* When each document is checked, and what is published of it. */
#include "tools/lsp/checker.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "api/handle.h"
#include "tools/lsp/diagnose.h"

enum { CHECK_NICENESS = 5 };

#define TYPING_PAUSE 0.1 /* seconds */

typedef struct CheckJob {
    const Workspace *workspace;
    const Document *document;
} CheckJob;

void checker_publish(const Document *document, json_t *diagnostics) {
    transport_send(json_pack("{ss s{ss sI so}}", "method", "textDocument/publishDiagnostics", "params", "uri",
                             document->uri, "version", document->version, "diagnostics", diagnostics));
}

static bool check(const void *user, int descriptor) {
    const CheckJob *job = user;
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + CHECK_NICENESS);
    return diagnose_document(job->workspace, job->document, descriptor);
}

static void start(Checker *checker, const Workspace *workspace, Document *document) {
    if (child_start(&checker->child, check, &(CheckJob){workspace, document})) {
        checker->document = document;
        return;
    }
    document->unchecked = false;
    json_t *why = json_string("not checked: no process could be started");
    checker_publish(document, json_pack("[o]", diagnose_whole(SEVERITY_INFORMATION, why)));
}

static ChildEnd stop(Checker *checker) {
    checker->document = NULL;
    free(checker->child.output.bytes.items);
    return child_stop(&checker->child);
}

void checker_interrupt(Checker *checker) {
    if (checker->document) stop(checker);
    checker->due = handle_clock() + TYPING_PAUSE;
}

int checker_advance(Checker *checker, const Workspace *workspace) {
    for (size_t i = 0; !checker->document && i < workspace->documents.count; i++) {
        if (!workspace->documents.items[i]->unchecked) continue;
        double wait = checker->due - handle_clock();
        if (wait > 0) return (int)(1000 * wait) + 1;
        start(checker, workspace, workspace->documents.items[i]);
    }
    return -1;
}

/* Each line holds all that those before it do, so only the last whole one is kept. Gives its length. */
static size_t keep_last_line(Inbox *inbox) {
    const char *bytes = inbox->bytes.items,
               *end = inbox->bytes.count ? memrchr(bytes, '\n', inbox->bytes.count) : NULL;
    if (!end) return 0;
    const char *before = memrchr(bytes, '\n', (size_t)(end - bytes)), *start = before ? before + 1 : bytes;
    inbox_drop(inbox, (size_t)(start - bytes));
    return (size_t)(end - start);
}

void checker_read(Checker *checker) {
    Inbox *output = &checker->child.output;
    bool goes_on = inbox_fill(output, checker->child.descriptor);
    size_t length = keep_last_line(output);
    if (goes_on) return;
    json_t *list = length ? json_loadb(output->bytes.items, length, 0, NULL) : json_array();
    Document *document = checker->document;
    ChildEnd end = stop(checker);
    if (end != CHILD_DONE) {
        json_t *why =
            end == CHILD_TIMED_OUT
                ? json_sprintf("only partly checked: the scene takes over %d seconds to build", CHILD_SECONDS)
                : json_string("only partly checked: the check crashed, or ran out of memory");
        list_append(&list, diagnose_whole(SEVERITY_INFORMATION, why));
    }
    document->unchecked = false;
    checker_publish(document, list);
}
