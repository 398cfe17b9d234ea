/* Casts the shadow rays to a lamp. A wide one shades as if from its centre, times the share of it that is
 * seen. Where the horizon cuts it, that share is of the part above, and the cosine is that part's mean. */
#include "lights/shadows.h"

#define GOLDEN_RATIO 0.6180339887498949
/* An isotropic medium scatters a quarter of what a white surface does that faces the light. */
#define COSINE_IN_MEDIUM 0.25

/* How far a wide lamp reaches along the normal, as a cosine. */
ALWAYS_INLINE Lanes reach_along(const Light *light, const LampView *view, Vecs normal, Lanes cosine) {
    Lanes reach = light->is_area ? 0.5 * (lanes_abs(vecs_dot(normal, vecs(light->area_u))) +
                                          lanes_abs(vecs_dot(normal, vecs(light->area_v))))
                                 : lamp_radius(light) * lanes_sqrt(lanes_max(1 - cosine * cosine, lanes(0)));
    return light->is_sun ? reach : reach / view->distance;
}

/* Aims the shadow rays at the lamp's centre. Gives the points whose horizon cuts it. */
ALWAYS_INLINE Mask face_lamp(const Light *light, Illumination *lit, Mask mask) {
    const Interactions *points = lit->points;
    const bool may_be_cut = lamp_is_wide(light) && !lit->in_medium;
    Mask facing = 0, cut = 0;
    FOR_CHUNKS (c, mask) {
        LampView view = lamp_view(light, points->position[c]);
        Lanes cosine = lit->in_medium ? lanes(COSINE_IN_MEDIUM) : vecs_dot(points->normal[c], view.toward);
        Bits bits = lanes_less(lanes(0), cosine),
             shone_on = light->is_spot ? lanes_less(lanes(0), view.strength) : ALL_LANES;
        if (may_be_cut)
            cut |= mask_of_chunk(shone_on & lanes_less(lanes_abs(cosine),
                                                       reach_along(light, &view, points->normal[c], cosine)),
                                 c);
        facing |= mask_of_chunk(bits & shone_on, c);
        lit->cosine.chunk[c] = cosine;
        lit->strength.chunk[c] = view.strength;
        if (points->is_bumped) lit->strength.chunk[c] *= interactions_bump_shadowing(points, c, view.toward);
        lit->shadows.rays.origin[c] = interactions_origin(points, c, view.toward);
        lit->shadows.rays.direction[c] = view.toward;
        lit->shadows.collector.traversal.far.chunk[c] = view.distance * (1 - SHORT_OF_LIGHT);
    }
    lit->facing = (facing | cut) & mask;
    return cut & mask;
}

/* Sums over the samples of a wide lamp. */
typedef struct LampSums {
    LampView centre[CHUNK_COUNT];
    LampEdges edges[CHUNK_COUNT];
    Vecs transmittance[CHUNK_COUNT];
    Column above,
        height; /* for the points whose horizon cuts the lamp: the samples above it, and their cosines */
} LampSums;

/* The samples are a Fibonacci lattice, shifted at random for each point: even for any number of them.
 * Gives the points that have this one above their horizon. */
ALWAYS_INLINE Mask aim_at_sample(const Light *light, Illumination *lit, LampSums *sums, const Samples *shift,
                                 int sample, int samples, Mask cut) {
    Rays *rays = &lit->shadows.rays;
    double turn = sample * GOLDEN_RATIO, per_sample = 1.0 / samples;
    Mask below = 0;
    FOR_CHUNKS (c, lit->facing) {
        Vecs toward =
            lamp_sample(light, &sums->edges[c], rays->origin[c],
                        (shift->u.chunk[c] + (double)sample) * per_sample, shift->v.chunk[c] + turn);
        Lanes distance = vecs_length(toward);
        rays->direction[c] = vecs_scale(toward, 1 / distance);
        if (!light->is_sun) lit->shadows.collector.traversal.far.chunk[c] = distance * (1 - SHORT_OF_LIGHT);
        if (!mask_chunk(cut, c)) continue;
        Lanes height =
            vecs_dot(toward, lit->points->normal[c]) / (light->is_sun ? lanes(1) : sums->centre[c].distance);
        Bits above = lanes_less(lanes(0), height);
        below |= mask_of_chunk(~above & ALL_LANES, c);
        lanes_put(&sums->above.chunk[c], above, sums->above.chunk[c] + 1);
        sums->height.chunk[c] += lanes_clamp(height, 0, 1);
    }
    return lit->facing & ~(below & cut);
}

static __attribute__((noinline)) Mask cast_soft_shadows(Tracer *tracer, const Light *light, int samples,
                                                        uint32_t dimension, Mask cut, Illumination *lit) {
    ShadowRays *shadows = &lit->shadows;
    LampSums sums;
    FOR_CHUNKS (c, lit->facing) {
        sums.centre[c].toward = shadows->rays.direction[c];
        sums.centre[c].distance = shadows->collector.traversal.far.chunk[c];
        sums.edges[c] = lamp_edges(light, sums.centre[c].toward);
        sums.transmittance[c] = vecs_grey(lanes(0));
        sums.above.chunk[c] = sums.height.chunk[c] = lanes(0);
    }
    Samples shift;
    sampler_get(lit->sampler, dimension, &shift);
    Mask reached = 0, hidden = 0;
    for (int sample = 0; sample < samples && !context_cancelled(tracer->scene->context); sample++) {
        Mask aimed = aim_at_sample(light, lit, &sums, &shift, sample, samples, cut);
        shadows->dimmed = 0;
        Mask occluded = light->no_shadow ? 0 : scene_occluded(tracer, shadows, lit->travelled, aimed),
             arrived = aimed & ~occluded;
        FOR_CHUNKS (c, arrived)
            vecs_put(&sums.transmittance[c], mask_chunk(arrived, c),
                     vecs_add(sums.transmittance[c], shadow_transmittance(shadows, c)));
        reached |= arrived;
        hidden |= occluded;
        if (occluded && !arrived) lit->blocker = shadows->collector.rank;
    }
    FOR_CHUNKS (c, lit->facing) {
        Bits bits = mask_chunk(cut, c);
        Lanes share = lanes(1.0 / samples);
        if (bits) {
            lanes_put(&lit->cosine.chunk[c], bits, sums.height.chunk[c] * share);
            lanes_put(&share, bits, 1 / lanes_max(sums.above.chunk[c], lanes(1)));
        }
        shadows->transmittance[c] = vecs_scale(sums.transmittance[c], share);
        shadows->rays.direction[c] = sums.centre[c].toward;
    }
    shadows->dimmed = lit->facing;
    lit->penumbra = reached & hidden;
    return reached;
}

/* Has the very effect of shadow rays that all arrive, down to the rounding of their mean. */
static Mask cull_shadows(Tracer *tracer, int samples, Illumination *lit) {
    uint64_t answered = (uint64_t)samples * (uint64_t)count_bits(lit->facing);
    tracer->counts.shadow += answered;
    tracer->counts.culled += answered;
    double mean = samples * (1.0 / samples);
    if (mean == 1) return lit->facing;
    FOR_CHUNKS (c, lit->facing) lit->shadows.transmittance[c] = vecs_grey(lanes(mean));
    return lit->shadows.dimmed = lit->facing;
}

Mask lamp_illuminate(Tracer *tracer, const Light *light, int samples, uint32_t dimension, Mask mask,
                     Illumination *lit) {
    Mask cut = CALL_MASKED(face_lamp, mask, light, lit);
    lit->shadows.dimmed = lit->penumbra = 0;
    lit->blocker = -1;
    if (!lit->facing || (light->no_shadow && !cut)) return lit->facing;
    if (!lamp_is_wide(light)) samples = 1;
    if (lit->receiver && !cut && !lit->shadows.start_inside &&
        shaft_is_open(tracer->scene, lit->receiver, light))
        return cull_shadows(tracer, samples, lit);
    if (light->no_shadow) {
        /* Only the cut points need samples. */
        Mask facing = lit->facing;
        lit->facing = cut;
        Mask reached = cast_soft_shadows(tracer, light, samples, dimension, cut, lit);
        lit->facing = facing;
        return reached | (facing & ~cut);
    }
    if (lamp_is_wide(light)) return cast_soft_shadows(tracer, light, samples, dimension, cut, lit);
    Mask reached = lit->facing & ~scene_occluded(tracer, &lit->shadows, lit->travelled, lit->facing);
    if (!reached) lit->blocker = lit->shadows.collector.rank;
    return reached;
}
