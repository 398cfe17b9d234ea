/* Runs a scene, and turns its messages into the protocol's Diagnostics for one document. */
#include "tools/lsp/diagnose.h"

#include <stdio.h>
#include <stdlib.h>

#include "api/handle.h"
#include "tools/lsp/index.h"

enum { MOST_DIAGNOSTICS = 100 };

typedef struct Diagnosis {
    const Workspace *workspace;
    const Document *document;
    const Sources *sources;
    bool is_included; /* the scene that runs is another, which includes the document */
    bool is_held;     /* the list is sent only once it is whole */
    int descriptor;
    json_t *list;
    json_t *current; /* what hints and notes are added to */
    bool is_placed;  /* it has a range in the document */
    bool is_listed;
} Diagnosis;

json_t *diagnose_whole(Severity severity, json_t *message) {
    return json_pack("{s{s{sisi}s{sisi}} si ss so}", "range", "start", "line", 0, "character", 0, "end",
                     "line", 0, "character", 0, "severity", severity, "source", "rtscript", "message",
                     message);
}

static const SourceFile *file_of(const Sources *sources, SourcePlace place) {
    for (size_t i = sources->files.count; place && i-- > 0;)
        if (sources->files.items[i]->start <= place) return sources->files.items[i];
    return NULL;
}

/* A Location, or NULL if the span is in no file that an editor can show. */
static json_t *locate(const Diagnosis *diagnosis, Span span, bool *is_own) {
    const SourceFile *file = file_of(diagnosis->sources, span.start);
    *is_own = file && document_is(diagnosis->document, file->name);
    if (!file || file->name[0] == '<') return NULL;
    const Document *document =
        *is_own ? diagnosis->document : workspace_find_file(diagnosis->workspace, file->name);
    /* An empty span stands for the word there. */
    if (span.end <= span.start)
        for (const char *byte = file->text + ((span.end = span.start) - file->start);
             ascii_is_letter(*byte) || ascii_is_digit(*byte) || *byte & 0x80; byte++)
            span.end++;
    LineTable lines;
    char *uri = document ? strdup(document->uri) : uri_of_path(file->name);
    bool ok =
        lines_init(&lines, file, document ? document->text.bytes : NULL, diagnosis->workspace->client.unit);
    json_t *location = ok ? json_pack("{ssso}", "uri", uri, "range", lines_range(&lines, span)) : NULL;
    free(lines.starts.items);
    free(uri);
    return location;
}

static void add_line(json_t *diagnostic, const char *label, const char *line) {
    const char *message = json_string_value(json_object_get(diagnostic, "message"));
    if (message) json_object_set_new(diagnostic, "message", json_sprintf("%s\n%s%s", message, label, line));
}

/* A fault in another file is shown where the first of its notes is in the document, which is at the call or
 * the INCLUDE that led there. */
static void add_place(Diagnosis *diagnosis, const Diagnostic *message) {
    bool is_own;
    json_t *location = locate(diagnosis, message->span, &is_own), *current = diagnosis->current;
    if (is_own && location && !diagnosis->is_placed) {
        json_object_set(current, "range", json_object_get(location, "range"));
        diagnosis->is_placed = true;
    } else if (location && diagnosis->workspace->client.related_information) {
        if (!json_object_get(current, "relatedInformation"))
            json_object_set_new(current, "relatedInformation", json_array());
        json_array_append_new(json_object_get(current, "relatedInformation"),
                              json_pack("{sOss}", "location", location, "message", message->message));
    } else if (message->kind == DIAG_NOTE) {
        add_line(current, "note: ", message->message);
    }
    json_decref(location);
}

static void begin_diagnostic(Diagnosis *diagnosis, const Diagnostic *message) {
    SourceLocation at = message->location;
    const char *slash = at.file ? strrchr(at.file, '/') : NULL, *name = slash ? slash + 1 : at.file;
    json_t *text = NULL;
    if (at.file && !document_is(diagnosis->document, at.file))
        text = at.line ? json_sprintf("%s:%u: %s", name, at.line, message->message)
                       : json_sprintf("%s: %s", name, message->message);
    if (!text) text = json_string(message->message);
    if (!text) text = json_string("rtscript --check has a message here that is not UTF-8");
    /* The check has less memory than a render. */
    bool is_sure = message->kind == DIAG_ERROR && !strstr(message->message, "out of memory");
    json_decref(diagnosis->current);
    diagnosis->current = diagnose_whole(is_sure ? SEVERITY_ERROR : SEVERITY_WARNING, text);
    diagnosis->is_placed = diagnosis->is_listed = false;
}

static void add_hint(json_t *diagnostic, const char *hint) {
    if (strstr(hint, "--limit")) {
        /* The scene may well be right. */
        json_object_set_new(diagnostic, "severity", json_integer(SEVERITY_WARNING));
        add_line(diagnostic, "note: ", "the check stops here; a render may have a higher limit");
    } else if (strstr(hint, "--safe")) {
        add_line(diagnostic, "hint: ", "rtscript-lsp reads no file outside those and the editor's project");
    } else {
        add_line(diagnostic, "hint: ", hint);
    }
}

static void send_list(const Diagnosis *diagnosis) {
    char *line = json_dumps(diagnosis->list, JSON_COMPACT);
    if (line) dprintf(diagnosis->descriptor, "%s\n", line);
    free(line);
}

static void receive(void *user, const Diagnostic *message) {
    Diagnosis *diagnosis = user;
    if (message->kind == DIAG_PRINT || json_array_size(diagnosis->list) > MOST_DIAGNOSTICS) return;
    if (message->kind == DIAG_ERROR || message->kind == DIAG_WARNING) begin_diagnostic(diagnosis, message);
    if (message->kind == DIAG_HINT)
        add_hint(diagnosis->current, message->message);
    else
        add_place(diagnosis, message);
    if (!diagnosis->is_listed && (diagnosis->is_placed || !diagnosis->is_included))
        diagnosis->is_listed = json_array_append(diagnosis->list, diagnosis->current) == 0;
    if (diagnosis->is_listed && !diagnosis->is_held) send_list(diagnosis);
}

/* The editor's text stands in for the files that are open. */
static bool use_open_text(rtscript *rt, const Index *index) {
    for (size_t i = 0; i < index->units.count; i++) {
        const Unit *unit = index->units.items[i];
        if (!unit->document || !unit->document->path) continue;
        RecordEntry *entry = record_entry(&rt->context.files.record, unit->file->name);
        if (!entry || !record_keep(entry, unit->document->text.bytes, unit->document->text.size))
            return false;
        entry->found = true;
    }
    return true;
}

/* Those of --safe, but for the ones that right scenes often pass and that take little memory. */
static void set_limits(rtscript *rt) {
    static const Limit usual[] = {LIMIT_STEPS,   LIMIT_LIGHTS, LIMIT_PIXELS,
                                  LIMIT_SAMPLES, LIMIT_DEPTH,  LIMIT_INSTANCED};
    rt->context.limits = limit_defaults(true);
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        rt->context.limits.of[usual[i]] = limit_info(usual[i])->usual;
}

static bool run_scene(Diagnosis *diagnosis, const Index *index) {
    rtscript *rt = rtscript_new();
    if (!rt) return false;
    diagnosis->sources = &rt->context.sources;
    rt->context.diagnostics = (Diagnostics){.receive = receive, .user = diagnosis};
    rt->context.threads = 1;
    set_limits(rt);
    const Document *scene = index->units.items[0]->document;
    bool ok = workspace_confine(index->workspace, document_name(scene), &rt->context.files) &&
              use_open_text(rt, index);
    if (ok &&
        (scene->path
             ? rtscript_load_file(rt, scene->path)
             : rtscript_load_text(rt, scene->uri, scene->text.bytes, scene->text.size)) == RTSCRIPT_OK &&
        rtscript_prepare(rt) == RTSCRIPT_OK && rtscript_get_figures(rt)->objects > 0)
        rtscript_check(rt); /* which would complain of a file that only has definitions */
    rtscript_free(rt);
    return ok;
}

static void parse_only(Diagnosis *diagnosis, Index *index, const Unit *unit) {
    SyntaxTree tree;
    diagnosis->sources = &index->context.sources;
    index->context.diagnostics = (Diagnostics){.receive = receive, .user = diagnosis};
    parse_file(&index->context, &index->symbols, unit->file, &tree);
    syntax_tree_free(&tree);
}

bool diagnose_document(const Workspace *workspace, const Document *document, int descriptor) {
    Diagnosis diagnosis = {
        .workspace = workspace, .document = document, .descriptor = descriptor, .list = json_array()};
    Index index;
    bool ok = index_build_around(&index, workspace, document) && diagnosis.list;
    const Unit *unit = index_unit_of(&index, document);
    diagnosis.is_included = ok && unit != index.units.items[0];
    /* Syntax errors go first, since the scene may stop or run out of time before it comes to them. A run that
     * ends has more to say. */
    diagnosis.is_held = ok && !unit->is_sound;
    if (diagnosis.is_held) {
        parse_only(&diagnosis, &index, unit);
        send_list(&diagnosis);
        json_array_clear(diagnosis.list);
    }
    if (ok && !(diagnosis.is_held && diagnosis.is_included)) {
        ok = run_scene(&diagnosis, &index);
        if (ok) send_list(&diagnosis);
    }
    index_free(&index);
    json_decref(diagnosis.current);
    json_decref(diagnosis.list);
    return ok;
}
