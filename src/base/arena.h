/* Memory that is handed out piece by piece and freed all at once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A zeroed Arena is an empty one. */
typedef struct Arena {
    struct ArenaBlock *block;
    char *next;
    size_t left;
    size_t total; /* of its blocks */
} Arena;

enum { ARENA_ALIGNMENT = 8 };

/* Starts a new block of at least this size. False when memory runs out. */
bool arena_grow(Arena *arena, size_t least);

/* Uninitialised, and aligned for doubles and pointers. NULL when memory runs out. */
static inline void *arena_alloc(Arena *arena, size_t size) {
    if (size > SIZE_MAX / 2) return NULL;
    size = (size + ARENA_ALIGNMENT - 1) / ARENA_ALIGNMENT * ARENA_ALIGNMENT;
    if (size >= arena->left && !arena_grow(arena, size)) return NULL;
    void *piece = arena->next;
    arena->next += size;
    arena->left -= size;
    return piece;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size);
/* A copy of `length` bytes with a NUL after them. */
char *arena_string(Arena *arena, const char *text, size_t length);
/* Forgets all that was handed out, and keeps the newest block for reuse. */
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

#endif
