/* Where two surfaces touch, and how rays pass from one medium to the next. */
#include "scene/interaction.h"

static void swap_candidates(Hits *hits, Mask mask) {
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c);
        Lanes rank = hits->best.rank.chunk[c], part = hits->best.part.chunk[c];
        lanes_put(&hits->best.rank.chunk[c], bits, hits->runner_up.rank.chunk[c]);
        lanes_put(&hits->best.part.chunk[c], bits, hits->runner_up.part.chunk[c]);
        lanes_put(&hits->runner_up.rank.chunk[c], bits, rank);
        lanes_put(&hits->runner_up.part.chunk[c], bits, part);
    }
}

/* An opaque surface shows before a clear one, and one that is entered before one that is left. */
static __attribute__((noinline)) void settle_ties(const Tracer *tracer, const HitView *hit, Hits *hits,
                                                  Interactions *points, Boundaries *also) {
    Mask tied = hits->tied & hits->found & points->lobes.transmits;
    HitView second = *hit;
    second.candidates = &hits->runner_up;
    Interactions other;
    interactions_find(tracer, &second, tied, &other);
    Mask better =
        tied & (~other.lobes.transmits | (other.boundaries.entering & ~points->boundaries.entering));
    if (better) {
        swap_candidates(hits, better);
        interactions_find(tracer, hit, hits->found, points);
        interactions_find(tracer, &second, tied, &other);
    }
    *also = other.boundaries;
}

void interactions_of_hits(const Tracer *tracer, const Rays *rays, const Column *travelled, Hits *hits,
                          Interactions *points, Boundaries *also) {
    HitView hit = {rays, travelled, &hits->distance, &hits->error_bound, &hits->best};
    also->count = 0;
    interactions_find(tracer, &hit, hits->found, points);
    if (hits->tied & hits->found & points->lobes.transmits) settle_ties(tracer, &hit, hits, points, also);
}

/* Narrows `mask` to the rays that cross the same boundary as `ray`, the same way. NULL if it crosses none. */
static const Medium *boundary_of(const Boundaries *boundaries, int ray, Mask *mask) {
    for (int i = 0; i < boundaries->count; i++) {
        const Boundary *boundary = &boundaries->of[i];
        if (boundary->mask >> ray & 1) {
            *mask &= boundary->mask &
                     (boundaries->entering >> ray & 1 ? boundaries->entering : ~boundaries->entering);
            return &boundary->medium;
        }
        *mask &= ~boundary->mask;
    }
    return NULL;
}

void transition_find(const Media *media, const Interactions *points, const Boundaries *also, Mask mask,
                     Transition *transition) {
    int ray = first_bit(mask);
    Mask thin = points->lobes.is_thin;
    media_copy(&transition->beyond, media);
    transition->from = media_innermost(media);
    transition->mask = mask & (thin >> ray & 1 ? thin : ~thin);
    if (thin >> ray & 1) {
        /* Its index serves for Fresnel reflection, and the ray stays where it is. */
        transition->to = *boundary_of(&points->boundaries, ray, &transition->mask);
        return;
    }
    const Boundaries *crossed[2] = {also, &points->boundaries};
    for (int i = 0; i < 2; i++) {
        const Medium *medium = boundary_of(crossed[i], ray, &transition->mask);
        if (!medium) continue;
        if (crossed[i]->entering >> ray & 1)
            media_enter(&transition->beyond, medium);
        else if (!media_leave(&transition->beyond, medium))
            transition->from = *medium; /* such as a lone pane seen from behind */
    }
    transition->to = media_innermost(&transition->beyond);
}

Mask interactions_in_open_air(const Interactions *points, const Media *media, Mask mask) {
    const Boundaries *boundaries = &points->boundaries;
    for (const Medium *medium = media->entered; medium < media->entered + media->count; medium++) {
        if (!medium->is_open) return 0;
        for (int i = 0; i < boundaries->count; i++)
            if (medium_same(medium, &boundaries->of[i].medium))
                mask &= ~(boundaries->of[i].mask & ~boundaries->entering);
    }
    return mask;
}
