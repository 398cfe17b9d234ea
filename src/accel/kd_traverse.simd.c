/* Takes a frustum through a kd-tree, front to back. */
#include <stdlib.h>

#include "accel/frustum.h"

enum { FIRST_MAILBOXES = 64 };

/* An item lies in many cells, and this remembers which rays have visited it. */
typedef struct Mailbox {
    uint32_t item;
    Mask visited; /* 0 for an unused mailbox */
} Mailbox;

typedef struct Mailboxes {
    Mailbox *table;
    uint32_t size, used;
    Mailbox first[FIRST_MAILBOXES];
} Mailboxes;

typedef struct KdStackEntry {
    TreeBox box;
    uint32_t node;
    Mask mask;
} KdStackEntry;

static Mailbox *find_mailbox(Mailbox *table, uint32_t size, uint32_t item) {
    uint32_t at = (uint32_t)((uint64_t)(item * 0x9e3779b1U) * size >> 32);
    while (table[at].visited && table[at].item != item) at = (at + 1) & (size - 1);
    return &table[at];
}

static bool grow_mailboxes(Mailboxes *boxes) {
    uint32_t size = 2 * boxes->size;
    Mailbox *table = size ? calloc(size, sizeof *table) : NULL;
    if (!table) return false;
    for (uint32_t i = 0; i < boxes->size; i++)
        if (boxes->table[i].visited) *find_mailbox(table, size, boxes->table[i].item) = boxes->table[i];
    if (boxes->table != boxes->first) free(boxes->table);
    boxes->table = table;
    boxes->size = size;
    return true;
}

static void visit_leaf(const Tree *tree, Frustum *frustum, const KdNode *leaf, Mask mask, Mailboxes *boxes) {
    for (uint32_t i = 0; i < leaf->count; i++) {
        if (2 * boxes->used > boxes->size && !grow_mailboxes(boxes)) {
            frustum->traversal->out_of_memory = true;
            return;
        }
        uint32_t item = tree->kd_items.items[leaf->first + i];
        Mailbox *box = find_mailbox(boxes->table, boxes->size, item);
        Mask fresh = mask & frustum->traversal->alive & ~box->visited;
        if (!fresh) continue;
        boxes->used += !box->visited;
        *box = (Mailbox){item, box->visited | fresh};
        traversal_count_work(frustum->traversal, fresh);
        frustum_visit(frustum, item, fresh);
    }
}

/* A ray that passes between two cells is in one or both: the margin of its test is its own, and the margin of
 * the boxes puts an item near the plane into both cells. */
void kd_traverse(const Tree *tree, Frustum *frustum, Mask mask) {
    Mailboxes boxes = {.size = FIRST_MAILBOXES};
    boxes.table = boxes.first;
    KdStackEntry stack[KD_DEEPEST + 2], *top = stack;
    for (*top++ = (KdStackEntry){tree->box, 0, mask}; top > stack;) {
        KdStackEntry cell = *--top;
        const KdNode *node = &tree->kd_nodes.items[cell.node];
        if (node->axis == KD_LEAF && node->count == 0) continue;
        cell.mask = frustum_meets(frustum, cell.box.side, 1, cell.mask & frustum->traversal->alive);
        if (!cell.mask) continue;
        traversal_count_work(frustum->traversal, cell.mask);
        if (node->axis == KD_LEAF) {
            visit_leaf(tree, frustum, node, cell.mask, &boxes);
            continue;
        }
        bool forward = frustum->near_side[node->axis] < 3;
        KdStackEntry *far = top++, *near = top++;
        *far = *near = cell;
        far->box.side[frustum->near_side[node->axis]] = near->box.side[frustum->far_side[node->axis]] =
            node->split;
        far->node = node->first + forward;
        near->node = node->first + !forward;
    }
    if (boxes.table != boxes.first) free(boxes.table);
}
