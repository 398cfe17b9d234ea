/* The record of the files that a scene has read or looked for. */
#ifndef BASE_OS_RECORD_H
#define BASE_OS_RECORD_H

#include <sys/stat.h>

#include "base/array.h"

typedef struct RecordEntry {
    char *path;
    bool found;
    bool on_disk; /* it is an ordinary file, and the next two say which */
    dev_t device;
    ino_t inode;
    char *bytes; /* a copy that stands for the file, or NULL */
    size_t size;
} RecordEntry;

/* A zeroed one is empty. */
typedef struct Record {
    ARRAY(RecordEntry) entries; /* in the order of their first mention */
    size_t *slots;              /* a hash table of positions in `entries`, from 1 */
    size_t slot_count;
} Record;

/* The entry for `path`, which is added if need be. Valid until the next call. NULL when memory runs out. */
RecordEntry *record_entry(Record *record, const char *path);
/* Notes that the file exists, and which it is. */
void record_found(RecordEntry *entry, const struct stat *status);
/* Makes a copy of `bytes` stand for the file. False when memory runs out. */
bool record_keep(RecordEntry *entry, const void *bytes, size_t size);
/* The entry that is the same file as `status` under any name, or NULL. */
const RecordEntry *record_same_file(const Record *record, const struct stat *status);
void record_free(Record *record);

#endif
