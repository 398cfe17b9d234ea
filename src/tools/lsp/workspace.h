/* The documents that the editor has open, and their names. */
#ifndef TOOLS_LSP_WORKSPACE_H
#define TOOLS_LSP_WORKSPACE_H

#include "base/os/file.h"
#include "tools/lsp/client.h"

typedef struct Document {
    char *uri;
    char *path;    /* NULL if it is no file */
    FileData text; /* as the editor has it */
    json_int_t version;
    bool has_include; /* it may: the word is somewhere in it */
    bool unchecked;   /* the diagnostics that the editor shows may be out of date */
} Document;

typedef struct Workspace {
    ARRAY(Document *) documents; /* the last to be edited comes first */
    const char *const *search_path;
    size_t search_count;
    ARRAY(char *) projects; /* the folders that the editor has open, without a last slash */
    Client client;
} Workspace;

/* These give NULL if it is not open. */
Document *workspace_find(const Workspace *workspace, const char *uri);
Document *workspace_find_file(const Workspace *workspace, const char *path);
/* Opens the document if need be. False when memory runs out. */
bool workspace_set_text(Workspace *workspace, const char *uri, const json_t *text, json_int_t version);
void workspace_close(Workspace *workspace, Document *document);
void workspace_free(Workspace *workspace);

/* Passes over a `uri` that is NULL or no local folder. False when memory runs out. */
bool workspace_add_project(Workspace *workspace, const char *uri);
/* The outermost project that `path` is inside, or NULL. */
const char *workspace_project_of(const Workspace *workspace, const char *path);
/* Confines a scene to its own folder, its project and the search path. False when memory runs out. */
bool workspace_confine(const Workspace *workspace, const char *scene, Files *files);

/* What messages and lookups call it: its path, or else its URI. */
const char *document_name(const Document *document);
bool document_is(const Document *document, const char *name);

/* Both results are from malloc. NULL for a URI of anything but a local file, or when memory runs out. */
char *uri_to_path(const char *uri);
char *uri_of_path(const char *path);

#endif
