/* Tilts shading normals, by a normal map in tangent space or by the slope of a bump map (Blinn, 1978). Seen
 * from behind, a surface has the same relief, so what stood out is a hollow. */
#include "scene/texturing.h"

/* The tangent points the way that u grows in the picture as it is placed, and the bitangent is on the side
 * where v grows, so a mirror in the coordinates or in a transform needs no special case. */
static Vec3 mapped_normal(TextureContext *texturing, int ray, Vec3 normal, double outward) {
    const PatternLookup *lookup = texture_lookup(texturing, ATTRIBUTE_NORMAL_MAP);
    PatternPlace place = texture_place(texturing, lookup, ray);
    Footprint world = footprint_in_world(&texturing->footprints, ray);
    Vec3 across = transform_vector(&lookup->pattern->to_pattern, place.footprint.across);
    Vec3 along = transform_vector(&lookup->pattern->to_pattern, place.footprint.along);
    /* The inverse of the Jacobian, but for the size of its determinant. */
    double determinant = across.x * along.y - across.y * along.x;
    if (determinant == 0) return normal;
    Vec3 dp_du = vec_scale(vec_sub(vec_scale(world.across, along.y), vec_scale(world.along, across.y)),
                           copysign(1, determinant));
    Vec3 dp_dv = vec_scale(vec_sub(vec_scale(world.along, across.x), vec_scale(world.across, along.x)),
                           copysign(1, determinant));
    Vec3 tangent = vec_unit(vec_sub(dp_du, vec_scale(normal, vec_dot(normal, dp_du))));
    Vec3 bitangent = vec_cross(normal, tangent);
    double handedness = copysign(1, vec_dot(bitangent, dp_dv));

    Color stored = pattern_texel(lookup->pattern, &place.footprint, place.extent).color;
    double gain = outward * material_grey(texturing->material, ATTRIBUTE_NORMAL_MAP);
    Vec3 slope = vec_add(vec_scale(tangent, 2.0 * stored.r - 1),
                         vec_scale(bitangent, handedness * (2.0 * stored.g - 1)));
    return vec_unit(vec_add(vec_scale(slope, gain), vec_scale(normal, 2.0 * stored.b - 1)));
}

static double height_at(const Pattern *pattern, PatternPlace place, Vec3 edge, double share) {
    place.footprint.at = vec_add(place.footprint.at, vec_scale(edge, share));
    return image_luminance(pattern_texel(pattern, &place.footprint, place.extent).color);
}

/* The gradient of the height along one edge of the footprint, as a vector in the world. */
static Vec3 height_gradient(const Pattern *pattern, PatternPlace place, Vec3 edge, Vec3 world_edge) {
    double rise = height_at(pattern, place, edge, 0.5) - height_at(pattern, place, edge, -0.5);
    return vec_scale(world_edge, rise / vec_dot(world_edge, world_edge));
}

static Vec3 bumped_normal(TextureContext *texturing, int ray, Vec3 normal, double outward) {
    const PatternLookup *lookup = texture_lookup(texturing, ATTRIBUTE_BUMP);
    PatternPlace place = texture_place(texturing, lookup, ray);
    Footprint world = footprint_in_world(&texturing->footprints, ray);
    Vec3 gradient = vec_add(height_gradient(lookup->pattern, place, place.footprint.across, world.across),
                            height_gradient(lookup->pattern, place, place.footprint.along, world.along));
    double height = outward * material_grey(texturing->material, ATTRIBUTE_BUMP) /
                    vec_length(transform_vector(&lookup->to_block, normal));
    return vec_unit(vec_sub(normal, vec_scale(gradient, height)));
}

void texture_tilt_normals(TextureContext *texturing, Interactions *points, Mask mask) {
    const Texture *textures = texturing->material->texture;
    FOR_BITS (ray, mask) {
        Vec3 normal = vecs_ray(points->normal, ray);
        double outward = points->boundaries.entering >> ray & 1 ? 1 : -1;
        if (textures[ATTRIBUTE_NORMAL_MAP].pattern) normal = mapped_normal(texturing, ray, normal, outward);
        if (textures[ATTRIBUTE_BUMP].pattern) normal = bumped_normal(texturing, ray, normal, outward);
        if (vec_dot(normal, vecs_ray(points->geometric_normal, ray)) > 0)
            vecs_set_lane(&points->normal[ray / LANE_COUNT], ray % LANE_COUNT, normal);
    }
}
