/* Finds where rays cross an isosurface.
 *
 * A ray samples the function, takes a Taylor model of the stretch ahead, and moves to the first place where
 * that allows a change of sign. So it cannot pass a crossing, and it closes on one in a few steps. A crossing
 * is a change of sign between two samples, which keeps them in pairs whatever the rounding.
 *
 * Where the models give no room, as at a pole, a ray is forced ahead by steps that double. A change of sign
 * across a forced step is narrowed by bisection. */
#include "expr/evaluate.h"
#include "shapes/collector.h"
#include "shapes/isosurface.h"

/* A crossing is found to this share of the coordinates, and of the distance: well within its error bound. */
#define TOLERANCE_PER_REACH (ERROR_PER_REACH / 8)
#define TOLERANCE_PER_DISTANCE (ERROR_PER_DISTANCE / 64)
/* A ray starts this many of the first tolerance ahead. A function with large terms that cancel is noisier
 * than the error bound allows for, and would shadow itself. */
#define HEAD_START 256
/* The longest forced step, as a share of the usual. */
#define LONGEST_FORCED (1.0 / 64)

/* What is known of each ray. All lengths are along the ray. */
typedef enum MarchField {
    MARCH_ORIGIN,
    MARCH_DIRECTION = MARCH_ORIGIN + 3,
    MARCH_SAMPLE = MARCH_DIRECTION + 3, /* where the next is taken */
    MARCH_CLEAR,                        /* there is no new crossing before this */
    MARCH_BEYOND,                       /* there is one before this, which may be infinite */
    MARCH_SIGN,                         /* of the function at `clear` */
    MARCH_STRETCH,                      /* the length of the next model */
    MARCH_FORCED,                       /* the shortest step */
    MARCH_STRIDE,
    MARCH_TOLERANCE,
    MARCH_CELL_END,
    MARCH_END,
    MARCH_FAR, /* nothing beyond is wanted */
    MARCH_FIELDS
} MarchField;

/* The rays that are still under way fill the first slots, so that no lane is idle. */
typedef struct March {
    const Isosurface *surface;
    HitCollector *collector;
    int count;
    uint64_t steps;
    Column fields[MARCH_FIELDS];
    struct {
        uint8_t ray, entry_face, exit_face; /* an entry face of ISOSURFACE_ENTERED is none */
        const ExprProgram *function;
    } slots[PACKET_SIZE];
    ExprStretch stretches[CHUNK_COUNT];
    /* The first crossings, which are handed over together unless each is wanted. */
    Mask crossed;
    Column distance, part;
} March;

#define SLOT(NAME) march->fields[MARCH_##NAME].ray[slot]
#define CHUNK(NAME) march->fields[MARCH_##NAME].chunk[c]

ALWAYS_INLINE Vecs vecs_of(const March *march, MarchField first, int c) {
    return (Vecs){march->fields[first].chunk[c], march->fields[first + 1].chunk[c],
                  march->fields[first + 2].chunk[c]};
}

ALWAYS_INLINE Mask first_slots(int count) {
    return count == PACKET_SIZE ? ALL_RAYS : mask_of_ray(count) - 1;
}

ALWAYS_INLINE uint8_t face_at(const Vecs *distances, int lane, double distance) {
    return distances->x[lane] == distance ? 0 : distances->y[lane] == distance ? 1 : 2;
}

/* Gives a slot to each ray of the chunk that meets the root. */
static void begin_chunk(March *march, const Rays *rays, int chunk, Bits bits) {
    const Isosurface *surface = march->surface;
    Vecs origin = rays->origin[chunk], d = rays->direction[chunk];
    Vecs slope = {1 / lanes_nonzero(d.x), 1 / lanes_nonzero(d.y), 1 / lanes_nonzero(d.z)};
    Vecs low = vecs_mul(vecs_sub(vecs(surface->root.low), origin), slope);
    Vecs high = vecs_mul(vecs_sub(vecs(surface->root.high), origin), slope);
    Vecs in = {lanes_min(low.x, high.x), lanes_min(low.y, high.y), lanes_min(low.z, high.z)};
    Vecs out = {lanes_max(low.x, high.x), lanes_max(low.y, high.y), lanes_max(low.z, high.z)};
    Lanes enter = vecs_largest(in), leave = lanes_min(out.x, lanes_min(out.y, out.z));
    Lanes per_length = 1 / vecs_length(d);
    Lanes tolerance = per_length * (TOLERANCE_PER_REACH * bounds_reach(surface->root));
    Lanes start = lanes_select(lanes_less(lanes(0), enter), enter, lanes_min(HEAD_START * tolerance, leave));
    Lanes far = march->collector->mode == COLLECT_EACH
                    ? lanes(HUGE_VAL)
                    : march->collector->traversal.far.chunk[chunk] + march->collector->error_bound;
    FOR_BITS (lane,
              bits & lanes_at_most(enter, leave) & lanes_less(lanes(0), leave) & lanes_less(start, far)) {
        int slot = march->count++;
        for (int axis = 0; axis < 3; axis++) {
            march->fields[MARCH_ORIGIN + axis].ray[slot] = vecs_lane(&origin, lane).axis[axis];
            march->fields[MARCH_DIRECTION + axis].ray[slot] = vecs_lane(&d, lane).axis[axis];
        }
        SLOT(SAMPLE) = start[lane];
        SLOT(STRIDE) = surface->stride * per_length[lane];
        SLOT(TOLERANCE) = tolerance[lane];
        SLOT(END) = leave[lane];
        SLOT(FAR) = far[lane];
        march->slots[slot].ray = (uint8_t)(chunk * LANE_COUNT + lane);
        march->slots[slot].entry_face =
            enter[lane] > 0 ? face_at(&in, lane, enter[lane]) : ISOSURFACE_ENTERED;
        march->slots[slot].exit_face = face_at(&out, lane, leave[lane]);
    }
}

static void move_slot(March *march, int to, int from) {
    for (int field = 0; field < MARCH_FIELDS; field++)
        march->fields[field].ray[to] = march->fields[field].ray[from];
    march->slots[to] = march->slots[from];
}

/* Idle lanes get a copy of a ray, so that none holds an unset number. */
static void begin(March *march, const Rays *rays, Mask mask) {
    march->count = 0;
    march->crossed = 0;
    FOR_CHUNKS (c, mask) {
        begin_chunk(march, rays, c, mask_chunk(mask, c));
        march->distance.chunk[c] = march->part.chunk[c] = lanes(0);
    }
    for (int slot = march->count; slot % LANE_COUNT; slot++) move_slot(march, slot, 0);
    FOR_CHUNKS (c, first_slots(march->count)) {
        CHUNK(CLEAR) = CHUNK(SAMPLE);
        CHUNK(BEYOND) = lanes(HUGE_VAL);
        CHUNK(SIGN) = lanes(1);
        CHUNK(STRETCH) = CHUNK(STRIDE);
        CHUNK(FORCED) = lanes(0);
        CHUNK(CELL_END) = lanes(march->surface->cells->children ? -HUGE_VAL : HUGE_VAL);
    }
}

/* Finds the cell of the next sample, first passing those that keep the sign that the ray has. */
static void enter_cell(March *march, int slot) {
    const Isosurface *surface = march->surface;
    Vec3 origin, direction;
    for (int axis = 0; axis < 3; axis++) {
        origin.axis[axis] = march->fields[MARCH_ORIGIN + axis].ray[slot];
        direction.axis[axis] = march->fields[MARCH_DIRECTION + axis].ray[slot];
    }
    double overlap = ISOSURFACE_OVERLAP * bounds_reach(surface->root);
    for (;;) {
        Vec3 point = vec_add(origin, vec_scale(direction, SLOT(SAMPLE))), low = surface->root.low;
        Vec3 size = bounds_size(surface->root);
        const IsosurfaceCell *cell = surface->cells;
        while (cell->children) {
            uint32_t child = cell->children;
            size = vec_scale(size, 0.5);
            for (int axis = 0; axis < 3; axis++) {
                bool is_high = point.axis[axis] >= low.axis[axis] + size.axis[axis];
                low.axis[axis] += is_high * size.axis[axis];
                child += (uint32_t)is_high << axis;
            }
            cell = &surface->cells[child];
        }
        double within = HUGE_VAL;
        for (int axis = 0; axis < 3; axis++) {
            double ahead = point.axis[axis] - low.axis[axis];
            if (direction.axis[axis] > 0) ahead = size.axis[axis] - ahead;
            within = lesser((greater(ahead, 0) + overlap) / fabs(direction.axis[axis]), within);
        }
        double end = SLOT(SAMPLE) + greater(within, SLOT(SAMPLE) * TOLERANCE_PER_DISTANCE);
        const ExprInstruction *first = cell->function->code;
        bool is_plain = cell->function->count == 1 && first->offset * SLOT(SIGN) > 0;
        march->slots[slot].function = cell->function;
        SLOT(CELL_END) = end;
        if (!is_plain || !(end < lesser(lesser(SLOT(END), SLOT(FAR)), SLOT(BEYOND)))) return;
        SLOT(SAMPLE) = SLOT(CLEAR) = end;
        march->slots[slot].entry_face = ISOSURFACE_ENTERED;
    }
}

static void copy_model(ExprStretch *to, int to_lane, const ExprStretch *from, int lane) {
    to->model.value[to_lane] = from->model.value[lane];
    to->model.slope[to_lane] = from->model.slope[lane];
    to->model.curve[to_lane] = from->model.curve[lane];
    to->model.error[to_lane] = from->model.error[lane];
    to->reach[to_lane] = from->reach[lane];
}

/* Packs the rays that share a function into as few chunks as they need. */
static void model_some(March *march, const ExprProgram *function, Mask slots) {
    ExprStretch packed[CHUNK_COUNT];
    int count = 0;
    FOR_BITS (slot, slots) {
        const ExprStretch *own = &march->stretches[slot / LANE_COUNT];
        Vec3 start = vecs_lane(&own->start, slot % LANE_COUNT), way = vecs_lane(&own->way, slot % LANE_COUNT);
        ExprStretch *to = &packed[count / LANE_COUNT];
        if (count % LANE_COUNT == 0) {
            to->start = vecs(start);
            to->way = vecs(way);
        } else {
            vecs_set_lane(&to->start, count % LANE_COUNT, start);
            vecs_set_lane(&to->way, count % LANE_COUNT, way);
        }
        count++;
    }
    expr_along(function, packed, (count + LANE_COUNT - 1) / LANE_COUNT);
    count = 0;
    FOR_BITS (slot, slots) {
        copy_model(&march->stretches[slot / LANE_COUNT], slot % LANE_COUNT, &packed[count / LANE_COUNT],
                   count % LANE_COUNT);
        count++;
    }
}

static void model_all(March *march) {
    Mask busy = first_slots(march->count);
    bool has_cells = march->surface->cells->children != 0;
    for (int slot = 0; has_cells && slot < march->count; slot++)
        if (SLOT(SAMPLE) >= SLOT(CELL_END)) enter_cell(march, slot);
    FOR_CHUNKS (c, busy) {
        Vecs direction = vecs_of(march, MARCH_DIRECTION, c);
        march->stretches[c] =
            (ExprStretch){.start = vecs_step(vecs_of(march, MARCH_ORIGIN, c), direction, CHUNK(SAMPLE)),
                          .way = vecs_scale(direction, CHUNK(STRETCH))};
    }
    for (Mask left = busy, same; left; left &= ~same) {
        const ExprProgram *function = march->surface->cells->function;
        same = left;
        if (has_cells) {
            function = march->slots[first_bit(left)].function;
            FOR_BITS (slot, left) same ^= (Mask)(march->slots[slot].function != function) << slot;
        }
        if (same == busy)
            expr_along(function, march->stretches, (march->count + LANE_COUNT - 1) / LANE_COUNT);
        else
            model_some(march, function, same);
    }
}

static void report(March *march, int slot, double distance, int part) {
    int ray = march->slots[slot].ray;
    if (march->collector->mode == COLLECT_EACH) {
        collector_add(march->collector, ray / LANE_COUNT, 1U << ray % LANE_COUNT, lanes(distance),
                      lanes(part));
    } else if (!(march->crossed >> ray & 1)) {
        march->crossed |= mask_of_ray(ray);
        march->distance.ray[ray] = distance;
        march->part.ray[ray] = part;
    }
}

/* Reports the changes of sign that the samples show. Gives the rays that have had one. */
ALWAYS_INLINE Bits report_changes(March *march, int c, Bits changed) {
    FOR_BITS (lane, changed) {
        int slot = c * LANE_COUNT + lane, part = SLOT(SIGN) > 0 ? ISOSURFACE_ENTERED : ISOSURFACE_LEFT;
        if (march->steps == 0) part = march->slots[slot].entry_face;
        /* This ray started inside: it has crossed nothing. */
        if (march->steps == 0 && part == ISOSURFACE_ENTERED && SLOT(CLEAR) <= HEAD_START * SLOT(TOLERANCE))
            changed &= ~(1U << lane);
        else
            report(march, slot, SLOT(CLEAR), part);
    }
    return changed;
}

/* Moves a chunk's rays on by their models. Gives those that are done. */
static Bits advance(March *march, int c, Bits bits) {
    const ExprStretch *stretch = &march->stretches[c];
    const CollectMode mode = march->collector->mode;
    Lanes sample = CHUNK(SAMPLE), length = CHUNK(STRETCH), end = CHUNK(END), infinity = lanes(HUGE_VAL);
    Lanes tolerance = CHUNK(TOLERANCE) + sample * TOLERANCE_PER_DISTANCE;
    Lanes sign = lanes_select(lanes_less(stretch->model.value, lanes(0)), lanes(-1), lanes(1));
    Bits changed = bits & ~lanes_equal(sign, CHUNK(SIGN)), done = 0;
    Bits overshot = changed & lanes_less(CHUNK(CLEAR) + 2 * tolerance, sample);
    changed &= ~overshot;
    if (changed) {
        Bits reported = report_changes(march, c, changed);
        if (mode != COLLECT_EACH) done = reported;
        lanes_put(&CHUNK(SIGN), changed, sign);
    }

    /* The sign can change no sooner than `soonest`, and must have by `latest`, as shares of the stretch. */
    Lanes value = stretch->model.value * sign, slope = stretch->model.slope * sign;
    Lanes curve = stretch->model.curve * sign, error = stretch->model.error;
    Lanes soonest =
        lanes_select(lanes_equal(value, value), expr_first_root(value, slope, curve - error), infinity);
    Lanes room = lanes_min(soonest, stretch->reach);
    Lanes valid = lanes_min(lanes_min(stretch->reach, lanes(1)) * length, CHUNK(CELL_END) - sample);
    Lanes step = lanes_min(soonest * length, valid),
          clear = lanes_select(overshot, CHUNK(CLEAR), sample + step);
    Lanes latest = expr_first_root(value, slope, curve + error) * length;
    Bits certain = bits & ~overshot & lanes_less(lanes(0), step) & lanes_at_most(step, latest) &
                   lanes_less(latest, lanes_min(valid, end - sample));

    if (mode != COLLECT_EACH) {
        Bits enough = lanes_less(latest - step, tolerance);
        if (mode == COLLECT_ANY)
            enough |=
                lanes_less(sample + latest + 2 * (tolerance + march->collector->error_bound), CHUNK(FAR));
        FOR_BITS (lane, certain & enough & ~done)
            report(march, c * LANE_COUNT + lane, clear[lane],
                   sign[lane] > 0 ? ISOSURFACE_ENTERED : ISOSURFACE_LEFT);
        done |= certain & enough;
    }
    Bits through = bits & ~done & ~overshot & lanes_at_most(end, clear);
    FOR_BITS (lane, through & lanes_less(sign, lanes(0)))
        report(march, c * LANE_COUNT + lane, end[lane], march->slots[c * LANE_COUNT + lane].exit_face);

    Lanes forced = lanes_select(lanes_at_most(step, CHUNK(FORCED)), 2 * CHUNK(FORCED), lanes(0));
    forced = lanes_max(lanes_min(forced, CHUNK(STRIDE) * LONGEST_FORCED), tolerance);
    Lanes beyond = lanes_select(overshot, sample, lanes_select(changed, infinity, CHUNK(BEYOND)));
    beyond = lanes_select(lanes_less(clear, beyond), beyond, infinity);
    Lanes next = clear + forced;
    if (march->steps > march->surface->most_steps)
        next = lanes_max(next, sample + CHUNK(STRIDE) * LONGEST_FORCED);
    Bits bisects = lanes_less(beyond, infinity);
    if (bisects) {
        lanes_put(&next, bisects, lanes_min(lanes_max((clear + beyond) / 2, clear + tolerance), beyond));
        if (march->surface->cells->children) lanes_put(&CHUNK(CELL_END), bisects, -infinity);
    }

    /* The next stretch is about as long as the next step is likely to be. */
    Lanes longer =
        lanes_min(lanes_max(1.25 * room, lanes(0.25)) * length, lanes_max(3 * length, CHUNK(STRIDE)));
    lanes_put(&longer, certain, lanes_min(longer, 1.25 * (latest - step)));
    CHUNK(STRETCH) = lanes_min(lanes_max(longer, 4 * forced), 64 * CHUNK(STRIDE));
    CHUNK(SAMPLE) = lanes_min(next, end);
    CHUNK(CLEAR) = clear;
    CHUNK(BEYOND) = beyond;
    CHUNK(FORCED) = forced;
    return done | through | (bits & ~lanes_less(clear, CHUNK(FAR)));
}

/* Frees the slots, from the last, so that what is moved down is never one of them. */
static void retire(March *march, Mask done) {
    for (int slot; done; done &= ~mask_of_ray(slot)) {
        slot = PACKET_SIZE - 1 - __builtin_clzll(done);
        if (slot < --march->count) move_slot(march, slot, march->count);
    }
}

Mask isosurface_march(const Isosurface *surface, const Rays *rays, Mask mask, HitCollector *collector) {
    March state, *march = &state;
    march->surface = surface;
    march->collector = collector;
    begin(march, rays, mask);
    Mask weary = 0;
    for (march->steps = 0; march->count > 0; march->steps++) {
        Mask busy = first_slots(march->count), done = 0;
        if (march->steps == surface->most_steps)
            FOR_BITS (slot, busy) weary |= mask_of_ray(march->slots[slot].ray);
        /* Even forced steps have met too many crossings: the rest of the ray stays as it is. */
        if (march->steps > 2 * surface->most_steps || context_cancelled(collector->traversal.context)) {
            FOR_BITS (slot, busy)
                if (SLOT(SIGN) < 0) report(march, slot, SLOT(END), march->slots[slot].exit_face);
            break;
        }
        model_all(march);
        FOR_CHUNKS (c, busy) done |= mask_of_chunk(advance(march, c, mask_chunk(busy, c)), c);
        retire(march, done);
    }
    FOR_CHUNKS (c, march->crossed)
        collector_add(collector, c, mask_chunk(march->crossed, c), march->distance.chunk[c],
                      march->part.chunk[c]);
    return weary;
}
