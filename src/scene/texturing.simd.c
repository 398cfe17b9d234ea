/* Looks up patterns for one point at a time, over the patch of surface that its sample covers. */
#include "scene/texturing.h"

#include "shapes/model.h"

/* A patch seen edge on is at most this many times as long as it is wide. */
#define LONGEST_STRETCH 1000.0
/* The share of a patch over which a picture's coordinates are differenced. */
#define UV_STEP (1.0 / 64)

/* A pattern, and the way into its space. */
typedef struct Lookup {
    const Pattern *pattern;
    const Located *located;
    Transform to_block;
} Lookup;

static Lookup lookup_of(const TextureContext *texturing, PatternId id, Attribute attribute) {
    const Located *located = texturing->located;
    const PlacedPattern *placed = pattern_at(&texturing->tracer->scene->materials, id);
    Lookup lookup = {placed->pattern, located, placed->to_block};
    if (attribute == ATTRIBUTE_BUMP && texturing->bump_is_local && located->to_local)
        lookup.to_block = *located->to_local;
    else if (located->inside_instance >> attribute & 1)
        lookup.to_block = transform_then(&located->to_group[attribute], &placed->to_block);
    return lookup;
}

static Footprint footprint_of(const TextureContext *texturing, const Interactions *points, int ray) {
    const HitView *hit = texturing->hit;
    Vec3 direction = vecs_ray(hit->rays->direction, ray), normal = vecs_ray(points->geometric_normal, ray);
    double distance = hit->distance->ray[ray];
    double width = ray_cone_width(texturing->tracer, hit->travelled->ray[ray] + distance);
    Vec3 across = vec_cross(normal, direction);
    double sine = vec_length(across);
    across = sine > 1e-6 ? vec_scale(across, 1 / sine) : vec_perpendicular(normal);
    double stretch = lesser(1 / fabs(vec_dot(normal, direction)), LONGEST_STRETCH);
    return (Footprint){vec_add(vecs_ray(hit->rays->origin, ray), vec_scale(direction, distance)),
                       vec_scale(across, width), vec_scale(vec_cross(normal, across), width * stretch)};
}

static Footprint transform_footprint(const Transform *t, Footprint f) {
    return t ? (Footprint){transform_point(t, f.at), transform_vector(t, f.across),
                           transform_vector(t, f.along)}
             : f;
}

/* Rounding away whole turns hides the seam where a picture wraps around. */
static Vec3 uv_change(const Object *object, uint32_t part, Vec3 at, Uv here, Vec3 edge) {
    Uv there =
        shape_types[object->kind]->uv(object_shape(object), part, vec_add(at, vec_scale(edge, UV_STEP)));
    double u = there.u - here.u, v = there.v - here.v;
    return vec3((u - rint(u)) / UV_STEP, (v - rint(v)) / UV_STEP, 0);
}

static Footprint into_pattern(const Lookup *lookup, uint32_t part, Footprint world) {
    if (lookup->pattern->kind != PATTERN_TEXTURE) return transform_footprint(&lookup->to_block, world);
    const Object *object = lookup->located->object;
    Footprint local = transform_footprint(lookup->located->to_local, world);
    Uv here = shape_types[object->kind]->uv(object_shape(object), part, local.at);
    return (Footprint){vec3(here.u, here.v, 0), uv_change(object, part, local.at, here, local.across),
                       uv_change(object, part, local.at, here, local.along)};
}

static uint32_t part_of(const TextureContext *texturing, int ray) {
    return (uint32_t)own_part(texturing->hit->candidates->part.chunk[ray / LANE_COUNT])[ray % LANE_COUNT];
}

static void vertex_colors(const TextureContext *texturing, const Interactions *points, int chunk, Bits bits,
                          Vecs *colors) {
    const Mesh *mesh = texturing->colored_mesh;
    const Transform *to_local = texturing->located->to_local;
    FOR_BITS (lane, bits) {
        Vec3 point = vecs_lane(&points->position[chunk], lane), color;
        if (model_blend(mesh, &mesh->colors, 3, part_of(texturing, chunk * LANE_COUNT + lane),
                        to_local ? transform_point(to_local, point) : point, color.axis))
            vecs_set_lane(colors, lane, vec_min(vec_max(color, vec3(0, 0, 0)), vec3(1, 1, 1)));
    }
}

Vecs texture_evaluate(const TextureContext *texturing, const Material *material, Attribute attribute,
                      const Interactions *points, int chunk, Bits bits) {
    Texture texture = material->texture[attribute];
    Vecs colors = vecs_color(texture.color);
    if (!texture.pattern) {
        if (attribute == ATTRIBUTE_COLOR && texturing->colored_mesh)
            vertex_colors(texturing, points, chunk, bits, &colors);
        return colors;
    }
    Lookup lookup = lookup_of(texturing, texture.pattern, attribute);
    Vecs pattern = colors;
    FOR_BITS (lane, bits) {
        int ray = chunk * LANE_COUNT + lane;
        Footprint footprint =
            into_pattern(&lookup, part_of(texturing, ray), footprint_of(texturing, points, ray));
        Color color = pattern_color(lookup.pattern, &footprint);
        vecs_set_lane(&pattern, lane, vec3(color.r, color.g, color.b));
    }
    return vecs_mul(colors, pattern);
}

/* The gradient of the height along one edge of the patch, as a vector in the world. */
static Vec3 height_gradient(const Pattern *pattern, Footprint patch, Vec3 edge, Vec3 world_edge) {
    Footprint before = patch, after = patch;
    before.at = vec_sub(patch.at, vec_scale(edge, 0.5));
    after.at = vec_add(patch.at, vec_scale(edge, 0.5));
    return vec_scale(world_edge, (pattern_height(pattern, &after) - pattern_height(pattern, &before)) /
                                     vec_dot(world_edge, world_edge));
}

void texture_bump(const TextureContext *texturing, Texture bump, Interactions *points, Mask mask) {
    Lookup lookup = lookup_of(texturing, bump.pattern, ATTRIBUTE_BUMP);
    FOR_BITS (ray, mask) {
        Footprint world = footprint_of(texturing, points, ray),
                  patch = into_pattern(&lookup, part_of(texturing, ray), world);
        Vec3 gradient = vec_add(height_gradient(lookup.pattern, patch, patch.across, world.across),
                                height_gradient(lookup.pattern, patch, patch.along, world.along));
        Vec3 normal = vecs_ray(points->normal, ray);
        double outward = points->boundaries.entering >> ray & 1 ? 1 : -1;
        double height = outward * bump.color.r / vec_length(transform_vector(&lookup.to_block, normal));
        Vec3 tilted = vec_unit(vec_sub(normal, vec_scale(gradient, height)));
        if (vec_dot(tilted, vecs_ray(points->geometric_normal, ray)) > 0)
            vecs_set_lane(&points->normal[ray / LANE_COUNT], ray % LANE_COUNT, tilted);
    }
}

Lanes texture_opacity(const TextureContext *texturing, const Material *material, const Interactions *points,
                      int chunk, Bits bits) {
    return lanes_clamp(texture_evaluate(texturing, material, ATTRIBUTE_OPACITY, points, chunk, bits).y, 0, 1);
}
