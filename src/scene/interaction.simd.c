/* Works out the geometry at each hit, for one shape's rays at a time, and has their materials loaded.
 *
 * The first to write a chunk fills its idle lanes too, so that no lane ever holds an unset number. */
#include "scene/interaction.h"

#include "scene/shading.h"

typedef struct InteractionBuilder {
    const Tracer *tracer;
    const HitView *hit;
    Interactions *points;
    Mask in_csg;
    Mask plain; /* rays whose surface is in the material table and has no pattern; they are coloured last */
    Column plain_material;
} InteractionBuilder;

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
        vecs_put(&points->geometric_normal[c], unwritten(points->placed, c), query.normal);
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
        Vecs direction = hit->rays->direction[c], outward = points->geometric_normal[c];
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
        vecs_put(&points->geometric_normal[c], write, flat);
        vecs_put(&points->normal[c], write, normal);
    }
}

/* Gives the very numbers that query_shape and face_rays would, when all the rays are on one flat shape.
 * False, with nothing done, if its normal has no length. */
ALWAYS_INLINE bool place_on_flat(const InteractionBuilder *builder, const Located *located, Mask mask) {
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
        points->geometric_normal[c] = points->normal[c] = flat;
    }
    points->boundaries.entering = entering & mask;
    points->placed = mask;
    points->lone_flat = located->object;
    return true;
}

/* Whether it needs nothing but its material's id, so that all shapes with that id can be shaded together. */
ALWAYS_INLINE bool is_plain(const Scene *scene, const Located *located) {
    return located->material != &located->merged &&
           !(scene->materials.patterns.count && material_has_patterns(located->material)) &&
           !material_is_clear(located->material) && !mesh_with_materials(located->object);
}

static __attribute__((noinline)) void finish_shape(InteractionBuilder *builder, const Located *located,
                                                   Mask mask) {
    face_rays(builder, mask, builder->points->shaded);
    shade_shape(builder->tracer, builder->hit, located, mask, builder->points);
}

void interactions_find(const Tracer *tracer, const HitView *hit, Mask mask, Interactions *points) {
    const Scene *scene = tracer->scene;
    const Column *ranks = &hit->candidates->rank;
    InteractionBuilder builder;
    builder.tracer = tracer;
    builder.hit = hit;
    builder.points = points;
    builder.in_csg = builder.plain = 0;
    lobes_clear(&points->lobes);
    points->is_smooth = points->is_bumped = points->emits = points->casts_no_shadow =
        points->catches_shadows = 0;
    points->casts_caustics = points->is_straight = points->placed = points->shaded = 0;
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
            CALL_MASKED(place_on_flat, whole, &builder, &located)) {
            shade_shape(tracer, hit, &located, whole, points);
            return;
        }
        query_shape(&builder, &located, same);
        if (!is_plain(scene, &located)) {
            finish_shape(&builder, &located, same);
            continue;
        }
        FOR_CHUNKS (c, same)
            lanes_put(&builder.plain_material.chunk[c], unwritten(builder.plain, c),
                      lanes(located.material_id));
        builder.plain |= same;
    }
    face_rays(&builder, builder.plain, points->shaded);
    for (Mask left = builder.plain, same; left; left &= ~same) {
        double id = builder.plain_material.ray[first_bit(left)];
        same = column_equal(&builder.plain_material, id, left);
        shade_plain(tracer, hit, material_at(&scene->materials, (MaterialId)id), same, points);
    }
}
