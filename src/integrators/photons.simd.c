/* Sends photons from the lights by way of glass and mirrors, and notes where they land on diffuse surfaces.
 *
 * A photon is made backward: from a point on its beam's box, the light is sampled as any surface would sample
 * it. So every kind of light sends photons with no code of its own. */
#include <stdlib.h>

#include "integrators/caustics.h"
#include "integrators/walk.h"
#include "lights/sample.h"
#include "scene/enclosure.h"

enum { FACES = 6, MOST_PANES_FOR_A_PHOTON = 32 };
/* A wide light may shine on a face that its centre does not. */
#define LEAST_COSINE_OF_WIDE 0.03

/* The box that a beam's photons pass through. */
typedef struct Aperture {
    Bounds box;
    bool holds_light;          /* the photons leave it, and do not enter */
    double chance[FACES];      /* the low x, y and z, then the high */
    const LightSource *source; /* NULL for the environment */
    bool is_distant;
    Vec3 light; /* its centre, or the direction of a distant one */
    double ior; /* of the medium round a lamp under BOUNCES; else 1 */
} Aperture;

/* How far the light is beyond a face, on the side that its photons come from. */
static double height_over(const Aperture *aperture, int face) {
    double place = (face < 3 ? aperture->box.low : aperture->box.high).axis[face % 3];
    return (aperture->light.axis[face % 3] - (aperture->is_distant ? 0 : place)) *
           ((face < 3) == aperture->holds_light ? 1 : -1);
}

/* About the share of the light's flux that passes a face. */
static double face_importance(const Aperture *aperture, int face, double least_cosine) {
    int a = (face + 1) % 3, b = (face + 2) % 3;
    Vec3 size = bounds_size(aperture->box);
    double area = size.axis[a] * size.axis[b], height = height_over(aperture, face);
    if (aperture->is_distant) return area * greater(height / vec_length(aperture->light), least_cosine);
    const Vec3 corners[2] = {vec_sub(aperture->box.low, aperture->light),
                             vec_sub(aperture->box.high, aperture->light)};
    double solid_angle = 0;
    for (int i = 0; i < 4 && height > 0; i++) {
        double x = corners[i & 1].axis[a], y = corners[i >> 1].axis[b];
        solid_angle += atan2(x * y, height * sqrt(x * x + y * y + height * height)) * (i % 3 ? -1 : 1);
    }
    double distance = greater(vec_length(vec_add(corners[0], corners[1])) / 2, vec_reach(size));
    return greater(solid_angle, least_cosine * area / (distance * distance));
}

static Aperture aperture_of(const LightSampler *lights, const PhotonBeam *beam) {
    Aperture aperture = {.box = beam->box, .is_distant = true, .light = lights->environment.toward_dazzling};
    const LightSource *source = aperture.source =
        beam->source == NO_SOURCE ? NULL : &lights->list.sources.items[beam->source];
    bool is_wide =
        !source || source->kind != SOURCE_LAMP || source->lamp->is_area || source->lamp->radius > 0;
    if (source && source->kind == SOURCE_LAMP && source->lamp->is_sun) {
        aperture.light = source->lamp->position;
    } else if (source) {
        /* From very near, a face would get most of its light through a few photons. */
        Bounds light = source_bounds(source, lights->list.emitters.items),
               near = bounds_padded(light, 0.03 * vec_reach(bounds_size(beam->box)));
        aperture.is_distant = false;
        aperture.light = bounds_centre(light);
        aperture.holds_light = !bounds_is_empty(bounds_overlap(near, beam->box));
        if (aperture.holds_light)
            aperture.box =
                bounds_padded(bounds_around(aperture.light, vec3(0, 0, 0)), vec_reach(bounds_size(near)));
    }
    double total = 0;
    for (int face = 0; face < FACES; face++)
        total += aperture.chance[face] = face_importance(&aperture, face, is_wide ? LEAST_COSINE_OF_WIDE : 0);
    for (int face = 0; face < FACES; face++) aperture.chance[face] /= total;
    return aperture;
}

/* A place along one side of a face, uniform in the angle at the light so that the photons are about equally
 * strong. Gives one over its pdf. */
static double sample_side(const Aperture *aperture, int axis, double height, double u, Vec3 *point) {
    double low = aperture->box.low.axis[axis], high = aperture->box.high.axis[axis],
           foot = aperture->light.axis[axis];
    if (aperture->is_distant || !(height > 0) || height > 4 * (high - low)) {
        point->axis[axis] = lerp(low, high, u);
        return high - low;
    }
    double first = atan2(low - foot, height), last = atan2(high - foot, height),
           slope = tan(lerp(first, last, u));
    point->axis[axis] = foot + height * slope;
    return (last - first) * height * (1 + slope * slope);
}

/* A point of the box's surface. Its normal faces the light's side, and is as long as one over its pdf. */
static void sample_aperture(const Aperture *aperture, double u, double v, Vec3 *point, Vec3 *normal) {
    int face = 0;
    while (face < FACES - 1 && u >= aperture->chance[face]) u -= aperture->chance[face++];
    double height = height_over(aperture, face), chance = aperture->chance[face];
    point->axis[face % 3] = (face < 3 ? aperture->box.low : aperture->box.high).axis[face % 3];
    double area = sample_side(aperture, (face + 1) % 3, height, u / chance, point) *
                  sample_side(aperture, (face + 2) % 3, height, v, point);
    *normal = vec3(0, 0, 0);
    normal->axis[face % 3] = ((face < 3) == aperture->holds_light ? 1 : -1) * area / chance;
}

/* Light falls off as the square of the way that it has gone; a lamp may say otherwise. */
static double falloff_correction(const Aperture *aperture) {
    return aperture->source && aperture->source->kind == SOURCE_LAMP && !aperture->is_distant
               ? 2 - aperture->source->lamp->falloff
               : 0;
}

static LightSample sample_light(const LightSampler *lights, const Aperture *aperture, Vecs from, Lanes u,
                                Lanes v) {
    const LightSource *source = aperture->source;
    if (!source) {
        LightSample sample = environment_sample(&lights->environment, u, v, ALL_LANES);
        sample.weight =
            vecs_scale(sample.weight, 1 - environment_gentle_share(&lights->environment,
                                                                   vecs_scale(sample.weight, sample.pdf)));
        return sample;
    }
    LightSample sample = source_sample(&lights->list, source, from, u, v);
    if (source->kind == SOURCE_LAMP)
        sample.weight = vecs_mul(sample.weight, vecs_color(source->lamp->diffuse));
    if (falloff_correction(aperture) != 0)
        sample.weight =
            vecs_scale(sample.weight, lanes_pow(sample.distance, lanes(-falloff_correction(aperture))));
    return sample;
}

static void emit_packet(const PhotonJob *job, const PhotonBeam *beam, const Aperture *aperture,
                        const Media *media, Wave *wave, int packet) {
    Paths *paths = &wave->packets[packet];
    uint32_t first = (uint32_t)packet * PACKET_SIZE;
    walk_begin(wave, packet,
               beam->count - first < PACKET_SIZE ? ((Mask)1 << (beam->count - first)) - 1 : ALL_RAYS);
    for (uint32_t ray = 0; ray < PACKET_SIZE; ray++) {
        paths->sampler.pixel.ray[ray] = beam->sequence;
        paths->sampler.index.ray[ray] = beam->first + first + ray;
        if (media->count) media_copy(&wave->states[first + ray].media, media);
    }
    paths->is[PATH_BOUNCED] = ALL_RAYS;
    paths->is[PATH_IN_MEDIA] = media->count ? ALL_RAYS : 0;
    Samples on_box, on_light;
    sampler_get(&paths->sampler, sampler_dimension(0, FOR_PIXEL), &on_box);
    sampler_get(&paths->sampler, sampler_dimension(0, FOR_LENS), &on_light);
    double scale = job->setup->caustics->sharp.scale;
    for (int c = 0; c < CHUNK_COUNT; c++) {
        Vecs points = vecs_grey(lanes(0)), normals = points;
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            Vec3 point, normal;
            sample_aperture(aperture, on_box.u.chunk[c][lane], on_box.v.chunk[c][lane], &point, &normal);
            vecs_set_lane(&points, lane, point);
            vecs_set_lane(&normals, lane, normal);
        }
        LightSample sample =
            sample_light(job->setup->lights, aperture, points, on_light.u.chunk[c], on_light.v.chunk[c]);
        paths->throughput[c] =
            vecs_scale(sample.weight, vecs_dot(normals, sample.direction) * (beam->share * scale * scale));
        paths->rays.origin[c] =
            vecs_step(points, sample.direction,
                      aperture->is_distant ? lanes(job->farthest) : sample.distance * (1 - 1e-6));
        paths->rays.direction[c] = vecs_scale(sample.direction, lanes(-1));
        paths->travelled.chunk[c] = lanes(0);
        paths->alive &=
            ~mask_of_chunk(~lanes_less(lanes(0), vecs_largest(paths->throughput[c])) & ALL_LANES, c);
    }
}

/* A photon that leaves glass gains the square of the index, as paths need. A lamp in a glass ball would so
 * shine more than it does without one. */
static double index_correction(const Aperture *aperture, const Wave *wave, const Paths *paths, int ray) {
    double here = paths->is[PATH_IN_MEDIA] >> ray & 1
                      ? media_innermost(&wave->states[paths->slot.ray[ray]].media).ior
                      : 1;
    return aperture->ior > 1 ? lesser(here * here / (aperture->ior * aperture->ior), 1) : 1;
}

static bool land(const PhotonMap *map, const Aperture *aperture, const Wave *wave, const Paths *paths,
                 Mask mask, PhotonBeam *beam) {
    const Vertices *vertices = &wave->vertices;
    FOR_BITS (ray, mask) {
        Vec3 position = vec_scale(vec_sub(vecs_ray(vertices->points.position, ray), map->origin), map->scale),
             normal = vecs_ray(vertices->points.normal, ray);
        double correction = falloff_correction(aperture) == 0
                                ? 1
                                : pow(paths->travelled.ray[ray] + vertices->hits.distance.ray[ray],
                                      falloff_correction(aperture));
        correction *= index_correction(aperture, wave, paths, ray);
        Photon photon = {{(float)position.x, (float)position.y, (float)position.z},
                         {(float)normal.x, (float)normal.y, (float)normal.z},
                         color_from(vec_scale(vecs_ray(paths->throughput, ray), correction)),
                         0};
        if (vec_reach(position) < 1e9 && color_largest(photon.power) < 1e30F &&
            !array_push(&beam->landed, photon))
            return false;
    }
    return true;
}

/* Those of `mask` that are on a caster of the beam's own. The others belong to other beams. */
static Mask on_target(const Integrator *integrator, const PhotonBeam *beam, const Vertices *vertices,
                      Mask mask) {
    const Group *world = &integrator->scene->world;
    double first = world->objects.items[beam->object].id,
           end =
               beam->object + 1 < world->objects.count ? world->objects.items[beam->object + 1].id : HUGE_VAL;
    mask &= walk_caustic_casters(integrator, vertices);
    FOR_CHUNKS (c, mask)
        mask &= ~mask_of_chunk(~vecs_within(vertices->points.position[c], &beam->box) & ALL_LANES, c);
    FOR_BITS (ray, mask) {
        double id = id_of_rank(vertices->hits.best.rank.ray[ray]);
        if (id < first || id >= end) mask &= ~mask_of_ray(ray);
    }
    return mask;
}

static bool trace_vertex(Integrator *integrator, const Aperture *aperture, Wave *wave, Paths *paths,
                         PhotonBeam *beam) {
    Vertices *vertices = &wave->vertices;
    const Interactions *points = &vertices->points;
    walk_intersect(integrator, wave, paths);
    vertices->found = vertices->hits.found;
    Mask direct = ~paths->is[PATH_TURNED], ghosts = points->casts_no_shadow;
    if (!land(&integrator->setup->caustics->sharp, aperture, wave, paths,
              vertices->found & points->lobes.is_diffuse & ~direct, beam))
        return false;

    walk_find_bsdfs(integrator, wave, paths);
    Mask stray = direct & ~on_target(integrator, beam, vertices, vertices->found & direct);
    FOR_CHUNKS (c, vertices->found) {
        Bsdf *bsdf = &vertices->bsdf[c];
        Bits ghost = mask_chunk(ghosts, c),
             may_turn =
                 lanes_less(paths->depth.chunk[c], lanes(integrator->scene->settings.render.depth)) & ~ghost;
        Bits may_reflect = may_turn & mask_chunk(points->casts_caustics & ~stray, c);
        bsdf->has[LOBE_DIFFUSE] = 0;
        bsdf->has[LOBE_GLOSSY] &= may_reflect;
        bsdf->has[LOBE_COAT] &= may_reflect;
        bsdf->has[LOBE_GLASS] &= may_turn | (mask_chunk(vertices->straight, c) & ~ghost);
        if (ghost) bsdf_add_gap(bsdf, ghost);
        bsdf_set_chances(bsdf);
    }
    Mask turned = walk_scatter(integrator, wave, paths, true);
    paths->alive &= ~(turned & stray);
    return true;
}

static bool trace_beam(Integrator *integrator, const PhotonJob *job, Wave *wave, PhotonBeam *beam) {
    Aperture aperture = aperture_of(job->setup->lights, beam);
    Media media;
    Vec3 start = aperture.is_distant
                     ? vec_add(bounds_centre(beam->box), vec_scale(vec_unit(aperture.light), job->farthest))
                     : aperture.light;
    find_media(&integrator->tracer, start, &media);
    bool is_lamp = !aperture.is_distant && aperture.source->kind == SOURCE_LAMP;
    aperture.ior = is_lamp && integrator->scene->settings.render.bounces ? media_innermost(&media).ior : 1;
    for (int packet = 0; (uint32_t)packet * PACKET_SIZE < beam->count; packet++)
        emit_packet(job, beam, &aperture, &media, wave, packet);
    for (int left = integrator->scene->settings.render.depth + MOST_PANES_FOR_A_PHOTON;
         left > 0 && walk_compact(wave); left--)
        for (int i = 0; i < wave->packet_count; i++)
            if (!trace_vertex(integrator, &aperture, wave, &wave->packets[i], beam)) return false;
    return !integrator->tracer.out_of_memory;
}

void trace_photons(void *argument) {
    PhotonJob *job = argument;
    Integrator integrator;
    integrator_begin(&integrator, job->setup);
    integrator.tracer.rays_diverge = true;
    Wave *wave = lanes_allocate(sizeof *wave);
    if (!wave) job->out_of_memory = true;
    for (size_t i; wave && !job->out_of_memory && !context_cancelled(integrator.scene->context) &&
                   (i = atomic_fetch_add(&job->next_beam, 1)) < job->beams.count;)
        if (!trace_beam(&integrator, job, wave, &job->beams.items[i])) job->out_of_memory = true;
    free(wave);
    tracer_free(&integrator.tracer);
}
