/* A grid of heights over the square from -1 to 1 in x and z, closed by walls and a floor.
 *
 * Rays go down a pyramid of the lowest and highest heights in ever smaller squares, so the triangles are
 * never stored. A crossing's part is its triangle, after the parts of the walls and the floor. */
#include "shapes/facet.h"

enum { MOST_LEVELS = 32, PART_WALL_X = 0, PART_WALL_Z, PART_FLOOR, FIRST_TRIANGLE };

/* The floor is at y = 0, but at least this share of the relief below the lowest height. */
#define LEAST_THICKNESS 0.001
/* Boxes are wider by this share of the coordinates, for rounding. */
#define BOX_MARGIN 0x1p-36

typedef struct HeightRange {
    float low, high;
} HeightRange;

typedef struct HeightLevel {
    HeightRange *ranges;
    uint32_t columns, rows;
} HeightLevel;

typedef struct Heightfield {
    float *heights; /* a row of `columns + 1` along x for each z */
    double floor;
    /* The squares of level k are 2^k cells wide. Level 0 keeps no ranges. */
    HeightLevel levels[MOST_LEVELS];
    int top;
    bool is_smooth;
} Heightfield;

typedef struct Square {
    int level;
    uint32_t column, row;
} Square;

ALWAYS_INLINE Vec3 vertex(const Heightfield *field, uint32_t column, uint32_t row) {
    const HeightLevel *cells = field->levels;
    return vec3(2.0 * column / cells->columns - 1,
                field->heights[(size_t)row * (cells->columns + 1) + column], 2.0 * row / cells->rows - 1);
}

ALWAYS_INLINE HeightRange range_union(HeightRange a, HeightRange b) {
    return (HeightRange){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

ALWAYS_INLINE HeightRange range_of(const Heightfield *field, Square square) {
    const HeightLevel *level = &field->levels[square.level];
    if (square.level > 0) return level->ranges[(size_t)square.row * level->columns + square.column];
    const float *near = field->heights + (size_t)square.row * (level->columns + 1) + square.column,
                *far = near + level->columns + 1;
    return range_union(range_union((HeightRange){near[0], near[0]}, (HeightRange){near[1], near[1]}),
                       range_union((HeightRange){far[0], far[0]}, (HeightRange){far[1], far[1]}));
}

static bool add_level(Heightfield *field, Arena *arena) {
    const HeightLevel *below = &field->levels[field->top];
    HeightLevel level = {NULL, (below->columns + 1) / 2, (below->rows + 1) / 2};
    if (!(level.ranges = arena_alloc(arena, (size_t)level.columns * level.rows * sizeof(HeightRange))))
        return false;
    for (uint32_t row = 0; row < below->rows; row++)
        for (uint32_t column = 0; column < below->columns; column++) {
            HeightRange part = range_of(field, (Square){field->top, column, row}),
                        *whole = &level.ranges[(size_t)(row / 2) * level.columns + column / 2];
            *whole = (row | column) & 1 ? range_union(*whole, part) : part;
        }
    field->levels[++field->top] = level;
    return true;
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Heightfield *field = shape;
    size_t count = arguments->count - 2;
    field->levels[0] =
        (HeightLevel){NULL, (uint32_t)arguments->numbers[0] - 1, (uint32_t)arguments->numbers[1] - 1};
    field->is_smooth = arguments->smoothing != SMOOTHING_FLAT;
    if (!(field->heights = arena_alloc(builder->arena, count * sizeof(float))))
        return diag_out_of_memory(builder->context);
    for (size_t i = 0; i < count; i++)
        field->heights[i] =
            (float)lesser(greater(arguments->numbers[i + 2], -OBJECT_FARTHEST), OBJECT_FARTHEST);
    while (field->levels[field->top].columns > 1 || field->levels[field->top].rows > 1)
        if (!add_level(field, builder->arena)) return diag_out_of_memory(builder->context);
    HeightRange all = range_of(field, (Square){field->top, 0, 0});
    field->floor =
        lesser(0, all.low - LEAST_THICKNESS * (all.high > all.low ? (double)all.high - all.low : 1));
    return true;
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Heightfield *field = shape;
    return transform_bounds(to_world, (Bounds){vec3(-1, field->floor, -1),
                                               vec3(1, range_of(field, (Square){field->top, 0, 0}).high, 1)});
}

static void intersect_triangle(Vec3 a, Vec3 b, Vec3 c, uint32_t part, const Rays *rays, Mask mask,
                               HitCollector *collector) {
    facet_intersect(a, b, c, part, rays, mask, collector);
}

static void intersect_wall(const Heightfield *field, Vec3 a, Vec3 b, uint32_t part, const Rays *rays,
                           Mask mask, HitCollector *collector) {
    Vec3 under_a = vec3(a.x, field->floor, a.z);
    intersect_triangle(a, b, under_a, part, rays, mask, collector);
    intersect_triangle(b, vec3(b.x, field->floor, b.z), under_a, part, rays, mask, collector);
}

static void intersect_cell(const Heightfield *field, uint32_t column, uint32_t row, const Rays *rays,
                           Mask mask, HitCollector *collector) {
    const HeightLevel *cells = field->levels;
    Vec3 a = vertex(field, column, row), b = vertex(field, column, row + 1);
    Vec3 c = vertex(field, column + 1, row + 1), d = vertex(field, column + 1, row);
    uint32_t part = FIRST_TRIANGLE + 2 * (row * cells->columns + column);
    intersect_triangle(a, b, c, part, rays, mask, collector);
    intersect_triangle(a, c, d, part + 1, rays, mask, collector);
    if (column == 0) intersect_wall(field, a, b, PART_WALL_X, rays, mask, collector);
    if (column + 1 == cells->columns) intersect_wall(field, d, c, PART_WALL_X, rays, mask, collector);
    if (row == 0) intersect_wall(field, a, d, PART_WALL_Z, rays, mask, collector);
    if (row + 1 == cells->rows) intersect_wall(field, b, c, PART_WALL_Z, rays, mask, collector);
}

/* A square at the rim holds its piece of the wall. */
ALWAYS_INLINE Bounds square_bounds(const Heightfield *field, Square square) {
    const HeightLevel *level = &field->levels[square.level];
    HeightRange range = range_of(field, square);
    double width = 2.0 * (1U << square.level) / field->levels->columns,
           depth = 2.0 * (1U << square.level) / field->levels->rows;
    bool at_rim = square.column == 0 || square.row == 0 || square.column + 1 == level->columns ||
                  square.row + 1 == level->rows;
    Vec3 low = vec3(square.column * width - 1, at_rim ? field->floor : range.low, square.row * depth - 1);
    return (Bounds){low, vec3(low.x + width, range.high, low.z + depth)};
}

static void intersect_chunk(const Heightfield *field, const Rays *rays, int c, Bits wanted,
                            HitCollector *collector) {
    Vecs origin = rays->origin[c], d = rays->direction[c];
    Vecs slope = {1 / lanes_nonzero(d.x), 1 / lanes_nonzero(d.y), 1 / lanes_nonzero(d.z)};
    Vecs margin = vecs_grey((vecs_reach(origin) + 1) * BOX_MARGIN), below = vecs_add(origin, margin),
         above = vecs_sub(origin, margin);
    uint32_t back_x = d.x[first_bit(wanted)] < 0, back_z = d.z[first_bit(wanted)] < 0;
    Square stack[3 * MOST_LEVELS + 1];
    stack[0] = (Square){field->top, 0, 0};
    for (int top = 1; top > 0;) {
        Square square = stack[--top];
        Bounds box = square_bounds(field, square);
        Vecs low = vecs_mul(vecs_sub(vecs(box.low), below), slope),
             high = vecs_mul(vecs_sub(vecs(box.high), above), slope);
        Lanes enter = lanes_max(lanes_max(lanes_min(low.x, high.x), lanes_min(low.y, high.y)),
                                lanes_max(lanes_min(low.z, high.z), lanes(0)));
        Lanes leave = lanes_min(lanes_min(lanes_max(low.x, high.x), lanes_max(low.y, high.y)),
                                lanes_min(lanes_max(low.z, high.z), collector->traversal.far.chunk[c]));
        Bits bits = wanted & mask_chunk(collector->traversal.alive, c) & lanes_at_most(enter, leave);
        if (!bits) continue;
        if (square.level == 0) {
            intersect_cell(field, square.column, square.row, rays, mask_of_chunk(bits, c), collector);
            continue;
        }
        const HeightLevel *level = &field->levels[square.level - 1];
        for (uint32_t far_first = 4; far_first-- > 0;) {
            Square part = {square.level - 1, 2 * square.column + ((far_first & 1) ^ back_x),
                           2 * square.row + ((far_first >> 1) ^ back_z)};
            if (part.column < level->columns && part.row < level->rows) stack[top++] = part;
        }
    }
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Heightfield *field = shape;
    FOR_CHUNKS (c, mask) {
        intersect_chunk(field, rays, c, mask_chunk(mask, c), collector);
        Lanes distance = (field->floor - rays->origin[c].y) / rays->direction[c].y;
        Vecs p = vecs_step(rays->origin[c], rays->direction[c], distance);
        collector_add(collector, c,
                      mask_chunk(mask, c) & lanes_less(lanes_abs(p.x), lanes(1)) &
                          lanes_less(lanes_abs(p.z), lanes(1)),
                      distance, lanes(PART_FLOOR));
    }
}

static Vec3 vertex_normal(const Heightfield *field, uint32_t column, uint32_t row) {
    const HeightLevel *cells = field->levels;
    Vec3 along_x = vec_sub(vertex(field, column + (column < cells->columns), row),
                           vertex(field, column - (column > 0), row));
    Vec3 along_z =
        vec_sub(vertex(field, column, row + (row < cells->rows)), vertex(field, column, row - (row > 0)));
    return vec_unit(vec_cross(along_z, along_x));
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Heightfield *field = shape;
    const Lanes zero = lanes(0), part = query->part;
    Vecs corners[3] = {{zero, zero, zero}}, normals[3] = {{zero, zero, zero}};
    Bits on_top = query->bits & lanes_at_most(lanes(FIRST_TRIANGLE), part);
    FOR_BITS (lane, on_top) {
        uint32_t triangle = (uint32_t)part[lane] - FIRST_TRIANGLE, second = triangle & 1;
        uint32_t column = triangle / 2 % field->levels->columns, row = triangle / 2 / field->levels->columns;
        const uint32_t columns[3] = {column, column + second, column + 1},
                       rows[3] = {row, row + 1, row + 1 - second};
        for (int i = 0; i < 3; i++) {
            vecs_set_lane(&corners[i], lane, vertex(field, columns[i], rows[i]));
            vecs_set_lane(&normals[i], lane, vertex_normal(field, columns[i], rows[i]));
        }
    }
    facet_normal(corners, field->is_smooth ? normals : NULL, query);
    Vecs p = query_point(query);
    Vecs side = {lanes_select(lanes_equal(part, lanes(PART_WALL_X)), p.x, zero),
                 lanes_select(lanes_equal(part, lanes(PART_FLOOR)), lanes(-1), zero),
                 lanes_select(lanes_equal(part, lanes(PART_WALL_Z)), p.z, zero)};
    query->normal = vecs_select(on_top, query->normal, side);
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)shape;
    (void)part;
    return (Uv){(1 + point.x) / 2, (1 - point.z) / 2};
}

const ShapeType SIMD_NAME(heightfield_type) = {
    .size = sizeof(Heightfield),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
