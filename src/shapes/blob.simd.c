/* Balls that flow together. Each adds strength * (1 - (distance / reach)^2)^2 to a field, and the solid is
 * where the field is above the threshold.
 *
 * Between one ball's edge and the next, the field along a ray is a quartic. In Bernstein's form its
 * coefficients change sign at least as often as it does, so halving finds every crossing. */
#include "shapes/collector.h"

enum { ORDER = 5, MOST_HALVINGS = 40, MOST_STEPS = 80 };

typedef struct Ball {
    Vec3 centre;
    double reach, strength;
} Ball;

typedef struct Blob {
    double threshold;
    uint32_t count;
    const Ball *balls;
    Vec3 centre;
    const Tree *tree;
} Blob;

typedef struct BallVisit {
    Mask mask;
    uint32_t ball;
} BallVisit;

/* Where a ray is inside a ball: there 1 - (distance / reach)^2 is bend * (t - in) * (out - t). */
typedef struct Chord {
    double in, out, bend, strength;
} Chord;

typedef struct Quartic {
    double from, to, coefficient[ORDER];
} Quartic;

typedef struct Gradient {
    const Blob *blob;
    Vecs point, sum;
} Gradient;

static Bounds ball_bounds(const void *blob, uint32_t index) {
    const Ball *ball = &((const Blob *)blob)->balls[index];
    return bounds_around(ball->centre, vec3(ball->reach, ball->reach, ball->reach));
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Blob *blob = shape;
    Bounds all = bounds_empty();
    for (const Ball *ball = blob->balls; ball < blob->balls + blob->count; ball++)
        if (ball->strength > 0)
            all = bounds_union(all, bounds_around(transform_point(to_world, ball->centre),
                                                  shape_ball_reach(ball->reach, to_world)));
    return all;
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Blob *blob = shape;
    blob->threshold = arguments->numbers[0];
    blob->count = (uint32_t)(arguments->count / 5);
    if (!shape_check_positive(arguments, 0, "the threshold", builder->context)) return false;
    double strongest = 0;
    for (size_t i = 0; i < blob->count; i++) {
        if (!shape_check_positive(arguments, 5 * i + 4, "a ball's reach", builder->context)) return false;
        strongest += greater(arguments->numbers[5 * i + 5], 0);
    }
    if (strongest <= blob->threshold)
        return diag_error(builder->context, arguments->span,
                          "this blob is empty: its balls together are not stronger than its threshold");
    blob->balls = arena_copy(builder->arena, arguments->numbers + 1, blob->count * sizeof(Ball));
    if (!blob->balls) return diag_out_of_memory(builder->context);
    Transform identity = transform_identity();
    blob->centre = bounds_centre(bounds(blob, &identity));
    return (blob->tree = shape_add_tree(builder, (TreeItems){blob->count, ball_bounds, blob})) != NULL;
}

/* By de Casteljau's method; the two halves share their value at the cut. */
static void split(const Quartic *whole, double share, Quartic *near, Quartic *far) {
    *near = *far = *whole;
    near->to = far->from = whole->from + share * (whole->to - whole->from);
    for (int round = 1; round < ORDER; round++) {
        for (int i = 0; i < ORDER - round; i++)
            far->coefficient[i] += share * (far->coefficient[i + 1] - far->coefficient[i]);
        near->coefficient[round] = far->coefficient[0];
    }
}

/* Newton's method, kept between the ends. */
static double lone_root(const Quartic *quartic) {
    const double *c = quartic->coefficient;
    double low = 0, high = 1, at = c[0] / (c[0] - c[ORDER - 1]);
    for (int i = 0; i < MOST_STEPS; i++) {
        Quartic near, far;
        split(quartic, at, &near, &far);
        double value = far.coefficient[0],
               step = value / ((ORDER - 1) * (far.coefficient[1] - near.coefficient[ORDER - 2]));
        *((value > 0) == (c[0] > 0) ? &low : &high) = at;
        bool inside = at - step >= low && at - step <= high;
        at = inside ? at - step : (low + high) / 2;
        if (inside && fabs(step) < 1e-11) break;
    }
    return quartic->from + at * (quartic->to - quartic->from);
}

static void report_roots(const Quartic *quartic, int halvings, int ray, HitCollector *collector) {
    int changes = 0;
    for (int i = 1; i < ORDER; i++)
        changes += (quartic->coefficient[i] > 0) != (quartic->coefficient[i - 1] > 0);
    if (changes > 1 && halvings < MOST_HALVINGS) {
        Quartic near, far;
        split(quartic, 0.5, &near, &far);
        report_roots(&near, halvings + 1, ray, collector);
        report_roots(&far, halvings + 1, ray, collector);
    } else if (changes % 2) {
        collector_add(collector, ray / LANE_COUNT, 1U << ray % LANE_COUNT, lanes(lone_root(quartic)),
                      lanes(0));
    }
}

static void add_chord(Quartic *quartic, const Chord *chord) {
    double from_in = quartic->from - chord->in, from_out = chord->out - quartic->from;
    double to_in = quartic->to - chord->in, to_out = chord->out - quartic->to;
    double a = chord->bend * from_in * from_out, c = chord->bend * to_in * to_out;
    double b = chord->bend * (from_in * to_out + to_in * from_out) / 2;
    const double square[ORDER] = {a * a, a * b, (a * c + 2 * b * b) / 3, b * c, c * c};
    for (int i = 0; i < ORDER; i++) quartic->coefficient[i] += chord->strength * square[i];
}

static int sooner_first(const void *a, const void *b) {
    double first = ((const Chord *)a)->in, second = ((const Chord *)b)->in;
    return (first > second) - (first < second);
}

static void sweep(const Blob *blob, Chord *chords, size_t count, int ray, HitCollector *collector) {
    qsort(chords, count, sizeof *chords, sooner_first);
    double value = -blob->threshold, t = chords->in;
    for (size_t open = 0, next = 0;
         open < count && t < collector->traversal.far.ray[ray] && collector->traversal.alive >> ray & 1;) {
        while (next < count && chords[next].in <= t) next++;
        Quartic quartic = {t, next < count ? chords[next].in : HUGE_VAL, {0}};
        for (size_t i = open; i < next; i++)
            if (chords[i].out > t) quartic.to = lesser(quartic.to, chords[i].out);
        for (size_t i = open; i < next; i++)
            if (chords[i].out > t) add_chord(&quartic, &chords[i]);
        for (int i = 0; i < ORDER; i++) quartic.coefficient[i] -= blob->threshold;
        /* One value for both sides of a join keeps the crossings in pairs. */
        quartic.coefficient[0] = value;
        value = quartic.coefficient[ORDER - 1];
        t = quartic.to;
        if (t > 0) report_roots(&quartic, 0, ray, collector);
        while (open < next && chords[open].out <= t) open++;
    }
}

static size_t find_chords(const Blob *blob, const Rays *rays, int ray, Scratch *scratch) {
    Vec3 origin = vecs_ray(rays->origin, ray), direction = vecs_ray(rays->direction, ray);
    double square = vec_dot(direction, direction);
    size_t count = 0;
    for (size_t i = 0; i < scratch->ball_visits.count; i++) {
        if (!(scratch->ball_visits.items[i].mask >> ray & 1)) continue;
        const Ball *ball = &blob->balls[scratch->ball_visits.items[i].ball];
        Vec3 to_centre = vec_sub(ball->centre, origin);
        double closest = vec_dot(to_centre, direction) / square;
        Vec3 miss = vec_sub(to_centre, vec_scale(direction, closest));
        double half = sqrt(greater(ball->reach * ball->reach - vec_dot(miss, miss), 0) / square);
        if (closest + half > greater(closest - half, 0))
            scratch->chords.items[count++] =
                (Chord){closest - half, closest + half, square / (ball->reach * ball->reach), ball->strength};
    }
    return count;
}

static void note_ball(void *user, uint32_t ball, Mask mask) {
    HitCollector *collector = user;
    if (!array_push(&collector->scratch->ball_visits, (BallVisit){mask, ball}))
        collector->traversal.out_of_memory = true;
}

/* The balls beyond the search's range are wanted too: they decide where the pieces end, and so the rounding.
 */
static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Blob *blob = shape;
    Scratch *scratch = collector->scratch;
    Traversal endless;
    traversal_begin(&endless, &collector->traversal, mask, RAY_ENDLESS);
    scratch->ball_visits.count = 0;
    tree_traverse(blob->tree, rays, mask, &endless,
                  (Visitor){note_ball, collector, false, blob->balls, sizeof(Ball)});
    if (endless.out_of_memory || !array_reserve(&scratch->chords, scratch->ball_visits.count)) {
        collector->traversal.out_of_memory = true;
        return;
    }
    FOR_BITS (ray, mask) {
        size_t count = find_chords(blob, rays, ray, scratch);
        if (count) sweep(blob, scratch->chords.items, count, ray, collector);
    }
}

static void add_gradient(void *user, uint32_t index, Mask mask) {
    Gradient *gradient = user;
    const Ball *ball = &gradient->blob->balls[index];
    Vecs offset = vecs_scale(vecs_sub(gradient->point, vecs(ball->centre)), lanes(1 / ball->reach));
    Lanes fall = lanes_max(1 - vecs_dot(offset, offset), lanes(0)) * (ball->strength / ball->reach);
    vecs_put(&gradient->sum, mask_chunk(mask, 0), vecs_step(gradient->sum, offset, fall));
}

/* A ray of no length finds the balls around a point. */
static void normal_at_hit(const void *shape, NormalQuery *query) {
    Gradient gradient = {shape, query_point(query), vecs_grey(lanes(0))};
    Rays here;
    here.origin[0] = gradient.point;
    here.direction[0] = vecs_grey(lanes(1));
    Traversal traversal;
    traversal_begin(&traversal, &(Traversal){.context = query->context}, query->bits, 0);
    tree_traverse(gradient.blob->tree, &here, query->bits, &traversal,
                  (Visitor){add_gradient, &gradient, false, gradient.blob->balls, sizeof(Ball)});
    query->normal = gradient.sum;
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    return shape_globe_uv(vec_sub(point, ((const Blob *)shape)->centre));
}

const ShapeType SIMD_NAME(blob_type) = {
    .size = sizeof(Blob),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
