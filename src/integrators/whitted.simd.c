/* The classic recursive ray tracer, after Whitted, "An improved illumination model for shaded display", 1980.
 *
 * Each function works on a packet of rays, a chunk of lanes at a time. A ray carries the weight that its
 * light has in the pixel, and adds its own part there as it goes. */
#include "integrators/denoiser_guides.h"
#include "integrators/probe.h"
#include "integrators/scout.h"
#include "materials/bsdf.h"
#include "scene/camera.h"
#include "scene/enclosure.h"

static void shoot_ray(RayTree *tree, Packet *packet);

/* A physical material has GGX highlights in place of Phong's. */
static Vecs physical_highlight(const RayTree *tree, const Packet *packet, const Light *light,
                               const Illumination *lit, int c, Bits bits) {
    const Interactions *points = lit->points;
    Bsdf bsdf;
    bsdf_begin(&bsdf, &tree->integrator->scene->materials.albedo, &points->lobes, c, bits, points->normal[c],
               vecs_scale(packet->rays.direction[c], lanes(-1)));
    return bsdf_highlight(&bsdf, lit->shadows.rays.direction[c],
                          lamp_least_alpha(light, lit->shadows.collector.traversal.far.chunk[c]));
}

/* kd Il N.L + ks Il (R.V)^n */
ALWAYS_INLINE void add_phong(RayTree *tree, const Packet *packet, const Light *light, const Illumination *lit,
                             Mask mask) {
    const Interactions *points = lit->points;
    const Lobes *lobes = &points->lobes;
    const Vecs color = vecs_color(light->color), for_diffuse = vecs_color(light->diffuse),
               for_specular = vecs_color(light->specular);
    FOR_CHUNKS (c, mask) {
        Lanes cosine = lit->cosine.chunk[c];
        Vecs reflected = vecs_scale(vecs_mul(lobes->diffuse[c], for_diffuse), cosine);
        Bits shiny = mask_chunk(mask & lobes->is_specular, c),
             physical = mask_chunk(mask & lobes->is_physical, c);
        if (shiny) {
            Lanes highlight = phong_highlight(lit->shadows.rays.direction[c], points->normal[c], cosine,
                                              packet->rays.direction[c], lobes->shininess.chunk[c], shiny);
            vecs_put(&reflected, shiny,
                     vecs_step(reflected, vecs_mul(lobes->specular[c], for_specular), highlight));
        }
        if (physical)
            vecs_put(&reflected, physical,
                     vecs_add(reflected, vecs_mul(physical_highlight(tree, packet, light, lit, c, physical),
                                                  for_specular)));
        Vecs arriving = vecs_scale(color, lit->strength.chunk[c]);
        if (mask_chunk(lit->shadows.dimmed, c))
            arriving = vecs_mul(arriving, shadow_transmittance(&lit->shadows, c));
        tree_add(tree, packet, c, mask_chunk(mask, c), vecs_mul(reflected, arriving));
    }
}

static void add_lamp(RayTree *tree, const Packet *packet, uint32_t index, Mask mask, bool is_faint,
                     Illumination *lit) {
    const Light *light = &tree->integrator->scene->world.lights.items[index];
    Mask reached = tree_illuminate(tree, packet, index, mask, is_faint, lit);
    Vec3 before = probe_total(tree, packet);
    CALL_MASKED(add_phong, reached, tree, packet, light, lit);
    if (tree->integrator->probe) probe_light(tree, packet, light, lit, reached, before);
}

/* Phong's shading, from each lamp that a point's shadow rays reach. */
static __attribute__((noinline)) void add_lamps(RayTree *tree, const Packet *packet,
                                                const Interactions *points, Mask mask) {
    Integrator *integrator = tree->integrator;
    const Group *world = &integrator->scene->world;
    Illumination lit;
    FlatReceiver receiver;
    illumination_begin(tree, packet, points, &lit);
    if (flat_receiver_find(&integrator->tracer, points, &receiver)) lit.receiver = &receiver;
    if (!integrator->probe) lit.only_highlights = ~(points->lobes.is_diffuse | points->lobes.is_physical);
    Mask faint_rays = tree_faint_rays(tree, packet, mask);
    for (uint32_t i = 0; i < world->lights.count; i++) {
        const Light *light = &world->lights.items[i];
        Mask faint = lamp_is_wide(light) && light->samples > integrator->light_divisor ? faint_rays : 0;
        if (faint != mask) add_lamp(tree, packet, i, mask & ~faint, false, &lit);
        if (faint) add_lamp(tree, packet, i, faint, true, &lit);
    }
}

/* The light that needs no shadow ray: emission, the ambient term and caustics. */
ALWAYS_INLINE void add_own_light(RayTree *tree, const Packet *packet, const Interactions *points, Mask mask) {
    Vec3 before = probe_total(tree, packet);
    FOR_CHUNKS (c, mask) tree_add(tree, packet, c, mask_chunk(mask, c), points->emission[c]);
    if (tree->integrator->probe) probe_gain(tree, packet, "ambient and emitted light", before);

    const Caustics *caustics = tree->integrator->setup->caustics;
    if (!caustics) return;
    before = probe_total(tree, packet);
    FOR_CHUNKS (c, mask & points->lobes.is_diffuse) {
        Bits bits = mask_chunk(mask & points->lobes.is_diffuse, c);
        tree_add(tree, packet, c, bits,
                 vecs_mul(points->lobes.diffuse[c],
                          photon_map_light(&caustics->sharp, points->position[c], points->normal[c], bits)));
    }
    if (tree->integrator->probe) probe_gain(tree, packet, "caustic light", before);
}

/* The law of reflection. A facet or a shading normal may send the ray into the surface, and it is then
 * mirrored out again. */
static void calc_reflection(const Packet *packet, const Interactions *points, Branches *branches) {
    FOR_CHUNKS (c, branches->takes[RAY_REFLECTED]) {
        Vecs in = packet->rays.direction[c], normal = branches->facet[c];
        Vecs out = vecs_step(in, normal, -2 * vecs_dot(in, normal));
        branches->direction[RAY_REFLECTED][c] = vecs_keep_to_side(out, points->geometric_normal[c]);
    }
}

/* Snell's law, n1 sin(a1) = n2 sin(a2), where `ratios` has n1 / n2. The normal faces the ray, also where that
 * leaves a solid. What does not pass goes to the reflected ray: Fresnel's share, or all of it where sin(a2)
 * would be more than 1, which is total reflection. */
static void calc_refraction(const Packet *packet, const Interactions *points, const Column *ratios, Mask mask,
                            Branches *branches) {
    const Lobes *lobes = &points->lobes;
    FOR_CHUNKS (c, mask) {
        Vecs in = packet->rays.direction[c], normal = branches->facet[c];
        Lanes ratio = ratios->chunk[c], cosine_in = -vecs_dot(in, normal);
        Lanes cosine_out_squared = (1 - ratio * ratio) + ratio * ratio * cosine_in * cosine_in;
        Lanes cosine_out = lanes_sqrt(lanes_max(cosine_out_squared, lanes(0)));
        Vecs out =
            vecs_step(vecs_scale(in, ratio), normal, ratio * cosine_in - lanes_flip(cosine_out, cosine_in));
        /* A thin wall bends the ray back at once. Only its roughness is left. */
        Bits bits = mask_chunk(mask, c), thin = mask_chunk(lobes->is_thin, c);
        if (thin) vecs_put(&out, thin, vecs_reflect(vecs_reflect(in, normal), points->normal[c]));
        branches->direction[RAY_REFRACTED][c] =
            vecs_keep_to_side(out, vecs_scale(points->geometric_normal[c], lanes(-1)));

        Bits total = bits & lanes_less(cosine_out_squared, lanes(0)),
             partial = bits & mask_chunk(lobes->has_fresnel, c);
        Lanes reflectance =
            partial
                ? lanes_select(partial, fresnel_dielectric(ratio, lanes_abs(cosine_in), cosine_out), lanes(0))
                : lanes(0);
        lanes_put(&reflectance, total, lanes(1));
        Vecs transmit = vecs_where(lobes->transmit, mask, c);
        Vecs mirrored =
            vecs_select(bits & mask_chunk(lobes->is_physical, c), vecs_grey(lobes->glaze.chunk[c]), transmit);
        branches->factor[RAY_REFLECTED][c] =
            vecs_step(branches->factor[RAY_REFLECTED][c], mirrored, reflectance);
        branches->factor[RAY_REFRACTED][c] = vecs_scale(transmit, 1 - reflectance);
        branches->takes[RAY_REFLECTED] |= mask_of_chunk(total | partial, c);
        branches->takes[RAY_REFRACTED] |= mask_of_chunk(bits & ~total, c);
    }
}

/* The ratio of the indices of refraction on the two sides of each ray's surface. */
static void find_index_ratios(const Packet *packet, const Junction *at, Mask mask, Column *ratios) {
    Transition transition;
    FOR_CHUNKS (c, mask) ratios->chunk[c] = lanes(1);
    for (; mask; mask &= ~transition.mask) {
        transition_find(packet->media, &at->points, &at->also, mask, &transition);
        FOR_CHUNKS (c, transition.mask)
            lanes_put(&ratios->chunk[c], mask_chunk(transition.mask, c),
                      transition_ratio(&transition,
                                       packet->cauchy_term ? packet->cauchy_term->chunk[c] : lanes(0)));
    }
}

/* The recursion: kr reflected + kt refracted. */
static __attribute__((noinline)) void shoot_branches(RayTree *tree, const Packet *packet, const Junction *at,
                                                     Mask mask) {
    Branches branches;
    branches_begin(tree, packet, &at->points, mask, &branches);
    Mask clear = mask & at->points.lobes.transmits;
    if (clear) {
        Column ratios;
        find_index_ratios(packet, at, clear, &ratios);
        calc_refraction(packet, &at->points, &ratios, clear, &branches);
    }
    calc_reflection(packet, &at->points, &branches);

    Packet next;
    next.media = packet->media;
    if (branch_off(tree, packet, at, &branches, RAY_REFLECTED, branches.takes[RAY_REFLECTED], &next))
        shoot_ray(tree, &next);

    /* The rays of a packet are all in the same media, so the refracted ones may make several. */
    Transition transition;
    for (Mask left = branches.takes[RAY_REFRACTED]; left; left &= ~transition.mask) {
        transition_find(packet->media, &at->points, &at->also, left, &transition);
        next.media = &transition.beyond;
        if (branch_off(tree, packet, at, &branches, RAY_REFRACTED, transition.mask, &next))
            shoot_ray(tree, &next);
    }
}

/* White light that meets a prism goes on as a few rays of one colour each. */
static __attribute__((noinline)) void shoot_spectrum(RayTree *tree, const Packet *packet, const Junction *at,
                                                     Mask mask) {
    Packet colored;
    Column cauchy_term;
    for (int i = 0; i < WAVELENGTHS_AT_ONCE; i++) {
        packet_disperse(tree, packet, mask, i, &colored, &cauchy_term);
        shoot_branches(tree, &colored, at, mask);
    }
}

static void shade(RayTree *tree, const Packet *packet, const Junction *at) {
    const Interactions *points = &at->points;
    const Lobes *lobes = &points->lobes;
    Mask seen = at->hits.found & ~points->catches_shadows,
         lit = seen & (lobes->is_diffuse | lobes->is_specular | lobes->is_physical);
    if (points->catches_shadows) add_caught_shadows(tree, packet, points, points->catches_shadows);
    if (seen) CALL_MASKED(add_own_light, seen, tree, packet, points);
    if (lit) add_lamps(tree, packet, points, lit);
    if (packet->depth >= tree->integrator->scene->settings.render.depth) return;

    Mask prism = packet->cauchy_term ? 0 : seen & lobes->disperses,
         mirror = seen & (lobes->reflects | lobes->transmits) & ~prism;
    if (mirror) shoot_branches(tree, packet, at, mirror);
    if (prism) shoot_spectrum(tree, packet, at, prism);
}

/* The denoiser is guided by the same tree, without its lighting. */
static __attribute__((noinline)) void follow_guides(RayTree *tree, const Packet *packet, Junction *at) {
    Mask mirror = guides_add_surface(tree, packet, at);
    if (mirror && packet->depth < tree->integrator->scene->settings.render.depth)
        shoot_branches(tree, packet, at, mirror);
}

/* Adds the light that comes back along the rays. */
static void shoot_ray(RayTree *tree, Packet *packet) {
    Integrator *integrator = tree->integrator;
    Junction at;
    if (integrator->guides && guides_add_medium(tree, packet)) return;
    do {
        if (integrator->probe) probe_ray(tree, packet);
        scene_intersect(&integrator->tracer, packet->kind == RAY_EYE ? &integrator->in_view : NULL,
                        &packet->rays, packet->mask, &at.hits);
        if (integrator->scout) scout_rays(integrator->scout, tree, packet, &at.hits);
        Mask missed = packet->mask & ~at.hits.found;
        if (packet->kind == RAY_EYE) tree->samples->covered |= at.hits.found;
        if (at.hits.found)
            interactions_of_hits(&integrator->tracer, &packet->rays, &packet->travelled, &at.hits, &at.points,
                                 &at.also);
        pass_through_medium(tree, packet, &at);
        if (missed) add_background(tree, packet, missed);
        if (!at.hits.found) return;
        if (integrator->probe) probe_hit(tree, packet, &at);
        if (integrator->guides)
            follow_guides(tree, packet, &at);
        else
            shade(tree, packet, &at);
    } while (at.points.lobes.has_gaps && packet_pass_gaps(tree, &at, packet));
}

/* The eye rays that start in the same media as the first of `mask`. */
static Mask group_by_media(Integrator *integrator, const Rays *rays, Mask mask, Media *media) {
    find_media(&integrator->tracer, vecs_ray(rays->origin, first_bit(mask)), media);
    FOR_BITS (ray, mask & (mask - 1)) {
        Media other;
        find_media(&integrator->tracer, vecs_ray(rays->origin, ray), &other);
        if (!media_same(media, &other)) mask &= ~mask_of_ray(ray);
    }
    return mask;
}

void whitted_trace(Integrator *integrator, EyeSamples *samples) {
    const IntegratorSetup *setup = integrator->setup;
    RayTree tree;
    tree.integrator = integrator;
    tree.samples = samples;
    FOR_CHUNKS (c, setup->has_alpha ? samples->mask : 0) tree.page[c] = vecs_grey(lanes(0));
    for (Mask left = samples->mask, same; left; left &= ~same) {
        Packet eye;
        Media media;
        camera_generate_rays(&setup->projection, &samples->sampler, &samples->x, &samples->y, left, &eye.rays,
                             &eye.travelled);
        FOR_CHUNKS (c, left) eye.weight[c] = vecs_grey(lanes(1));
        eye.mask = same = setup->eye_media_vary ? group_by_media(integrator, &eye.rays, left, &media) : left;
        eye.media = setup->eye_media_vary ? &media : &setup->eye_media;
        eye.kind = RAY_EYE;
        eye.depth = 1;
        eye.dimension = 0;
        eye.was_reflected = false;
        eye.cauchy_term = NULL;
        shoot_ray(&tree, &eye);
    }
    FOR_CHUNKS (c, setup->has_alpha ? samples->mask : 0) eye_samples_set_alpha(samples, c, tree.page[c]);
}
