/* Taking a packet of rays through a tree. */
#ifndef ACCEL_WALK_H
#define ACCEL_WALK_H

#include "accel/tree.h"
#include "base/packet.h"

/* How a search stands. Whoever visits items keeps it up to date, and the walk heeds it. */
typedef struct Search {
    Column far;     /* nothing beyond is wanted */
    Mask alive;     /* the rays that still search */
    Mask shortened; /* set a ray's bit on lowering its `far` */
    bool out_of_memory;
    Context *context; /* a search gives up when this is cancelled */
    Column *work;     /* if not NULL, counts the cells and items that each ray meets */
} Search;

/* Starts a search with a range of its own, as a part of `outer`. */
ALWAYS_INLINE void search_begin(Search *search, const Search *outer, Mask mask, double far) {
    FOR_CHUNKS (c, mask) search->far.chunk[c] = lanes(far);
    search->alive = mask;
    search->shortened = 0;
    search->out_of_memory = false;
    search->context = outer->context;
    search->work = outer->work;
}

typedef struct Visitor {
    void (*visit)(void *user, uint32_t item, Mask mask);
    void *user;
    bool near_first;
    /* The items' records, so that they can be fetched early. */
    const void *records;
    size_t record_size;
} Visitor;

/* Visits each item whose box a ray meets, once for that ray. It may visit more. */
#define tree_walk SIMD_NAME(tree_walk)
void tree_walk(const Tree *tree, const Rays *rays, Mask mask, Search *search, Visitor visitor);

#endif
