/* Writes one sample's tree of rays. */
#include "integrators/probe.h"

#include "integrators/probe_text.h"

static FILE *begin_line(const RayTree *tree, const Packet *packet, int indent) {
    fprintf(tree->integrator->probe, "%*s", 2 * (packet->depth + indent), "");
    return tree->integrator->probe;
}

static void write_gain(const RayTree *tree, const Packet *packet, Vec3 before) {
    probe_write_color(tree->integrator->probe, "gives", vec_sub(probe_total(tree, packet), before));
    fputc('\n', tree->integrator->probe);
}

void probe_ray(const RayTree *tree, const Packet *packet) {
    static const char *const names[] = {
        [RAY_EYE] = "eye ray", [RAY_REFLECTED] = "reflected ray", [RAY_REFRACTED] = "refracted ray"};
    int ray = first_bit(packet->mask);
    FILE *out = begin_line(tree, packet, 0);
    fputs(names[packet->kind], out);
    if (packet->kind == RAY_EYE)
        probe_write_vector(out, " from", vecs_ray(packet->rays.origin, ray),
                           tree->integrator->setup->projection.focus);
    probe_write_vector(out, " along", vecs_ray(packet->rays.direction, ray), 1);
    probe_write_color(out, ", weight", vecs_ray(packet->weight, ray));
    fputc('\n', out);
}

void probe_hit(const RayTree *tree, const Packet *packet, const Junction *at) {
    int ray = first_bit(packet->mask);
    FILE *out = begin_line(tree, packet, 1);
    fputs("hits the ", out);
    probe_write_shape(out, tree->integrator->scene, id_of_rank(at->hits.best.rank.ray[ray]));
    if (!at->points.boundaries.entering) fputs(" from inside", out);
    probe_write_vector(out, ", point", vecs_ray(at->points.position, ray),
                       packet->travelled.ray[ray] + at->hits.distance.ray[ray]);
    probe_write_vector(out, ", normal", vecs_ray(at->points.normal, ray), 1);
    fputc('\n', out);
}

void probe_gain(const RayTree *tree, const Packet *packet, const char *what, Vec3 before) {
    fprintf(begin_line(tree, packet, 1), "%s ", what);
    write_gain(tree, packet, before);
}

void probe_light(const RayTree *tree, const Packet *packet, const Light *light, const Illumination *lit,
                 Mask reached, Vec3 before) {
    const Scene *scene = tree->integrator->scene;
    int ray = first_bit(packet->mask);
    FILE *out = begin_line(tree, packet, 1);
    probe_write_place(out, scene,
                      !light->span.start ? "automatic light"
                      : light->is_sun    ? "sun"
                                         : "light",
                      light->span.start);
    if (!lit->facing) {
        fputs(lit->cosine.ray[ray] > 0 ? " points elsewhere\n" : " is behind the surface\n", out);
        return;
    }
    if (lit->blocker >= 0) {
        fputs(reached ? ", partly blocked by the " : " is blocked by the ", out);
        probe_write_shape(out, scene, id_of_rank(lit->blocker));
    }
    if (!reached) {
        fputc('\n', out);
        return;
    }
    Vecs transmittances = shadow_transmittance(&lit->shadows, ray / LANE_COUNT);
    Vec3 transmittance = vecs_lane(&transmittances, ray % LANE_COUNT);
    bool is_dimmed = vec_reach(vec_sub(transmittance, vec3(1, 1, 1))) > 0;
    if (is_dimmed) probe_write_color(out, ", dimmed to", transmittance);
    fputs(is_dimmed || lit->blocker >= 0 ? ", " : " ", out);
    write_gain(tree, packet, before);
}
