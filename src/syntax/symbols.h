/* One record for each word of a scene. The scanner finds it, so running a script never looks a name up. */
#ifndef SYNTAX_SYMBOLS_H
#define SYNTAX_SYMBOLS_H

#include <string.h>

#include "base/arena.h"
#include "eval/value.h"
#include "syntax/keywords.h"

typedef struct Binding {
    Value global;
    size_t local; /* the newest among the script's locals, from 1; 0 for none */
} Binding;

struct Symbol {
    Symbol *next; /* in its bucket */
    uint32_t hash, length;
    const Keyword *keyword;   /* that it spells, in any letter case */
    const struct Form *forms; /* the keyword's, once it has been used */
    bool capitals;            /* spelt as only keywords are */
    bool marked;              /* false but for a moment */
    Binding value;
    Binding maker; /* a DEFINE or an OBJECT, so that a shape and its material may share a name */
    Value builtin;
    char name[];
};

/* A zeroed one is empty. */
typedef struct Symbols {
    Symbol **buckets;
    size_t bucket_count, count;
    Arena arena;
    Symbol *recent[256]; /* by length and end letters, which are quicker to look at than all of a word */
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
void symbols_free(Symbols *symbols, Heap *heap);

#endif
