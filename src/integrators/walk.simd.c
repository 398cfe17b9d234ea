/* The steps of the random walk. */
#include "integrators/walk.h"

#include "materials/spectrum.h"
#include "scene/occlusion.h"

/* Russian roulette: from this many bounces on, or this depth, a path goes on by its throughput over this. */
enum { FREE_BOUNCES = 1, FREE_DEPTH = 6 };
#define SURE_THROUGHPUT 0.35

void walk_begin(Wave *wave, int packet, Mask mask) {
    Paths *paths = &wave->packets[packet];
    for (int c = 0; c < CHUNK_COUNT; c++) {
        paths->throughput[c] = vecs_grey(lanes(1));
        paths->radiance[c] = paths->turn_point[c] = paths->turn_normal[c] = vecs_grey(lanes(0));
        paths->pdf.chunk[c] = paths->bounces.chunk[c] = lanes(0);
        paths->depth.chunk[c] = paths->guiding.chunk[c] = lanes(1);
    }
    for (int ray = 0; ray < PACKET_SIZE; ray++) paths->slot.ray[ray] = (uint32_t)(packet * PACKET_SIZE + ray);
    memset(paths->is, 0, sizeof paths->is);
    paths->alive = mask;
    wave->packet_count = packet + 1;
    wave->dimension = 0;
}

static Media *media_of(Wave *wave, const Paths *paths, int ray) {
    Media *media = &wave->states[paths->slot.ray[ray]].media;
    if (!(paths->is[PATH_IN_MEDIA] >> ray & 1)) media->count = 0;
    return media;
}

/* Samples each ray's free flight, and dims it by what absorbs on the way. Scattering is the same for all
 * colours, so its transmittance and its pdf cancel. */
static __attribute__((noinline)) void pass_through_media(Wave *wave, Paths *paths, Vecs *albedos) {
    Vertices *vertices = &wave->vertices;
    Hits *hits = &vertices->hits;
    Mask inside = paths->alive & paths->is[PATH_IN_MEDIA], sampled = 0;
    Samples flight;
    FOR_CHUNKS (c, inside) {
        Vecs absorption = albedos[c] = vecs_grey(lanes(0));
        Lanes scattering = lanes(0);
        FOR_BITS (lane, mask_chunk(inside, c)) {
            int ray = c * LANE_COUNT + lane;
            const Media *media = media_of(wave, paths, ray);
            const Medium *medium = &media->entered[media->count - 1];
            /* Nothing is known of what lies behind a lone pane, so the background is not dimmed there. */
            if (medium->is_open && !(hits->found >> ray & 1)) continue;
            vecs_set_lane(&absorption, lane, color_vec(medium->absorption));
            vecs_set_lane(&albedos[c], lane, color_vec(medium->albedo));
            scattering[lane] = medium->scattering;
        }
        Bits murky = lanes_less(lanes(0), scattering);
        if (murky) {
            if (!sampled)
                sampler_get(&paths->sampler, sampler_dimension(wave->dimension, FOR_MEDIUM), &flight);
            sampled = ALL_RAYS;
            Lanes distance = lanes_abs(lanes_log2(flight.u.chunk[c])) / (LANES_LOG2_E * scattering);
            murky &= lanes_less(distance, hits->distance.chunk[c]);
            lanes_put(&hits->distance.chunk[c], murky, distance);
            vertices->in_medium |= mask_of_chunk(murky, c);
        }
        Bits dims = lanes_less(lanes(0), vecs_largest(absorption));
        if (dims)
            vecs_put(&paths->throughput[c], dims,
                     vecs_mul(paths->throughput[c],
                              beer_transmittance(vecs_scale(absorption, hits->distance.chunk[c]))));
    }
    hits->found &= ~vertices->in_medium;
}

void walk_intersect(Integrator *integrator, Wave *wave, Paths *paths) {
    Vertices *vertices = &wave->vertices;
    Interactions *points = &vertices->points;
    Vecs albedos[CHUNK_COUNT];
    scene_intersect(&integrator->tracer, NULL, &paths->rays, paths->alive, &vertices->hits);
    vertices->in_medium = 0;
    if (paths->alive & paths->is[PATH_IN_MEDIA]) pass_through_media(wave, paths, albedos);
    interactions_of_hits(&integrator->tracer, &paths->rays, &paths->travelled, &vertices->hits, points,
                         &vertices->also);
    vertices->found = vertices->hits.found | vertices->in_medium;
    FOR_CHUNKS (c, vertices->in_medium) {
        Bits bits = ~mask_chunk(vertices->hits.found, c) & ALL_LANES;
        Vecs back = vecs_scale(paths->rays.direction[c], lanes(-1));
        vecs_put(
            &points->position[c], bits,
            vecs_step(paths->rays.origin[c], paths->rays.direction[c], vertices->hits.distance.chunk[c]));
        vecs_put(&points->normal[c], bits, back);
        vecs_put(&points->geometric_normal[c], bits, back);
        vecs_put(&points->lobes.diffuse[c], bits, albedos[c]);
    }
    points->lobes.is_diffuse |= vertices->in_medium;
}

static Mask within_caustics(const Caustics *caustics, const Vertices *vertices, Mask mask) {
    Mask within = 0;
    FOR_CHUNKS (c, mask)
        within |= mask_of_chunk(vecs_within(vertices->points.position[c], &caustics->bounds), c);
    return within & mask;
}

Mask walk_caustic_casters(const Integrator *integrator, const Vertices *vertices) {
    const Caustics *caustics = integrator->setup->caustics;
    return caustics ? within_caustics(caustics, vertices, vertices->points.casts_caustics) : 0;
}

/* White light that meets a prism goes on with one wavelength. */
static void choose_wavelengths(Wave *wave, Paths *paths, Mask mask) {
    Samples wavelength;
    sampler_get(&paths->sampler, sampler_dimension(0, FOR_WAVELENGTH), &wavelength);
    FOR_CHUNKS (c, mask) {
        Lanes u = wavelength.u.chunk[c], term = spectrum_cauchy_term(spectrum_wavelength(u));
        vecs_put(&paths->throughput[c], mask_chunk(mask, c),
                 vecs_mul(paths->throughput[c], spectrum_color(u)));
        FOR_BITS (lane, mask_chunk(mask, c))
            wave->states[paths->slot.ray[c * LANE_COUNT + lane]].cauchy_term = term[lane];
    }
    paths->is[PATH_SPECTRAL] |= mask;
}

static __attribute__((noinline)) void set_up_glass(const Integrator *integrator, Wave *wave, Paths *paths) {
    Vertices *vertices = &wave->vertices;
    const Caustics *caustics = integrator->setup->caustics;
    Mask clear = vertices->points.lobes.transmits, unbent = vertices->points.is_straight;
    if (caustics) unbent |= clear & ~within_caustics(caustics, vertices, clear);
    vertices->straight = unbent & paths->is[PATH_BOUNCED];
    Mask white = vertices->points.lobes.disperses & ~vertices->straight & ~paths->is[PATH_SPECTRAL];
    if (white) choose_wavelengths(wave, paths, white);
    FOR_CHUNKS (c, clear) {
        Bsdf *bsdf = &vertices->bsdf[c];
        bsdf->ratio = lanes(1);
        FOR_BITS (lane, mask_chunk(clear, c)) {
            int ray = c * LANE_COUNT + lane;
            Transition transition;
            transition_find(media_of(wave, paths, ray), &vertices->points, &vertices->also, mask_of_ray(ray),
                            &transition);
            bsdf->ratio[lane] =
                transition_ratio(&transition, lanes(paths->is[PATH_SPECTRAL] >> ray & 1
                                                        ? wave->states[paths->slot.ray[ray]].cauchy_term
                                                        : 0))[0];
        }
        /* Between equal indices no facet can turn a ray. */
        Bits straight =
            mask_chunk(vertices->straight, c) | (lanes_equal(bsdf->ratio, lanes(1)) & ~bsdf->is_thin);
        bsdf->is_thin |= straight;
        lanes_put(&bsdf->alpha[LOBE_GLASS], straight, lanes(0));
        lanes_put(&bsdf->ratio, straight, lanes_min(bsdf->ratio, 1 / bsdf->ratio));
    }
}

void walk_find_bsdfs(const Integrator *integrator, Wave *wave, Paths *paths) {
    Vertices *vertices = &wave->vertices;
    const Interactions *points = &vertices->points;
    Mask blurred = paths->is[PATH_BOUNCED] & ~points->casts_caustics & points->lobes.is_physical;
    FOR_CHUNKS (c, vertices->found) {
        Bsdf *bsdf = &vertices->bsdf[c];
        bsdf_begin(bsdf, &integrator->scene->materials.albedo, &points->lobes, c,
                   mask_chunk(vertices->found, c), points->normal[c],
                   vecs_scale(paths->rays.direction[c], lanes(-1)));
        bsdf->in_medium = mask_chunk(vertices->in_medium, c);
        for (Lobe lobe = LOBE_GLOSSY; lobe <= LOBE_COAT && mask_chunk(blurred, c); lobe++)
            if (bsdf->has[lobe])
                lanes_put(&bsdf->alpha[lobe], mask_chunk(blurred, c),
                          lanes_max(bsdf->alpha[lobe], lanes(LEAST_ALPHA_AFTER_BOUNCE)));
    }
    vertices->straight = 0;
    if (points->lobes.transmits) set_up_glass(integrator, wave, paths);
}

static __attribute__((noinline)) void cross_boundaries(Wave *wave, Paths *paths, Mask mask) {
    FOR_BITS (ray, mask) {
        Media *media = media_of(wave, paths, ray);
        Transition transition;
        transition_find(media, &wave->vertices.points, &wave->vertices.also, mask_of_ray(ray), &transition);
        media_copy(media, &transition.beyond);
        paths->is[PATH_IN_MEDIA] = (paths->is[PATH_IN_MEDIA] & ~mask_of_ray(ray)) | (Mask)(media->count > 0)
                                                                                        << ray;
    }
}

/* How the paths of a packet were scattered. */
typedef struct Scattering {
    Mask diffusely, transmitted, through_glass;
    Mask unturned; /* as a shadow ray would have gone */
} Scattering;

/* Starts the rays on the right side of their surfaces. One that a shading normal has sent to the other side
 * is mirrored back, and no light sample stands for that. Gives the pdf. */
ALWAYS_INLINE Lanes launch(const Vertices *vertices, const BsdfSample *sample, int c, Paths *paths) {
    const Interactions *points = &vertices->points;
    Vecs direction = sample->direction;
    Lanes height = vecs_dot(direction, points->geometric_normal[c]);
    Bits astray = (lanes_less(height, lanes(0)) ^ sample->transmitted) & ~mask_chunk(vertices->in_medium, c);
    if (astray) vecs_put(&direction, astray, vecs_reflect(direction, points->geometric_normal[c]));
    Vecs origin = interactions_origin(points, c, direction);
    if (sample->transmitted)
        vecs_put(&origin, sample->transmitted,
                 interactions_beyond(points, &vertices->hits, c, paths->rays.direction[c]));
    paths->rays.origin[c] = origin;
    paths->rays.direction[c] = direction;
    paths->travelled.chunk[c] += vertices->hits.distance.chunk[c];
    return astray ? lanes_select(astray, lanes(0), sample->pdf) : sample->pdf;
}

/* Steers the diffuse bounces by the guiding field. The pdf that MIS goes by stays the BSDF's, since any
 * weights serve that sum to one. A shadow catcher counts its rays as if they were all alike. */
static void guide(Integrator *integrator, const Vertices *vertices, const Samples *choice, Paths *paths,
                  Samples *direction) {
    const GuidingField *field = integrator->setup->guiding;
    BounceLog *log = integrator->bounce_log;
    Mask mask = vertices->hits.found & vertices->points.lobes.is_diffuse & ~vertices->points.catches_shadows;
    FOR_CHUNKS (c, mask) {
        const Bsdf *bsdf = &vertices->bsdf[c];
        Bits bits = mask_chunk(mask, c) & bsdf->has[LOBE_DIFFUSE];
        if (!bits) continue;
        bits &= lanes_less(choice->u.chunk[c], bsdf->chance[LOBE_DIFFUSE]);
        Integers cells = guiding_field_cells(field, vertices->points.position[c], bsdf->normal);
        Lanes *u = &direction->u.chunk[c], *v = &direction->v.chunk[c],
              weight = guiding_field_warp(field, cells, bits, u, v);
        paths->throughput[c] = vecs_scale(paths->throughput[c], weight);
        paths->guiding.chunk[c] *= weight;
        FOR_BITS (lane, log ? bits : 0)
            if (log->count < COUNT_OF(log->bounces))
                log->bounces[log->count++] = (LoggedBounce){
                    (uint16_t)paths->slot.chunk[c][lane], (uint16_t)cells[lane],
                    (uint16_t)guiding_bin((*u)[lane], (*v)[lane]), vecs_reach(paths->radiance[c])[lane]};
    }
}

/* Gives the paths that go on. One that was guided toward the light weighs little, but is not the less worth.
 */
ALWAYS_INLINE Bits play_roulette(Paths *paths, int c, Bits bits, Lanes u) {
    Lanes chance = vecs_reach(paths->throughput[c]) / (SURE_THROUGHPUT * paths->guiding.chunk[c]);
    Bits plays = (lanes_less(lanes(FREE_BOUNCES), paths->bounces.chunk[c]) |
                  lanes_less(lanes(FREE_DEPTH), paths->depth.chunk[c])) &
                 lanes_less(chance, lanes(1));
    if (plays) vecs_put(&paths->throughput[c], plays, vecs_scale(paths->throughput[c], 1 / chance));
    return bits & lanes_less(lanes(0), chance) & (~plays | lanes_less(u, chance));
}

static void update_flags(const Integrator *integrator, const Vertices *vertices, const Scattering *how,
                         Paths *paths) {
    Mask *is = paths->is, turned = paths->alive & ~how->unturned, specular = turned & ~how->diffusely;
    is[PATH_IN_CAUSTIC] = (is[PATH_IN_CAUSTIC] & ~turned) |
                          (specular & is[PATH_FROM_SURFACE]
                               ? specular & is[PATH_FROM_SURFACE] & walk_caustic_casters(integrator, vertices)
                               : 0);
    is[PATH_FROM_SURFACE] = (is[PATH_FROM_SURFACE] | how->diffusely) & ~vertices->in_medium;
    is[PATH_BOUNCED] |= how->diffusely;
    is[PATH_TURNED] |= turned;
    is[PATH_REFLECTED] |= turned & ~how->transmitted;
}

Mask walk_scatter(Integrator *integrator, Wave *wave, Paths *paths, bool are_photons) {
    const Vertices *vertices = &wave->vertices;
    Samples direction, choice;
    sampler_get(&paths->sampler, sampler_dimension(wave->dimension, FOR_BSDF), &direction);
    sampler_get(&paths->sampler, sampler_dimension(wave->dimension, FOR_CHOICE), &choice);
    if (integrator->setup->guiding) guide(integrator, vertices, &choice, paths, &direction);
    Scattering how = {0};
    paths->alive = 0;
    FOR_CHUNKS (c, vertices->found) {
        const Bsdf *bsdf = &vertices->bsdf[c];
        BsdfSample sample;
        bsdf_sample(bsdf, choice.u.chunk[c], direction.u.chunk[c], direction.v.chunk[c], &sample);
        Bits diffuse = sample.of_lobe[LOBE_DIFFUSE],
             through_glass = sample.transmitted & sample.of_lobe[LOBE_GLASS];
        Bits unturned = sample.of_lobe[LOBE_GAP] | (through_glass & mask_chunk(vertices->straight, c)),
             turned = ~unturned & ALL_LANES;
        Vecs weight = sample.weight;
        if (mask_chunk(vertices->points.is_bumped, c))
            vecs_put(&weight, ~sample.transmitted & lanes_less(lanes(0), sample.pdf),
                     vecs_scale(weight, interactions_bump_shadowing(&vertices->points, c, sample.direction)));
        /* Paths from the eye carry radiance over the square of the index, and photons must match them. */
        if (are_photons && through_glass && integrator->scene->settings.render.bounces)
            vecs_put(&weight, through_glass & ~bsdf->is_thin, vecs_scale(weight, bsdf->ratio * bsdf->ratio));
        paths->throughput[c] = vecs_mul(paths->throughput[c], weight);
        lanes_put(&paths->pdf.chunk[c], turned, launch(vertices, &sample, c, paths));
        vecs_put(&paths->turn_point[c], turned, vertices->points.position[c]);
        vecs_put(&paths->turn_normal[c], turned, walk_light_normal(bsdf));
        paths->bounces.chunk[c] += lanes_select(diffuse, lanes(1), lanes(0));
        paths->depth.chunk[c] += lanes_select(turned & ~diffuse, lanes(1), lanes(0));
        Bits alive = mask_chunk(vertices->found, c);
        paths->alive |= mask_of_chunk(are_photons ? alive & lanes_less(lanes(0), vecs_reach(weight))
                                                  : play_roulette(paths, c, alive, choice.v.chunk[c]),
                                      c);
        how.diffusely |= mask_of_chunk(diffuse, c);
        how.transmitted |= mask_of_chunk(sample.transmitted, c);
        how.through_glass |= mask_of_chunk(through_glass, c);
        how.unturned |= mask_of_chunk(unturned, c);
    }
    if (how.through_glass & paths->alive) cross_boundaries(wave, paths, how.through_glass & paths->alive);
    update_flags(integrator, vertices, &how, paths);
    RayCounts *counts = &integrator->tracer.counts;
    counts->bounce += (uint64_t)count_bits(paths->alive & how.diffusely);
    counts->refract += (uint64_t)count_bits(paths->alive & how.transmitted);
    counts->reflect += (uint64_t)count_bits(paths->alive & ~how.diffusely & ~how.transmitted);
    return paths->alive & ~how.unturned;
}

ALWAYS_INLINE void move_path(Paths *to, int lane, const Paths *from, int ray) {
    vecs_set_ray(to->rays.origin, lane, vecs_ray(from->rays.origin, ray));
    vecs_set_ray(to->rays.direction, lane, vecs_ray(from->rays.direction, ray));
    vecs_set_ray(to->throughput, lane, vecs_ray(from->throughput, ray));
    vecs_set_ray(to->radiance, lane, vecs_ray(from->radiance, ray));
    vecs_set_ray(to->turn_point, lane, vecs_ray(from->turn_point, ray));
    vecs_set_ray(to->turn_normal, lane, vecs_ray(from->turn_normal, ray));
    to->pdf.ray[lane] = from->pdf.ray[ray];
    to->travelled.ray[lane] = from->travelled.ray[ray];
    to->guiding.ray[lane] = from->guiding.ray[ray];
    to->depth.ray[lane] = from->depth.ray[ray];
    to->bounces.ray[lane] = from->bounces.ray[ray];
    to->sampler.pixel.ray[lane] = from->sampler.pixel.ray[ray];
    to->sampler.index.ray[lane] = from->sampler.index.ray[ray];
    to->slot.ray[lane] = from->slot.ray[ray];
    for (int flag = 0; flag < PATH_FLAG_COUNT; flag++)
        to->is[flag] = (to->is[flag] & ~mask_of_ray(lane)) | (from->is[flag] >> ray & 1) << lane;
}

bool walk_compact(Wave *wave) {
    Paths *first = wave->packets, *last = first + wave->packet_count - 1;
    while (first < last) {
        if (first->alive == ALL_RAYS) {
            first++;
        } else if (!last->alive) {
            last--;
        } else {
            int lane = first_bit(~first->alive), ray = first_bit(last->alive);
            move_path(first, lane, last, ray);
            first->alive |= mask_of_ray(lane);
            last->alive &= last->alive - 1;
        }
    }
    wave->packet_count = (int)(last - wave->packets) + (last->alive != 0);
    wave->dimension = sampler_dimension(wave->dimension, FOR_NEXT_VERTEX);
    return wave->packet_count > 0;
}
