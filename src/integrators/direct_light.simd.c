/* Next-event estimation: a shadow ray to one source from the light tree, to each sun, and to the environment.
 */
#include "integrators/path.h"
#include "lights/lamp.h"
#include "lights/sample.h"
#include "scene/occlusion.h"
#include "scene/texturing.h"

/* Of more suns than this, one is picked at random. */
enum { MOST_SUNS_AT_ONCE = 4 };
/* A shadow ray to an emitter stops this share short of it. */
#define SHORT_OF_EMITTER 1e-6

/* One light sample for each vertex of a packet. */
typedef struct Connections {
    Integrator *integrator;
    PathTracer *room;
    Paths *paths;
    const Vertices *vertices;
    Mask takes_lamps, takes_emitters;
    Mask left_to_photons; /* what these would mirror or bend from a source with photons is in the caustics */

    WordColumn source;
    Column pmf;
    Vecs light[CHUNK_COUNT]; /* what it brings if nothing is in the way */
    Mask mask;
    ShadowRays shadows;
} Connections;

/* Each lobe is weighed against its own samples. `specular_share` is a factor on all but the diffuse one. */
ALWAYS_INLINE Vecs scatter_emitted(const Bsdf *bsdf, const LightSample *sample, Lanes specular_share) {
    Vecs sum = vecs_grey(lanes(0));
    for (Lobe lobe = 0; lobe < LOBE_GAP; lobe++) {
        if (!bsdf->has[lobe]) continue;
        BsdfValue part = bsdf_evaluate(bsdf, lobe, sample->direction, lanes(0));
        Lanes weight = mis_weight(sample->pdf, part.pdf);
        sum = vecs_step(sum, part.value, lobe == LOBE_DIFFUSE ? weight : weight * specular_share);
    }
    return vecs_mul(sum, sample->weight);
}

/* As in Whitted's shading, but that frosted glass also glows with a lamp behind it. */
static Vecs lamp_highlights(const Connections *to, const Light *lamp, const LightSample *sample, Lanes cosine,
                            int c, Bits bits) {
    const Bsdf *bsdf = &to->vertices->bsdf[c];
    const Lobes *lobes = &to->vertices->points.lobes;
    Bits front = lanes_less(lanes(0), cosine), shiny = bits & front & mask_chunk(lobes->is_specular, c),
         physical = bits & mask_chunk(lobes->is_physical, c);
    Vecs sum = vecs_grey(lanes(0));
    if (shiny)
        vecs_put(&sum, shiny,
                 vecs_scale(lobes->specular[c],
                            phong_highlight(sample->direction, bsdf->normal, cosine,
                                            to->paths->rays.direction[c], lobes->shininess.chunk[c], shiny)));
    if (!physical) return sum;
    Lanes least_alpha = lamp_least_alpha(lamp, sample->distance);
    lanes_put(&least_alpha, mask_chunk(to->paths->is[PATH_BOUNCED], c),
              lanes_max(least_alpha, lanes(LEAST_ALPHA_AFTER_BOUNCE)));
    vecs_put(&sum, physical & front, bsdf_highlight(bsdf, sample->direction, least_alpha));
    if (physical & ~front & bsdf->has[LOBE_GLASS])
        vecs_put(
            &sum, physical & ~front,
            vecs_scale(bsdf_evaluate(bsdf, LOBE_GLASS, sample->direction, lanes(0)).value, lanes(VEC_PI)));
    return sum;
}

ALWAYS_INLINE Vecs scatter_from_lamp(const Connections *to, const Light *lamp, const LightSample *sample,
                                     Bits no_highlight, int c, Bits bits) {
    const Bsdf *bsdf = &to->vertices->bsdf[c];
    const Lobes *lobes = &to->vertices->points.lobes;
    Lanes cosine = vecs_dot(bsdf->normal, sample->direction), share = lanes_max(cosine, lanes(0));
    if (bsdf->in_medium) lanes_put(&share, bsdf->in_medium, lanes(0.25));
    Vecs sum = vecs_scale(vecs_mul(bsdf->albedo[LOBE_DIFFUSE], vecs_color(lamp->diffuse)), share);
    bits &= ~no_highlight & mask_chunk(lobes->is_specular | lobes->is_physical, c);
    if (bits)
        sum = vecs_add(
            sum, vecs_mul(lamp_highlights(to, lamp, sample, cosine, c, bits), vecs_color(lamp->specular)));
    return vecs_mul(sum, vecs_scale(sample->weight, lanes(1 / VEC_PI)));
}

/* Sets the shadow rays of some lanes, and what they would bring. */
ALWAYS_INLINE void set_connection(Connections *to, int c, Bits bits, const LightSample *sample, Vecs light) {
    const Interactions *points = &to->vertices->points;
    if (mask_chunk(points->is_bumped, c))
        light = vecs_scale(light, interactions_bump_shadowing(points, c, sample->direction));
    bits &= lanes_less(lanes(0), vecs_reach(light));
    if (!bits) return;
    Bits write = mask_chunk(to->mask, c) ? bits : ALL_LANES;
    vecs_put(&to->light[c], write, light);
    vecs_put(&to->shadows.rays.direction[c], write, sample->direction);
    lanes_put(&to->shadows.collector.traversal.far.chunk[c], write, sample->distance);
    to->mask |= mask_of_chunk(bits, c);
}

/* Follows the samples to their emitter, for its radiance and its distance. Gives those that meet it in the
 * very source that they were drawn from. */
static __attribute__((noinline)) Bits follow_to_source(Connections *to, uint32_t index, int c, Bits bits,
                                                       LightSample *sample) {
    const SourceList *list = &to->integrator->setup->lights->list;
    Tracer *tracer = &to->integrator->tracer;
    Rays rays;
    Hits hits;
    Interactions points;
    rays.origin[c] = to->vertices->points.position[c];
    rays.direction[c] = sample->direction;
    scene_intersect_object(tracer, &list->emitters.items[list->sources.items[index].emitter].placed, &rays,
                           mask_of_chunk(bits, c), &hits);
    if (!hits.found) return 0;
    interactions_find(tracer,
                      &(HitView){&rays, &to->paths->travelled, &hits.distance, &hits.error_bound, &hits.best},
                      hits.found, &points);
    bits = mask_chunk(points.emits, c);
    FOR_BITS (lane, bits) {
        int ray = c * LANE_COUNT + lane;
        if (source_at_hit(list, id_of_rank(hits.best.rank.ray[ray]),
                          (uint32_t)own_part(hits.best.part.chunk[c])[lane], vecs_ray(points.position, ray),
                          points.boundaries.entering >> ray & 1) != index)
            bits &= ~(1U << lane);
    }
    sample->distance = hits.distance.chunk[c];
    sample->weight = vecs_scale(points.emission[c], 1 / sample->pdf);
    return bits;
}

ALWAYS_INLINE void connect_to_source(Connections *to, uint32_t index, const Samples *where, int c,
                                     Bits bits) {
    const IntegratorSetup *setup = to->integrator->setup;
    const LightSource *source = &setup->lights->list.sources.items[index];
    bits &= mask_chunk(source->kind == SOURCE_LAMP ? to->takes_lamps : to->takes_emitters, c);
    if (!bits) return;
    LightSample sample = source_sample(&setup->lights->list, source, to->vertices->points.position[c],
                                       where->u.chunk[c], where->v.chunk[c]);
    if (source->needs_ray &&
        !(bits = follow_to_source(to, index, c, bits & lanes_less(lanes(0), sample.pdf), &sample)))
        return;
    sample.weight = vecs_scale(sample.weight, 1 / to->pmf.chunk[c]);
    sample.pdf *= to->pmf.chunk[c];
    bool has_photons = setup->caustics && source->has_photons;
    Bits in_caustics = has_photons ? mask_chunk(to->left_to_photons, c) : 0;
    if (source->kind == SOURCE_LAMP) {
        Vecs light = scatter_from_lamp(to, source->lamp, &sample, in_caustics, c, bits);
        /* A ray of no length is never occluded. */
        sample.distance *= source->lamp->no_shadow ? 0 : 1 - SHORT_OF_LIGHT;
        set_connection(to, c, bits, &sample, light);
        to->shadows.leave_caustics |= has_photons ? mask_of_chunk(bits, c) : 0;
        return;
    }
    double fog_distance = to->integrator->scene->settings.surroundings.fog_distance;
    if (fog_distance > 0)
        sample.weight = vecs_scale(sample.weight, lanes_exp(-sample.distance / fog_distance));
    sample.distance *= 1 - SHORT_OF_EMITTER;
    /* A catcher's bounced ray cannot tell that a shape hides an emitter, so this sample gets all the weight.
     */
    lanes_put(&sample.pdf, mask_chunk(to->paths->is[PATH_FROM_CATCHER], c), lanes(1e100));
    set_connection(
        to, c, bits, &sample,
        scatter_emitted(&to->vertices->bsdf[c], &sample, lanes_select(in_caustics, lanes(0), lanes(1))));
    to->shadows.leave_caustics |= mask_of_chunk(bits, c);
}

/* The lanes of a chunk that have one source are sampled together. */
static void connect_to_sources(Connections *to, Mask mask, uint32_t dimension) {
    Samples where;
    sampler_get(&to->paths->sampler, dimension, &where);
    FOR_CHUNKS (c, mask) {
        const uint32_t *sources = &to->source.ray[c * LANE_COUNT];
        for (Bits left = mask_chunk(mask, c), same; left; left &= ~same) {
            uint32_t index = sources[first_bit(left)];
            same = 0;
            for (int lane = 0; lane < LANE_COUNT; lane++) same |= (Bits)(sources[lane] == index) << lane;
            if (index != NO_SOURCE) connect_to_source(to, index, &where, c, same & left);
        }
    }
}

static void choose_for_all(Connections *to, uint32_t source) {
    for (int ray = 0; ray < PACKET_SIZE; ray++) to->source.ray[ray] = source;
    for (int c = 0; c < CHUNK_COUNT; c++) to->pmf.chunk[c] = lanes(1);
}

static void connect_by_tree(Connections *to, uint32_t dimension) {
    const LightSampler *lights = to->integrator->setup->lights;
    Mask mask = to->takes_emitters | (lights->tree_has_lamps ? to->takes_lamps : 0);
    choose_for_all(to, lights->tree.lone);
    if (lights->tree.count > 1) {
        Samples choice;
        sampler_get(&to->paths->sampler, sampler_dimension(dimension, FOR_CHOICE), &choice);
        FOR_CHUNKS (c, mask) {
            Vecs normals = walk_light_normal(&to->vertices->bsdf[c]);
            FOR_BITS (lane, mask_chunk(mask, c)) {
                int ray = c * LANE_COUNT + lane;
                to->source.ray[ray] =
                    light_tree_sample(&lights->tree, vecs_ray(to->vertices->points.position, ray),
                                      vecs_lane(&normals, lane), choice.u.ray[ray], &to->pmf.ray[ray]);
            }
        }
    }
    connect_to_sources(to, mask, dimension);
}

static void connect_to_any_sun(Connections *to, uint32_t dimension) {
    const LightSampler *lights = to->integrator->setup->lights;
    Samples choice;
    sampler_get(&to->paths->sampler, sampler_dimension(dimension, FOR_CHOICE), &choice);
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        to->source.ray[ray] = lights->suns.items[(size_t)(choice.u.ray[ray] * (double)lights->suns.count)];
        to->pmf.ray[ray] = 1 / (double)lights->suns.count;
    }
    connect_to_sources(to, to->takes_lamps, dimension);
}

static void connect_to_environment(Connections *to, uint32_t dimension) {
    const Environment *environment = &to->integrator->setup->lights->environment;
    Samples where;
    sampler_get(&to->paths->sampler, dimension, &where);
    FOR_CHUNKS (c, to->takes_emitters) {
        Bits bits = mask_chunk(to->takes_emitters, c),
             in_caustics = environment->has_photons ? mask_chunk(to->left_to_photons, c) : 0;
        LightSample sample = environment_sample(environment, where.u.chunk[c], where.v.chunk[c], bits);
        Lanes share =
            in_caustics
                ? lanes_select(in_caustics,
                               environment_gentle_share(environment, vecs_scale(sample.weight, sample.pdf)),
                               lanes(1))
                : lanes(1);
        set_connection(to, c, bits, &sample, scatter_emitted(&to->vertices->bsdf[c], &sample, share));
    }
    to->shadows.leave_caustics = to->mask;
}

/* A ray that starts beyond frosted glass, or above a smooth face, is aimed anew at the same end. */
ALWAYS_INLINE Bits start_shadow_rays(Connections *to, int c) {
    const Vertices *vertices = to->vertices;
    Rays *rays = &to->shadows.rays;
    Vecs position = vertices->points.position[c], direction = rays->direction[c],
         origin = interactions_origin(&vertices->points, c, direction);
    Bits behind = vertices->bsdf[c].has[LOBE_GLASS] &
                  lanes_less(vecs_dot(direction, vertices->points.geometric_normal[c]), lanes(0));
    if (behind)
        vecs_put(&origin, behind,
                 interactions_beyond(&vertices->points, &vertices->hits, c, to->paths->rays.direction[c]));
    rays->origin[c] = origin;
    Lanes *far = &to->shadows.collector.traversal.far.chunk[c];
    Bits moved = (behind | mask_chunk(vertices->points.is_smooth, c)) & lanes_less(lanes(0), *far);
    if (moved) {
        Vecs offset = vecs_step(vecs_sub(position, origin), direction, *far);
        lanes_put(far, moved, vecs_length(offset));
        vecs_put(&rays->direction[c], moved, vecs_scale(offset, 1 / *far));
    }
    return behind;
}

static __attribute__((noinline)) void find_start_media(Connections *to, Mask mask, Mask behind) {
    const Paths *paths = to->paths;
    FOR_CHUNKS (c, mask) to->shadows.extinction[c] = vecs_grey(lanes(0));
    FOR_BITS (ray, mask) {
        const Media *media = &to->room->wave.states[paths->slot.ray[ray]].media;
        Transition transition;
        if (behind >> ray & 1) {
            transition_find(media, &to->vertices->points, &to->vertices->also, mask_of_ray(ray), &transition);
            media = &transition.beyond;
        }
        Vec3 extinction = media_extinction(media);
        vecs_set_ray(to->shadows.extinction, ray, extinction);
        to->shadows.start_inside |= (Mask)(vec_reach(extinction) > 0) << ray;
    }
}

/* Casts the shadow rays, adds what arrives, and makes ready for the next light. */
static void gather(Connections *to) {
    Paths *paths = to->paths;
    ShadowRays *shadows = &to->shadows;
    Mask behind = 0, cast = 0;
    FOR_CHUNKS (c, to->mask) {
        behind |= mask_of_chunk(start_shadow_rays(to, c), c);
        cast |= mask_of_chunk(lanes_less(lanes(0), shadows->collector.traversal.far.chunk[c]), c) & to->mask;
        catcher_add_unshadowed(to->room, paths, c, mask_chunk(to->mask & paths->is[PATH_FROM_CATCHER], c),
                               to->light[c]);
    }
    shadows->start_inside = 0;
    if (cast & (behind | paths->is[PATH_IN_MEDIA]))
        find_start_media(to, cast & (behind | paths->is[PATH_IN_MEDIA]), behind);
    Mask arrived = to->mask & ~scene_occluded(&to->integrator->tracer, shadows, &paths->travelled, cast);
    FOR_CHUNKS (c, arrived) {
        Vecs light = vecs_mul(to->light[c], paths->throughput[c]);
        path_add(paths, c, mask_chunk(arrived, c),
                 mask_chunk(shadows->dimmed, c) ? vecs_mul(light, shadow_transmittance(shadows, c)) : light);
    }
    to->mask = shadows->leave_caustics = 0;
}

static void find_takers(Connections *to) {
    const Vertices *vertices = to->vertices;
    const Lobes *lobes = &vertices->points.lobes;
    to->takes_lamps = vertices->found & (lobes->is_diffuse | lobes->is_specular | lobes->is_physical) &
                      ~to->paths->is[PATH_ENDING];
    to->takes_emitters = 0;
    FOR_CHUNKS (c, vertices->found) {
        const Bsdf *bsdf = &vertices->bsdf[c];
        Bits bits = bsdf->has[LOBE_DIFFUSE];
        for (Lobe lobe = LOBE_GLOSSY; lobe < LOBE_GAP; lobe++)
            if (bsdf->has[lobe])
                bits |= bsdf->has[lobe] & lanes_at_most(lanes(BSDF_LEAST_ALPHA), bsdf->alpha[lobe]);
        to->takes_emitters |= mask_of_chunk(bits, c);
    }
    to->left_to_photons = to->paths->is[PATH_FROM_SURFACE] & walk_caustic_casters(to->integrator, vertices);
}

void add_direct_light(Integrator *integrator, PathTracer *room, Paths *paths) {
    const IntegratorSetup *setup = integrator->setup;
    const LightSampler *lights = setup->lights;
    const Bounds everywhere = bounds_everything();
    Connections to;
    to.integrator = integrator;
    to.room = room;
    to.paths = paths;
    to.vertices = &room->wave.vertices;
    to.mask = to.shadows.leave_caustics = 0;
    to.shadows.caustic_bounds = setup->caustics ? &setup->caustics->bounds : &everywhere;
    find_takers(&to);
    if (!(to.takes_lamps | to.takes_emitters)) return;

    uint32_t dimension = sampler_dimension(room->wave.dimension, FOR_FIRST_LIGHT);
    bool few_suns = lights->suns.count <= MOST_SUNS_AT_ONCE;
    for (size_t i = 0; i < (few_suns ? lights->suns.count : 1); i++) {
        choose_for_all(&to, lights->suns.items[i]);
        if (few_suns)
            connect_to_sources(&to, to.takes_lamps, sampler_dimension(dimension, FOR_FIRST_LIGHT + (int)i));
        else
            connect_to_any_sun(&to, sampler_dimension(dimension, FOR_FIRST_LIGHT));
        gather(&to);
    }
    /* Even from the points of one pixel, these rays go many ways. */
    bool rays_diverge = integrator->tracer.rays_diverge;
    if (lights->tree.count) {
        integrator->tracer.rays_diverge |= lights->tree.count > BVH_WIDTH;
        connect_by_tree(&to, dimension);
        gather(&to);
    }
    if (lights->environment.is_sampled) {
        integrator->tracer.rays_diverge = true;
        connect_to_environment(&to, sampler_dimension(dimension, FOR_REFLECTION));
        gather(&to);
    }
    integrator->tracer.rays_diverge = rays_diverge;
}
