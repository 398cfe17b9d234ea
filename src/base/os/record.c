/* The record of the files that a scene has read or looked for. */
#include "base/os/record.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The slot that holds `path`, or the empty one where it belongs. The hash is FNV-1a. */
static size_t *slot_of(const Record *record, const char *path) {
    uint32_t hash = 2166136261U;
    for (const char *c = path; *c; c++) hash = (hash ^ (unsigned char)*c) * 16777619U;
    for (size_t i = hash;; i++) {
        size_t *slot = &record->slots[i & (record->slot_count - 1)];
        if (!*slot || strcmp(record->entries.items[*slot - 1].path, path) == 0) return slot;
    }
}

static bool grow_slots(Record *record) {
    size_t count = record->slot_count ? 2 * record->slot_count : 16;
    size_t *slots = calloc(count, sizeof *slots);
    if (!slots) return false;
    free(record->slots);
    record->slots = slots;
    record->slot_count = count;
    for (size_t i = 0; i < record->entries.count; i++)
        *slot_of(record, record->entries.items[i].path) = i + 1;
    return true;
}

RecordEntry *record_entry(Record *record, const char *path) {
    if (2 * record->entries.count >= record->slot_count && !grow_slots(record)) return NULL;
    size_t *slot = slot_of(record, path);
    if (!*slot) {
        RecordEntry entry = {.path = strdup(path)};
        if (!entry.path || !array_push(&record->entries, entry)) {
            free(entry.path);
            return NULL;
        }
        *slot = record->entries.count;
    }
    return &record->entries.items[*slot - 1];
}

void record_found(RecordEntry *entry, const struct stat *status) {
    entry->found = true;
    entry->on_disk = S_ISREG(status->st_mode);
    entry->device = status->st_dev;
    entry->inode = status->st_ino;
}

bool record_keep(RecordEntry *entry, const void *bytes, size_t size) {
    char *copy = malloc(size + 1);
    if (!copy) return false;
    free(entry->bytes);
    entry->bytes = memcpy(copy, bytes, size);
    entry->size = size;
    entry->found = true;
    return true;
}

const RecordEntry *record_same_file(const Record *record, const struct stat *status) {
    for (size_t i = 0; i < record->entries.count; i++) {
        const RecordEntry *entry = &record->entries.items[i];
        if (entry->on_disk && entry->device == status->st_dev && entry->inode == status->st_ino) return entry;
    }
    return NULL;
}

void record_free(Record *record) {
    for (size_t i = 0; i < record->entries.count; i++) {
        free(record->entries.items[i].path);
        free(record->entries.items[i].bytes);
    }
    free(record->entries.items);
    free(record->slots);
    *record = (Record){0};
}
