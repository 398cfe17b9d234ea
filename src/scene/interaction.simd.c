/* Works out the normals and the surface where rays have landed, for one shape's rays at a time.
 *
 * The first to write a chunk fills its idle lanes too, so that no lane ever holds an unset number. */
#include "scene/texturing.h"
#include "shapes/model.h"

typedef struct InteractionBuilder {
    const Tracer *tracer;
    const HitView *hit;
    Interactions *points;
    Mask in_csg;
    Mask plain; /* rays whose surface is in the material table and has no pattern; they are coloured last */
    Column plain_material;
} InteractionBuilder;

ALWAYS_INLINE Bits unwritten(Mask written, int chunk) {
    return ~mask_chunk(written, chunk) & ALL_LANES;
}

ALWAYS_INLINE void query_chunk(const InteractionBuilder *builder, const Located *located, Mask mask, int c,
                               NormalQuery *query) {
    const HitView *hit = builder->hit;
    query->context = builder->tracer->scene->context;
    query->bits = mask_chunk(mask, c);
    query->origin = hit->rays->origin[c];
    query->direction = hit->rays->direction[c];
    query->distance = hit->distance->chunk[c];
    query->part = own_part(hit->candidates->part.chunk[c]);
    query->is_smooth = false;
    if (located->to_local) {
        query->origin = vecs_transform_point(located->to_local, query->origin);
        query->direction = vecs_transform_vector(located->to_local, query->direction);
    }
    shape_types[located->object->kind]->normal(object_shape(located->object), query);
    if (located->to_local) query->normal = vecs_transform_normal(located->to_local, query->normal);
}

/* Leaves outward normals of any length in the points. */
ALWAYS_INLINE void query_shape(InteractionBuilder *builder, const Located *located, Mask mask) {
    const Transform *to_local = located->to_local;
    Interactions *points = builder->points;
    FOR_CHUNKS (c, mask) {
        NormalQuery query;
        query_chunk(builder, located, mask, c, &query);
        vecs_put(&points->flat[c], unwritten(points->placed, c), query.normal);
        if (!query.is_smooth) continue;
        if (to_local) {
            Lanes local_square = vecs_dot(query.smooth_normal, query.smooth_normal);
            query.smooth_normal = vecs_transform_normal(to_local, query.smooth_normal);
            query.bulge *= lanes_sqrt(local_square / vecs_dot(query.smooth_normal, query.smooth_normal));
        }
        Bits fresh = unwritten(points->placed, c) | (mask_chunk(points->is_smooth, c) ? 0 : ALL_LANES);
        vecs_put(&points->normal[c], unwritten(points->placed, c), query.smooth_normal);
        lanes_put(&points->bulge.chunk[c], fresh, query.bulge);
        points->is_smooth |= mask_of_chunk(query.bits, c);
    }
    points->placed |= mask;
}

/* Off the surface, and back the way the ray came, which keeps the point on the right side of a second surface
 * in a corner. */
ALWAYS_INLINE Vecs step_clear(const HitView *hit, int c, Vecs flat) {
    Lanes clearance = 2 * hit->error_bound->chunk[c];
    Vecs position =
        vecs_step(hit->rays->origin[c], hit->rays->direction[c], hit->distance->chunk[c] - clearance);
    return vecs_step(position, flat, clearance);
}

/* Turns the normals to face the rays, and steps clear of the surface. */
ALWAYS_INLINE void face_rays(InteractionBuilder *builder, Mask mask, Mask finished) {
    const HitView *hit = builder->hit;
    Interactions *points = builder->points;
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c), in_csg = mask_chunk(builder->in_csg, c);
        Bits write = points->placed == (mask | finished) ? unwritten(finished, c) : bits;
        Vecs direction = hit->rays->direction[c], outward = points->flat[c];
        Lanes square = vecs_dot(outward, outward), facing = -vecs_dot(outward, direction);
        Vecs flat = vecs_scale(outward, lanes_flip(1 / lanes_sqrt(square), facing));
        /* The tip of a cone has no normal. */
        Bits pointed = bits & ~lanes_less(lanes(0), square);
        if (pointed) vecs_put(&flat, pointed, vecs_scale(direction, lanes(-1)));
        Bits entering = lanes_at_most(lanes(0), lanes_select(in_csg, hit->candidates->part.chunk[c], facing));
        points->boundaries.entering |= mask_of_chunk(bits & entering, c);

        Vecs normal = flat;
        Bits smooth = bits & mask_chunk(points->is_smooth, c);
        if (smooth) {
            Lanes agreement = vecs_dot(points->normal[c], flat);
            Lanes scale = lanes_flip(1 / vecs_length(points->normal[c]), agreement);
            Bits usable = smooth & lanes_less(lanes(0), agreement * scale);
            vecs_put(&normal, usable, vecs_scale(points->normal[c], scale));
            Lanes bulge = lanes_max(lanes_flip(points->bulge.chunk[c], agreement), lanes(0));
            lanes_put(&points->bulge.chunk[c], smooth, lanes_select(usable, bulge, lanes(0)));
        }
        vecs_put(&points->position[c], write, step_clear(hit, c, flat));
        vecs_put(&points->flat[c], write, flat);
        vecs_put(&points->normal[c], write, normal);
    }
}

/* Gives the very numbers that query_shape and face_rays would, when all the rays are on one flat shape.
 * False, with nothing done, if its normal has no length. */
ALWAYS_INLINE bool land_on_flat(const InteractionBuilder *builder, const Located *located, Mask mask) {
    const HitView hit = *builder->hit;
    Interactions *points = builder->points;
    NormalQuery query;
    query_chunk(builder, located, mask, first_bit(mask) / LANE_COUNT, &query);
    const Vecs outward = query.normal, unit = vecs_unit(outward);
    if (!lanes_less(lanes(0), vecs_dot(outward, outward))) return false;
    Mask entering = 0;
    FOR_CHUNKS (c, mask) {
        Lanes facing = -vecs_dot(outward, hit.rays->direction[c]);
        Vecs flat = vecs_flip(unit, facing);
        entering |= mask_of_chunk(lanes_at_most(lanes(0), facing), c);
        points->position[c] = step_clear(&hit, c, flat);
        points->flat[c] = points->normal[c] = flat;
    }
    points->boundaries.entering = entering & mask;
    points->placed = mask;
    points->lone_flat = located->object;
    return true;
}

static void add_boundary(Boundaries *boundaries, Medium medium, Mask mask) {
    int i = 0;
    while (i < boundaries->count && !medium_same(&boundaries->of[i].medium, &medium)) i++;
    if (i == boundaries->count) boundaries->of[boundaries->count++] = (Boundary){0, medium};
    boundaries->of[i].mask |= mask;
}

typedef struct Looks {
    Vecs own, diffuse, specular, reflect, transmit;
    Bits is_diffuse;
} Looks;

/* Without a `texturing`, they are the same for all the chunks. */
ALWAYS_INLINE Looks looks_of_chunk(const InteractionBuilder *builder, const Material *material,
                                   const TextureContext *texturing, int c, Bits bits) {
#define TEXTURE(NAME)                                                                                        \
    (texturing ? texture_evaluate(texturing, material, ATTRIBUTE_##NAME, builder->points, c, bits)           \
               : vecs_color(material->texture[ATTRIBUTE_##NAME].color))
    const Settings *settings = &builder->tracer->scene->settings;
    Vecs ambient_light =
        vecs_color(settings->render.bounces ? color_grey(0) : settings->surroundings.ambient);
    double local = material_number(material, ATTRIBUTE_LOCAL);
    Looks looks;
    looks.reflect = TEXTURE(REFLECT);
    looks.transmit = TEXTURE(TRANSMIT);
    Lanes weight = local >= 0
                       ? lanes(local)
                       : lanes_max(1 - vecs_largest(looks.reflect) - vecs_largest(looks.transmit), lanes(0));
    Vecs color = vecs_scale(TEXTURE(COLOR), weight);
    looks.diffuse = vecs_mul(color, TEXTURE(DIFFUSE));
    looks.own = vecs_add(TEXTURE(EMIT), vecs_mul(color, vecs_mul(TEXTURE(AMBIENT), ambient_light)));
    looks.specular = material_has(material, ATTRIBUTE_SPECULAR) ? TEXTURE(SPECULAR) : vecs_grey(lanes(0));
    looks.is_diffuse = lanes_less(lanes(0), vecs_reach(looks.diffuse));
    return looks;
#undef TEXTURE
}

ALWAYS_INLINE void color_points(const InteractionBuilder *builder, const Material *material, double solid,
                                Mask mask, const TextureContext *texturing) {
    Interactions *points = builder->points;
    double shininess = material_number(material, ATTRIBUTE_SHININESS),
           roughness = material_grey(material, ATTRIBUTE_ROUGHNESS);
    bool is_specular = material_has(material, ATTRIBUTE_SPECULAR),
         reflects = material_has(material, ATTRIBUTE_REFLECT);
    bool transmits = material_has(material, ATTRIBUTE_TRANSMIT);
    Looks looks;
    if (!texturing) looks = looks_of_chunk(builder, material, NULL, 0, ALL_LANES);
    FOR_CHUNKS (c, mask) {
        if (texturing) looks = looks_of_chunk(builder, material, texturing, c, mask_chunk(mask, c));
        vecs_put(&points->own[c], unwritten(points->colored, c), looks.own);
        vecs_put(&points->diffuse[c], unwritten(points->colored, c), looks.diffuse);
        points->is_diffuse |= mask_of_chunk(looks.is_diffuse, c) & mask;
        if (is_specular) {
            vecs_put(&points->specular[c], unwritten(points->is_specular, c), looks.specular);
            lanes_put(&points->shininess.chunk[c], unwritten(points->is_specular, c), lanes(shininess));
        }
        if (reflects) vecs_put(&points->reflect[c], unwritten(points->reflects, c), looks.reflect);
        if (transmits) vecs_put(&points->transmit[c], unwritten(points->transmits, c), looks.transmit);
        if (roughness > 0)
            lanes_put(&points->roughness.chunk[c], unwritten(points->is_rough, c), lanes(roughness));
    }
    points->colored |= mask;
    points->is_specular |= is_specular ? mask : 0;
    points->reflects |= reflects ? mask : 0;
    points->is_rough |= roughness > 0 ? mask : 0;
    points->casts_no_shadow |= material_number(material, ATTRIBUTE_NO_SHADOW) != 0 ? mask : 0;
    if (!transmits) return;
    points->transmits |= mask;
    points->has_fresnel |= material_number(material, ATTRIBUTE_FRESNEL) != 0 ? mask : 0;
    add_boundary(&points->boundaries, material_medium(material, solid), mask);
}

static void color_evenly(const InteractionBuilder *builder, const Material *material, double solid,
                         Mask mask) {
    color_points(builder, material, solid, mask, NULL);
}

static void color_by(const InteractionBuilder *builder, const TextureContext *texturing,
                     const Material *material, Mask mask) {
    if (!texturing->colored_mesh && !material_has_patterns(material)) {
        color_evenly(builder, material, texturing->located->solid, mask);
        return;
    }
    color_points(builder, material, texturing->located->solid, mask, texturing);
    if (material->texture[ATTRIBUTE_BUMP].pattern)
        texture_bump(texturing, material->texture[ATTRIBUTE_BUMP], builder->points, mask);
}

ALWAYS_INLINE uint32_t imported_material_at(const InteractionBuilder *builder, const Mesh *mesh, int ray) {
    return mesh->material_of[(uint32_t)own_part(
        builder->hit->candidates->part.chunk[ray / LANE_COUNT])[ray % LANE_COUNT]];
}

/* A mesh's own materials and colours fill in what the scene does not set. */
static __attribute__((noinline)) void color_shape(const InteractionBuilder *builder, const Located *located,
                                                  const MeshShape *shape, Mask mask) {
    TextureContext texturing = {builder->tracer, builder->hit, located, NULL, false};
    const Mesh *mesh = shape ? shape->model->mesh : NULL;
    if (mesh && mesh->colors.values && !(located->material->set & 1U << ATTRIBUTE_COLOR))
        texturing.colored_mesh = mesh;
    if (!mesh || !mesh->material_of) {
        color_by(builder, &texturing, located->material, mask);
        return;
    }
    texturing.bump_is_local = !(located->material->set & 1U << ATTRIBUTE_BUMP);
    while (mask) {
        uint32_t imported = imported_material_at(builder, mesh, first_bit(mask));
        Mask same = 0;
        FOR_BITS (ray, mask) same |= (Mask)(imported_material_at(builder, mesh, ray) == imported) << ray;
        Material material = *located->material;
        if (imported != MESH_NONE)
            material_inherit(&material,
                             material_at(&builder->tracer->scene->materials, shape->material_ids[imported]));
        color_by(builder, &texturing, &material, same);
        mask &= ~same;
    }
}

ALWAYS_INLINE const MeshShape *mesh_with_looks(const Object *object) {
    if (object->kind != SHAPE_MESH) return NULL;
    const MeshShape *shape = object_shape(object);
    return shape->model->mesh->material_of || shape->model->mesh->colors.values ? shape : NULL;
}

ALWAYS_INLINE bool is_plain(const Scene *scene, const Located *located) {
    return located->material != &located->merged &&
           !(scene->materials.patterns.count && material_has_patterns(located->material)) &&
           (located->solid == NOT_CSG || !material_has(located->material, ATTRIBUTE_TRANSMIT));
}

static __attribute__((noinline)) void finish_shape(InteractionBuilder *builder, const Located *located,
                                                   const MeshShape *mesh, Mask mask) {
    face_rays(builder, mask, builder->points->colored);
    color_shape(builder, located, mesh, mask);
}

void points_find(const Tracer *tracer, const HitView *hit, Mask mask, Interactions *points) {
    const Scene *scene = tracer->scene;
    const Column *ranks = &hit->candidates->rank;
    InteractionBuilder builder;
    builder.tracer = tracer;
    builder.hit = hit;
    builder.points = points;
    builder.in_csg = builder.plain = 0;
    points->is_diffuse = points->is_specular = points->reflects = points->transmits = points->is_rough = 0;
    points->is_smooth = points->has_fresnel = points->casts_no_shadow = points->placed = points->colored = 0;
    points->lone_flat = NULL;
    points->boundaries.entering = 0;
    points->boundaries.count = 0;

    for (Mask whole = mask, same; mask; mask &= ~same) {
        double rank = ranks->ray[first_bit(mask)];
        same = CALL_MASKED(column_equal, mask, ranks, rank);
        Located located;
        locate(scene, id_of_rank(rank), &located);
        builder.in_csg |= located.solid == NOT_CSG ? 0 : same;
        if (same == whole && !builder.in_csg && object_is_flat(located.object) &&
            CALL_MASKED(land_on_flat, whole, &builder, &located)) {
            color_shape(&builder, &located, NULL, whole);
            return;
        }
        query_shape(&builder, &located, same);
        const MeshShape *mesh = mesh_with_looks(located.object);
        if (mesh || !is_plain(scene, &located)) {
            finish_shape(&builder, &located, mesh, same);
            continue;
        }
        FOR_CHUNKS (c, same)
            lanes_put(&builder.plain_material.chunk[c], unwritten(builder.plain, c),
                      lanes(located.material_id));
        builder.plain |= same;
    }
    face_rays(&builder, builder.plain, points->colored);
    for (Mask left = builder.plain, same; left; left &= ~same) {
        double id = builder.plain_material.ray[first_bit(left)];
        same = column_equal(&builder.plain_material, id, left);
        color_evenly(&builder, material_at(&scene->materials, (MaterialId)id), NOT_CSG, same);
    }
}
