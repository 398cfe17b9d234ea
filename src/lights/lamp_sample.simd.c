/* Casts the shadow rays to a lamp. A wide one shades as if from its centre, times the share of it that is
 * seen. Where the horizon cuts it, that share is of the part above, and the cosine is that part's mean. */
#include "lights/lamp_sample.h"

#define GOLDEN_RATIO 0.6180339887498949
/* An isotropic medium scatters a quarter of what a white surface does that faces the light. */
#define COSINE_IN_MEDIUM 0.25

/* Over a disc whose height runs from `centre` - `reach` to `centre` + `reach`, the mean of what is positive.
 */
ALWAYS_INLINE Lanes disc_mean_height(Lanes centre, Lanes reach) {
    Lanes k = lanes_clamp(centre / reach, -1, 1), chord = lanes_sqrt(1 - k * k);
    return reach * ((2 + k * k) * chord / (3 * VEC_PI) + 2 * k * lanes_atan2_turns(chord, -k));
}

/* The same over a rectangle, whose height varies by `a` along one edge and by `b` along the other. */
ALWAYS_INLINE Lanes rectangle_mean_height(Lanes centre, Lanes a, Lanes b) {
    /* A level edge would make this 0 / 0. */
    Lanes least = 1e-4 * (a + b), sum = lanes(0);
    a = lanes_max(a, least);
    b = lanes_max(b, least);
    for (int corner = 0; corner < 4; corner++) {
        Lanes height = lanes_max(centre + (corner & 1 ? a : -a) + (corner & 2 ? b : -b), lanes(0));
        sum += (corner % 3 ? -height : height) * height * height;
    }
    return sum / (24 * a * b);
}

/* Gives the points whose horizon cuts a wide lamp, and makes their cosine its mean over the lamp. Heights are
 * in units of the distance, and count for no more than 1. */
ALWAYS_INLINE Bits cut_by_horizon(const Light *light, const LampView *view, Vecs normal, Lanes *cosine) {
    Lanes centre = *cosine, scale = light->is_sun ? lanes(1) : 1 / view->distance, a, b = lanes(0);
    if (light->is_area) {
        a = 0.5 * scale * lanes_abs(vecs_dot(normal, vecs(light->area_u)));
        b = 0.5 * scale * lanes_abs(vecs_dot(normal, vecs(light->area_v)));
    } else {
        a = lamp_radius(light) * scale * lanes_sqrt(lanes_max(1 - centre * centre, lanes(0)));
    }
    Bits cut = lanes_less(lanes_abs(centre), a + b);
    if (!cut) return 0;
    Lanes mean = light->is_area
                     ? rectangle_mean_height(centre, a, b) - rectangle_mean_height(centre - 1, a, b)
                     : disc_mean_height(centre, a) - disc_mean_height(centre - 1, a);
    lanes_put(cosine, cut, lanes_clamp(mean, 0, 1));
    return cut;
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
            cut |= mask_of_chunk(shone_on & cut_by_horizon(light, &view, points->normal[c], &cosine), c);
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
    Vecs toward_centre[CHUNK_COUNT];
    LampEdges edges[CHUNK_COUNT];
    Vecs transmittance[CHUNK_COUNT];
    Column above; /* for the points whose horizon cuts the lamp: the samples above it */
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
        Bits above = lanes_less(lanes(0), vecs_dot(toward, lit->points->normal[c]));
        below |= mask_of_chunk(~above & ALL_LANES, c);
        lanes_put(&sums->above.chunk[c], above, sums->above.chunk[c] + 1);
    }
    return lit->facing & ~(below & cut);
}

static __attribute__((noinline)) Mask cast_soft_shadows(Tracer *tracer, const Light *light, int samples,
                                                        uint32_t dimension, Mask cut, Illumination *lit) {
    ShadowRays *shadows = &lit->shadows;
    LampSums sums;
    FOR_CHUNKS (c, lit->facing) {
        sums.toward_centre[c] = shadows->rays.direction[c];
        sums.edges[c] = lamp_edges(light, sums.toward_centre[c]);
        sums.transmittance[c] = vecs_grey(lanes(0));
        sums.above.chunk[c] = lanes(0);
    }
    Samples shift;
    sampler_get(lit->sampler, dimension, &shift);
    Mask reached = 0, hidden = 0;
    for (int sample = 0; sample < samples && !context_cancelled(tracer->scene->context); sample++) {
        Mask aimed = aim_at_sample(light, lit, &sums, &shift, sample, samples, cut);
        Mask occluded = scene_occluded(tracer, shadows, lit->travelled, aimed), arrived = aimed & ~occluded;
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
        if (bits) lanes_put(&share, bits, 1 / lanes_max(sums.above.chunk[c], lanes(1)));
        shadows->transmittance[c] = vecs_scale(sums.transmittance[c], share);
        shadows->rays.direction[c] = sums.toward_centre[c];
    }
    shadows->dimmed = lit->facing;
    lit->penumbra = reached & hidden;
    return reached;
}

static void count_culled(Tracer *tracer, int samples, Mask mask) {
    uint64_t answered = (uint64_t)samples * (uint64_t)count_bits(mask);
    tracer->counts.shadow += answered;
    tracer->counts.culled += answered;
}

/* Shaft culling: gives bit for bit what unblocked shadow rays would, with the rounding of their mean. */
static Mask cull_shadows(Tracer *tracer, int samples, Illumination *lit) {
    count_culled(tracer, samples, lit->facing);
    double mean = samples * (1.0 / samples);
    if (mean == 1) return lit->facing;
    FOR_CHUNKS (c, lit->facing) lit->shadows.transmittance[c] = vecs_grey(lanes(mean));
    return lit->shadows.dimmed = lit->facing;
}

static Mask outside_highlight(const Illumination *lit, Mask mask) {
    const Interactions *points = lit->points;
    Mask shows = 0;
    FOR_CHUNKS (c, mask) {
        Lanes alignment = phong_alignment(lit->shadows.rays.direction[c], points->normal[c],
                                          lit->cosine.chunk[c], lit->seen_along->direction[c]);
        shows |= mask_of_chunk(phong_shows(alignment, points->lobes.shininess.chunk[c]), c);
    }
    return mask & ~shows;
}

Mask lamp_illuminate(Tracer *tracer, const Light *light, int samples, uint32_t dimension, Mask mask,
                     Illumination *lit) {
    Mask cut = CALL_MASKED(face_lamp, mask, light, lit);
    lit->shadows.dimmed = lit->penumbra = lit->unaffected = 0;
    lit->blocker = -1;
    if (!lit->facing || light->no_shadow) return lit->facing;
    if (!lamp_is_wide(light)) samples = 1;
    if (lit->facing & lit->only_highlights) {
        lit->unaffected = outside_highlight(lit, lit->facing & lit->only_highlights);
        count_culled(tracer, samples, lit->unaffected);
        if (!(lit->facing &= ~lit->unaffected)) return 0;
    }
    if (lit->receiver && !cut && !lit->shadows.start_inside &&
        shaft_is_open(tracer->scene, lit->receiver, light))
        return cull_shadows(tracer, samples, lit);
    if (lamp_is_wide(light)) return cast_soft_shadows(tracer, light, samples, dimension, cut, lit);
    Mask reached = lit->facing & ~scene_occluded(tracer, &lit->shadows, lit->travelled, lit->facing);
    if (!reached) lit->blocker = lit->shadows.collector.rank;
    return reached;
}
