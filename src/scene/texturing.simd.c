/* Evaluates a material's textures and its opacity. */
#include "scene/texturing.h"

#include "shapes/prism.h"

/* A prism's box takes a pass over its edges, for each packet. */
enum { PRISM_EDGES_MOST = 64 };

static bool scene_sets(const Located *located, Attribute attribute) {
    return located->material->set >> attribute & 1;
}

void texture_begin(TextureContext *texturing, const Tracer *tracer, const HitView *hit,
                   const Located *located, const Material *material, const Interactions *points) {
    footprints_init(&texturing->footprints, tracer, hit, located, points);
    texturing->material = material;
    texturing->has_lookup = 0;
    texturing->has_alpha = 0;
    const Mesh *mesh = object_mesh(located->object);
    texturing->colored_mesh =
        mesh && mesh->colors.values && !scene_sets(located, ATTRIBUTE_COLOR) ? mesh : NULL;
    texturing->faded_mesh =
        mesh && mesh->alphas.values && !scene_sets(located, ATTRIBUTE_OPACITY) ? mesh : NULL;
}

/* Only an edge that is straight, or lies in a plane, can run along the edge of a cell. */
static bool find_extent(const Located *located, const Transform *to_block, Bounds *extent) {
    const Object *object = located->object;
    ShapeKind kind = object->kind;
    if (kind != SHAPE_BOX && kind != SHAPE_CONE && kind != SHAPE_POLYGON && kind != SHAPE_TRIANGLE &&
        kind != SHAPE_PRISM && kind != SHAPE_LATHE && kind != SHAPE_HEIGHTFIELD && kind != SHAPE_MESH)
        return false;
    if (kind == SHAPE_PRISM && ((const Prism *)object_shape(object))->section.edge_count > PRISM_EDGES_MOST)
        return false;
    Transform placing = *to_block;
    if (located->to_local) {
        if (!transform_invert(located->to_local, &placing)) return false;
        placing = transform_then(&placing, to_block);
    }
    /* A mesh's own `bounds` may visit every vertex. */
    *extent = kind == SHAPE_MESH ? transform_bounds(&placing, object_mesh(object)->bounds)
                                 : shape_types[kind]->bounds(object_shape(object), &placing);
    return true;
}

const PatternLookup *texture_lookup(TextureContext *texturing, Attribute attribute) {
    PatternLookup *lookup = &texturing->lookups[attribute];
    if (texturing->has_lookup >> attribute & 1) return lookup;
    texturing->has_lookup |= 1U << attribute;
    const Located *located = texturing->footprints.located;
    const PlacedPattern *placed = pattern_at(&texturing->footprints.tracer->scene->materials,
                                             texturing->material->texture[attribute].pattern);
    lookup->pattern = placed->pattern;
    /* What came with a mesh is in the mesh's units. */
    if (!scene_sets(located, attribute) && located->to_local)
        lookup->to_block = *located->to_local;
    else if (located->inside_instance >> attribute & 1)
        lookup->to_block = transform_then(&located->to_group[attribute], &placed->to_block);
    else
        lookup->to_block = placed->to_block;
    PatternKind kind = placed->pattern->kind;
    lookup->has_extent = (kind == PATTERN_CHECKER || kind == PATTERN_STRIPES) &&
                         find_extent(located, &lookup->to_block, &lookup->extent);
    return lookup;
}

FootprintLanes texture_footprints(TextureContext *texturing, const PatternLookup *lookup, int chunk,
                                  Bits bits) {
    Footprints *footprints = &texturing->footprints;
    FootprintLanes found = footprints_in_world(footprints, chunk);
    if (lookup->pattern->kind != PATTERN_TEXTURE) return footprints_transform(&lookup->to_block, found);
    FOR_BITS (lane, bits) {
        const Footprint *uv = footprint_in_uv(footprints, chunk * LANE_COUNT + lane, lookup->pattern->uv_set);
        vecs_set_lane(&found.at, lane, uv->at);
        vecs_set_lane(&found.across, lane, uv->across);
        vecs_set_lane(&found.along, lane, uv->along);
    }
    return found;
}

Vecs texture_sample(TextureContext *texturing, const PatternLookup *lookup, const FootprintLanes *footprints,
                    int chunk, Bits bits, Lanes *alpha) {
    if (lookup->pattern->kind != PATTERN_TEXTURE)
        return procedural_color(lookup->pattern, footprints, lookup->has_extent ? &lookup->extent : NULL,
                                bits);
    Vecs colors = vecs_grey(lanes(0));
    FOR_BITS (lane, bits) {
        Footprint uv = {vecs_lane(&footprints->at, lane), vecs_lane(&footprints->across, lane),
                        vecs_lane(&footprints->along, lane)};
        Texel texel = pattern_texel(lookup->pattern, &uv,
                                    footprint_uv_extent(&texturing->footprints, chunk * LANE_COUNT + lane));
        vecs_set_lane(&colors, lane, color_vec(texel.color));
        if (alpha) (*alpha)[lane] = texel.alpha;
    }
    return colors;
}

/* Blends `width` numbers of a channel at the hit. They are left as they are if it has none there. */
static void blend_at(TextureContext *texturing, const Mesh *mesh, const MeshChannel *channel, int width,
                     int ray, double *values) {
    Footprints *footprints = &texturing->footprints;
    Vec3 point = footprint_transform(footprints->located->to_local, footprint_in_world(footprints, ray)).at;
    if (!model_blend(mesh, channel, width, hit_part(footprints->hit, ray), point, values)) return;
    for (int i = 0; i < width; i++) values[i] = lesser(greater(values[i], 0), 1);
}

static Vecs with_vertex_colors(TextureContext *texturing, int chunk, Bits bits, Vecs colors) {
    const Mesh *mesh = texturing->colored_mesh;
    if (!mesh->colors_multiply && texturing->material->texture[ATTRIBUTE_COLOR].pattern) return colors;
    Vecs blended = mesh->colors_multiply ? vecs_grey(lanes(1)) : colors;
    FOR_BITS (lane, bits) {
        Vec3 color = vecs_lane(&blended, lane);
        blend_at(texturing, mesh, &mesh->colors, 3, chunk * LANE_COUNT + lane, color.axis);
        vecs_set_lane(&blended, lane, color);
    }
    return mesh->colors_multiply ? vecs_mul(colors, blended) : blended;
}

Vecs texture_evaluate(TextureContext *texturing, Attribute attribute, int chunk, Bits bits) {
    Texture texture = texturing->material->texture[attribute];
    Vecs colors = vecs_color(texture.color);
    if (texture.pattern) {
        const PatternLookup *lookup = texture_lookup(texturing, attribute);
        FootprintLanes footprints = texture_footprints(texturing, lookup, chunk, bits);
        Lanes *alpha = attribute == ATTRIBUTE_COLOR ? &texturing->alpha.chunk[chunk] : NULL;
        if (alpha) texturing->has_alpha |= mask_of_chunk(bits, chunk);
        colors = vecs_mul(colors, texture_sample(texturing, lookup, &footprints, chunk, bits, alpha));
    }
    return attribute == ATTRIBUTE_COLOR && texturing->colored_mesh
               ? with_vertex_colors(texturing, chunk, bits, colors)
               : colors;
}

static double picture_alpha(TextureContext *texturing, Attribute attribute, int ray) {
    const PatternLookup *lookup = texture_lookup(texturing, attribute);
    bool is_cut = lookup->pattern->alpha_cutoff > 0;
    if (attribute == ATTRIBUTE_COLOR && !is_cut && texturing->has_alpha >> ray & 1)
        return texturing->alpha.ray[ray];
    Footprint uv = *footprint_in_uv(&texturing->footprints, ray, lookup->pattern->uv_set);
    /* The mean alpha of far leaves would fall below the cutoff, and they would vanish. */
    if (is_cut) uv.across = uv.along = vec3(0, 0, 0);
    return pattern_texel(lookup->pattern, &uv, footprint_uv_extent(&texturing->footprints, ray)).alpha;
}

Lanes texture_opacity(TextureContext *texturing, int chunk, Bits bits) {
    PatternId color = texturing->material->texture[ATTRIBUTE_COLOR].pattern;
    PatternId emit = texturing->material->texture[ATTRIBUTE_EMIT].pattern;
    const Pattern *colors = color ? texture_lookup(texturing, ATTRIBUTE_COLOR)->pattern : NULL;
    /* One picture in both is one cut-out. */
    bool emit_cuts =
        emit & PATTERN_ID_ALPHA &&
        !(colors && colors->mipmap == texture_lookup(texturing, ATTRIBUTE_EMIT)->pattern->mipmap);
    Vecs given = texture_evaluate(texturing, ATTRIBUTE_OPACITY, chunk, bits);
    Lanes opacity = lanes_clamp((given.x + given.y + given.z) / 3, 0, 1);
    FOR_BITS (lane, bits) {
        int ray = chunk * LANE_COUNT + lane;
        double share = 1;
        if (texturing->faded_mesh)
            blend_at(texturing, texturing->faded_mesh, &texturing->faded_mesh->alphas, 1, ray, &share);
        if (color & PATTERN_ID_ALPHA) share *= picture_alpha(texturing, ATTRIBUTE_COLOR, ray);
        if (emit_cuts) share *= picture_alpha(texturing, ATTRIBUTE_EMIT, ray);
        opacity[lane] *= share;
    }
    if (!colors || colors->alpha_cutoff <= 0) return opacity;
    return lanes_select(lanes_less(opacity, lanes(colors->alpha_cutoff)), lanes(0), lanes(1));
}
