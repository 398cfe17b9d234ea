/* Bounced light, by path tracing.
 *
 * One ray leaves at random, by the cosine, and goes on bouncing. A second is aimed at a guide, and only looks
 * at the glow there. Both may find the same glow, so they share it by the balance heuristic (Veach and
 * Guibas, "Optimally combining sampling techniques for Monte Carlo rendering", 1995). */
#include "integrators/lobes.h"

/* The share of the glow along a direction that goes to the random ray. */
static double random_ray_share(const Guides *guides, const Interactions *points, int ray, Vec3 direction) {
    double by_chance = vec_dot(direction, vecs_ray(points->normal, ray)) / VEC_PI;
    if (!(by_chance > 0)) return 0;
    return by_chance / (by_chance + guides_density(guides, vecs_ray(points->position, ray), direction));
}

/* Weighed by its own share and divided by its own density, it comes to the same factor as the random ray's.
 */
static __attribute__((noinline)) void shoot_guided(Tracer *tracer, const Packet *packet, const Hits *hits,
                                                   const Interactions *points, Mask mask) {
    const Guides *guides = &tracer->stage->guides;
    Packet next;
    next.mask = 0;
    next.kind = RAY_GUIDED;
    next.depth = packet->depth;
    next.bounces = packet->bounces + 1;
    next.path = path_then(packet->path, FOR_GUIDE);
    next.media = packet->media;
    Roll roll;
    dice_roll(&tracer->dice, next.path, &roll);
    FOR_CHUNKS (c, mask) {
        Lanes share = lanes(0);
        next.rays.origin[c] = points->position[c];
        next.rays.direction[c] = points->normal[c];
        FOR_BITS (lane, mask_chunk(mask, c)) {
            int ray = c * LANE_COUNT + lane;
            Vec3 direction;
            if (!guides_aim(guides, vecs_ray(points->position, ray), roll.u.ray[ray], roll.v.ray[ray],
                            &direction) ||
                vec_dot(direction, vecs_ray(points->flat, ray)) <= 0)
                continue;
            vecs_set_lane(&next.rays.direction[c], lane, direction);
            share[lane] = random_ray_share(guides, points, ray, direction);
        }
        next.weight[c] = vecs_scale(vecs_mul(packet->weight[c], points->diffuse[c]), share);
        next.travelled.chunk[c] = packet->travelled.chunk[c] + hits->distance.chunk[c];
        next.mask |= mask_of_chunk(lanes_less(lanes(0), share), c);
    }
    if (next.mask) shoot_ray(tracer, &next);
}

void calc_bounce(Tracer *tracer, const Packet *packet, const Hits *hits, const Interactions *points,
                 const Split *split) {
    const Guides *guides = &tracer->stage->guides;
    bool guided = guides->count || guides->sky_chance > 0;
    if (guided) shoot_guided(tracer, packet, hits, points, hits->found & points->is_diffuse);

    Packet next;
    if (!branch_off(tracer, packet, hits, split, BRANCH_BOUNCE, split->takes[BRANCH_BOUNCE], &next)) return;
    next.media = packet->media;
    Roll roll;
    dice_roll(&tracer->dice, next.path, &roll);
    FOR_CHUNKS (c, next.mask) {
        Vecs normal = points->normal[c], right = vecs_unit(vecs_perpendicular(normal)),
             up = vecs_cross(normal, right);
        Lanes sine = lanes_sqrt(roll.u.chunk[c]), turn = roll.v.chunk[c];
        Vecs direction = vecs_scale(normal, lanes_sqrt(1 - roll.u.chunk[c]));
        direction = vecs_unit(vecs_step(vecs_step(direction, right, sine * lanes_cos_turns(turn)), up,
                                        sine * lanes_sin_turns(turn)));
        /* A ray that a smooth normal sends into the surface is mirrored out. No guided ray stands for that
         * part of the light, so it keeps all of the glow. */
        Bits shared =
            guided ? mask_chunk(next.mask, c) & lanes_less(lanes(0), vecs_dot(direction, points->flat[c]))
                   : 0;
        next.rays.origin[c] = points->position[c];
        next.rays.direction[c] = keep_to_side(direction, points->flat[c]);
        next.glow.chunk[c] = lanes(1);
        FOR_BITS (lane, shared)
            next.glow.chunk[c][lane] =
                random_ray_share(guides, points, c * LANE_COUNT + lane, vecs_lane(&direction, lane));
    }
    shoot_ray(tracer, &next);
}
