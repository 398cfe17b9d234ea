/* What rays meet between and beyond the shapes: fog, absorbing glass, and the background. */
#include "integrators/probe.h"

static Vecs picture_colors(const Tracer *tracer, const Packet *packet, int chunk, Bits bits) {
    const Settings *settings = &tracer->scene->settings;
    const Surroundings *surroundings = &settings->surroundings;
    double angle = packet->bounces                     ? VEC_PI / SKY_ROWS
                   : settings->camera.ortho_height > 0 ? 0
                                                       : ray_cone_width(tracer, 1);
    Vecs colors = vecs_grey(lanes(0));
    FOR_BITS (lane, bits) {
        Color color = sky_color(
            surroundings->picture,
            sky_point(&surroundings->to_picture, vecs_lane(&packet->rays.direction[chunk], lane)), angle);
        vecs_set_lane(&colors, lane,
                      vec_scale(vec3(color.r, color.g, color.b), surroundings->picture_intensity));
    }
    return colors;
}

static Color plain_color(const Surroundings *surroundings) {
    bool fog_shows = surroundings->fog_distance > 0 && color_largest(surroundings->background) == 0;
    return fog_shows ? surroundings->fog_color : surroundings->background;
}

bool backdrop_is_even(const Tracer *tracer, Color *color) {
    const Surroundings *surroundings = &tracer->scene->settings.surroundings;
    *color = tracer->transparent ? color_grey(0) : plain_color(surroundings);
    return tracer->transparent || surroundings->backdrop == BACKDROP_COLOR;
}

void add_backdrop(Tracer *tracer, const Packet *packet, Mask mask) {
    const Surroundings *surroundings = &tracer->scene->settings.surroundings;
    if (packet->kind == RAY_EYE && tracer->transparent) return;
    const Vecs plain = vecs_color(plain_color(surroundings));
    Vec3 before = probe_total(tracer, packet);
    FOR_CHUNKS (c, mask) {
        Vecs color = plain;
        if (surroundings->backdrop == BACKDROP_SKY) {
            Vecs horizon = vecs_color(surroundings->horizon);
            color = vecs_step(horizon, vecs_sub(vecs_color(surroundings->zenith), horizon),
                              lanes_max(packet->rays.direction[c].y, lanes(0)));
        } else if (surroundings->backdrop == BACKDROP_PICTURE) {
            color = picture_colors(tracer, packet, c, mask_chunk(mask, c));
        }
        if (packet->kind == RAY_BOUNCED) color = vecs_scale(color, packet->glow.chunk[c]);
        tracer_add(tracer, c, mask_chunk(mask, c), vecs_mul(color, packet->weight[c]));
    }
    if (tracer->probe) probe_gain(tracer, packet, "hits nothing; the background", before);
}

/* Fog fills only the open air. */
void pass_through_medium(Tracer *tracer, Packet *packet, const Hits *hits) {
    const Surroundings *surroundings = &tracer->scene->settings.surroundings;
    if (packet->media->count) {
        Color absorb = media_innermost(packet->media).absorb;
        if (color_largest(absorb) <= 0) return;
        FOR_CHUNKS (c, hits->found) {
            Vecs depth = vecs_scale(vecs_color(absorb), -hits->distance.chunk[c]);
            packet->weight[c] = vecs_mul(packet->weight[c],
                                         (Vecs){lanes_exp(depth.x), lanes_exp(depth.y), lanes_exp(depth.z)});
        }
    } else if (surroundings->fog_distance > 0) {
        Vec3 before = probe_total(tracer, packet);
        FOR_CHUNKS (c, hits->found) {
            Lanes left = lanes_exp(-hits->distance.chunk[c] / surroundings->fog_distance);
            Vecs fog = vecs_mul(vecs_scale(vecs_color(surroundings->fog_color), 1 - left), packet->weight[c]);
            if (packet->kind != RAY_GUIDED) tracer_add(tracer, c, mask_chunk(hits->found, c), fog);
            packet->weight[c] = vecs_scale(packet->weight[c], left);
        }
        if (tracer->probe) probe_gain(tracer, packet, "fog", before);
    }
}
