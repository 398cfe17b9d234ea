/* The documents that the editor has open, and their names. */
#include "tools/lsp/workspace.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *uri_to_path(const char *uri) {
    if (strncasecmp(uri, "file:", 5) != 0) return NULL;
    uri += 5;
    if (strncmp(uri, "//", 2) == 0) uri += strncmp(uri, "//localhost/", 12) == 0 ? 11 : 2;
    char *path = *uri == '/' ? strdup(uri) : NULL, *out = path;
    if (!path) return NULL;
    while (*uri) {
        bool escaped = *uri == '%' && isxdigit((unsigned char)uri[1]) && isxdigit((unsigned char)uri[2]);
        *out++ = (char)(escaped ? strtol((char[]){uri[1], uri[2], '\0'}, NULL, 16) : *uri);
        uri += escaped ? 3 : 1;
    }
    *out = '\0';
    return path;
}

char *uri_of_path(const char *path) {
    char *real = realpath(path, NULL);
    if (real) path = real;
    char *uri = malloc(sizeof "file://" + 3 * strlen(path)), *out = uri ? stpcpy(uri, "file://") : NULL;
    for (const unsigned char *byte = (const unsigned char *)path; out && *byte; byte++)
        out += isalnum(*byte) || strchr("/-._~", *byte) ? sprintf(out, "%c", *byte)
                                                        : sprintf(out, "%%%02X", *byte);
    free(real);
    return uri;
}

const char *document_name(const Document *document) {
    return document->path ? document->path : document->uri;
}

bool document_is(const Document *document, const char *name) {
    struct stat own, other;
    return strcmp(document_name(document), name) == 0 ||
           (document->path && stat(document->path, &own) == 0 && stat(name, &other) == 0 &&
            own.st_dev == other.st_dev && own.st_ino == other.st_ino);
}

Document *workspace_find(const Workspace *workspace, const char *uri) {
    for (size_t i = 0; uri && i < workspace->documents.count; i++)
        if (strcmp(workspace->documents.items[i]->uri, uri) == 0) return workspace->documents.items[i];
    return NULL;
}

Document *workspace_find_file(const Workspace *workspace, const char *path) {
    for (size_t i = 0; i < workspace->documents.count; i++)
        if (document_is(workspace->documents.items[i], path)) return workspace->documents.items[i];
    return NULL;
}

static void free_document(Document *document) {
    if (!document) return;
    free(document->uri);
    free(document->path);
    free(document->text.bytes);
    free(document);
}

static Document *open_document(Workspace *workspace, const char *uri) {
    Document *document = calloc(1, sizeof *document);
    if (document && (document->uri = strdup(uri)) && array_push(&workspace->documents, document)) {
        document->path = uri_to_path(uri);
        return document;
    }
    free_document(document);
    return NULL;
}

/* Moves it to the front, and marks those that may include it or be included by it. */
static void note_change(Workspace *workspace, Document *changed, bool had_include) {
    Document **documents = workspace->documents.items;
    size_t at = 0;
    for (size_t i = 0; i < workspace->documents.count; i++) {
        documents[i]->unchecked |= had_include || changed->has_include || documents[i]->has_include;
        if (documents[i] == changed) at = i;
    }
    memmove(documents + 1, documents, at * sizeof *documents);
    documents[0] = changed;
    changed->unchecked = true;
}

bool workspace_set_text(Workspace *workspace, const char *uri, const json_t *text, json_int_t version) {
    FileData copy;
    if (!file_copy(json_string_value(text), json_string_length(text), &copy)) return false;
    Document *document = workspace_find(workspace, uri);
    if (!document && !(document = open_document(workspace, uri))) {
        free(copy.bytes);
        return false;
    }
    bool had_include = document->has_include;
    free(document->text.bytes);
    document->text = copy;
    document->version = version;
    document->has_include = strcasestr(copy.bytes, "include") != NULL;
    note_change(workspace, document, had_include);
    return true;
}

void workspace_close(Workspace *workspace, Document *document) {
    note_change(workspace, document, false);
    Document **documents = workspace->documents.items;
    memmove(documents, documents + 1, --workspace->documents.count * sizeof *documents);
    free_document(document);
}

void workspace_free(Workspace *workspace) {
    for (size_t i = 0; i < workspace->documents.count; i++) free_document(workspace->documents.items[i]);
    free(workspace->documents.items);
    for (size_t i = 0; i < workspace->projects.count; i++) free(workspace->projects.items[i]);
    free(workspace->projects.items);
}

bool workspace_add_project(Workspace *workspace, const char *uri) {
    char *path = uri ? uri_to_path(uri) : NULL;
    if (!path) return true;
    size_t length = strlen(path);
    while (length > 0 && path[length - 1] == '/') path[--length] = '\0';
    /* An editor may just name the folder that it was started in. Home, or one above it, is no project. */
    const char *home = getenv("HOME");
    bool is_too_wide =
        length == 0 || (home && strncmp(home, path, length) == 0 && (!home[length] || home[length] == '/'));
    if (!is_too_wide && array_push(&workspace->projects, path)) return true;
    free(path);
    return is_too_wide;
}

const char *workspace_project_of(const Workspace *workspace, const char *path) {
    const char *outermost = NULL;
    for (size_t i = 0; i < workspace->projects.count; i++) {
        const char *project = workspace->projects.items[i];
        size_t length = strlen(project);
        if (strncmp(path, project, length) == 0 && path[length] == '/' &&
            (!outermost || length < strlen(outermost)))
            outermost = project;
    }
    return outermost;
}

bool workspace_confine(const Workspace *workspace, const char *scene, Files *files) {
    const char *project = workspace_project_of(workspace, scene);
    char *inside = project ? strndup(scene, strlen(project) + 1) : NULL;
    files->confined = true;
    bool ok = (scene[0] != '/' || file_allow_beside(files, scene)) &&
              (!project || (inside && file_allow_beside(files, inside)));
    free(inside);
    for (size_t i = 0; ok && i < workspace->search_count; i++)
        ok = file_search_in(files, workspace->search_path[i]);
    return ok;
}
