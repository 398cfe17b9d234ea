/* Disjoint sets whose members each face the same way as their set's leader, or the other way. */
#ifndef MESH_SETS_H
#define MESH_SETS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Sets {
    uint32_t *parent;
    bool *opposed; /* to the parent */
} Sets;

typedef struct Membership {
    uint32_t leader; /* the lowest member */
    bool opposed;
} Membership;

/* Each member alone. False when memory runs out. It is to be freed in either case. */
bool sets_init(Sets *sets, uint32_t count);
void sets_free(Sets *sets);
Membership sets_find(Sets *sets, uint32_t member);
/* Does nothing if they are in one set already. */
void sets_join(Sets *sets, uint32_t a, uint32_t b, bool opposed);

#endif
