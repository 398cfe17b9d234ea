/* What every stage from text to picture shares: messages, limits, access to files, and the wish to stop. */
#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include <stdatomic.h>

#include "base/diag.h"
#include "base/limit.h"
#include "base/os/file.h"
#include "base/os/threads.h"
#include "base/source.h"

struct Context {
    Sources sources;
    Diagnostics diagnostics;
    Files files;
    /* Those that TEXT has opened; the folder font/ sets both. */
    struct FontCache *fonts;
    void (*free_fonts)(struct FontCache *fonts);
    Limits limits;
    int threads;
    /* Set from any thread or a signal handler. Long work looks at it, and gives up without a message. */
    atomic_bool cancelled;
};

/* With the usual limits, one thread, and no receiver of messages. */
static inline void context_init(Context *context) {
    *context = (Context){.limits = limit_defaults(false), .threads = 1};
}

static inline bool context_cancelled(Context *context) {
    return atomic_load_explicit(&context->cancelled, memory_order_relaxed);
}

static inline void context_free(Context *context) {
    if (context->fonts) context->free_fonts(context->fonts);
    source_free(&context->sources);
    file_free(&context->files);
}

#endif
