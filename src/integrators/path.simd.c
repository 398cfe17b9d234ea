/* The path tracer (Kajiya, "The rendering equation", 1986), with multiple importance sampling. The light that
 * glass and mirrors focus from small sources is taken from the photons, and left out of the paths. */
#include "integrators/path.h"

#include "integrators/probe_text.h"
#include "lights/background.h"
#include "lights/sample.h"
#include "scene/camera.h"
#include "scene/enclosure.h"
#include "scene/texturing.h"

/* Panes and gaps count toward neither the depth nor the bounces. */
enum { MOST_PANES_ON_A_PATH = 256 };

/* Bounced rays see an environment's table. Rays from the eye and from mirrors see the picture itself. */
static Vecs background_light(const Integrator *integrator, const Paths *paths, int c, Bits bits) {
    const Environment *environment = &integrator->setup->lights->environment;
    Vecs direction = paths->rays.direction[c];
    Bits sampled = bits & lanes_less(lanes(0), paths->pdf.chunk[c]),
         coarse = sampled | (bits & mask_chunk(paths->is[PATH_BOUNCED], c));
    if (!environment->cells) coarse = 0;
    Vecs light = background_radiance(&integrator->scene->settings.surroundings, direction, bits & ~coarse,
                                     integrator->tracer.cone_spread);
    double held_back = integrator->scene->settings.surroundings.held_back;
    if (held_back > 0)
        vecs_put(&light, mask_chunk(paths->is[PATH_BOUNCED], c), vecs_scale(light, lanes(1 - held_back)));
    if (!coarse) return light;
    Lanes pdf;
    Vecs radiance = environment_evaluate(environment, direction, coarse, &pdf);
    Lanes weight = lanes_select(sampled, mis_weight(paths->pdf.chunk[c], pdf), lanes(1));
    Bits in_caustic = environment->has_photons ? mask_chunk(paths->is[PATH_IN_CAUSTIC], c) : 0;
    if (in_caustic) lanes_put(&weight, in_caustic, weight * environment_gentle_share(environment, radiance));
    return vecs_select(coarse, vecs_scale(radiance, weight), light);
}

/* A shadow catcher is told what its rays would have seen, had no shape been in the way. */
static void add_background(const Integrator *integrator, PathTracer *room, Paths *paths) {
    const Vertices *vertices = &room->wave.vertices;
    Mask missed = paths->alive & ~vertices->found,
         on_page = integrator->setup->has_alpha ? missed & ~paths->is[PATH_REFLECTED] : 0;
    Mask watched = paths->alive & paths->is[PATH_FROM_CATCHER] & ~vertices->points.emits;
    FOR_BITS (ray, on_page) room->results[paths->slot.ray[ray]].page = vecs_ray(paths->throughput, ray);
    missed &= ~on_page;
    FOR_CHUNKS (c, missed | watched) {
        Vecs light = background_light(integrator, paths, c, mask_chunk(missed | watched, c));
        path_add(paths, c, mask_chunk(missed, c), vecs_mul(light, paths->throughput[c]));
        catcher_add_unshadowed(room, paths, c, mask_chunk(watched, c), light);
    }
}

/* The weight of emission that a path has run into, where a light sample might have found it too. */
static double emission_weight(const Integrator *integrator, const Paths *paths, const Vertices *vertices,
                              int ray) {
    const LightSampler *lights = integrator->setup->lights;
    int c = ray / LANE_COUNT, lane = ray % LANE_COUNT;
    uint32_t index = source_at_hit(&lights->list, id_of_rank(vertices->hits.best.rank.ray[ray]),
                                   (uint32_t)own_part(vertices->hits.best.part.chunk[c])[lane],
                                   vecs_ray(vertices->points.position, ray),
                                   vertices->points.boundaries.entering >> ray & 1);
    if (index == NO_SOURCE)
        return !((paths->is[PATH_IN_GHOST] & vertices->points.casts_no_shadow) >> ray & 1);
    const LightSource *source = &lights->list.sources.items[index];
    if (source->has_photons && paths->is[PATH_IN_CAUSTIC] >> ray & 1) return 0;
    if (paths->pdf.ray[ray] == 0) return 1;
    Lanes pdf = source_pdf(&lights->list, source, paths->turn_point[c], paths->rays.direction[c]);
    if (paths->is[PATH_ONLY_SAMPLED] >> ray & 1) return pdf[lane] == 0;
    return mis_weight(paths->pdf.chunk[c],
                      pdf * light_tree_pmf(&lights->tree, vecs_ray(paths->turn_point, ray),
                                           vecs_ray(paths->turn_normal, ray), index))[lane];
}

static void add_emission(const Integrator *integrator, PathTracer *room, Paths *paths) {
    const Vertices *vertices = &room->wave.vertices;
    FOR_CHUNKS (c, vertices->points.emits) {
        Bits bits = mask_chunk(vertices->points.emits, c);
        Lanes weight = lanes(1);
        FOR_BITS (lane, bits & mask_chunk(paths->is[PATH_TURNED], c))
            weight[lane] = emission_weight(integrator, paths, vertices, c * LANE_COUNT + lane);
        Vecs light = vecs_scale(vertices->points.emission[c], weight);
        path_add(paths, c, bits, vecs_mul(light, paths->throughput[c]));
        catcher_add_unshadowed(room, paths, c, bits & mask_chunk(paths->is[PATH_FROM_CATCHER], c), light);
    }
}

static __attribute__((noinline)) void add_fog(const Surroundings *surroundings, Wave *wave, Paths *paths) {
    const Vertices *vertices = &wave->vertices;
    Mask in_air = vertices->hits.found & ~paths->is[PATH_IN_MEDIA];
    FOR_BITS (ray, vertices->hits.found & paths->is[PATH_IN_MEDIA])
        in_air |= interactions_in_open_air(&vertices->points, &wave->states[paths->slot.ray[ray]].media,
                                           mask_of_ray(ray));
    FOR_CHUNKS (c, in_air) {
        Lanes left = lanes_exp(-vertices->hits.distance.chunk[c] / surroundings->fog_distance);
        path_add(paths, c, mask_chunk(in_air, c),
                 vecs_mul(vecs_scale(vecs_color(surroundings->fog_color), 1 - left), paths->throughput[c]));
        vecs_put(&paths->throughput[c], mask_chunk(in_air, c), vecs_scale(paths->throughput[c], left));
    }
}

static void add_caustics(const Caustics *caustics, const Vertices *vertices, Paths *paths) {
    Mask mask = vertices->hits.found & vertices->points.lobes.is_diffuse;
    FOR_CHUNKS (c, mask) {
        const Bsdf *bsdf = &vertices->bsdf[c];
        Bits bits = mask_chunk(mask, c), bounced = bits & mask_chunk(paths->is[PATH_BOUNCED], c);
        Vecs light = vecs_add(
            photon_map_light(&caustics->sharp, vertices->points.position[c], bsdf->normal, bits & ~bounced),
            photon_map_light(&caustics->blurred, vertices->points.position[c], bsdf->normal, bounced));
        path_add(paths, c, bits, vecs_mul(vecs_mul(light, bsdf->albedo[LOBE_DIFFUSE]), paths->throughput[c]));
    }
}

/* Drops the lobes that a path has no bounce or depth left for. To light that a sample could have found, a
 * shape that casts no shadow is a gap as well as a surface. */
static void choose_lobes(const RenderSettings *render, Vertices *vertices, const Paths *paths) {
    FOR_CHUNKS (c, vertices->found) {
        Bsdf *bsdf = &vertices->bsdf[c];
        Bits may_reflect = lanes_less(paths->depth.chunk[c], lanes(render->depth));
        bsdf->has[LOBE_DIFFUSE] &= lanes_less(paths->bounces.chunk[c], lanes(render->bounces));
        bsdf->has[LOBE_GLOSSY] &= may_reflect;
        bsdf->has[LOBE_COAT] &= may_reflect;
        bsdf->has[LOBE_GLASS] &= may_reflect | mask_chunk(vertices->straight, c);
        Bits ghost = mask_chunk(vertices->points.casts_no_shadow & paths->is[PATH_BOUNCED], c) &
                     lanes_less(lanes(0), paths->pdf.chunk[c]);
        if (ghost) bsdf_add_gap(bsdf, ghost);
        Bits ending = mask_chunk(paths->is[PATH_ENDING], c);
        if (ending) {
            for (Lobe lobe = 0; lobe < LOBE_GLASS; lobe++) bsdf->has[lobe] &= ~ending;
            bsdf->has[LOBE_GLASS] &= ~ending | mask_chunk(vertices->straight, c);
        }
        bsdf_set_chances(bsdf);
    }
}

static void describe_vertex(const Integrator *integrator, const Vertices *vertices, const Paths *paths,
                            Vec3 gain) {
    FILE *out = integrator->probe;
    if (vertices->hits.found) {
        fputs("  hits the ", out);
        probe_write_shape(out, integrator->scene, id_of_rank(vertices->hits.best.rank.ray[0]));
    } else {
        fputs(vertices->found ? "  scatters in a medium" : "  hits nothing", out);
    }
    if (vertices->found)
        probe_write_vector(out, ", point", vecs_ray(vertices->points.position, 0),
                           paths->travelled.ray[0] + vertices->hits.distance.ray[0]);
    probe_write_color(out, ", weight", vecs_ray(paths->throughput, 0));
    probe_write_color(out, ", gives", gain);
    fputc('\n', out);
}

static void trace_vertex(Integrator *integrator, PathTracer *room, Paths *paths) {
    const Settings *settings = &integrator->scene->settings;
    Wave *wave = &room->wave;
    Vertices *vertices = &wave->vertices;
    Vec3 before = vecs_ray(paths->radiance, 0);

    walk_intersect(integrator, wave, paths);
    if (settings->surroundings.fog_distance > 0) add_fog(&settings->surroundings, wave, paths);
    add_background(integrator, room, paths);
    add_emission(integrator, room, paths);
    Mask caught = vertices->points.catches_shadows & ~paths->is[PATH_BOUNCED];
    paths->is[PATH_FROM_CATCHER] = caught;
    if (caught) catcher_begin(integrator, room, paths, caught);

    walk_find_bsdfs(integrator, wave, paths);
    choose_lobes(&settings->render, vertices, paths);
    add_direct_light(integrator, room, paths);
    if (integrator->setup->caustics) add_caustics(integrator->setup->caustics, vertices, paths);
    if (integrator->probe)
        describe_vertex(integrator, vertices, paths, vec_sub(vecs_ray(paths->radiance, 0), before));

    Mask was_alive = paths->alive, turned = walk_scatter(integrator, wave, paths, false);
    Mask passed = vertices->points.casts_no_shadow & paths->is[PATH_BOUNCED] & ~turned,
         glowing = passed & vertices->points.emits;
    paths->is[PATH_ENDING] |= passed;
    paths->is[PATH_IN_GHOST] =
        (paths->is[PATH_IN_GHOST] & ~glowing) | (glowing & vertices->points.boundaries.entering);
    paths->is[PATH_ONLY_SAMPLED] = caught | (paths->is[PATH_ONLY_SAMPLED] & ~turned);
    FOR_BITS (ray, was_alive & ~paths->alive) {
        PathResult *result = &room->results[paths->slot.ray[ray]];
        *(paths->is[PATH_CAUGHT] >> ray & 1 ? &result->lit : &result->radiance) =
            vecs_ray(paths->radiance, ray);
    }
}

static void begin_paths(Integrator *integrator, PathTracer *room, const EyeSamples *samples, int packet) {
    const IntegratorSetup *setup = integrator->setup;
    Paths *paths = &room->wave.packets[packet];
    paths->sampler = samples->sampler;
    camera_generate_rays(&setup->projection, &samples->sampler, &samples->x, &samples->y, samples->mask,
                         &paths->rays, &paths->travelled);
    walk_begin(&room->wave, packet, samples->mask);
    FOR_BITS (ray, samples->mask) {
        uint32_t slot = paths->slot.ray[ray];
        PathResult *result = &room->results[slot];
        result->radiance = result->page = vec3(0, 0, 0);
        result->was_caught = false;
        if (!setup->eye_media_vary && !setup->eye_media.count) continue;
        Media *media = &room->wave.states[slot].media;
        media_copy(media, &setup->eye_media);
        if (setup->eye_media_vary) find_media(&integrator->tracer, vecs_ray(paths->rays.origin, ray), media);
        paths->is[PATH_IN_MEDIA] |= (Mask)(media->count > 0) << ray;
    }
}

static uint64_t pixel_of(const EyeSamples *packets, int slot) {
    const EyeSamples *samples = &packets[slot / PACKET_SIZE];
    return (uint64_t)samples->y.ray[slot % PACKET_SIZE] << 32 | (uint64_t)samples->x.ray[slot % PACKET_SIZE];
}

static void finish_samples(const Integrator *integrator, PathTracer *room, EyeSamples *packets, int count) {
    int total = (count - 1) * PACKET_SIZE + count_bits(packets[count - 1].mask);
    for (int first = 0, end; first < total && integrator->scene->materials.has_catcher; first = end) {
        for (end = first + 1; end < total && pixel_of(packets, end) == pixel_of(packets, first);) end++;
        catcher_finish(room->results + first, end - first);
    }
    for (int slot = 0; slot < total; slot++) {
        EyeSamples *samples = &packets[slot / PACKET_SIZE];
        const PathResult *result = &room->results[slot];
        Vec3 page = result->page;
        /* As in eye_samples_set_alpha. A catcher's page is grey, and may be anything in one sample. */
        double clear = result->was_caught ? page.x : lesser(lesser(page.x, page.y), page.z);
        vecs_set_ray(samples->radiance, slot % PACKET_SIZE,
                     vec_add(result->radiance, vec_sub(page, vec3(clear, clear, clear))));
        samples->alpha.ray[slot % PACKET_SIZE] = 1 - clear;
    }
}

void path_trace(Integrator *integrator, PathTracer *room, EyeSamples *packets, int count) {
    const RenderSettings *render = &integrator->scene->settings.render;
    Wave *wave = &room->wave;
    for (int i = 0; i < count; i++) {
        begin_paths(integrator, room, &packets[i], i);
        trace_vertex(integrator, room, &wave->packets[i]);
        packets[i].covered = wave->vertices.hits.found;
    }
    integrator->tracer.rays_diverge = true;
    for (int left = render->depth + render->bounces + MOST_PANES_ON_A_PATH;
         left > 0 && walk_compact(wave) && !context_cancelled(integrator->scene->context); left--)
        for (int i = 0; i < wave->packet_count; i++) trace_vertex(integrator, room, &wave->packets[i]);
    integrator->tracer.rays_diverge = false;
    finish_samples(integrator, room, packets, count);
}
