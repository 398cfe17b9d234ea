/* Looking a name up in the manual. */
#include "tools/lsp/manual.h"

#include <string.h>

#include "base/array.h"

static const ManualEntry entries[] = {
#include "grammar/manual.inc"
};

const ManualEntry *manual_next(const ManualEntry *entry, const char *name) {
    for (entry = entry ? entry + 1 : entries; entry < entries + COUNT_OF(entries); entry++)
        if (!name || strcmp(entry->name, name) == 0) return entry;
    return NULL;
}

bool manual_is_builtin(const ManualEntry *entry) {
    return strcmp(entry->section, "Built-in names") == 0 &&
           strncmp(entry->form, entry->name, strlen(entry->name)) == 0;
}

const ManualEntry *manual_builtin(const char *name) {
    const ManualEntry *entry = manual_next(NULL, name);
    return entry && manual_is_builtin(entry) ? entry : NULL;
}

json_t *manual_describe(const char *name) {
    json_t *all = NULL;
    for (const ManualEntry *entry = manual_next(NULL, name), *next; entry; entry = next) {
        next = manual_next(entry, name);
        const char *before = all ? json_string_value(all) : "";
        json_t *more =
            *entry->form ? json_sprintf("%s```scn\n%s\n```\n", before, entry->form) : json_string(before);
        json_decref(all);
        all = more;
        /* Forms that share their text come one after another. */
        if (!all || (next && strcmp(next->text, entry->text) == 0)) continue;
        more = json_sprintf("%s%s\n\n*scn(5), %s*%s", json_string_value(all), entry->text, entry->section,
                            next ? "\n\n" : "");
        json_decref(all);
        all = more;
    }
    return all;
}
