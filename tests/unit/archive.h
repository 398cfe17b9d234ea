/* Writing ZIP archives in memory, for the tests and the fuzzer of 3MF. */
#ifndef TESTS_ARCHIVE_H
#define TESTS_ARCHIVE_H

#include <stdlib.h>
#include <zip.h>

#include "base/os/file.h"

typedef struct ArchiveEntry {
    const char *name;
    const void *bytes;
    size_t size;
} ArchiveEntry;

/* The caller frees the bytes. Any failure aborts. */
static inline FileData archive_of(const ArchiveEntry *entries, size_t count, bool compressed) {
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = memory ? zip_open_from_source(memory, ZIP_TRUNCATE, NULL) : NULL;
    if (!archive) abort();
    zip_source_keep(memory);
    for (size_t i = 0; i < count; i++)
        if (zip_file_add(archive, entries[i].name,
                         zip_source_buffer(archive, entries[i].bytes, entries[i].size, 0), 0) < 0 ||
            zip_set_file_compression(archive, i, compressed ? ZIP_CM_DEFLATE : ZIP_CM_STORE, 0) < 0)
            abort();
    zip_stat_t status;
    if (zip_close(archive) < 0 || zip_source_stat(memory, &status) < 0 || zip_source_open(memory) < 0)
        abort();
    FileData data = {malloc(status.size), status.size};
    if (!data.bytes || zip_source_read(memory, data.bytes, data.size) != (zip_int64_t)data.size) abort();
    zip_source_close(memory);
    zip_source_free(memory);
    return data;
}

#endif
