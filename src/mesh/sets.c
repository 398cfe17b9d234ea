/* Disjoint sets with a parity, by union-find with path halving. */
#include "mesh/sets.h"

#include <stdlib.h>

bool sets_init(Sets *sets, uint32_t count) {
    sets->parent = calloc(count, sizeof *sets->parent);
    sets->opposed = calloc(count, sizeof *sets->opposed);
    if (!sets->parent || !sets->opposed) return false;
    for (uint32_t i = 0; i < count; i++) sets->parent[i] = i;
    return true;
}

void sets_free(Sets *sets) {
    free(sets->parent);
    free(sets->opposed);
}

Membership sets_find(Sets *sets, uint32_t member) {
    bool opposed = false;
    for (uint32_t parent; (parent = sets->parent[member]) != member; member = sets->parent[member]) {
        sets->opposed[member] ^= sets->opposed[parent];
        sets->parent[member] = sets->parent[parent];
        opposed ^= sets->opposed[member];
    }
    return (Membership){member, opposed};
}

void sets_join(Sets *sets, uint32_t a, uint32_t b, bool opposed) {
    Membership first = sets_find(sets, a), second = sets_find(sets, b);
    if (first.leader == second.leader) return;
    uint32_t high = first.leader > second.leader ? first.leader : second.leader;
    sets->parent[high] = first.leader > second.leader ? second.leader : first.leader;
    sets->opposed[high] = opposed ^ first.opposed ^ second.opposed;
}
