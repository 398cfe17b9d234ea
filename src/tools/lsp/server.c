/* The server's loop, the protocol's lifecycle, and which function answers which method. */
#include "tools/lsp/server.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "rtscript.h"
#include "tools/lsp/checker.h"
#include "tools/lsp/request.h"

typedef enum RpcError {
    RPC_PARSE_ERROR = -32700,
    RPC_INVALID_REQUEST = -32600,
    RPC_METHOD_NOT_FOUND = -32601,
    RPC_INVALID_PARAMS = -32602,
    RPC_INTERNAL_ERROR = -32603,
    RPC_NOT_INITIALIZED = -32002,
    RPC_REQUEST_FAILED = -32803
} RpcError;

typedef struct Server {
    Workspace workspace;
    Checker checker;
    bool is_initialized, is_shut_down, has_exited;
} Server;

static const struct {
    const char *method;
    Answer *answer;
    bool has_position;
} answers[] = {
    {"textDocument/completion", answer_completion, true},
    {"textDocument/signatureHelp", answer_signature_help, true},
    {"textDocument/hover", answer_hover, true},
    {"textDocument/definition", answer_definition, true},
    {"textDocument/references", answer_references, true},
    {"textDocument/documentHighlight", answer_highlights, true},
    {"textDocument/prepareRename", answer_prepare_rename, true},
    {"textDocument/rename", answer_rename, true},
    {"textDocument/documentSymbol", answer_outline, false},
    {"textDocument/documentColor", answer_colors, false},
    {"textDocument/colorPresentation", answer_color_presentation, false},
    {"textDocument/formatting", answer_formatting, false},
};

static json_t *refusal(json_t *id, RpcError code, const char *why) {
    json_t *message = json_string(why);
    return json_pack("{sO? s{siso}}", "id", id, "error", "code", code, "message",
                     message ? message : json_string("not JSON"));
}

static void refuse(json_t *id, RpcError code, const char *why) {
    transport_send(refusal(id, code, why));
}

/* Takes over `result`. */
static json_t *response(json_t *id, json_t *result) {
    return result ? json_pack("{sOso}", "id", id, "result", result)
                  : refusal(id, RPC_INTERNAL_ERROR, "out of memory");
}

static const char *string_in(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static json_t *initialize(Server *server, const json_t *params) {
    Workspace *workspace = &server->workspace;
    server->is_initialized = true;
    workspace->client = client_read(json_object_get(params, "capabilities"));
    const json_t *folders = json_object_get(params, "workspaceFolders");
    bool ok = workspace_add_project(workspace, string_in(params, "rootUri"));
    for (size_t i = 0; ok && i < json_array_size(folders); i++)
        ok = workspace_add_project(workspace, string_in(json_array_get(folders, i), "uri"));
    if (!ok) return NULL;
    return json_pack("{so s{ssss}}", "capabilities", client_offer(&workspace->client), "serverInfo", "name",
                     "rtscript-lsp", "version", RTSCRIPT_VERSION);
}

typedef struct AnswerJob {
    const Workspace *workspace;
    json_t *id;
    const json_t *params;
    size_t row;
} AnswerJob;

static json_t *answer(const AnswerJob *job, EditorRequest *request) {
    const char *uri = string_in(json_object_get(job->params, "textDocument"), "uri");
    const Document *document = workspace_find(job->workspace, uri);
    if (!document) return refusal(job->id, RPC_INVALID_PARAMS, "that document is not open");
    if (!index_build_around(&request->index, job->workspace, document)) return response(job->id, NULL);
    request->unit = index_unit_of(&request->index, document);
    request->place = lines_place(&request->unit->lines, json_object_get(job->params, "position"));
    if (answers[job->row].has_position && !request->place)
        return refusal(job->id, RPC_INVALID_PARAMS, "the position needs a line and a character");
    json_t *result = answers[job->row].answer(request);
    return request->refusal ? refusal(job->id, RPC_REQUEST_FAILED, json_string_value(request->refusal))
                            : response(job->id, result);
}

/* The process ends after this, and its memory with it. */
static bool write_answer(const void *user, int descriptor) {
    const AnswerJob *job = user;
    EditorRequest request = {.params = job->params, .client = &job->workspace->client};
    char *text = transport_encode(answer(job, &request));
    bool ok = text && dprintf(descriptor, "%s", text) > 0;
    free(text);
    return ok;
}

static void answer_apart(const AnswerJob *job) {
    Child child;
    if (!child_start(&child, write_answer, job)) {
        refuse(job->id, RPC_INTERNAL_ERROR, "no process could be started");
        return;
    }
    while (inbox_fill(&child.output, child.descriptor)) continue;
    ChildEnd end = child_stop(&child);
    if (end == CHILD_DONE)
        transport_send_text(child.output.bytes.items, child.output.bytes.count);
    else if (end == CHILD_TIMED_OUT)
        refuse(job->id, RPC_REQUEST_FAILED, "this takes too long on so large a scene");
    else
        refuse(job->id, RPC_INTERNAL_ERROR, "the request crashed, or ran out of memory");
    free(child.output.bytes.items);
}

static void handle_request(Server *server, json_t *id, const char *method, const json_t *params) {
    size_t row = 0;
    while (row < COUNT_OF(answers) && strcmp(method, answers[row].method) != 0) row++;
    bool is_first = strcmp(method, "initialize") == 0;
    if (!server->is_initialized && is_first) {
        transport_send(response(id, initialize(server, params)));
    } else if (!server->is_initialized) {
        refuse(id, RPC_NOT_INITIALIZED, "the first request must be initialize");
    } else if (server->is_shut_down || is_first) {
        refuse(id, RPC_INVALID_REQUEST,
               server->is_shut_down ? "the server is shut down" : "the server is initialized already");
    } else if (strcmp(method, "shutdown") == 0) {
        server->is_shut_down = true;
        checker_interrupt(&server->checker);
        transport_send(response(id, json_null()));
    } else if (row < COUNT_OF(answers)) {
        answer_apart(&(AnswerJob){&server->workspace, id, params, row});
    } else {
        refuse(id, RPC_METHOD_NOT_FOUND, "there is no such method");
    }
}

static void set_text(Server *server, const json_t *about, const json_t *text) {
    const char *uri = string_in(about, "uri");
    if (!uri || !json_is_string(text)) return;
    checker_interrupt(&server->checker);
    /* Answers from an old text could damage the new one, so it is better to end. */
    if (!workspace_set_text(&server->workspace, uri, text,
                            json_integer_value(json_object_get(about, "version"))))
        server->has_exited = true;
}

static void handle_notification(Server *server, const char *method, const json_t *params) {
    Workspace *workspace = &server->workspace;
    const json_t *about = json_object_get(params, "textDocument");
    Document *document = workspace_find(workspace, string_in(about, "uri"));
    if (strcmp(method, "exit") == 0) server->has_exited = true;
    if (!server->is_initialized || server->is_shut_down) return;
    if (strcmp(method, "textDocument/didOpen") == 0) {
        set_text(server, about, json_object_get(about, "text"));
    } else if (document && strcmp(method, "textDocument/didChange") == 0) {
        const json_t *changes = json_object_get(params, "contentChanges");
        set_text(server, about,
                 json_object_get(json_array_get(changes, json_array_size(changes) - 1), "text"));
    } else if (document && strcmp(method, "textDocument/didClose") == 0) {
        checker_interrupt(&server->checker);
        checker_publish(document, json_array());
        workspace_close(workspace, document);
    } else if (document && strcmp(method, "textDocument/didSave") == 0) {
        /* This is how to have a scene checked again after its meshes or pictures have changed. */
        checker_interrupt(&server->checker);
        for (size_t i = 0; i < workspace->documents.count; i++)
            workspace->documents.items[i]->unchecked |= workspace->documents.items[i]->has_include;
        document->unchecked = true;
    }
}

static void handle_message(Server *server, const json_t *message) {
    json_t *id = json_object_get(message, "id");
    const char *method = string_in(message, "method");
    bool is_response = !method && (json_object_get(message, "result") || json_object_get(message, "error"));
    bool has_good_id = json_is_number(id) || json_is_string(id);
    if (method && has_good_id)
        handle_request(server, id, method, json_object_get(message, "params"));
    else if (method && !id)
        handle_notification(server, method, json_object_get(message, "params"));
    else if (!is_response)
        refuse(has_good_id ? id : NULL, RPC_INVALID_REQUEST, "this is neither a request nor a notification");
}

static void handle_input(Server *server, Inbox *inbox) {
    while (!server->has_exited) {
        json_t *message = NULL;
        json_error_t error;
        Arrival arrival = inbox_take(inbox, &message, &error);
        if (arrival == ARRIVAL_NONE) return;
        if (arrival == ARRIVAL_GARBLED)
            refuse(NULL, RPC_PARSE_ERROR, error.text);
        else
            handle_message(server, message);
        json_decref(message);
    }
}

bool server_run(const char *const *search_path, size_t count) {
    Server server = {0};
    Checker *checker = &server.checker;
    Inbox inbox = {0};
    server.workspace.search_path = search_path;
    server.workspace.search_count = count;
    while (!server.has_exited && !ferror(stdout)) {
        int timeout = server.is_shut_down ? -1 : checker_advance(checker, &server.workspace);
        struct pollfd waited[] = {{STDIN_FILENO, POLLIN, 0},
                                  {checker->document ? checker->child.descriptor : -1, POLLIN, 0}};
        if (poll(waited, COUNT_OF(waited), timeout) < 0 && errno != EINTR) break;
        if (waited[1].revents) checker_read(checker);
        if (!waited[0].revents) continue;
        if (!inbox_fill(&inbox, STDIN_FILENO)) break;
        handle_input(&server, &inbox);
    }
    checker_interrupt(checker);
    free(inbox.bytes.items);
    workspace_free(&server.workspace);
    return server.is_shut_down;
}
