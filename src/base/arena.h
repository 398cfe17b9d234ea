/* Memory that is handed out piece by piece and freed all at once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stddef.h>

/* A zeroed Arena is an empty one. */
typedef struct Arena {
    struct ArenaBlock *block;
    char *next;
    size_t left;
} Arena;

/* Uninitialised, and aligned for doubles and pointers. NULL when memory runs out. */
void *arena_alloc(Arena *arena, size_t size);
void *arena_copy(Arena *arena, const void *bytes, size_t size);
/* A copy of `length` bytes with a NUL after them. */
char *arena_string(Arena *arena, const char *text, size_t length);
/* Forgets all that was handed out, and keeps the newest block for reuse. */
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

#endif
