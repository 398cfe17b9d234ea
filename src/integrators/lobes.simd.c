/* Divides the light at a surface among reflection, refraction and the diffuse bounce. */
#include "integrators/lobes.h"

/* Beyond this depth, a ray that stands for less than this share of its eye ray is not traced, whatever its
 * weight. So each level has a bounded number of rays, and deep glass cannot explode. */
enum { FREE_DEPTH = 10 };
#define LEAST_SHARE (1.0 / 512)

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
void settle_ties(const Tracer *tracer, const HitView *hit, Hits *hits, Interactions *points,
                 Boundaries *also) {
    Mask tied = hits->tied & points->transmits;
    HitView second = *hit;
    second.candidates = &hits->runner_up;
    Interactions other;
    points_find(tracer, &second, tied, &other);
    Mask better = tied & (~other.transmits | (other.boundaries.entering & ~points->boundaries.entering));
    if (better) {
        swap_candidates(hits, better);
        points_find(tracer, hit, hits->found, points);
        points_find(tracer, &second, tied, &other);
    }
    *also = other.boundaries;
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

void next_passage(const Packet *packet, const Interactions *points, const Split *split, Mask mask,
                  Passage *passage) {
    int ray = first_bit(mask);
    const Boundaries *crossed[2] = {&split->also, &points->boundaries};
    Media *media = &passage->beyond;
    media->count = packet->media->count;
    for (int i = 0; i < media->count; i++) media->entered[i] = packet->media->entered[i];
    double before = media_innermost(media).ior;
    for (int i = 0; i < 2; i++) {
        const Medium *medium = boundary_of(crossed[i], ray, &mask);
        if (!medium) continue;
        if (crossed[i]->entering >> ray & 1)
            media_enter(media, medium);
        else if (!media_leave(media, medium))
            before = medium->ior; /* such as a lone pane seen from behind */
    }
    passage->mask = mask;
    passage->ratio = before / media_innermost(media).ior;
}

/* Draws a facet's normal from Beckmann's distribution, whose slopes are Gaussian. */
static void roughen(const Tracer *tracer, const Packet *packet, const Interactions *points, Mask mask,
                    Split *split) {
    Roll roll;
    dice_roll(&tracer->dice, path_then(packet->path, FOR_ROUGHNESS), &roll);
    FOR_CHUNKS (c, mask) {
        Vecs normal = points->normal[c], right = vecs_unit(vecs_perpendicular(normal)),
             up = vecs_cross(normal, right);
        Lanes roughness = points->roughness.chunk[c], turn = roll.v.chunk[c];
        Lanes slope =
            roughness * roughness * lanes_sqrt(lanes_abs(lanes_log2(roll.u.chunk[c]) / LANES_LOG2_E));
        Vecs facet = vecs_unit(vecs_step(vecs_step(normal, right, slope * lanes_cos_turns(turn)), up,
                                         slope * lanes_sin_turns(turn)));
        vecs_put(&split->normal[c],
                 mask_chunk(mask, c) & lanes_less(vecs_dot(facet, packet->rays.direction[c]), lanes(0)),
                 facet);
    }
}

/* The share of unpolarised light that is reflected, by Fresnel's equations. */
ALWAYS_INLINE Lanes fresnel(Lanes ratio, Lanes before, Lanes beyond) {
    Lanes across = (ratio * before - beyond) / (ratio * before + beyond),
          along = (before - ratio * beyond) / (before + ratio * beyond);
    return lanes_clamp(0.5 * (across * across + along * along), 0, 1);
}

/* Moves what cannot pass from the refracted ray to the reflected one. */
static void split_at_glass(const Packet *packet, const Interactions *points, Mask mask, Split *split) {
    Passage passage;
    for (Mask left = mask, done = 0; left; left &= ~passage.mask, done |= passage.mask) {
        next_passage(packet, points, split, left, &passage);
        FOR_CHUNKS (c, passage.mask)
            lanes_put(&split->ratio.chunk[c], ~mask_chunk(done, c) & ALL_LANES, lanes(passage.ratio));
    }
    FOR_CHUNKS (c, mask) {
        Lanes ratio = split->ratio.chunk[c],
              cosine = lanes_abs(vecs_dot(split->normal[c], packet->rays.direction[c]));
        Lanes room = (1 - ratio * ratio) + ratio * ratio * cosine * cosine;
        Lanes beyond = split->cosine_beyond.chunk[c] = lanes_sqrt(lanes_max(room, lanes(0)));
        Bits bits = mask_chunk(mask, c), total = bits & lanes_less(room, lanes(0)),
             partial = bits & mask_chunk(points->has_fresnel, c);
        Lanes turned = partial ? lanes_select(partial, fresnel(ratio, cosine, beyond), lanes(0)) : lanes(0);
        lanes_put(&turned, total, lanes(1));
        Vecs transmit = vecs_select(bits, points->transmit[c], vecs_grey(lanes(0)));
        split->factor[BRANCH_REFLECT][c] = vecs_step(split->factor[BRANCH_REFLECT][c], transmit, turned);
        split->factor[BRANCH_REFRACT][c] = vecs_scale(transmit, 1 - turned);
        split->takes[BRANCH_REFLECT] |= mask_of_chunk(total | partial, c);
        split->takes[BRANCH_REFRACT] |= mask_of_chunk(bits & ~total, c);
    }
}

ALWAYS_INLINE Lanes branch_size(const Split *split, int branch, int chunk) {
    Bits bits = mask_chunk(split->takes[branch], chunk);
    return bits ? lanes_select(bits, vecs_reach(split->factor[branch][chunk]), lanes(0)) : lanes(0);
}

/* A path that has bounced follows one branch, chosen by size, so that paths do not multiply. */
static void choose_one_branch(const Tracer *tracer, const Packet *packet, Mask mask, Split *split) {
    Roll roll;
    dice_roll(&tracer->dice, path_then(packet->path, FOR_CHOICE), &roll);
    FOR_CHUNKS (c, mask) {
        Lanes left = roll.u.chunk[c] * split->total.chunk[c];
        for (int branch = 0; branch < BRANCH_COUNT; branch++) {
            if (!mask_chunk(split->takes[branch], c)) continue;
            Lanes size = branch_size(split, branch, c);
            Bits chosen = lanes_at_most(lanes(0), left) & lanes_less(left, size);
            split->takes[branch] &= ~mask_of_chunk(~chosen & ALL_LANES, c);
            split->factor[branch][c] = vecs_scale(
                split->factor[branch][c], lanes_select(chosen, split->total.chunk[c] / size, lanes(0)));
            left -= size;
        }
    }
}

void split_light(const Tracer *tracer, const Packet *packet, const Interactions *points, Mask mask,
                 Split *split) {
    const RenderSettings *render = &tracer->scene->settings.render;
    Mask mirrors = packet->depth < render->depth ? mask & (points->reflects | points->transmits) : 0;
    split->takes[BRANCH_REFLECT] = mirrors & points->reflects;
    split->takes[BRANCH_REFRACT] = 0;
    split->takes[BRANCH_BOUNCE] = packet->bounces < render->bounces ? mask & points->is_diffuse : 0;
    FOR_CHUNKS (c, mirrors) {
        Bits reflects = mask_chunk(points->reflects, c);
        split->normal[c] = points->normal[c];
        split->factor[BRANCH_REFLECT][c] =
            reflects ? vecs_select(reflects, points->reflect[c], vecs_grey(lanes(0))) : vecs_grey(lanes(0));
    }
    if (mirrors & points->is_rough) roughen(tracer, packet, points, mirrors & points->is_rough, split);
    if (mirrors & points->transmits) split_at_glass(packet, points, mirrors & points->transmits, split);
    if (render->depth <= FREE_DEPTH && render->bounces == 0) return;

    FOR_CHUNKS (c, split->takes[BRANCH_BOUNCE]) split->factor[BRANCH_BOUNCE][c] = points->diffuse[c];
    mask = mirrors | split->takes[BRANCH_BOUNCE];
    FOR_CHUNKS (c, mask)
        split->total.chunk[c] = branch_size(split, BRANCH_REFLECT, c) +
                                branch_size(split, BRANCH_REFRACT, c) + branch_size(split, BRANCH_BOUNCE, c);
    if (packet->bounces && mirrors) choose_one_branch(tracer, packet, mirrors, split);
}

/* Bounced light must not be biased, so a faint ray is traced now and then, and counts for more when it is. */
static Mask play_roulette(const Tracer *tracer, Packet *next, Mask faint) {
    double cutoff = tracer->scene->settings.render.cutoff;
    Roll roll;
    dice_roll(&tracer->dice, path_then(next->path, FOR_CHOICE), &roll);
    Mask survivors = 0;
    FOR_CHUNKS (c, faint) {
        Lanes chance = vecs_reach(next->weight[c]) / cutoff;
        Bits bits = mask_chunk(faint, c) & lanes_less(roll.v.chunk[c], chance);
        vecs_put(&next->weight[c], bits, vecs_scale(next->weight[c], 1 / chance));
        survivors |= mask_of_chunk(bits, c);
    }
    return survivors;
}

bool branch_off(const Tracer *tracer, const Packet *packet, const Hits *hits, const Split *split,
                Branch branch, Mask mask, Packet *next) {
    static const RayKind kinds[BRANCH_COUNT] = {RAY_REFLECTED, RAY_REFRACTED, RAY_BOUNCED};
    const RenderSettings *render = &tracer->scene->settings.render;
    next->kind = kinds[branch];
    next->depth = packet->depth + (branch != BRANCH_BOUNCE);
    next->bounces = packet->bounces + (branch == BRANCH_BOUNCE);
    next->path = path_then(packet->path, (uint32_t)FOR_REFLECTION + branch);
    bool rationed = render->depth > FREE_DEPTH && next->bounces == 0;
    Mask faint = 0, kept = mask;
    FOR_CHUNKS (c, mask) {
        Vecs weight = next->weight[c] = vecs_mul(packet->weight[c], split->factor[branch][c]);
        Lanes size = vecs_reach(weight);
        next->travelled.chunk[c] = packet->travelled.chunk[c] + hits->distance.chunk[c];
        faint |= mask_of_chunk(lanes_less(size, lanes(render->cutoff)), c);
        kept &= ~mask_of_chunk(~lanes_less(lanes(0), size) & ALL_LANES, c);
        if (!rationed) continue;
        Lanes share = packet->kind == RAY_EYE ? lanes(1) : packet->share.chunk[c];
        share = next->share.chunk[c] = share * branch_size(split, (int)branch, c) / split->total.chunk[c];
        if (next->depth > FREE_DEPTH) kept &= ~mask_of_chunk(lanes_less(share, lanes(LEAST_SHARE)), c);
    }
    faint &= kept;
    next->mask = (kept & ~faint) | (render->bounces && faint ? play_roulette(tracer, next, faint) : 0);
    return next->mask != 0;
}
