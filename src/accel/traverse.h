/* Taking a packet of rays through a tree. */
#ifndef ACCEL_TRAVERSE_H
#define ACCEL_TRAVERSE_H

#include "accel/tree.h"
#include "base/packet.h"

/* How a search stands. Whoever visits items keeps it up to date, and the traversal heeds it. */
typedef struct Traversal {
    Column far;     /* nothing beyond is wanted */
    Mask alive;     /* the rays that still search */
    Mask shortened; /* set a ray's bit on lowering its `far` */
    bool out_of_memory;
    bool rays_diverge; /* they have nothing in common, so each is traversed by itself */
    Context *context;  /* a search gives up when this is cancelled */
    Column *work;      /* if not NULL, counts the cells and items that each ray meets */
} Traversal;

/* Starts a search with a range of its own, as a part of `outer`. */
ALWAYS_INLINE void traversal_begin(Traversal *traversal, const Traversal *outer, Mask mask, double far) {
    FOR_CHUNKS (c, mask) traversal->far.chunk[c] = lanes(far);
    traversal->alive = mask;
    traversal->shortened = 0;
    traversal->out_of_memory = false;
    traversal->rays_diverge = outer->rays_diverge;
    traversal->context = outer->context;
    traversal->work = outer->work;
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
#define tree_traverse SIMD_NAME(tree_traverse)
void tree_traverse(const Tree *tree, const Rays *rays, Mask mask, Traversal *traversal, Visitor visitor);

/* Visits an item of its own for each ray of `mask`. */
typedef void VisitEach(void *user, const WordColumn *items, Mask mask);

/* The same, but that diverging rays may be given to `visit_each`, which may be NULL. */
#define tree_traverse_each SIMD_NAME(tree_traverse_each)
void tree_traverse_each(const Tree *tree, const Rays *rays, Mask mask, Traversal *traversal, Visitor visitor,
                        VisitEach *visit_each);

#endif
