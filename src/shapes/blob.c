/* Finds the cells that hold a blob's surface, by halving its box and bounding the field in each part. */
#include "shapes/blob.h"

#include <stdlib.h>

#include "shapes/object.h"

enum { NUMBERS_PER_BALL = 5, DEEPEST = 200 };
/* A cell is halved so many times more, only to shrink its box. */
enum { SHRINKINGS = 4 };
/* A cell is at most so many reaches long, over the root of the number of its balls. */
#define CELL_SIZE 2.5
/* Covers the rounding in the field, as a share of the strengths. */
#define FIELD_MARGIN 1e-9

typedef struct CellMaker {
    Blob *blob;
    ShapeBuilder *builder;
    const ShapeArguments *arguments;
    ARRAY(uint32_t) stack; /* the balls that reach each box that is being halved */
    ARRAY(BlobCell) cells;
    ARRAY(uint32_t) cell_balls;
} CellMaker;

/* A box, and where the balls that reach it are on the stack. */
typedef struct BlobRegion {
    Bounds box;
    size_t first, count;
} BlobRegion;

Bounds blob_bounds(const void *shape, const Transform *to_world) {
    const Blob *blob = shape;
    Vec3 unit_ball = shape_ball_reach(1, to_world);
    Bounds all = bounds_empty();
    for (const BlobBall *ball = blob->balls; ball < blob->balls + blob->ball_count; ball++)
        if (ball->strength > 0)
            all = bounds_union(all, bounds_around(transform_point(to_world, ball->centre),
                                                  vec_scale(unit_ball, ball->reach)));
    return all;
}

/* Lists the balls of `outer` that reach a box in it, just above them on the stack, where there is room. Gives
 * whether the field may cross the threshold in the box. */
static bool narrow(const CellMaker *maker, const BlobRegion *outer, Bounds box, BlobRegion *inner) {
    const uint32_t *from = maker->stack.items + outer->first;
    uint32_t *to = maker->stack.items + outer->first + outer->count;
    Vec3 centre = bounds_centre(box), half = vec_scale(bounds_size(box), 0.5);
    double least = 0, most = 0, margin = 0;
    size_t count = 0;
    for (size_t i = 0; i < outer->count; i++) {
        const BlobBall *ball = &maker->blob->balls[from[i]];
        Vec3 apart = vec_abs(vec_sub(ball->centre, centre));
        Vec3 near = vec_max(vec_sub(apart, half), vec3(0, 0, 0)), far = vec_add(apart, half);
        double peak = 1 - vec_dot(near, near) * ball->per_square;
        if (!(peak > -FIELD_MARGIN)) continue;
        double edge = greater(1 - vec_dot(far, far) * ball->per_square, 0);
        double at_peak = ball->strength * peak * peak, at_edge = ball->strength * edge * edge;
        least += lesser(at_peak, at_edge);
        most += greater(at_peak, at_edge);
        margin += fabs(ball->strength) * FIELD_MARGIN;
        to[count++] = from[i];
    }
    *inner = (BlobRegion){box, outer->first + outer->count, count};
    return least - margin <= maker->blob->threshold && most + margin >= maker->blob->threshold;
}

/* Across its longest side. False if that is too short to have a middle. */
static bool halve(Bounds box, Bounds halves[2]) {
    Vec3 size = bounds_size(box);
    int axis = size.x >= greater(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    double middle = bounds_centre(box).axis[axis];
    halves[0] = halves[1] = box;
    halves[0].high.axis[axis] = halves[1].low.axis[axis] = middle;
    return box.low.axis[axis] < middle && middle < box.high.axis[axis];
}

static bool box_holds(Bounds outer, Bounds inner) {
    for (int axis = 0; axis < 3; axis++)
        if (inner.low.axis[axis] < outer.low.axis[axis] || inner.high.axis[axis] > outer.high.axis[axis])
            return false;
    return true;
}

/* Widens `found` to hold the parts of a region that may have some of the surface. */
static void find_surface(const CellMaker *maker, const BlobRegion *region, int halvings, Bounds *found) {
    Bounds halves[2];
    if (halvings == 0 || !halve(region->box, halves)) {
        *found = bounds_union(*found, region->box);
        return;
    }
    for (int i = 0; i < 2; i++) {
        BlobRegion half;
        if (!box_holds(*found, halves[i]) && narrow(maker, region, halves[i], &half))
            find_surface(maker, &half, halvings - 1, found);
    }
}

static bool add_cell(CellMaker *maker, const BlobRegion *region) {
    Bounds box = bounds_empty();
    find_surface(maker, region, SHRINKINGS, &box);
    BlobRegion cell;
    if (bounds_is_empty(box) || !narrow(maker, region, box, &cell)) return true;
    size_t first = maker->cell_balls.count, end = first + cell.count;
    if (!shape_check_room(maker->builder, maker->arguments,
                          end * sizeof(uint32_t) + maker->cells.count * sizeof(BlobCell)))
        return false;
    if (end >= 1U << 30 || !array_reserve(&maker->cell_balls, end) ||
        !array_push(&maker->cells, (BlobCell){box, (uint32_t)first, (uint32_t)cell.count}))
        return diag_out_of_memory(maker->builder->context);
    for (size_t i = 0; i < cell.count; i++)
        maker->cell_balls.items[first + i] = maker->stack.items[cell.first + i];
    maker->cell_balls.count = end;
    if (cell.count > maker->blob->most_in_cell) maker->blob->most_in_cell = (uint32_t)cell.count;
    return true;
}

static bool is_small_enough(const CellMaker *maker, const BlobRegion *region) {
    double reach = HUGE_VAL;
    for (size_t i = 0; i < region->count; i++)
        reach = lesser(maker->blob->balls[maker->stack.items[region->first + i]].reach, reach);
    return vec_reach(bounds_size(region->box)) <=
           reach * greater(CELL_SIZE / sqrt((double)region->count), 0.5);
}

static bool divide(CellMaker *maker, const BlobRegion *region, int depth) {
    if (context_cancelled(maker->builder->context)) return false;
    if (!array_reserve(&maker->stack, region->first + (size_t)(SHRINKINGS + 2) * region->count))
        return diag_out_of_memory(maker->builder->context);
    Bounds halves[2];
    if (depth == DEEPEST || is_small_enough(maker, region) || !halve(region->box, halves))
        return add_cell(maker, region);
    for (int i = 0; i < 2; i++) {
        BlobRegion half;
        if (narrow(maker, region, halves[i], &half) && half.count > 0 && !divide(maker, &half, depth + 1))
            return false;
    }
    return true;
}

static Bounds cell_bounds(const void *blob, uint32_t index) {
    return ((const Blob *)blob)->cells[index].box;
}

static bool make_cells(CellMaker *maker, Bounds all) {
    Blob *blob = maker->blob;
    ShapeBuilder *builder = maker->builder;
    for (uint32_t i = 0; i < blob->ball_count; i++)
        if (!array_push(&maker->stack, i)) return diag_out_of_memory(builder->context);
    /* The scene refuses a blob that is larger. */
    if (bounds_reach(all) < OBJECT_FARTHEST * OBJECT_FARTHEST &&
        !divide(maker, &(BlobRegion){all, 0, blob->ball_count}, 0))
        return false;
    blob->cells = arena_copy(builder->arena, maker->cells.items, maker->cells.count * sizeof(BlobCell));
    blob->cell_balls =
        arena_copy(builder->arena, maker->cell_balls.items, maker->cell_balls.count * sizeof(uint32_t));
    if (!blob->cells || !blob->cell_balls) return diag_out_of_memory(builder->context);
    return (blob->tree = shape_add_tree(
                builder, (TreeItems){(uint32_t)maker->cells.count, cell_bounds, blob, NULL})) != NULL;
}

static bool read_balls(Blob *blob, const ShapeArguments *arguments, ShapeBuilder *builder) {
    blob->ball_count = (uint32_t)(arguments->count / NUMBERS_PER_BALL);
    BlobBall *balls = arena_alloc(builder->arena, blob->ball_count * sizeof *balls);
    if (!(blob->balls = balls)) return diag_out_of_memory(builder->context);
    double strongest = 0;
    for (size_t i = 0; i < blob->ball_count; i++) {
        size_t first = 1 + NUMBERS_PER_BALL * i;
        const double *n = arguments->numbers + first;
        if (!shape_check_positive(arguments, first + 3, "a ball's reach", builder->context)) return false;
        balls[i] = (BlobBall){vec_from(n), n[3], n[4], 1 / (n[3] * n[3])};
        strongest += greater(n[4], 0);
    }
    return strongest > blob->threshold ||
           diag_error(builder->context, arguments->span,
                      "this blob is empty: its balls together are not stronger than its threshold");
}

bool blob_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Blob *blob = shape;
    blob->threshold = arguments->numbers[0];
    if (!shape_check_positive(arguments, 0, "the threshold", builder->context) ||
        !read_balls(blob, arguments, builder))
        return false;
    Transform identity = transform_identity();
    Bounds all = blob_bounds(blob, &identity);
    blob->centre = bounds_centre(all);
    CellMaker maker = {.blob = blob, .builder = builder, .arguments = arguments};
    bool ok = make_cells(&maker, all);
    free(maker.stack.items);
    free(maker.cells.items);
    free(maker.cell_balls.items);
    return ok;
}
