/* What scn(5) says of each keyword and built-in name. manual.awk takes it from there at each build. */
#ifndef TOOLS_LSP_MANUAL_H
#define TOOLS_LSP_MANUAL_H

#include <jansson.h>
#include <stdbool.h>

typedef struct ManualEntry {
    const char *name;
    const char *form; /* as in "SPHERE [centre] radius"; may be empty */
    const char *section;
    const char *text; /* Markdown */
} ManualEntry;

/* The next entry after `entry`, or the first after NULL. A `name` of NULL stands for any. NULL at the end. */
const ManualEntry *manual_next(const ManualEntry *entry, const char *name);
bool manual_is_builtin(const ManualEntry *entry);
/* The first entry of a built-in function or constant, or NULL. */
const ManualEntry *manual_builtin(const char *name);
/* All the entries of a name, as Markdown. NULL if there are none. */
json_t *manual_describe(const char *name);

#endif
