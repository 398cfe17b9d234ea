/* Shadow rays: an opaque shape ends them, and a clear one dims them at each surface. */
#include "scene/occlusion.h"

#include "shapes/model.h"

static void dim(Shadows *shadows, int chunk, Bits bits, Vecs by) {
    Vecs before = shadows_passed(shadows, chunk);
    shadows->passed[chunk] = vecs_select(bits, vecs_mul(before, by), before);
    shadows->dimmed |= mask_of_chunk(bits, chunk);
    shadows->collector.traversal.alive &= ~mask_of_chunk(bits & lanes_equal(vecs_reach(by), lanes(0)), chunk);
}

/* Crossings come in any order, so each adds the depth from the ray's start: less on the way in. */
static void absorb(Shadows *shadows, const Intersections *crossings, const Boundaries *boundaries) {
    int c = crossings->chunk;
    for (int i = 0; i < boundaries->count; i++) {
        if (color_largest(boundaries->of[i].medium.absorb) <= 0) continue;
        Lanes length =
            lanes_select(mask_chunk(boundaries->entering, c), -crossings->distance, crossings->distance);
        if (!mask_chunk(shadows->absorbed, c)) shadows->thickness[c] = vecs_grey(lanes(0));
        Vecs thicker = vecs_step(shadows->thickness[c], vecs_color(boundaries->of[i].medium.absorb), length);
        vecs_put(&shadows->thickness[c], mask_chunk(boundaries->of[i].mask, c), thicker);
        shadows->absorbed |= boundaries->of[i].mask;
    }
}

/* For a surface that differs from point to point, or whose inside absorbs. */
static __attribute__((noinline)) void cross_uneven(Shadows *shadows, const Intersections *crossings,
                                                   Bits bits) {
    int c = crossings->chunk;
    Column distance, error_bound;
    Candidates candidates;
    distance.chunk[c] = crossings->distance;
    error_bound.chunk[c] = lanes(0);
    candidates.rank.chunk[c] = crossings->rank;
    candidates.part.chunk[c] = crossings->part;
    Interactions points;
    points_find(shadows->tracer,
                &(HitView){&shadows->rays, shadows->travelled, &distance, &error_bound, &candidates},
                mask_of_chunk(bits, c), &points);
    bits &= ~mask_chunk(points.casts_no_shadow, c);
    Bits clear = bits & mask_chunk(points.transmits, c);
    shadows->collector.traversal.alive &= ~mask_of_chunk(bits & ~clear, c);
    if (!clear) return;
    dim(shadows, c, clear, points.transmit[c]);
    absorb(shadows, crossings, &points.boundaries);
}

static void get_to_know(Shadows *shadows, double rank) {
    Located located;
    locate(shadows->tracer->scene, id_of_rank(rank), &located);
    const Material *material = located.material;
    const Model *model = object_model(located.object);
    bool no_shadow = material_number(material, ATTRIBUTE_NO_SHADOW) != 0;
    shadows->known_rank = rank;
    shadows->known_passes = no_shadow ? color_grey(1) : material->texture[ATTRIBUTE_TRANSMIT].color;
    shadows->known_is_even =
        no_shadow || !(material->texture[ATTRIBUTE_TRANSMIT].pattern ||
                       material_has(material, ATTRIBUTE_ABSORB) || (model && model->is_clear));
}

/* The crossings of one call are all of one shape. */
static void cross_clear(HitCollector *collector, const Intersections *crossings) {
    Shadows *shadows = (Shadows *)collector;
    int c = crossings->chunk;
    Bits bits = crossings->bits & collector_in_range(collector, c, crossings->distance);
    if (!bits) return;
    double rank = crossings->rank[first_bit(bits)];
    if (rank != shadows->known_rank) get_to_know(shadows, rank);
    if (shadows->known_is_even)
        dim(shadows, c, bits, vecs_color(shadows->known_passes));
    else
        cross_uneven(shadows, crossings, bits);
}

Mask shadows_cast(Tracer *tracer, Shadows *shadows, const Column *travelled, Mask mask) {
    shadows->collector.each = cross_clear;
    shadows->tracer = tracer;
    shadows->travelled = travelled;
    shadows->dimmed = shadows->absorbed = 0;
    shadows->known_rank = -1;
    tracer->counts.shadow += (uint64_t)count_bits(mask);
    search_scene(tracer, &shadows->rays, mask, &shadows->collector, COLLECT_ANY, COLLECT_EACH);
    FOR_CHUNKS (c, shadows->absorbed) {
        Vecs depth = shadows->thickness[c];
        Lanes zero = lanes(0);
        Vecs left = {lanes_exp(lanes_min(-depth.x, zero)), lanes_exp(lanes_min(-depth.y, zero)),
                     lanes_exp(lanes_min(-depth.z, zero))};
        dim(shadows, c, mask_chunk(shadows->absorbed, c), left);
    }
    return shadows->collector.traversal.alive;
}
