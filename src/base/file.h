/* The one way by which a scene reads files: the search path, confinement, and the record of what was read. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include <stddef.h>

#include "base/diag.h"

/* A zeroed one reads the disk freely and has no search path. */
typedef struct Files {
    ARRAY(char *) search_path;
} Files;

typedef struct FileData {
    char *bytes; /* from malloc, and the caller's; FILE_PADDING zero bytes follow the last */
    size_t size;
} FileData;

enum { FILE_PADDING = 64 };

typedef enum FileNeed { FILE_REQUIRED, FILE_OPTIONAL } FileNeed;

/* Looks for `name` beside the file `named_in` (NULL: in the current folder), then along the search path.
 * Gives its path, from malloc, or NULL. The failure is reported at `span`, unless the file is optional and
 * missing or out of bounds. */
char *file_find(Context *context, const char *name, const char *named_in, FileNeed need, Span span);
/* Reads a whole file, within LIMIT_FILE_BYTES. A `path` of NULL is standard input. */
bool file_read(Context *context, const char *path, Span span, FileData *data);
void file_free(Files *files);

#endif
