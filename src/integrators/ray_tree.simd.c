/* Makes the packets of a tree of rays. */
#include "integrators/ray_tree.h"

#include "integrators/scout.h"
#include "materials/microfacet.h"
#include "materials/spectrum.h"

/* Beyond this depth, a ray that stands for less than this share of its eye ray is not traced, whatever its
 * weight. So each level has a bounded number of rays, and deep glass cannot explode. */
enum { FREE_DEPTH = 10 };
#define LEAST_SHARE (1.0 / 512)
/* Gaps do not count toward the depth, so only the weight ends a ray that passes them. */
#define LEAST_THROUGH_GAPS 1e-4
/* Roulette is for the rays from this depth on, of less than this weight. It then adds under 1% to the error
 * that anti-aliasing leaves. */
enum { ROULETTE_DEPTH = 3 };
#define FAINT 0.04
/* A ray of less than this weight may cast so many times fewer shadow rays to a wide lamp. Stratified samples
 * converge as n^(-3/4), so beside other light its grain is still less than an eye ray's. */
#define FAINT_FOR_SHADOWS 0.25
enum { FAINT_LIGHT_DIVISOR = 4 };
/* The grain of a soft shadow shows in rays of more than this weight. */
#define GRAIN_SHOWS 0.5

/* A coat and what is under it share one ray. Where both are smooth it stands for both; else for one of them,
 * chosen by size. Gives the roughness that goes with it. */
static Lanes merge_coat(const Lobes *lobes, int c, Lanes roughness, Lanes choice, Vecs *factor) {
    Lanes coat = lanes_where(&lobes->coat, lobes->is_coated, c),
          coat_roughness = lanes_where(&lobes->coat_roughness, lobes->is_coated, c);
    Bits apart = mask_chunk(lobes->is_coated & ~lobes->transmits, c) &
                 ~lanes_equal(roughness, coat_roughness) & lanes_less(lanes(0), coat);
    Lanes chance = lanes_clamp(coat / (coat + vecs_largest(*factor)), 0.25, 0.75);
    Bits on_coat = lanes_less(choice, chance);
    Vecs one = vecs_select(on_coat, vecs_grey(coat / chance), vecs_scale(*factor, 1 / (1 - chance)));
    *factor = vecs_select(apart, one, vecs_add(*factor, vecs_grey(coat)));
    return lanes_select(apart & on_coat, coat_roughness, roughness);
}

static __attribute__((noinline)) void sample_facets(RayTree *tree, const Packet *packet,
                                                    const Interactions *points, Mask mask,
                                                    Branches *branches) {
    const Lobes *lobes = &points->lobes;
    Samples facet, choice;
    sampler_get(&tree->samples->sampler, sampler_dimension(packet->dimension, FOR_BSDF), &facet);
    if (mask & lobes->is_coated)
        sampler_get(&tree->samples->sampler, sampler_dimension(packet->dimension, FOR_CHOICE), &choice);
    FOR_CHUNKS (c, mask) {
        Lanes roughness = lanes_where(&lobes->roughness, lobes->is_rough, c), u = facet.u.chunk[c],
              v = facet.v.chunk[c];
        if (mask_chunk(mask & lobes->is_coated, c))
            roughness =
                merge_coat(lobes, c, roughness, choice.u.chunk[c], &branches->factor[RAY_REFLECTED][c]);
        Vecs ray = packet->rays.direction[c],
             normal = beckmann_sample(points->normal[c], roughness * roughness, u, v);
        if (mask_chunk(lobes->is_physical, c)) {
            Frame frame = frame_about(points->normal[c]);
            vecs_put(&normal, mask_chunk(lobes->is_physical, c),
                     ggx_sample(&frame, vecs_scale(ray, lanes(-1)), roughness * roughness, u, v));
        }
        vecs_put(&branches->facet[c],
                 mask_chunk(mask, c) & lanes_less(lanes(0), roughness) &
                     lanes_less(vecs_dot(normal, ray), lanes(0)),
                 normal);
    }
    tree->samples->grainy |= mask & lobes->is_rough;
}

void branches_begin(RayTree *tree, const Packet *packet, const Interactions *points, Mask mask,
                    Branches *branches) {
    const Lobes *lobes = &points->lobes;
    branches->takes[RAY_REFLECTED] = mask & lobes->reflects;
    branches->takes[RAY_REFRACTED] = 0;
    FOR_CHUNKS (c, mask) {
        branches->facet[c] = points->normal[c];
        branches->factor[RAY_REFLECTED][c] = vecs_where(lobes->reflect, lobes->reflects, c);
    }
    mask &= lobes->is_rough | lobes->is_coated;
    if (mask) sample_facets(tree, packet, points, mask, branches);
}

ALWAYS_INLINE Lanes branch_size(const Branches *branches, RayKind kind, int c) {
    return vecs_reach(vecs_where(branches->factor[kind], branches->takes[kind], c));
}

static Mask lighter_than(const Packet *packet, double weight, Mask mask) {
    Mask lighter = 0;
    FOR_CHUNKS (c, mask)
        lighter |= mask_of_chunk(lanes_less(vecs_reach(packet->weight[c]), lanes(weight)), c);
    return lighter & mask;
}

/* Russian roulette. Deep rays have scattered, so they cost the most and show the least. Of a pixel's faint
 * ones, an evenly spread few go on and stand for the rest. */
static void play_roulette(const RayTree *tree, Packet *packet) {
    Mask faint = lighter_than(packet, FAINT, packet->mask);
    if (!faint) return;
    Samples luck;
    sampler_get(&tree->samples->sampler, sampler_dimension(packet->dimension, FOR_ROULETTE), &luck);
    FOR_CHUNKS (c, faint) {
        Lanes chance = vecs_reach(packet->weight[c]) * (1 / FAINT);
        vecs_put(&packet->weight[c], mask_chunk(faint, c), vecs_scale(packet->weight[c], 1 / chance));
        packet->mask &= ~(faint & mask_of_chunk(lanes_at_most(chance, luck.u.chunk[c]), c));
    }
}

bool branch_off(RayTree *tree, const Packet *packet, const Junction *at, const Branches *branches,
                RayKind kind, Mask mask, Packet *next) {
    const RenderSettings *render = &tree->integrator->scene->settings.render;
    next->kind = kind;
    next->depth = packet->depth + 1;
    next->dimension =
        sampler_dimension(packet->dimension, kind == RAY_REFLECTED ? FOR_REFLECTION : FOR_REFRACTION);
    next->was_reflected = packet->was_reflected || kind == RAY_REFLECTED;
    next->cauchy_term = packet->cauchy_term;
    next->mask = mask;
    FOR_CHUNKS (c, mask) {
        Vecs weight = next->weight[c] = vecs_mul(packet->weight[c], branches->factor[kind][c]);
        Lanes size = vecs_reach(weight);
        next->rays.origin[c] =
            kind == RAY_REFLECTED ? at->points.position[c]
                                  : interactions_beyond(&at->points, &at->hits, c, packet->rays.direction[c]);
        next->rays.direction[c] = branches->direction[kind][c];
        next->travelled.chunk[c] = packet->travelled.chunk[c] + at->hits.distance.chunk[c];
        next->mask &= ~mask_of_chunk(
            (lanes_less(size, lanes(render->cutoff)) | ~lanes_less(lanes(0), size)) & ALL_LANES, c);
        if (render->depth <= FREE_DEPTH && !tree->integrator->thins_shadows) continue;
        Lanes share = packet->kind == RAY_EYE ? lanes(1) : packet->share.chunk[c];
        share = share * branch_size(branches, kind, c) /
                (branch_size(branches, RAY_REFLECTED, c) + branch_size(branches, RAY_REFRACTED, c));
        next->share.chunk[c] = share;
        if (next->depth > FREE_DEPTH) next->mask &= ~mask_of_chunk(lanes_less(share, lanes(LEAST_SHARE)), c);
    }
    if (tree->integrator->plays_roulette && next->depth >= ROULETTE_DEPTH) play_roulette(tree, next);
    RayCounts *counts = &tree->integrator->tracer.counts;
    *(kind == RAY_REFLECTED ? &counts->reflect : &counts->refract) += (uint64_t)count_bits(next->mask);
    return next->mask != 0;
}

void packet_disperse(RayTree *tree, const Packet *white, Mask mask, int which, Packet *colored,
                     Column *cauchy_term) {
    Samples shift;
    sampler_get(&tree->samples->sampler, sampler_dimension(0, FOR_WAVELENGTH), &shift);
    *colored = *white;
    colored->cauchy_term = cauchy_term;
    for (int c = 0; c < CHUNK_COUNT; c++) {
        Vecs sum = vecs_grey(lanes(0));
        for (int i = 0; i < WAVELENGTHS_AT_ONCE; i++)
            sum = vecs_add(sum, spectrum_color((shift.u.chunk[c] + (double)i) / (double)WAVELENGTHS_AT_ONCE));
        Lanes u = (shift.u.chunk[c] + (double)which) / (double)WAVELENGTHS_AT_ONCE;
        Vecs color = spectrum_color(u);
        cauchy_term->chunk[c] = spectrum_cauchy_term(spectrum_wavelength(u));
        if (mask_chunk(mask, c))
            colored->weight[c] =
                vecs_mul(white->weight[c], (Vecs){color.x / sum.x, color.y / sum.y, color.z / sum.z});
    }
    tree->samples->grainy |= mask;
}

bool packet_pass_gaps(const RayTree *tree, const Junction *at, Packet *packet) {
    Lanes least = lanes(greater(tree->integrator->scene->settings.render.cutoff, LEAST_THROUGH_GAPS));
    Mask passing = at->points.lobes.has_gaps & ~at->points.catches_shadows;
    packet->mask = 0;
    FOR_CHUNKS (c, passing) {
        packet->weight[c] = vecs_scale(packet->weight[c], at->points.lobes.gaps.chunk[c]);
        packet->rays.origin[c] = interactions_beyond(&at->points, &at->hits, c, packet->rays.direction[c]);
        packet->travelled.chunk[c] += at->hits.distance.chunk[c];
        packet->mask |= mask_of_chunk(lanes_at_most(least, vecs_reach(packet->weight[c])), c) & passing;
    }
    packet->dimension = sampler_dimension(packet->dimension, FOR_NEXT_VERTEX);
    return packet->mask != 0;
}

void illumination_begin(const RayTree *tree, const Packet *packet, const Interactions *points,
                        Illumination *lit) {
    const Caustics *caustics = tree->integrator->setup->caustics;
    lit->points = points;
    lit->travelled = &packet->travelled;
    lit->sampler = &tree->samples->sampler;
    lit->receiver = NULL;
    lit->in_medium = false;
    lit->only_highlights = 0;
    lit->seen_along = &packet->rays;
    lit->shadows.caustic_bounds = caustics ? &caustics->bounds : NULL;
    Vec3 extinction = packet->media->count ? media_extinction(packet->media) : vec3(0, 0, 0);
    lit->shadows.start_inside = vec_reach(extinction) > 0 ? ALL_RAYS : 0;
    FOR_CHUNKS (c, lit->shadows.start_inside) lit->shadows.extinction[c] = vecs(extinction);
}

/* In a dim mirror or behind dark glass, a ray of little weight is all that the pixel shows. So it must be
 * outshone too: by the other branches, or by the light that the sample already has. */
Mask tree_faint_rays(const RayTree *tree, const Packet *packet, Mask mask) {
    if (!tree->integrator->thins_shadows) return 0;
    Mask faint = lighter_than(packet, FAINT_FOR_SHADOWS, mask), outshone = 0;
    FOR_CHUNKS (c, faint) {
        Bits bits = lanes_less(vecs_reach(packet->weight[c]), vecs_largest(tree->samples->radiance[c]));
        if (packet->kind != RAY_EYE) bits |= lanes_less(packet->share.chunk[c], lanes(FAINT_FOR_SHADOWS));
        outshone |= mask_of_chunk(bits, c);
    }
    return faint & outshone;
}

Mask tree_illuminate(RayTree *tree, const Packet *packet, uint32_t index, Mask mask, bool is_faint,
                     Illumination *lit) {
    Integrator *integrator = tree->integrator;
    const Light *light = &integrator->scene->world.lights.items[index];
    int divisor = integrator->light_divisor * (is_faint ? FAINT_LIGHT_DIVISOR : 1);
    int samples = (light->samples + divisor - 1) / divisor;
    bool has_photons =
        integrator->setup->caustics && integrator->setup->lights->list.sources.items[index].has_photons;
    lit->shadows.leave_caustics = has_photons ? ALL_RAYS : 0;
    Mask reached =
        lamp_illuminate(&integrator->tracer, light, samples,
                        sampler_dimension(packet->dimension, FOR_FIRST_LIGHT + (int)index), mask, lit);
    if (integrator->scout)
        scout_shadows(integrator->scout, tree, packet, lit->points, light, mask & ~lit->unaffected, reached);
    FOR_CHUNKS (c, lit->penumbra)
        tree->samples->penumbra |=
            mask_of_chunk(lanes_less(lanes(GRAIN_SHOWS), vecs_largest(packet->weight[c])), c) & lit->penumbra;
    return reached;
}
