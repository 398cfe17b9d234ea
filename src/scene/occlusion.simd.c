/* Shadow rays: an opaque shape ends them, and a clear one dims them at each surface. */
#include "scene/occlusion.h"

#include "materials/microfacet.h"
#include "shapes/model.h"

static void dim(ShadowRays *shadows, int chunk, Bits bits, Vecs by) {
    Vecs before = shadow_transmittance(shadows, chunk);
    shadows->transmittance[chunk] = vecs_select(bits, vecs_mul(before, by), before);
    shadows->dimmed |= mask_of_chunk(bits, chunk);
    shadows->collector.traversal.alive &= ~mask_of_chunk(bits & lanes_equal(vecs_reach(by), lanes(0)), chunk);
}

static void begin_absorbing(ShadowRays *shadows, int c, Bits bits) {
    if (!mask_chunk(shadows->absorbed, c))
        shadows->optical_depth[c] = shadows->extinction_at_end[c] = vecs_grey(lanes(0));
    shadows->absorbed |= mask_of_chunk(bits, c);
}

/* Intersections come in any order, so each adds the depth from the ray's start: less on the way in. What the
 * ray is inside at its end is added last. */
static void absorb(ShadowRays *shadows, const Intersections *found, const Boundaries *boundaries, Bits bits) {
    int c = found->chunk;
    Lanes outward = lanes_select(mask_chunk(boundaries->entering, c), lanes(-1), lanes(1));
    for (const Boundary *boundary = boundaries->of; boundary < boundaries->of + boundaries->count;
         boundary++) {
        Vec3 extinction = medium_extinction(&boundary->medium);
        Bits crossing = bits & mask_chunk(boundary->mask, c);
        if (vec_reach(extinction) <= 0) continue;
        begin_absorbing(shadows, c, crossing);
        vecs_put(&shadows->optical_depth[c], crossing,
                 vecs_step(shadows->optical_depth[c], vecs(extinction), outward * found->distance));
        if (!boundary->medium.is_open)
            vecs_put(&shadows->extinction_at_end[c], crossing,
                     vecs_step(shadows->extinction_at_end[c], vecs(extinction), -outward));
    }
}

/* The share that the rays of `leave_caustics` keep. They meet both faces of a pane at the angle outside. */
static Lanes unbent_share(const ShadowRays *shadows, const Interactions *points, int c) {
    Lanes ratio = lanes(1);
    for (int i = 0; i < points->boundaries.count; i++)
        lanes_put(&ratio, mask_chunk(points->boundaries.of[i].mask, c),
                  lanes(lesser(1.0 / points->boundaries.of[i].medium.ior, 1)));
    Lanes cosine = lanes_abs(vecs_dot(points->normal[c], shadows->rays.direction[c]));
    Lanes reflectance =
        fresnel_dielectric(ratio, cosine, lanes_sqrt((1 - ratio * ratio) + ratio * ratio * cosine * cosine));
    Lanes share = lanes_select(mask_chunk(points->lobes.has_fresnel, c), 1 - reflectance, lanes(1));
    return lanes_select(~mask_chunk(points->is_straight, c) &
                            vecs_within(points->position[c], shadows->caustic_bounds),
                        lanes(0), share);
}

/* For a surface that differs from point to point, or whose inside absorbs. */
static __attribute__((noinline)) void pass_varying(ShadowRays *shadows, const Intersections *found,
                                                   Bits bits) {
    int c = found->chunk;
    Column distance, error_bound;
    Candidates candidates;
    distance.chunk[c] = found->distance;
    error_bound.chunk[c] = lanes(0);
    candidates.rank.chunk[c] = found->rank;
    candidates.part.chunk[c] = found->part;
    Interactions points;
    const Lobes *lobes = &points.lobes;
    interactions_find(shadows->tracer,
                      &(HitView){&shadows->rays, shadows->travelled, &distance, &error_bound, &candidates},
                      mask_of_chunk(bits, c), &points);
    bits &= ~mask_chunk(points.casts_no_shadow, c);
    Vecs passes = vecs_where(lobes->transmit, lobes->transmits, c);
    Bits strict = mask_chunk(shadows->leave_caustics & lobes->transmits, c);
    if (strict) vecs_put(&passes, strict, vecs_scale(passes, unbent_share(shadows, &points, c)));
    dim(shadows, c, bits, vecs_add(passes, vecs_grey(lanes_where(&lobes->gaps, lobes->has_gaps, c))));
    absorb(shadows, found, &points.boundaries, bits & ~mask_chunk(lobes->is_thin, c));
}

static void remember_shape(ShadowRays *shadows, double rank) {
    Located located;
    locate(shadows->tracer->scene, id_of_rank(rank), &located);
    const Material *material = located.material;
    const Model *model = object_model(located.object);
    bool no_shadow = material_number(material, ATTRIBUTE_NO_SHADOW) != 0;
    shadows->known_rank = rank;
    shadows->known_transmittance = no_shadow ? color_grey(1) : material->texture[ATTRIBUTE_TRANSMIT].color;
    shadows->known_is_uniform =
        no_shadow ||
        !(material->texture[ATTRIBUTE_TRANSMIT].pattern || material_has(material, ATTRIBUTE_ABSORB) ||
          material_number(material, ATTRIBUTE_SCATTERING) > 0 || material_is_physical(material) ||
          material_has_gaps(material) || shadows->leave_caustics || (model && model->is_clear));
}

/* The intersections of one call are all with one shape. */
static void pass_clear(HitCollector *collector, const Intersections *found) {
    ShadowRays *shadows = (ShadowRays *)collector;
    int c = found->chunk;
    Bits bits = found->bits & collector_in_range(collector, c, found->distance) &
                mask_chunk(collector->traversal.alive, c);
    if (!bits) return;
    double rank = found->rank[first_bit(bits)];
    if (rank != shadows->known_rank) remember_shape(shadows, rank);
    if (shadows->known_is_uniform)
        dim(shadows, c, bits, vecs_color(shadows->known_transmittance));
    else
        pass_varying(shadows, found, bits);
}

Mask scene_occluded(Tracer *tracer, ShadowRays *shadows, const Column *travelled, Mask mask) {
    shadows->collector.each = pass_clear;
    shadows->tracer = tracer;
    shadows->travelled = travelled;
    shadows->dimmed = shadows->absorbed = 0;
    shadows->known_rank = -1;
    tracer->counts.shadow += (uint64_t)count_bits(mask);
    FOR_CHUNKS (c, mask & shadows->start_inside) {
        begin_absorbing(shadows, c, mask_chunk(mask & shadows->start_inside, c));
        shadows->extinction_at_end[c] = vecs_where(shadows->extinction, shadows->start_inside, c);
    }
    scene_collect(tracer, &shadows->rays, mask, &shadows->collector, COLLECT_ANY, COLLECT_EACH);
    FOR_CHUNKS (c, shadows->absorbed) {
        const Lanes zero = lanes(0);
        Vecs inside = shadows->extinction_at_end[c];
        inside = (Vecs){lanes_max(inside.x, zero), lanes_max(inside.y, zero), lanes_max(inside.z, zero)};
        Vecs depth = vecs_step(shadows->optical_depth[c], inside, shadows->collector.traversal.far.chunk[c]);
        dim(shadows, c, mask_chunk(shadows->absorbed, c),
            beer_transmittance(
                (Vecs){lanes_max(depth.x, zero), lanes_max(depth.y, zero), lanes_max(depth.z, zero)}));
    }
    return mask & ~shadows->collector.traversal.alive;
}
