/* A grid of heights over the square from -1 to 1 in x and z, closed by walls and a floor.
 *
 * A tree finds the tiles that rays meet. From there they go down a pyramid of the lowest and highest heights
 * in ever smaller squares, so the triangles are never stored. A crossing's part is its triangle, after the
 * parts of the walls and the floor. */
#include "shapes/box.h"
#include "shapes/facet.h"

enum { MOST_LEVELS = 32, PART_WALL_X = 0, PART_WALL_Z, PART_FLOOR, FIRST_TRIANGLE };
/* Tiles are the squares of the lowest level, from this one up, that has no more than so many. */
enum { LOWEST_TILE_LEVEL = 1, MOST_TILES = 1 << 14 };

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
    int top, tile_level;
    double cell_width, cell_depth;
    const Tree *tiles;
    bool is_smooth;
} Heightfield;

typedef struct Square {
    int level;
    uint32_t column, row;
} Square;

typedef struct FieldSearch {
    const Heightfield *field;
    const Rays *rays;
    HitCollector *collector;
    Vecs slope[CHUNK_COUNT];
    Column margin;
    Column enter, leave; /* of the square in hand */
} FieldSearch;

typedef struct SquareVisit {
    Square square;
    Mask mask;
} SquareVisit;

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

/* A square at the rim holds its piece of the wall. */
ALWAYS_INLINE Bounds square_bounds(const Heightfield *field, Square square) {
    const HeightLevel *level = &field->levels[square.level];
    HeightRange range = range_of(field, square);
    double width = field->cell_width * (1U << square.level), depth = field->cell_depth * (1U << square.level);
    bool at_rim = square.column == 0 || square.row == 0 || square.column + 1 == level->columns ||
                  square.row + 1 == level->rows;
    Vec3 low = vec3(square.column * width - 1, at_rim ? field->floor : range.low, square.row * depth - 1);
    return (Bounds){low, vec3(low.x + width, range.high, low.z + depth)};
}

ALWAYS_INLINE Square tile_square(const Heightfield *field, uint32_t tile) {
    uint32_t columns = field->levels[field->tile_level].columns;
    return (Square){field->tile_level, tile % columns, tile / columns};
}

static Bounds tile_bounds(const void *field, uint32_t tile) {
    return square_bounds(field, tile_square(field, tile));
}

static bool add_tiles(Heightfield *field, ShapeBuilder *builder) {
    field->cell_width = 2.0 / field->levels->columns;
    field->cell_depth = 2.0 / field->levels->rows;
    const HeightLevel *level = field->levels;
    for (; field->tile_level < field->top &&
           (field->tile_level < LOWEST_TILE_LEVEL || (size_t)level->columns * level->rows > MOST_TILES);
         level++)
        field->tile_level++;
    field->tiles =
        shape_add_tree(builder, (TreeItems){level->columns * level->rows, tile_bounds, field, NULL});
    return field->tiles != NULL;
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
    return add_tiles(field, builder);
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

/* The rays that pass from one side to the other of a plane through `corner`, within the square in hand. It
 * rises by `by_x` and `by_z` along those axes. Most rays in a cell's box only skim over it. */
ALWAYS_INLINE Mask cross_plane(const FieldSearch *search, Vec3 corner, double by_x, double by_z, Mask mask) {
    const double steepness = 1 + fabs(by_x) + fabs(by_z) + fabs(corner.y);
    Mask crossing = 0;
    FOR_CHUNKS (c, mask) {
        Vecs o = vecs_sub(search->rays->origin[c], vecs(corner)), d = search->rays->direction[c];
        Lanes above = o.y - o.x * by_x - o.z * by_z, climb = d.y - d.x * by_x - d.z * by_z;
        Lanes first = above + climb * search->enter.chunk[c], last = above + climb * search->leave.chunk[c];
        Lanes margin = search->margin.chunk[c] * steepness;
        crossing |= mask_of_chunk(lanes_at_most(lanes_min(first, last), margin) &
                                      lanes_at_most(-margin, lanes_max(first, last)),
                                  c);
    }
    return crossing & mask;
}

static void intersect_cell(const FieldSearch *search, uint32_t column, uint32_t row, Mask mask) {
    const Heightfield *field = search->field;
    const HeightLevel *cells = field->levels;
    const Rays *rays = search->rays;
    HitCollector *collector = search->collector;
    Vec3 a = vertex(field, column, row), b = vertex(field, column, row + 1);
    Vec3 c = vertex(field, column + 1, row + 1), d = vertex(field, column + 1, row);
    uint32_t part = FIRST_TRIANGLE + 2 * (row * cells->columns + column);
    double per_width = 0.5 * cells->columns, per_depth = 0.5 * cells->rows;
    Mask first = cross_plane(search, a, (c.y - b.y) * per_width, (b.y - a.y) * per_depth, mask);
    Mask second = cross_plane(search, a, (d.y - a.y) * per_width, (c.y - d.y) * per_depth, mask);
    if (first) intersect_triangle(a, b, c, part, rays, first, collector);
    if (second) intersect_triangle(a, c, d, part + 1, rays, second, collector);
    if (column == 0) intersect_wall(field, a, b, PART_WALL_X, rays, mask, collector);
    if (column + 1 == cells->columns) intersect_wall(field, d, c, PART_WALL_X, rays, mask, collector);
    if (row == 0) intersect_wall(field, a, d, PART_WALL_Z, rays, mask, collector);
    if (row + 1 == cells->rows) intersect_wall(field, b, c, PART_WALL_Z, rays, mask, collector);
}

ALWAYS_INLINE Mask meet_square(FieldSearch *search, Square square, Mask mask) {
    const Bounds box = square_bounds(search->field, square);
    Mask met = 0;
    FOR_CHUNKS (c, mask) {
        Vecs o = search->rays->origin[c], margin = vecs_grey(search->margin.chunk[c]);
        BoxClip clip = box_clip_offsets(vecs_sub(vecs(box.low), vecs_add(o, margin)),
                                        vecs_sub(vecs(box.high), vecs_sub(o, margin)), search->slope[c]);
        Lanes enter = search->enter.chunk[c] = lanes_max(clip.enter, lanes(0));
        Lanes leave = search->leave.chunk[c] =
            lanes_min(clip.leave, search->collector->traversal.far.chunk[c]);
        met |= mask_of_chunk(lanes_at_most(enter, leave), c);
    }
    return met & mask;
}

static void intersect_tile(void *user, uint32_t tile, Mask mask) {
    FieldSearch *search = user;
    const Heightfield *field = search->field;
    Vec3 heading = vecs_ray(search->rays->direction, first_bit(mask));
    uint32_t back_x = heading.x < 0, back_z = heading.z < 0;
    SquareVisit stack[3 * MOST_LEVELS + 1];
    stack[0] = (SquareVisit){tile_square(field, tile), mask};
    for (int top = 1; top > 0;) {
        Square square = stack[--top].square;
        mask = meet_square(search, square, stack[top].mask & search->collector->traversal.alive);
        if (!mask) continue;
        if (square.level == 0) {
            intersect_cell(search, square.column, square.row, mask);
            continue;
        }
        const HeightLevel *level = &field->levels[square.level - 1];
        for (uint32_t far_first = 4; far_first-- > 0;) {
            Square part = {square.level - 1, 2 * square.column + ((far_first & 1) ^ back_x),
                           2 * square.row + ((far_first >> 1) ^ back_z)};
            if (part.column < level->columns && part.row < level->rows)
                stack[top++] = (SquareVisit){part, mask};
        }
    }
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Heightfield *field = shape;
    FieldSearch search;
    search.field = field;
    search.rays = rays;
    search.collector = collector;
    FOR_CHUNKS (c, mask) {
        search.slope[c] = box_slope(rays->direction[c]);
        search.margin.chunk[c] = (vecs_reach(rays->origin[c]) + 1) * BOX_MARGIN;
    }
    tree_traverse(field->tiles, rays, mask, &collector->traversal,
                  (Visitor){intersect_tile, &search, collector->mode == COLLECT_NEAREST, NULL, 0});
    FOR_CHUNKS (c, mask & collector->traversal.alive) {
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
