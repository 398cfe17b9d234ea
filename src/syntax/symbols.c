/* The hash table of a scene's words. */
#include "syntax/symbols.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_BUCKETS = 512 };

/* FNV-1a, with its better high bits folded down. */
static uint32_t hash_of(const char *name, size_t length) {
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)name[i]) * 16777619U;
    return hash ^ hash >> 16;
}

static size_t bucket_of(const Symbols *symbols, uint32_t hash) {
    return hash & (symbols->bucket_count - 1);
}

static void link_in(Symbols *symbols, Symbol *symbol) {
    Symbol **bucket = &symbols->buckets[bucket_of(symbols, symbol->hash)];
    symbol->next = *bucket;
    *bucket = symbol;
}

static bool grow(Symbols *symbols) {
    Symbols old = *symbols;
    size_t count = old.bucket_count ? 2 * old.bucket_count : FIRST_BUCKETS;
    Symbol **buckets = calloc(count, sizeof(Symbol *));
    if (!buckets) return false;
    symbols->buckets = buckets;
    symbols->bucket_count = count;
    for (Symbol *symbol = symbols_next(&old, NULL), *next; symbol; symbol = next) {
        next = symbols_next(&old, symbol);
        link_in(symbols, symbol);
    }
    free(old.buckets);
    return true;
}

static bool is_capitals(const char *name, size_t length) {
    return length >= 2 && strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_") == length && strcmp(name, "PI") != 0;
}

static Symbol *add(Symbols *symbols, const char *name, size_t length, uint32_t hash) {
    if (symbols->count == symbols->bucket_count && !grow(symbols)) return NULL;
    Symbol *symbol = arena_alloc(&symbols->arena, sizeof *symbol + length + 1);
    if (!symbol) return NULL;
    *symbol = (Symbol){.hash = hash, .length = (uint32_t)length, .keyword = keyword_find(name, length)};
    if (symbols->meaning_size) {
        if (!(symbol->meaning = arena_alloc(&symbols->arena, symbols->meaning_size))) return NULL;
        memset(symbol->meaning, 0, symbols->meaning_size);
    }
    memcpy(symbol->name, name, length);
    symbol->name[length] = '\0';
    symbol->capitals = is_capitals(symbol->name, length);
    link_in(symbols, symbol);
    symbols->count++;
    return symbol;
}

Symbol *symbols_find_or_add(Symbols *symbols, const char *name, size_t length) {
    uint32_t hash = hash_of(name, length);
    for (Symbol *symbol = symbols->count ? symbols->buckets[bucket_of(symbols, hash)] : NULL; symbol;
         symbol = symbol->next)
        if (symbol->hash == hash && symbol->length == length && memcmp(symbol->name, name, length) == 0)
            return symbol;
    return add(symbols, name, length, hash);
}

Symbol *symbols_next(const Symbols *symbols, const Symbol *symbol) {
    if (symbol && symbol->next) return symbol->next;
    for (size_t i = symbol ? bucket_of(symbols, symbol->hash) + 1 : 0; i < symbols->bucket_count; i++)
        if (symbols->buckets[i]) return symbols->buckets[i];
    return NULL;
}

void symbols_free(Symbols *symbols) {
    free(symbols->buckets);
    arena_free(&symbols->arena);
}
