/* Work in a process of its own, with limits on its time and memory. All that reads a scene is done so, and no
 * scene can then hang the server, use up its memory or crash it. */
#ifndef TOOLS_LSP_CHILD_H
#define TOOLS_LSP_CHILD_H

#include <sys/types.h>

#include "tools/lsp/transport.h"

/* Of the processor, so that a busy machine changes no result. */
enum { CHILD_SECONDS = 3 };

typedef struct Child {
    pid_t process;
    int descriptor; /* what it writes comes out here */
    Inbox output;
} Child;

typedef enum ChildEnd { CHILD_DONE, CHILD_TIMED_OUT, CHILD_FAILED } ChildEnd;

/* Writes its result to `descriptor`, and gives whether all went well. */
typedef bool ChildWork(const void *user, int descriptor);

/* False if no process could be started. */
bool child_start(Child *child, ChildWork *work, const void *user);
/* Kills it if it has not ended. The caller frees `output.bytes.items`. */
ChildEnd child_stop(Child *child);

#endif
