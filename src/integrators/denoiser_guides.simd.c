/* Gathers the denoiser's guides along Whitted's tree of rays. Unlike a path, the tree takes both branches at
 * glass, so the guides have no noise of their own. */
#include "integrators/denoiser_guides.h"

/* A rougher surface shows no picture worth keeping, and counts as matte. */
#define ROUGHEST_MIRROR 0.2
#define LEAST_WEIGHT 0.02

ALWAYS_INLINE void add_albedo(RayTree *tree, int c, Bits bits, Vecs albedo, Vecs position, Vecs normal,
                              Lanes distance) {
    GuideSamples *guides = tree->integrator->guides;
    Lanes weight = guide_weight(albedo);
    Lanes offset =
        vecs_dot(normal, vecs_sub(position, vecs(tree->integrator->setup->projection.camera.from)));
    vecs_put(&guides->albedo[c], bits, vecs_add(guides->albedo[c], albedo));
    vecs_put(&guides->normal[c], bits, vecs_step(guides->normal[c], normal, weight));
    lanes_put(&guides->offset.chunk[c], bits, guides->offset.chunk[c] + offset * weight);
    lanes_put(&guides->distance.chunk[c], bits, guides->distance.chunk[c] + distance * weight);
}

ALWAYS_INLINE void add_hit(RayTree *tree, const Packet *packet, const Junction *at, int c, Bits bits,
                           Vecs albedo) {
    add_albedo(tree, c, bits, albedo, at->points.position[c], at->points.normal[c],
               packet->travelled.chunk[c] + at->hits.distance.chunk[c]);
}

ALWAYS_INLINE void add_veil(RayTree *tree, int c, Bits bits, Vecs weight) {
    Lanes *veil = &tree->integrator->guides->veil.chunk[c];
    lanes_put(veil, bits, *veil + guide_weight(weight));
}

/* A shadow catcher shows the background, which is also what its shadows multiply. */
static void add_catcher(RayTree *tree, const Packet *packet, const Junction *at) {
    Mask mask = at->points.catches_shadows;
    bool sees_page = tree->integrator->setup->has_alpha && !packet->was_reflected;
    Vecs before[CHUNK_COUNT];
    FOR_CHUNKS (c, mask) before[c] = tree->samples->radiance[c];
    add_background(tree, packet, mask);
    FOR_CHUNKS (c, mask) {
        add_hit(tree, packet, at, c, mask_chunk(mask, c),
                sees_page ? packet->weight[c] : vecs_sub(tree->samples->radiance[c], before[c]));
        if (sees_page) add_veil(tree, c, mask_chunk(mask, c), packet->weight[c]);
    }
}

/* Takes the lobes that are too rough from a chunk, and gives their albedo. A smooth coat stays. */
static Vecs take_rough_lobes(RayTree *tree, const Packet *packet, Lobes *lobes, int c) {
    Lanes coat_roughness = lanes_where(&lobes->coat_roughness, lobes->is_coated, c);
    Mask base = mask_of_chunk(
             lanes_less(lanes(ROUGHEST_MIRROR), lanes_where(&lobes->roughness, lobes->is_rough, c)), c),
         coat = mask_of_chunk(lanes_less(lanes(ROUGHEST_MIRROR), coat_roughness), c);
    Vecs passed = vecs_where(lobes->transmit, base & lobes->transmits, c);
    Vecs albedo = vecs_add(vecs_add(vecs_where(lobes->reflect, base & lobes->reflects, c), passed),
                           vecs_grey(lanes_where(&lobes->coat, coat, c)));
    add_veil(tree, c, mask_chunk(base & lobes->transmits, c), vecs_mul(passed, packet->weight[c]));

    lobes->is_coated &= ~coat;
    lobes->reflects &= ~base | lobes->is_coated;
    lobes->transmits &= ~base;
    lobes->disperses &= ~base;
    vecs_put(&lobes->reflect[c], mask_chunk(base, c), vecs_grey(lanes(0)));
    lanes_put(&lobes->roughness.chunk[c], mask_chunk(base, c), coat_roughness);
    return albedo;
}

Mask guides_add_surface(RayTree *tree, const Packet *packet, Junction *at) {
    Lobes *lobes = &at->points.lobes;
    Mask seen = at->hits.found & ~at->points.catches_shadows, followed = 0;
    if (at->points.catches_shadows) add_catcher(tree, packet, at);
    FOR_CHUNKS (c, seen) {
        Bits bits = mask_chunk(seen, c);
        Vecs albedo = lobes->diffuse[c];
        if (mask_chunk(lobes->is_rough | lobes->is_coated, c))
            albedo = vecs_add(albedo, take_rough_lobes(tree, packet, lobes, c));
        tree_add(tree, packet, c, bits, at->points.emission[c]);
        add_hit(tree, packet, at, c, bits, vecs_mul(albedo, packet->weight[c]));
        followed |= mask_of_chunk(bits & lanes_less(lanes(LEAST_WEIGHT), vecs_reach(packet->weight[c])), c);
    }
    followed &= lobes->reflects | lobes->transmits;
    tree->integrator->guides->branched |= followed;
    return followed;
}

bool guides_add_medium(RayTree *tree, const Packet *packet) {
    Medium medium = media_innermost(packet->media);
    if (medium.scattering <= 0) return false;
    FOR_CHUNKS (c, packet->mask) {
        Bits bits = mask_chunk(packet->mask, c);
        add_albedo(tree, c, bits, vecs_mul(vecs_color(medium.albedo), packet->weight[c]),
                   packet->rays.origin[c], packet->rays.direction[c], packet->travelled.chunk[c]);
        add_veil(tree, c, bits, packet->weight[c]);
    }
    return true;
}

void guides_trace(Integrator *integrator, EyeSamples *samples, GuideSamples *guides) {
    memset(guides, 0, sizeof *guides);
    eye_samples_clear(samples);
    integrator->guides = guides;
    whitted_trace(integrator, samples);
    integrator->guides = NULL;
}
