/* Tests the rays of a sample against the padded boxes of the scene's thin parts. */
#include "integrators/scout.h"

#include "shapes/box.h"

/* A ray of less weight shows a thin part, or its shadow, too faintly to matter beside other light. */
#define PART_SHOWS 0.2
#define SHADOW_SHOWS 0.5
/* A shadow is no brighter for a bright part. */
enum { MOST_FOR_SHADOW = 32 };

typedef struct ThinVisit {
    Scout *scout;
    const Rays *rays;
    const Column *hit_id; /* NULL for shadow rays */
    Mask shaded;          /* those shadow rays that are blocked already, to which only gaps matter */
    Traversal traversal;
} ThinVisit;

static void visit_part(void *user, uint32_t item, Mask mask) {
    ThinVisit *visit = user;
    Scout *scout = visit->scout;
    const ThinPart *part = &scout->thin->parts.items[item];
    int samples = visit->hit_id || part->samples < MOST_FOR_SHADOW ? part->samples : MOST_FOR_SHADOW;
    if (!part->is_gap) mask &= ~visit->shaded;
    Mask near = 0;
    FOR_CHUNKS (c, mask) {
        BoxClip clip = box_clip(bounds_around(vec3(0, 0, 0), vec3(1, 1, 1)),
                                vecs_transform_point(&part->to_box, visit->rays->origin[c]),
                                box_slope(vecs_transform_vector(&part->to_box, visit->rays->direction[c])));
        /* A ray that starts in the box comes from one that has entered it. */
        Lanes far = visit->traversal.far.chunk[c];
        Bits bits = lanes_less(lanes(0), clip.enter) & lanes_less(clip.enter, lanes_min(clip.leave, far));
        if (visit->hit_id)
            bits &= ~(lanes_at_most(lanes(part->surface.first), visit->hit_id->chunk[c]) &
                      lanes_less(visit->hit_id->chunk[c], lanes(part->surface.end)) &
                      lanes_less(far, 3 * clip.leave - 2 * clip.enter));
        near |= mask_of_chunk(bits, c);
    }
    FOR_BITS (ray, near & mask)
        if (!(scout->near_thin & mask_of_ray(ray)) || scout->samples[ray] < samples)
            scout->samples[ray] = samples;
    scout->near_thin |= near & mask;
}

/* Those of `mask` whose light counts for enough; none if there is nothing to look for. */
static Mask worth_testing(const Scout *scout, const Packet *packet, Mask mask, double least_weight) {
    if (!scout->thin || !scout->thin->parts.count) return 0;
    Mask strong = 0;
    FOR_CHUNKS (c, mask)
        strong |= mask_of_chunk(lanes_less(lanes(least_weight), vecs_largest(packet->weight[c])), c);
    return strong & mask;
}

/* The visit's ranges are set. */
static void traverse_parts(ThinVisit *visit, const RayTree *tree, Mask mask) {
    const ThinParts *thin = visit->scout->thin;
    visit->traversal.alive = mask;
    visit->traversal.context = tree->integrator->scene->context;
    tree_traverse(&thin->tree, visit->rays, mask, &visit->traversal,
                  (Visitor){visit_part, visit, false, thin->parts.items, sizeof(ThinPart)});
}

ALWAYS_INLINE Lanes hit_id(const Hits *hits, int c) {
    Lanes rank = hits->best.rank.chunk[c];
    return lanes_select(mask_chunk(hits->found, c),
                        lanes_select(lanes_less(rank, lanes(RANK_OPAQUE)), rank, rank - RANK_OPAQUE),
                        lanes(-1));
}

void scout_rays(Scout *scout, const RayTree *tree, const Packet *packet, const Hits *hits) {
    FOR_CHUNKS (c, packet->kind == RAY_EYE ? packet->mask : 0) {
        lanes_put(&scout->id.chunk[c], mask_chunk(packet->mask, c), hit_id(hits, c));
        lanes_put(&scout->part.chunk[c], mask_chunk(packet->mask, c), hits->best.part.chunk[c]);
    }
    if (!scout->thin || !scout->thin->parts.count) return;
    Mask mask = worth_testing(scout, packet, packet->mask, PART_SHOWS) |
                (packet->mask & ~tree_faint_rays(tree, packet, packet->mask));
    if (!mask) return;
    Column ids;
    ThinVisit visit = {.scout = scout, .rays = &packet->rays, .hit_id = &ids};
    FOR_CHUNKS (c, mask) {
        ids.chunk[c] = hit_id(hits, c);
        visit.traversal.far.chunk[c] = hits->distance.chunk[c];
    }
    traverse_parts(&visit, tree, mask);
}

void scout_shadows(Scout *scout, const RayTree *tree, const Packet *packet, const Interactions *points,
                   const Light *light, Mask asked, Mask reached) {
    if (light->no_shadow || !scout->thin) return;
    Mask mask = worth_testing(scout, packet, scout->thin->has_gaps ? asked : reached, SHADOW_SHOWS);
    if (!mask) return;
    Rays rays;
    ThinVisit visit = {.scout = scout, .rays = &rays, .shaded = ~reached};
    FOR_CHUNKS (c, mask) {
        LampView view = lamp_view(light, points->position[c]);
        rays.origin[c] = points->position[c];
        rays.direction[c] = view.toward;
        visit.traversal.far.chunk[c] = view.distance;
    }
    traverse_parts(&visit, tree, mask);
}
