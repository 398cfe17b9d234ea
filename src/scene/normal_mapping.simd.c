/* Tilts shading normals, by a normal map in tangent space or by the slope of a bump map (Blinn, 1978). Seen
 * from behind, a surface has the same relief, so what stood out is a hollow. */
#include "scene/texturing.h"

/* The tangent points the way that u grows in the picture as it is placed, and the bitangent is on the side
 * where v grows, so a mirror in the coordinates or in a transform needs no special case. */
static Vecs mapped_normals(TextureContext *texturing, int chunk, Bits bits, Vecs normal, Lanes outward) {
    const PatternLookup *lookup = texture_lookup(texturing, ATTRIBUTE_NORMAL_MAP);
    FootprintLanes uv = texture_footprints(texturing, lookup, chunk, bits);
    FootprintLanes world = footprints_in_world(&texturing->footprints, chunk);
    Vecs across = vecs_transform_vector(&lookup->pattern->to_pattern, uv.across);
    Vecs along = vecs_transform_vector(&lookup->pattern->to_pattern, uv.along);
    /* The inverse of the Jacobian, but for the size of its determinant. */
    Lanes determinant = across.x * along.y - across.y * along.x;
    Vecs dp_du = vecs_flip(vecs_step(vecs_scale(world.across, along.y), world.along, -across.y), determinant);
    Vecs dp_dv = vecs_flip(vecs_step(vecs_scale(world.along, across.x), world.across, -along.x), determinant);
    Vecs tangent = vecs_unit(vecs_step(dp_du, normal, -vecs_dot(normal, dp_du)));
    Vecs bitangent = vecs_cross(normal, tangent);
    bitangent = vecs_flip(bitangent, vecs_dot(bitangent, dp_dv));

    Vecs stored = texture_sample(texturing, lookup, &uv, chunk, bits, NULL);
    Lanes gain = outward * material_grey(texturing->material, ATTRIBUTE_NORMAL_MAP);
    Vecs slope = vecs_step(vecs_scale(tangent, 2 * stored.x - 1), bitangent, 2 * stored.y - 1);
    Vecs mapped = vecs_unit(vecs_step(vecs_scale(slope, gain), normal, 2 * stored.z - 1));
    return vecs_select(lanes_less(lanes(0), lanes_abs(determinant)), mapped, normal);
}

/* The gradient of the height along one edge of the footprints, as a vector in the world. */
static Vecs height_gradient(TextureContext *texturing, int chunk, Bits bits, FootprintLanes patch, Vecs edge,
                            Vecs world_edge) {
    const PatternLookup *lookup = texture_lookup(texturing, ATTRIBUTE_BUMP);
    Vecs centre = patch.at;
    patch.at = vecs_step(centre, edge, lanes(0.5));
    Vecs ahead = texture_sample(texturing, lookup, &patch, chunk, bits, NULL);
    patch.at = vecs_step(centre, edge, lanes(-0.5));
    Vecs behind = texture_sample(texturing, lookup, &patch, chunk, bits, NULL);
    Lanes rise = vecs_dot(vecs_sub(ahead, behind), vecs(IMAGE_LUMINANCE_WEIGHTS));
    return vecs_scale(world_edge, rise / vecs_dot(world_edge, world_edge));
}

static Vecs bumped_normals(TextureContext *texturing, int chunk, Bits bits, Vecs normal, Lanes outward) {
    const PatternLookup *lookup = texture_lookup(texturing, ATTRIBUTE_BUMP);
    FootprintLanes patch = texture_footprints(texturing, lookup, chunk, bits);
    FootprintLanes world = footprints_in_world(&texturing->footprints, chunk);
    Vecs gradient = vecs_add(height_gradient(texturing, chunk, bits, patch, patch.across, world.across),
                             height_gradient(texturing, chunk, bits, patch, patch.along, world.along));
    Lanes height = outward * material_grey(texturing->material, ATTRIBUTE_BUMP) /
                   vecs_length(vecs_transform_vector(&lookup->to_block, normal));
    return vecs_unit(vecs_step(normal, gradient, -height));
}

void texture_tilt_normals(TextureContext *texturing, Interactions *points, Mask mask) {
    const Texture *textures = texturing->material->texture;
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c);
        Vecs normal = points->normal[c];
        Lanes outward = lanes_select(mask_chunk(points->boundaries.entering, c), lanes(1), lanes(-1));
        if (textures[ATTRIBUTE_NORMAL_MAP].pattern)
            normal = mapped_normals(texturing, c, bits, normal, outward);
        if (textures[ATTRIBUTE_BUMP].pattern) normal = bumped_normals(texturing, c, bits, normal, outward);
        bits &= lanes_less(lanes(0), vecs_dot(normal, points->geometric_normal[c]));
        vecs_put(&points->normal[c], bits, normal);
    }
}
