/* Builds an isosurface's octree. Interval arithmetic finds the cells that the surface misses, which rays pass
 * for nothing, and prunes the function for the others. A cheap function gets no tree: a step along the ray
 * then costs less than finding a cell. */
#include <stdlib.h>
#include <string.h>

#include "expr/interval.h"
#include "shapes/isosurface.h"

enum {
    CHEAP_FUNCTION = 80,     /* in the costs of expr/program.h */
    DIVIDING_WORK = 1 << 23, /* the costs of all the intervals that may be taken */
    MOST_LEVELS = 7,
    VARIANT_SLOTS = 1 << 13, /* of the table of pruned functions, which is kept under half full */
};

/* A cell, while the tree is being built. */
typedef struct CellDraft {
    Bounds box;
    int level;
} CellDraft;

typedef struct Divider {
    Arena *arena;
    double overlap;
    Interval *ranges;
    ARRAY(IsosurfaceCell) cells;
    ARRAY(CellDraft) drafts;
    const ExprProgram **variants;
    size_t variant_count;
    const ExprProgram *outside, *inside;
    double work_left;
} Divider;

/* Gives the scene's one copy of a program, and frees it. NULL when memory runs out. */
static const ExprProgram *keep(Divider *divider, ExprProgram *program) {
    if (!program) return NULL;
    const ExprProgram **slot;
    for (size_t at = expr_hash(program->code, program->count);; at++) {
        slot = &divider->variants[at % VARIANT_SLOTS];
        if (!*slot ||
            ((*slot)->count == program->count && expr_same((*slot)->code, program->code, program->count)))
            break;
    }
    if (!*slot) {
        *slot = arena_copy(divider->arena, program, expr_size(program));
        divider->variant_count++;
    }
    free(program);
    return *slot;
}

static const ExprProgram *keep_constant(Divider *divider, double value) {
    return keep(divider, expr_link(&(ExprInstruction){.operation = EXPR_CONSTANT, .offset = value}, 1,
                                   &(ExprRef){0}, 1));
}

/* Rays share a register only if they share a function, so a pruned one must be much shorter to pay. */
static const ExprProgram *function_within(Divider *divider, const ExprProgram *function, Bounds box) {
    Interval range = expr_over(function, bounds_padded(box, 2 * divider->overlap), divider->ranges);
    divider->work_left -= function->cost;
    if (interval_never_negative(range)) return divider->outside;
    if (interval_always_negative(range)) return divider->inside;
    if (divider->variant_count >= VARIANT_SLOTS / 2) return function;
    ExprProgram *pruned = expr_prune(function, divider->ranges);
    if (!pruned || (3 * pruned->cost < 2 * function->cost && pruned->registers <= EXPR_MOST_REGISTERS))
        return keep(divider, pruned);
    free(pruned);
    return function;
}

static bool add_cell(Divider *divider, const ExprProgram *function, CellDraft draft) {
    return function && array_push(&divider->cells, (IsosurfaceCell){0, function}) &&
           array_push(&divider->drafts, draft);
}

/* Breadth first, so that the tree is even when the work runs out. */
static bool divide_all(Divider *divider, Context *context) {
    for (size_t i = 0; i < divider->cells.count && divider->work_left > 0; i++) {
        const ExprProgram *function = divider->cells.items[i].function;
        CellDraft draft = divider->drafts.items[i];
        if (context_cancelled(context)) break;
        if (function->cost <= CHEAP_FUNCTION || draft.level == MOST_LEVELS) continue;
        divider->cells.items[i].children = (uint32_t)divider->cells.count;
        for (unsigned child = 0; child < 8; child++) {
            Bounds box = isosurface_child(draft.box, child);
            if (!add_cell(divider, function_within(divider, function, box),
                          (CellDraft){box, draft.level + 1}))
                return false;
        }
    }
    return true;
}

/* Undoes the divisions that told nothing, and closes up the cells that are left. */
static void merge_alike(Divider *divider) {
    IsosurfaceCell *cells = divider->cells.items;
    for (size_t i = divider->cells.count; i-- > 0;) {
        const IsosurfaceCell *first = &cells[cells[i].children];
        bool alike = cells[i].children != 0;
        for (int k = 0; alike && k < 8; k++)
            alike = !first[k].children && first[k].function == first->function;
        if (alike) cells[i] = *first;
    }
    size_t count = 1;
    for (size_t i = 0; i < count; i++) {
        if (!cells[i].children) continue;
        memmove(&cells[count], &cells[cells[i].children], 8 * sizeof *cells);
        cells[i].children = (uint32_t)count;
        count += 8;
    }
    divider->cells.count = count;
}

bool isosurface_divide(Isosurface *surface, ShapeBuilder *builder) {
    Divider divider = {.arena = builder->arena,
                       .work_left = DIVIDING_WORK * isosurface_effort(surface),
                       .overlap = ISOSURFACE_OVERLAP * bounds_reach(surface->root)};
    bool ok = add_cell(&divider, surface->function, (CellDraft){surface->root, 0});
    if (ok && surface->function->cost > CHEAP_FUNCTION) {
        divider.ranges = malloc(surface->function->count * sizeof *divider.ranges);
        divider.variants = calloc(VARIANT_SLOTS, sizeof *divider.variants);
        ok = divider.ranges && divider.variants && (divider.outside = keep_constant(&divider, 1)) &&
             (divider.inside = keep_constant(&divider, -1)) && divide_all(&divider, builder->context);
    }
    if (ok) {
        merge_alike(&divider);
        surface->cells =
            arena_copy(builder->arena, divider.cells.items, divider.cells.count * sizeof *surface->cells);
    }
    free(divider.ranges);
    free(divider.variants);
    free(divider.cells.items);
    free(divider.drafts.items);
    return surface->cells || diag_out_of_memory(builder->context);
}
