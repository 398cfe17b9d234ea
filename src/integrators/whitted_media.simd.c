/* What Whitted's rays meet between and beyond the shapes: fog, media, and the background. */
#include "integrators/probe.h"
#include "lights/background.h"

/* A medium shows this share of the ambient light, as a surface does unless it is told otherwise. */
#define AMBIENT_OF_MEDIUM 0.1
/* Of the default material. */
#define AMBIENT_OVER_DIFFUSE (0.1 / 0.9)

/* `share` may be NULL. */
ALWAYS_INLINE void show_background(RayTree *tree, const Packet *packet, const Vecs *share, Mask mask) {
    const Integrator *integrator = tree->integrator;
    const Surroundings *surroundings = &integrator->scene->settings.surroundings;
    const bool sees_page = integrator->setup->has_alpha && !packet->was_reflected,
               is_even = surroundings->backdrop == BACKDROP_COLOR;
    Vecs light = sees_page ? vecs_grey(lanes(1)) : vecs_color(background_color(surroundings));
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c);
        if (!sees_page && !is_even)
            light = background_radiance(surroundings, packet->rays.direction[c], bits,
                                        integrator->tracer.cone_spread);
        Vecs shown = share ? vecs_mul(light, share[c]) : light;
        if (sees_page)
            vecs_put(&tree->page[c], bits, vecs_add(tree->page[c], vecs_mul(shown, packet->weight[c])));
        else
            tree_add(tree, packet, c, bits, shown);
    }
}

void add_background(RayTree *tree, const Packet *packet, Mask mask) {
    Vec3 before = probe_total(tree, packet);
    show_background(tree, packet, NULL, mask);
    if (tree->integrator->probe) probe_gain(tree, packet, "hits nothing; the background", before);
}

/* In each channel; `otherwise` where the whole is nothing. */
ALWAYS_INLINE Vecs share_of(Vecs part, Vecs whole, Vecs otherwise) {
    return (Vecs){lanes_select(lanes_less(lanes(0), whole.x), part.x / whole.x, otherwise.x),
                  lanes_select(lanes_less(lanes(0), whole.y), part.y / whole.y, otherwise.y),
                  lanes_select(lanes_less(lanes(0), whole.z), part.z / whole.z, otherwise.z)};
}

void add_caught_shadows(RayTree *tree, const Packet *packet, const Interactions *points, Mask mask) {
    const Group *world = &tree->integrator->scene->world;
    const Caustics *caustics = tree->integrator->setup->caustics;
    Vecs left[CHUNK_COUNT], whole[CHUNK_COUNT];
    /* The light is taken as on white, so that a black or a metal floor catches shadows too. */
    const Vecs usual_ambient = vecs_scale(vecs_color(tree->integrator->scene->settings.surroundings.ambient),
                                          lanes(AMBIENT_OVER_DIFFUSE));
    FOR_CHUNKS (c, mask) {
        left[c] = whole[c] = share_of(points->emission[c], points->lobes.diffuse[c], usual_ambient);
        if (caustics)
            left[c] = vecs_add(left[c], photon_map_light(&caustics->sharp, points->position[c],
                                                         points->normal[c], mask_chunk(mask, c)));
    }
    Illumination lit;
    illumination_begin(tree, packet, points, &lit);
    for (uint32_t i = 0; i < world->lights.count; i++) {
        const Light *light = &world->lights.items[i];
        Mask reached = tree_illuminate(tree, packet, i, mask, false, &lit);
        FOR_CHUNKS (c, lit.facing) {
            Vecs color = vecs_scale(vecs_mul(vecs_color(light->color), vecs_color(light->diffuse)),
                                    lit.cosine.chunk[c] * lit.strength.chunk[c]);
            vecs_put(&whole[c], mask_chunk(lit.facing, c), vecs_add(whole[c], color));
            vecs_put(&left[c], mask_chunk(reached, c),
                     vecs_add(left[c], vecs_mul(color, shadow_transmittance(&lit.shadows, c))));
        }
    }
    FOR_CHUNKS (c, mask) left[c] = share_of(left[c], whole[c], vecs_grey(lanes(1)));
    Vec3 before = probe_total(tree, packet);
    show_background(tree, packet, left, mask);
    if (tree->integrator->probe)
        probe_gain(tree, packet, "the background, with the shadows that were caught,", before);
}

/* Single scattering, from one point of each ray. Its distance is drawn as that of the first scattering would
 * be, given that this comes before the hit. */
static __attribute__((noinline)) void add_inscattering(RayTree *tree, const Packet *packet,
                                                       const Medium *medium, const Hits *hits, Mask mask) {
    const Scene *scene = tree->integrator->scene;
    Vec3 before = probe_total(tree, packet);
    Samples draw;
    sampler_get(&tree->samples->sampler, sampler_dimension(packet->dimension, FOR_MEDIUM), &draw);
    Interactions points;
    points.is_smooth = points.is_bumped = 0;
    Vecs scattered[CHUNK_COUNT];
    FOR_CHUNKS (c, mask) {
        Lanes chance = 1 - lanes_exp(-hits->distance.chunk[c] * (double)medium->scattering);
        Lanes distance = lanes_min(lanes_abs(lanes_log2(1 - draw.u.chunk[c] * chance)) /
                                       (LANES_LOG2_E * medium->scattering),
                                   hits->distance.chunk[c]);
        points.position[c] = vecs_step(packet->rays.origin[c], packet->rays.direction[c], distance);
        scattered[c] = vecs_mul(vecs_scale(vecs_color(medium->albedo), chance),
                                beer_transmittance(vecs_scale(vecs_color(medium->absorption), distance)));
        tree_add(tree, packet, c, mask_chunk(mask, c),
                 vecs_mul(scattered[c], vecs_scale(vecs_color(scene->settings.surroundings.ambient),
                                                   lanes(AMBIENT_OF_MEDIUM))));
    }
    Illumination lit;
    illumination_begin(tree, packet, &points, &lit);
    lit.in_medium = true;
    for (uint32_t i = 0; i < scene->world.lights.count; i++) {
        const Light *light = &scene->world.lights.items[i];
        Mask reached = tree_illuminate(tree, packet, i, mask, false, &lit);
        FOR_CHUNKS (c, reached) {
            Vecs arriving = vecs_mul(vecs_mul(vecs_color(light->color), vecs_color(light->diffuse)),
                                     shadow_transmittance(&lit.shadows, c));
            tree_add(
                tree, packet, c, mask_chunk(reached, c),
                vecs_mul(vecs_scale(arriving, lit.cosine.chunk[c] * lit.strength.chunk[c]), scattered[c]));
        }
    }
    tree->samples->grainy |= mask;
    if (tree->integrator->probe) probe_gain(tree, packet, "light scattered on the way", before);
}

static void add_fog(RayTree *tree, Packet *packet, const Hits *hits, Mask mask) {
    const Surroundings *surroundings = &tree->integrator->scene->settings.surroundings;
    Vec3 before = probe_total(tree, packet);
    FOR_CHUNKS (c, mask) {
        Lanes left = lanes_exp(-hits->distance.chunk[c] / surroundings->fog_distance);
        tree_add(tree, packet, c, mask_chunk(mask, c),
                 vecs_scale(vecs_color(surroundings->fog_color), 1 - left));
        vecs_put(&packet->weight[c], mask_chunk(mask, c), vecs_scale(packet->weight[c], left));
    }
    if (tree->integrator->probe) probe_gain(tree, packet, "fog", before);
}

void pass_through_medium(RayTree *tree, Packet *packet, const Junction *at) {
    const Hits *hits = &at->hits;
    bool is_foggy = tree->integrator->scene->settings.surroundings.fog_distance > 0;
    if (!packet->media->count && !is_foggy) return;
    Medium medium = media_innermost(packet->media);
    Vec3 extinction = medium_extinction(&medium);
    if (vec_reach(extinction) > 0) {
        /* Nothing is known of what lies behind a lone pane, so the background is not dimmed there. */
        Mask mask = medium.is_open ? hits->found : packet->mask;
        if (medium.scattering > 0 && mask) add_inscattering(tree, packet, &medium, hits, mask);
        FOR_CHUNKS (c, mask)
            vecs_put(&packet->weight[c], mask_chunk(mask, c),
                     vecs_mul(packet->weight[c],
                              beer_transmittance(vecs_scale(vecs(extinction), hits->distance.chunk[c]))));
    } else if (is_foggy && hits->found) {
        Mask in_air = interactions_in_open_air(&at->points, packet->media, hits->found);
        if (in_air) add_fog(tree, packet, hits, in_air);
    }
}
