/* The symbol table: one record for each word. The scanner finds it, so running a script never looks a name
 * up. */
#ifndef SYNTAX_SYMBOLS_H
#define SYNTAX_SYMBOLS_H

#include <string.h>

#include "base/arena.h"
#include "syntax/ast.h"
#include "syntax/keywords.h"

/* Defined by whoever runs the script. */
typedef struct Meaning Meaning;

struct Symbol {
    Symbol *next; /* in its bucket */
    uint32_t hash, length;
    const Keyword *keyword; /* that it spells, in any letter case */
    Meaning *meaning;       /* zeroed at first */
    bool capitals;          /* spelt as only keywords are */
    char name[];
};

/* A zeroed one is empty. */
typedef struct Symbols {
    Symbol **buckets;
    size_t bucket_count, count;
    size_t meaning_size; /* 0 if symbols need no meanings */
    Arena arena;
    Symbol *recent[256]; /* a cache, keyed by length and end letters */
} Symbols;

/* NULL when memory runs out. */
Symbol *symbols_find_or_add(Symbols *symbols, const char *name, size_t length);

static inline Symbol *symbols_intern(Symbols *symbols, const char *name, size_t length) {
    Symbol **recent =
        &symbols->recent[(uint8_t)(length ? 31 * name[0] + name[length - 1] + 57 * (uint8_t)length : 0)];
    if (*recent && (*recent)->length == length && memcmp((*recent)->name, name, length) == 0) return *recent;
    return *recent = symbols_find_or_add(symbols, name, length);
}

/* Walks over them all, from a `symbol` of NULL to a result of NULL. */
Symbol *symbols_next(const Symbols *symbols, const Symbol *symbol);
void symbols_free(Symbols *symbols);

#endif
