/* The recursive core, after Whitted, "An improved illumination model for shaded display", 1980.
 *
 * A ray carries the weight that its light has in the pixel, and adds its own part there as it goes. */
#include "integrators/lobes.h"
#include "integrators/probe.h"

static __attribute__((noinline)) void calc_reflection(Tracer *tracer, const Packet *packet, const Hits *hits,
                                                      const Interactions *points, const Split *split) {
    Packet reflected;
    if (!branch_off(tracer, packet, hits, split, BRANCH_REFLECT, split->takes[BRANCH_REFLECT], &reflected))
        return;
    FOR_CHUNKS (c, reflected.mask) {
        Vecs in = packet->rays.direction[c], normal = split->normal[c];
        reflected.rays.origin[c] = points->position[c];
        reflected.rays.direction[c] =
            keep_to_side(vecs_step(in, normal, -2 * vecs_dot(in, normal)), points->flat[c]);
    }
    reflected.media = packet->media;
    tracer->counts.reflect += (uint64_t)count_bits(reflected.mask);
    shoot_ray(tracer, &reflected);
}

/* Snell's law. The normal already faces the ray, so it points inward where the ray leaves a solid; and the
 * rays that are totally reflected have gone to calc_reflection. */
static __attribute__((noinline)) void calc_refraction(Tracer *tracer, const Packet *packet, const Hits *hits,
                                                      const Interactions *points, const Split *split) {
    Passage passage;
    for (Mask left = split->takes[BRANCH_REFRACT]; left; left &= ~passage.mask) {
        next_passage(packet, points, split, left, &passage);
        Packet refracted;
        if (!branch_off(tracer, packet, hits, split, BRANCH_REFRACT, passage.mask, &refracted)) continue;
        FOR_CHUNKS (c, refracted.mask) {
            Vecs in = packet->rays.direction[c], normal = split->normal[c],
                 onward = vecs_scale(points->flat[c], lanes(-1));
            Lanes ratio = split->ratio.chunk[c], cosine = -vecs_dot(in, normal);
            Vecs out = vecs_step(vecs_scale(in, ratio), normal,
                                 ratio * cosine - lanes_flip(split->cosine_beyond.chunk[c], cosine));
            /* As far beyond the surface as the point is before it. */
            refracted.rays.origin[c] =
                vecs_step(points->position[c], vecs_add(in, onward), 4 * hits->error_bound.chunk[c]);
            refracted.rays.direction[c] = keep_to_side(out, onward);
        }
        refracted.media = &passage.beyond;
        tracer->counts.refract += (uint64_t)count_bits(refracted.mask);
        shoot_ray(tracer, &refracted);
    }
}

ALWAYS_INLINE void add_own_light(Tracer *tracer, const Packet *packet, const Interactions *points,
                                 Mask mask) {
    Vec3 before = probe_total(tracer, packet);
    FOR_CHUNKS (c, mask) {
        Vecs own =
            packet->kind == RAY_BOUNCED ? vecs_scale(points->own[c], packet->glow.chunk[c]) : points->own[c];
        tracer_add(tracer, c, mask_chunk(mask, c), vecs_mul(own, packet->weight[c]));
    }
    if (tracer->probe) probe_gain(tracer, packet, "ambient and emitted light", before);
}

void shoot_ray(Tracer *tracer, Packet *packet) {
    if (tracer->probe) probe_ray(tracer, packet);
    Hits hits;
    find_nearest_among(tracer, packet->kind == RAY_EYE ? &tracer->in_view : NULL, &packet->rays, packet->mask,
                       &hits);
    if (packet->kind == RAY_EYE) tracer->covered |= hits.found;
    if (packet->mask != hits.found) add_backdrop(tracer, packet, packet->mask & ~hits.found);
    if (!hits.found) return;
    pass_through_medium(tracer, packet, &hits);

    HitView hit = {&packet->rays, &packet->travelled, &hits.distance, &hits.error_bound, &hits.best};
    Interactions points;
    Split split;
    split.also.count = 0;
    points_find(tracer, &hit, hits.found, &points);
    if (hits.tied & points.transmits) settle_ties(tracer, &hit, &hits, &points, &split.also);
    if (tracer->probe) probe_hit(tracer, packet, &hits, &points);

    tracer->grainy |= points.is_rough & (points.reflects | points.transmits);
    CALL_MASKED(add_own_light, hits.found, tracer, packet, &points);
    if (packet->kind == RAY_GUIDED) return;
    add_lights(tracer, packet, &points, points.is_diffuse | points.is_specular);

    split_light(tracer, packet, &points, hits.found, &split);
    if (split.takes[BRANCH_REFLECT]) calc_reflection(tracer, packet, &hits, &points, &split);
    if (split.takes[BRANCH_REFRACT]) calc_refraction(tracer, packet, &hits, &points, &split);
    if (packet->bounces < tracer->scene->settings.render.bounces)
        calc_bounce(tracer, packet, &hits, &points, &split);
}
