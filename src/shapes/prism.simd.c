/* Rays against a prism. Seen in the section, a ray is a straight segment even if the prism tapers: it crosses
 * a wall where that crosses an edge, and a cap if that end of it is inside. The rays that meet a twist or may
 * meet a fillet go on to prism_curved.simd.c. */
#include "shapes/prism_curved.h"
#include "shapes/section_lanes.h"

enum { MOST_LISTED = 32, FEW_EDGES = 16 };

/* A window is larger than its rays need by this share of the prism, which is far more than rounding. */
#define WINDOW_MARGIN 0x1p-24

/* CSG also wants the crossings that are within its tolerance behind the origin. This is well beyond that, as
 * a share of the origin's coordinates. */
#define LOOK_BEHIND 0x1p-32

typedef struct PrismSegments {
    Points2 from, to;
    Lanes from_scale, to_scale;
} PrismSegments;

/* The walls that a chunk's rays cross: the nearest for each, or for COLLECT_EACH all. */
typedef struct WallCrossings {
    Bits found;
    Bits entering; /* at the nearest */
    Lanes distance[MOST_LISTED], part[MOST_LISTED];
    int counts[LANE_COUNT];
} WallCrossings;

/* Keeps what lies where `level + rate * distance` is not negative. */
ALWAYS_INLINE void clip_to_plane(Lanes level, Lanes rate, Lanes *enter, Lanes *leave) {
    rate = lanes_nonzero(rate);
    Bits rising = lanes_less(lanes(0), rate);
    Lanes distance = -level / rate;
    *enter = lanes_select(rising, lanes_max(*enter, distance), *enter);
    *leave = lanes_select(rising, *leave, lanes_min(*leave, distance));
}

ALWAYS_INLINE void clip_to_sides(const Prism *prism, int axis, Vecs o, Vecs d, Lanes *enter, Lanes *leave) {
    Lanes place = axis ? -o.z : o.x, speed = axis ? -d.z : d.x;
    double low = prism->sweep.low.axis[axis], high = prism->sweep.high.axis[axis];
    if (prism->flare == 0) {
        Lanes per_speed = 1 / lanes_nonzero(speed), a = (low - place) * per_speed,
              b = (high - place) * per_speed;
        *enter = lanes_max(*enter, lanes_min(a, b));
        *leave = lanes_min(*leave, lanes_max(a, b));
        return;
    }
    Lanes scale = 1 + prism->flare * (o.y - prism->bottom), growth = prism->flare * d.y;
    clip_to_plane(place - low * scale, speed - low * growth, enter, leave);
    clip_to_plane(high * scale - place, high * growth - speed, enter, leave);
}

/* The range of the search only drops rays. If it shortened them, a crossing's last digits would depend on
 * what had been found before. */
ALWAYS_INLINE PrismStretches clip_to_box(const Prism *prism, const Rays *rays, int chunk, Bits bits,
                                         const HitCollector *collector) {
    Vecs o = rays->origin[chunk], d = rays->direction[chunk];
    Lanes climb = lanes_nonzero(d.y), a = (prism->low - o.y) / climb, b = (prism->high - o.y) / climb;
    Lanes first_cap = lanes_min(a, b), second_cap = lanes_max(a, b);
    Lanes start = collector->mode == COLLECT_EACH ? -LOOK_BEHIND * vecs_reach(o) / vecs_reach(d) : lanes(0);
    Lanes enter = lanes_max(first_cap, start), leave = second_cap;
    clip_to_sides(prism, 0, o, d, &enter, &leave);
    clip_to_sides(prism, 1, o, d, &enter, &leave);
    bits &= lanes_less(enter, leave) & lanes_less(enter, collector->traversal.far.chunk[chunk]);
    Bits from_within = bits & lanes_equal(enter, start);
    return (PrismStretches){.section = &prism->section,
                            .chunk = chunk,
                            .bits = bits,
                            .enter = enter,
                            .leave = leave,
                            .from_cap = bits & ~from_within & lanes_equal(enter, first_cap),
                            .to_cap = bits & lanes_equal(leave, second_cap),
                            .from_within = from_within};
}

ALWAYS_INLINE Points2 project(const Prism *prism, Vecs point, Lanes *scale) {
    *scale = lanes(1);
    if (prism->flare == 0) return (Points2){point.x, -point.z};
    *scale = lanes_max(1 + prism->flare * (point.y - prism->bottom), lanes(PRISM_LEAST_SCALE));
    return (Points2){point.x / *scale, -point.z / *scale};
}

/* For rays whose lines pass between the edge's ends. */
ALWAYS_INLINE void cross_wall(const Section *section, uint32_t index, const PrismStretches *stretches,
                              const PrismSegments *segments, Bits bits, bool lists_all,
                              WallCrossings *walls) {
    Lanes from_side = section_edge_side(&section->edges[index], segments->from);
    Lanes to_side = section_edge_side(&section->edges[index], segments->to);
    Bits ends_inside = lanes_less(lanes(0), to_side);
    bits &= lanes_less(lanes(0), from_side) ^ ends_inside;
    if (!bits) return;
    /* Times the scale, the side is linear along the ray. */
    from_side *= segments->from_scale;
    to_side *= segments->to_scale;
    Lanes distance =
        stretches->enter + (stretches->leave - stretches->enter) * (from_side / (from_side - to_side));
    if (lists_all) {
        FOR_BITS (lane, bits) {
            int row = walls->counts[lane]++ % MOST_LISTED;
            walls->distance[row][lane] = distance[lane];
            walls->part[row][lane] = prism_wall_part(index);
        }
    } else {
        bits &= lanes_less(lanes(0), distance) & lanes_less(distance, walls->distance[0]);
        lanes_put(&walls->distance[0], bits, distance);
        lanes_put(&walls->part[0], bits, lanes(prism_wall_part(index)));
        walls->entering = (walls->entering & ~bits) | (ends_inside & bits);
    }
    walls->found |= bits;
}

/* A box is tested on its own axes and on the segment's normal. In a leaf, each corner is on one side of a
 * ray's line for both of its edges, so the ray crosses exactly one of them. */
ALWAYS_INLINE void cross_walls(const Section *section, const PrismStretches *stretches,
                               const PrismSegments *segments, Bits wanted, bool lists_all,
                               WallCrossings *walls) {
    Points2 half = {(segments->to.x - segments->from.x) / 2, (segments->to.y - segments->from.y) / 2};
    Points2 middle = {segments->from.x + half.x, segments->from.y + half.y};
    Points2 extent = {lanes_abs(half.x), lanes_abs(half.y)};
    for (const SectionNode *node = section->nodes; node < section->nodes_end;) {
        Lanes x = node->centre.x - middle.x, y = node->centre.y - middle.y;
        Bits bits = wanted & lanes_at_most(lanes_abs(x), node->half.x + extent.x) &
                    lanes_at_most(lanes_abs(y), node->half.y + extent.y) &
                    lanes_at_most(lanes_abs(half.x * y - half.y * x),
                                  extent.x * node->half.y + extent.y * node->half.x);
        if (!bits) {
            node += node->size;
            continue;
        }
        if (node->count) {
            Point2 corner = section->edges[node->first].from;
            Bits from_left = lanes_less(half.y * (corner.x - middle.x), half.x * (corner.y - middle.y));
            for (uint32_t i = node->first; i < node->first + node->count; i++) {
                corner = section->edges[i].to;
                Bits to_left = lanes_less(half.y * (corner.x - middle.x), half.x * (corner.y - middle.y));
                Bits between = bits & (from_left ^ to_left);
                if (between) cross_wall(section, i, stretches, segments, between, lists_all, walls);
                from_left = to_left;
            }
        }
        node++;
    }
}

static Bits holds(const Section *section, Points2 point, Bits bits) {
    return bits ? section_holds(section, point, bits) : 0;
}

/* These two give the rays that they leave to the search for curved surfaces. The rounded solid lies within
 * the sharp one, and is the same where a ray enters that well away from the rims. */

static Bits report_nearest(const Prism *prism, const Rays *rays, const PrismStretches *stretches,
                           const PrismSegments *segments, HitCollector *collector) {
    int c = stretches->chunk;
    Bits at_first_cap = holds(stretches->section, segments->from, stretches->from_cap),
         rest = stretches->bits & ~at_first_cap;
    WallCrossings walls;
    walls.found = walls.entering = 0;
    walls.distance[0] = lanes(HUGE_VAL);
    walls.part[0] = lanes(prism_cap_part(prism));
    if (rest) cross_walls(stretches->section, stretches, segments, rest, false, &walls);
    Bits at_second_cap =
        holds(stretches->section, segments->to, stretches->to_cap & stretches->from_within & ~walls.found);
    Lanes distance = lanes_select(walls.found, walls.distance[0],
                                  lanes_select(at_first_cap, stretches->enter, stretches->leave));
    Bits found = at_first_cap | walls.found | at_second_cap, sure = found;
    if (prism->round > 0) {
        Lanes y = rays->origin[c].y + rays->direction[c].y * distance;
        sure = section_clears(stretches->section, segments->from, prism->round, at_first_cap) |
               (walls.entering & lanes_less(lanes(prism->low + prism->round), y) &
                lanes_less(y, lanes(prism->high - prism->round)));
    }
    collector_add(collector, c, sure, distance, walls.part[0]);
    return found & ~sure;
}

/* A ray within rounding of a corner of a cap may come out with an odd number, and is then left too. */
static Bits report_each(const Prism *prism, const PrismStretches *stretches, const PrismSegments *segments,
                        HitCollector *collector) {
    int c = stretches->chunk;
    Bits starts_inside =
        holds(stretches->section, segments->from, stretches->from_cap | stretches->from_within);
    Bits ends_inside = holds(stretches->section, segments->to, stretches->to_cap);
    WallCrossings walls;
    walls.found = 0;
    memset(walls.counts, 0, sizeof walls.counts);
    cross_walls(stretches->section, stretches, segments, stretches->bits, true, &walls);
    if (prism->round > 0) return starts_inside | ends_inside | walls.found;

    Bits unsure = starts_inside ^ ends_inside, too_many = 0;
    FOR_BITS (lane, walls.found) {
        unsure ^= (Bits)(walls.counts[lane] % 2) << lane;
        too_many |= (Bits)(walls.counts[lane] > MOST_LISTED) << lane;
    }
    unsure |= too_many;
    Lanes cap = lanes(prism_cap_part(prism));
    collector_add(collector, c, starts_inside & stretches->from_cap & ~unsure, stretches->enter, cap);
    collector_add(collector, c, ends_inside & ~unsure, stretches->leave, cap);
    Bits bits = walls.found & ~unsure;
    for (int row = 0; bits; row++) {
        collector_add(collector, c, bits, lanes_select(bits, walls.distance[row], lanes(0)),
                      lanes_select(bits, walls.part[row], cap));
        FOR_BITS (lane, bits) bits ^= (Bits)(walls.counts[lane] == row + 1) << lane;
    }
    return unsure;
}

/* The part of the section that the segments of those chunks pass, with the fillets that reach them. */
static const Section *narrow(const Prism *prism, const PrismStretches *stretches,
                             const PrismSegments *segments, int count, SectionWindow *window) {
    if (count < 2 || prism->section.edge_count < FEW_EDGES) return &prism->section;
    Points2 low = points2((Point2){HUGE_VAL, HUGE_VAL}), minus_high = low;
    for (int i = 0; i < count; i++) {
        Points2 from = segments[i].from, to = segments[i].to;
        lanes_put(&low.x, stretches[i].bits, lanes_min(lanes_min(from.x, to.x), low.x));
        lanes_put(&low.y, stretches[i].bits, lanes_min(lanes_min(from.y, to.y), low.y));
        lanes_put(&minus_high.x, stretches[i].bits, lanes_min(-lanes_max(from.x, to.x), minus_high.x));
        lanes_put(&minus_high.y, stretches[i].bits, lanes_min(-lanes_max(from.y, to.y), minus_high.y));
    }
    double margin = prism->round + WINDOW_MARGIN * prism->radius;
    return section_narrow(&prism->section, (Point2){lanes_least(low.x) - margin, lanes_least(low.y) - margin},
                          (Point2){margin - lanes_least(minus_high.x), margin - lanes_least(minus_high.y)},
                          window);
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Prism *prism = shape;
    if (prism->section.edge_count == 0) return;
    PrismStretches stretches[CHUNK_COUNT];
    PrismSegments segments[CHUNK_COUNT];
    int count = 0;
    FOR_CHUNKS (c, mask) {
        PrismStretches *stretch = &stretches[count];
        *stretch = clip_to_box(prism, rays, c, mask_chunk(mask, c), collector);
        if (prism->twist != 0) {
            FOR_BITS (lane, stretch->bits) prism_intersect_curved(prism, rays, stretch, lane, collector);
        } else if (stretch->bits) {
            PrismSegments *segment = &segments[count++];
            Vecs o = rays->origin[c], d = rays->direction[c];
            segment->from = project(prism, vecs_step(o, d, stretch->enter), &segment->from_scale);
            segment->to = project(prism, vecs_step(o, d, stretch->leave), &segment->to_scale);
        }
    }
    SectionWindow window;
    const Section *section = narrow(prism, stretches, segments, count, &window);
    if (section->nodes == section->chords_end && !section->is_odd_beyond) return;
    for (int i = 0; i < count; i++) {
        stretches[i].section = section;
        Bits curved = collector->mode == COLLECT_EACH
                          ? report_each(prism, &stretches[i], &segments[i], collector)
                          : report_nearest(prism, rays, &stretches[i], &segments[i], collector);
        FOR_BITS (lane, curved) prism_intersect_curved(prism, rays, &stretches[i], lane, collector);
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Prism *prism = shape;
    Vecs point = query_point(query);
    query->normal = (Vecs){lanes(0), point.y - (prism->low + prism->high) / 2, lanes(0)};
    query->is_smooth = prism->section.is_curved;
    query->smooth_normal = query->normal;
    query->bulge = lanes(0);
    bool is_plain = !prism->section.is_curved && prism->round == 0 && prism->twist == 0 && prism->flare == 0;
    FOR_BITS (lane, query->bits & lanes_less(query->part, lanes(prism_cap_part(prism)))) {
        uint32_t part = (uint32_t)query->part[lane];
        if (is_plain) {
            Point2 outward = prism->section.edges[part / 2].from_normal;
            vecs_set_lane(&query->normal, lane, vec3(outward.x, 0, -outward.y));
            continue;
        }
        PrismNormal normal = prism_normal(prism, part, vecs_lane(&point, lane));
        vecs_set_lane(&query->normal, lane, normal.geometric);
        vecs_set_lane(&query->smooth_normal, lane, normal.shading);
        query->bulge[lane] = normal.bulge;
    }
}

const ShapeType SIMD_NAME(prism_type) = {
    .size = sizeof(Prism),
    .make = prism_make,
    .bounds = prism_bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = prism_uv,
    .is_solid = shape_always,
};
