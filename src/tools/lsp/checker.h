/* Checks the open documents, one at a time, while the server goes on answering. A check that an edit has
 * outdated is simply killed. */
#ifndef TOOLS_LSP_CHECKER_H
#define TOOLS_LSP_CHECKER_H

#include "tools/lsp/child.h"
#include "tools/lsp/workspace.h"

/* A zeroed one is idle. */
typedef struct Checker {
    Document *document; /* the one under way, or NULL */
    Child child;
    double due; /* when the next may start */
} Checker;

/* Gives up the check under way, which will be done again, and lets the typing pause before the next. Call it
 * before any document changes or closes. */
void checker_interrupt(Checker *checker);
/* Starts a check if one is due. Gives the milliseconds until it should be called again, or -1. */
int checker_advance(Checker *checker, const Workspace *workspace);
/* For when the child's `descriptor` is ready to be read. */
void checker_read(Checker *checker);

/* Takes over `diagnostics`. */
void checker_publish(const Document *document, json_t *diagnostics);

#endif
