/* The command's flags: their names, and the help that lists them. */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

#include <stdio.h>

typedef enum FlagKind {
    FLAG_SETTING, /* an option of the library, under the same name */
    FLAG_OUTPUT,
    FLAG_FORMAT,
    FLAG_CHECK,
    FLAG_QUIET,
    FLAG_WATCH,
    FLAG_PREVIEW,
    FLAG_FRAMES,
    FLAG_FPS,
    FLAG_RESUME,
    FLAG_SAFE,
    FLAG_TIME_LIMIT,
    FLAG_PROBE,
    FLAG_STATS,
    FLAG_STATS_JSON,
    FLAG_HELP,
    FLAG_VERSION
} FlagKind;

typedef struct Flag {
    const char *name;
    char letter; /* or 0 */
    FlagKind kind;
    const char *value; /* the form of the value that it needs, or NULL */
    const char *help;
    const char *heading; /* of the group that starts here, or NULL */
} Flag;

/* These give NULL where there is none. A name is `length` bytes, without dashes. */
const Flag *flags_by_name(const char *name, size_t length);
const Flag *flags_by_letter(char letter);
const Flag *flags_nearest(const char *name, size_t length);

void flags_print_usage(FILE *out);
void flags_print_help(FILE *out);

#endif
