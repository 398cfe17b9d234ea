/* Running a scene for its errors and warnings. */
#ifndef TOOLS_LSP_DIAGNOSE_H
#define TOOLS_LSP_DIAGNOSE_H

#include "tools/lsp/workspace.h"

/* The protocol's DiagnosticSeverity. */
typedef enum Severity { SEVERITY_ERROR = 1, SEVERITY_WARNING, SEVERITY_INFORMATION } Severity;

/* Checks the document as `rtscript --safe --check` would. At each message it writes a line to `descriptor`:
 * the JSON list of all the Diagnostics so far. Gives false if it ran out of memory by itself. */
bool diagnose_document(const Workspace *workspace, const Document *document, int descriptor);

/* A Diagnostic at the start of a document. Takes over `message`. */
json_t *diagnose_whole(Severity severity, json_t *message);

#endif
