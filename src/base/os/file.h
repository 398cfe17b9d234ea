/* The one way by which a scene reads files: the search path, confinement, and the record of what was read.
 * For one thread at a time. */
#ifndef BASE_OS_FILE_H
#define BASE_OS_FILE_H

#include <stddef.h>

#include "base/diag.h"
#include "base/os/record.h"

/* Which files leave a copy in the record, from which they are read the next time. */
typedef enum FileKeep { FILE_KEEP_NONE, FILE_KEEP_STREAMS, FILE_KEEP_ALL } FileKeep;

/* A zeroed one reads the disk freely and has no search path. */
typedef struct Files {
    ARRAY(char *) search_path;
    bool confined;       /* file_find gives only what is inside `roots` */
    ARRAY(char *) roots; /* real paths */
    bool sealed;         /* there is no disk, only the record */
    FileKeep keep;
    Record record;
} Files;

typedef struct FileData {
    char *bytes; /* from malloc, and the caller's; FILE_PADDING zero bytes follow the last */
    size_t size;
} FileData;

enum { FILE_PADDING = 64 };

/* The name of standard input in the record. */
#define FILE_STDIN "-"

typedef enum FileNeed { FILE_REQUIRED, FILE_OPTIONAL } FileNeed;

/* Looks for `name` beside the file `named_in` (NULL: in the current folder), then along the search path;
 * failing that, again with slashes for backslashes and in any letter case. Gives the path of an ordinary
 * file, from malloc, or NULL. The failure is reported at `span`, unless the file is optional and missing or
 * out of bounds. */
char *file_find(Context *context, const char *name, const char *named_in, FileNeed need, Span span);
/* Reads a whole file, within LIMIT_FILE_BYTES. A `path` of NULL is standard input. */
bool file_read(Context *context, const char *path, Span span, FileData *data);
/* For reading a large file piece by piece: a descriptor, which the caller closes. Where that cannot be had,
 * gives -1 and reports nothing; file_read will then serve, or say why not. */
int file_open(Context *context, const char *path, size_t *size);

/* These give false when memory runs out, and report nothing. */

/* A padded copy of `bytes`. */
bool file_copy(const void *bytes, size_t size, FileData *data);
/* Adds a folder to the search path, and to the roots. */
bool file_search_in(Files *files, const char *folder);
/* Adds the folder of the file `path` (NULL: the current folder) to the roots. */
bool file_allow_beside(Files *files, const char *path);

void file_free(Files *files);

#endif
