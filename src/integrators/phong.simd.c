/* Phong's diffuse light and highlights, from each light that a point's shadow rays reach. */
#include "integrators/probe.h"
#include "lights/shaft_culling.h"
#include "scene/occlusion.h"

/* A shadow ray stops this share short, so that a light may lie on a surface. */
#define SHORT_OF_LIGHT 0x1p-30
/* Below this cosine to the true surface, shadow rays start to rise onto the smooth one. */
#define GLANCING 0.3
/* A highlight is left out where it has fallen to e to the minus this. */
#define FAINTEST_GLEAM 20
/* The grain of a soft shadow shows in rays of more than this weight. */
#define GRAIN_SHOWS 0.5
#define GOLDEN_RATIO 0.6180339887498949

/* One light, as the points see it. */
typedef struct Lighting {
    Shadows shadows;
    Vecs toward[CHUNK_COUNT];
    Column cosine, strength;
    const Light *light;
    const Packet *packet;
    const Interactions *points;
    double blocker; /* for the probe: the rank of a shape that stopped a shadow ray, or -1 */
} Lighting;

ALWAYS_INLINE Lanes spot_strength(const Light *light, Vecs toward) {
    Lanes cosine = vecs_dot(toward, vecs(vec_unit(vec_sub(light->position, light->target))));
    double outer = cos_degrees(light->spot_angle), inner = cos_degrees(light->spot_inner);
    if (inner <= outer) return lanes_select(lanes_at_most(lanes(outer), cosine), lanes(1), lanes(0));
    Lanes t = lanes_clamp((cosine - outer) / (inner - outer), 0, 1);
    return t * t * (3 - 2 * t);
}

/* A coarse smooth mesh would shadow itself in facets where the light glances along it. */
ALWAYS_INLINE Vecs shadow_origin(const Interactions *points, int c, Vecs toward) {
    Bits smooth = mask_chunk(points->is_smooth, c);
    if (!smooth) return points->position[c];
    Lanes rise =
        lanes_clamp(1 - vecs_dot(points->flat[c], toward) * (1 / GLANCING), 0, 1) * points->bulge.chunk[c];
    return vecs_step(points->position[c], points->normal[c], lanes_select(smooth, rise, lanes(0)));
}

/* Aims the shadow rays at the light's centre, and gives the points that face it. */
ALWAYS_INLINE Mask face_light(Lighting *lighting, Mask mask) {
    const Light *light = lighting->light;
    const Interactions *points = lighting->points;
    const Vecs position = vecs(light->position);
    Mask facing = 0;
    FOR_CHUNKS (c, mask) {
        Vecs toward = position;
        Lanes distance = lanes(RAY_ENDLESS), strength = lanes(light->intensity);
        if (!light->is_sun) {
            toward = vecs_sub(position, points->position[c]);
            distance = vecs_length(toward);
            toward = vecs_scale(toward, 1 / distance);
            if (light->falloff != 0)
                strength *= light->falloff == 2 ? 1 / (distance * distance)
                                                : lanes_pow(distance, lanes(-light->falloff));
        }
        Lanes cosine = vecs_dot(points->normal[c], toward);
        Bits bits = lanes_less(lanes(0), cosine);
        if (light->is_spot) {
            Lanes spot = spot_strength(light, toward);
            bits &= lanes_less(lanes(0), spot);
            strength *= spot;
        }
        facing |= mask_of_chunk(bits, c);
        lighting->cosine.chunk[c] = cosine;
        lighting->strength.chunk[c] = strength;
        lighting->shadows.rays.origin[c] = shadow_origin(points, c, toward);
        lighting->shadows.rays.direction[c] = toward;
        lighting->shadows.collector.traversal.far.chunk[c] = distance * (1 - SHORT_OF_LIGHT);
    }
    return facing & mask;
}

/* The two edges of a wide light as each point sees it: a rectangle's own, or the radii of a facing disc. */
ALWAYS_INLINE void light_edges(const Light *light, Vecs toward, Vecs *u, Vecs *v) {
    if (light->is_area) {
        *u = vecs(light->area_u);
        *v = vecs(light->area_v);
        return;
    }
    double radius = light_radius(light);
    *u = vecs_scale(vecs_unit(vecs_perpendicular(toward)), lanes(radius));
    *v = vecs_cross(toward, *u);
}

/* The samples are a Fibonacci lattice, shifted at random for each point: even for any number of them. */
ALWAYS_INLINE void aim_at_sample(Lighting *lighting, const Roll *shift, const Vecs *us, const Vecs *vs,
                                 int sample, int samples, Mask mask) {
    const Light *light = lighting->light;
    Rays *rays = &lighting->shadows.rays;
    double turn = sample * GOLDEN_RATIO, per_sample = 1.0 / samples;
    FOR_CHUNKS (c, mask) {
        Lanes a = (shift->u.chunk[c] + (double)sample) * per_sample, b = shift->v.chunk[c] + turn;
        if (light->is_area) {
            a -= 0.5;
            b -= lanes_round(b);
        } else {
            Lanes radius = lanes_sqrt(a);
            a = radius * lanes_cos_turns(b);
            b = radius * lanes_sin_turns(b);
        }
        Vecs centre =
            light->is_sun ? vecs(light->position) : vecs_sub(vecs(light->position), rays->origin[c]);
        Vecs toward = vecs_step(vecs_step(centre, us[c], a), vs[c], b);
        Lanes distance = vecs_length(toward);
        rays->direction[c] = vecs_scale(toward, 1 / distance);
        if (!light->is_sun)
            lighting->shadows.collector.traversal.far.chunk[c] = distance * (1 - SHORT_OF_LIGHT);
    }
}

static bool is_wide(const Light *light) {
    return light->is_area || light->radius > 0;
}

static int shadow_samples(const Tracer *tracer, const Lighting *lighting) {
    /* Bounced light is averaged over many paths, so each needs only one. */
    if (!is_wide(lighting->light) || lighting->packet->bounces) return 1;
    return (lighting->light->samples + tracer->light_divisor - 1) / tracer->light_divisor;
}

/* Leaves the mean of what the samples let through in the shadows, as if one ray had been dimmed so. */
static __attribute__((noinline)) Mask cast_soft_shadows(Tracer *tracer, Lighting *lighting, uint32_t index,
                                                        Mask mask) {
    const Light *light = lighting->light;
    const Packet *packet = lighting->packet;
    Shadows *shadows = &lighting->shadows;
    Vecs us[CHUNK_COUNT], vs[CHUNK_COUNT], sum[CHUNK_COUNT];
    FOR_CHUNKS (c, mask) {
        lighting->toward[c] = shadows->rays.direction[c];
        light_edges(light, lighting->toward[c], &us[c], &vs[c]);
        sum[c] = vecs_grey(lanes(0));
    }
    Roll shift;
    dice_roll(&tracer->dice, path_then(packet->path, FOR_FIRST_LIGHT + index), &shift);
    int samples = shadow_samples(tracer, lighting);
    Mask reached = 0, always = mask;
    for (int sample = 0; sample < samples && !context_cancelled(tracer->scene->context); sample++) {
        aim_at_sample(lighting, &shift, us, vs, sample, samples, mask);
        Mask arrived = shadows_cast(tracer, shadows, &packet->travelled, mask);
        FOR_CHUNKS (c, arrived)
            vecs_put(&sum[c], mask_chunk(arrived, c), vecs_add(sum[c], shadows_passed(shadows, c)));
        reached |= arrived;
        always &= arrived;
        if (tracer->probe && !arrived) lighting->blocker = shadows->collector.rank;
    }
    FOR_CHUNKS (c, mask) {
        shadows->passed[c] = vecs_scale(sum[c], lanes(1.0 / samples));
        shadows->rays.direction[c] = lighting->toward[c];
        tracer->grainy |= mask_of_chunk(lanes_less(lanes(GRAIN_SHOWS), vecs_largest(packet->weight[c])), c) &
                          reached & ~always;
    }
    shadows->dimmed = mask;
    return reached;
}

/* Has the very effect of shadow rays that all arrive, down to the rounding of their mean. */
static void spare_shadows(Tracer *tracer, Lighting *lighting, Mask mask) {
    int samples = shadow_samples(tracer, lighting);
    double mean = samples * (1.0 / samples);
    tracer->counts.shadow += (uint64_t)samples * (uint64_t)count_bits(mask);
    tracer->counts.culled += (uint64_t)samples * (uint64_t)count_bits(mask);
    if (mean == 1) return;
    FOR_CHUNKS (c, mask) lighting->shadows.passed[c] = vecs_grey(lanes(mean));
    lighting->shadows.dimmed = mask;
}

ALWAYS_INLINE void add_phong(Tracer *tracer, const Lighting *lighting, Mask mask) {
    const Packet *packet = lighting->packet;
    const Interactions *points = lighting->points;
    const Vecs color = vecs_color(lighting->light->color);
    FOR_CHUNKS (c, mask) {
        Lanes cosine = lighting->cosine.chunk[c];
        Vecs reply = vecs_scale(points->diffuse[c], cosine);
        Bits gleams = mask_chunk(mask & points->is_specular, c);
        if (gleams) {
            /* R.V, where R is the mirror image of the way to the light and V is the way back to the eye. */
            Vecs ray = packet->rays.direction[c];
            Lanes along = vecs_dot(lighting->shadows.rays.direction[c], ray) -
                          2 * cosine * vecs_dot(points->normal[c], ray);
            Lanes shininess = points->shininess.chunk[c];
            /* x^n is at most e^(n (x - 1)), so most points need no power. */
            gleams &=
                lanes_less(lanes(0), along) & lanes_less(lanes(-FAINTEST_GLEAM), shininess * (along - 1));
            if (gleams)
                vecs_put(&reply, gleams,
                         vecs_step(reply, points->specular[c],
                                   lanes_pow(lanes_clamp(along, 1e-300, 1), shininess)));
        }
        Vecs light = vecs_scale(color, lighting->strength.chunk[c]);
        if (mask_chunk(lighting->shadows.dimmed, c))
            light = vecs_mul(light, shadows_passed(&lighting->shadows, c));
        tracer_add(tracer, c, mask_chunk(mask, c), vecs_mul(vecs_mul(reply, light), packet->weight[c]));
    }
}

void add_lights(Tracer *tracer, const Packet *packet, const Interactions *points, Mask mask) {
    const Group *world = &tracer->scene->world;
    Lighting lighting;
    lighting.packet = packet;
    lighting.points = points;
    Ground ground;
    bool on_ground = mask && ground_find(tracer, points, &ground);
    for (uint32_t i = 0; mask && i < world->lights.count; i++) {
        const Light *light = lighting.light = &world->lights.items[i];
        Mask facing = CALL_MASKED(face_light, mask, &lighting), lit = facing;
        lighting.shadows.dimmed = 0;
        lighting.blocker = -1;
        if (facing && !light->no_shadow) {
            if (on_ground && ground_is_open_to(tracer, &ground, light)) {
                spare_shadows(tracer, &lighting, facing);
            } else if (is_wide(light)) {
                lit = cast_soft_shadows(tracer, &lighting, i, facing);
            } else {
                lit = shadows_cast(tracer, &lighting.shadows, &packet->travelled, facing);
                if (!lit) lighting.blocker = lighting.shadows.collector.rank;
            }
        }
        Vec3 before = probe_total(tracer, packet);
        CALL_MASKED(add_phong, lit, tracer, &lighting);
        if (tracer->probe) {
            int ray = first_bit(mask);
            Vecs passed = shadows_passed(&lighting.shadows, ray / LANE_COUNT);
            LightReport report = {light,
                                  lighting.cosine.ray[ray] > 0,
                                  facing != 0,
                                  lit != 0,
                                  lighting.blocker,
                                  vecs_lane(&passed, ray % LANE_COUNT)};
            probe_light(tracer, packet, &report, before);
        }
    }
}
