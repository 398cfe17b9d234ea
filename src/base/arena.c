/* Memory that is handed out piece by piece and freed all at once. */
#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/memory.h"

enum { FIRST_BLOCK = 1 << 10, LARGEST_BLOCK = 1 << 22 };

typedef struct ArenaBlock {
    struct ArenaBlock *older;
    size_t size;
    char bytes[];
} ArenaBlock;

bool arena_grow(Arena *arena, size_t least) {
    size_t whole = arena->block ? 2 * (sizeof(ArenaBlock) + arena->block->size) : FIRST_BLOCK;
    size_t size = (whole < LARGEST_BLOCK ? whole : LARGEST_BLOCK) - sizeof(ArenaBlock);
    if (size < least) size = least;
    ArenaBlock *block = memory_allocate(sizeof *block + size);
    if (!block) return false;
    block->older = arena->block;
    block->size = size;
    *arena = (Arena){block, block->bytes, size, arena->total + size};
    return true;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = arena_alloc(arena, size);
    return copy && size ? memcpy(copy, bytes, size) : copy;
}

char *arena_string(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc(arena, length + 1);
    if (!copy) return NULL;
    if (length) memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

static void free_blocks(ArenaBlock *block) {
    while (block) {
        ArenaBlock *older = block->older;
        free(block);
        block = older;
    }
}

void arena_reset(Arena *arena) {
    ArenaBlock *newest = arena->block;
    if (!newest) return;
    free_blocks(newest->older);
    newest->older = NULL;
    *arena = (Arena){newest, newest->bytes, newest->size, newest->size};
}

void arena_free(Arena *arena) {
    free_blocks(arena->block);
    *arena = (Arena){0};
}
