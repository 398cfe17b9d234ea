/* Works out the normals and the surface where rays have landed, for one shape's rays at a time.
 *
 * The first to write a chunk fills its idle lanes too, so that no lane ever holds an unset number. */
#include "shapes/model.h"
#include "trace/paint.h"

typedef struct Finder {
    const Tracer *tracer;
    const Landing *landing;
    Points *points;
    Mask in_csg;
    Mask plain; /* rays whose surface is in the palette and has no pattern; they are coloured last */
    Column plain_surface;
} Finder;

ALWAYS_INLINE Bits unwritten(Mask written, int chunk) {
    return ~mask_chunk(written, chunk) & ALL_LANES;
}

ALWAYS_INLINE void touch_chunk(const Finder *finder, const Located *located, Mask mask, int c,
                               Contact *contact) {
    const Landing *landing = finder->landing;
    contact->context = finder->tracer->scene->context;
    contact->bits = mask_chunk(mask, c);
    contact->origin = landing->rays->origin[c];
    contact->direction = landing->rays->direction[c];
    contact->distance = landing->distance->chunk[c];
    contact->part = own_part(landing->candidates->part.chunk[c]);
    contact->is_smooth = false;
    if (located->to_local) {
        contact->origin = vecs_transform_point(located->to_local, contact->origin);
        contact->direction = vecs_transform_vector(located->to_local, contact->direction);
    }
    shape_types[located->object->kind]->touch(object_shape(located->object), contact);
    if (located->to_local) contact->normal = vecs_transform_normal(located->to_local, contact->normal);
}

/* Leaves outward normals of any length in the points. */
ALWAYS_INLINE void touch_shape(Finder *finder, const Located *located, Mask mask) {
    const Transform *to_local = located->to_local;
    Points *points = finder->points;
    FOR_CHUNKS (c, mask) {
        Contact contact;
        touch_chunk(finder, located, mask, c, &contact);
        vecs_put(&points->flat[c], unwritten(points->placed, c), contact.normal);
        if (!contact.is_smooth) continue;
        if (to_local) {
            Lanes local_square = vecs_dot(contact.smooth_normal, contact.smooth_normal);
            contact.smooth_normal = vecs_transform_normal(to_local, contact.smooth_normal);
            contact.bulge *=
                lanes_sqrt(local_square / vecs_dot(contact.smooth_normal, contact.smooth_normal));
        }
        Bits fresh = unwritten(points->placed, c) | (mask_chunk(points->is_smooth, c) ? 0 : ALL_LANES);
        vecs_put(&points->normal[c], unwritten(points->placed, c), contact.smooth_normal);
        lanes_put(&points->bulge.chunk[c], fresh, contact.bulge);
        points->is_smooth |= mask_of_chunk(contact.bits, c);
    }
    points->placed |= mask;
}

/* Off the surface, and back the way the ray came, which keeps the point on the right side of a second surface
 * in a corner. */
ALWAYS_INLINE Vecs step_clear(const Landing *landing, int c, Vecs flat) {
    Lanes clearance = 2 * landing->slack->chunk[c];
    Vecs position = vecs_step(landing->rays->origin[c], landing->rays->direction[c],
                              landing->distance->chunk[c] - clearance);
    return vecs_step(position, flat, clearance);
}

/* Turns the normals to face the rays, and steps clear of the surface. */
ALWAYS_INLINE void face_rays(Finder *finder, Mask mask, Mask finished) {
    const Landing *landing = finder->landing;
    Points *points = finder->points;
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c), in_csg = mask_chunk(finder->in_csg, c);
        Bits write = points->placed == (mask | finished) ? unwritten(finished, c) : bits;
        Vecs direction = landing->rays->direction[c], outward = points->flat[c];
        Lanes square = vecs_dot(outward, outward), facing = -vecs_dot(outward, direction);
        Vecs flat = vecs_scale(outward, lanes_flip(1 / lanes_sqrt(square), facing));
        /* The tip of a cone has no normal. */
        Bits pointed = bits & ~lanes_less(lanes(0), square);
        if (pointed) vecs_put(&flat, pointed, vecs_scale(direction, lanes(-1)));
        Bits entering =
            lanes_at_most(lanes(0), lanes_select(in_csg, landing->candidates->part.chunk[c], facing));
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
        vecs_put(&points->position[c], write, step_clear(landing, c, flat));
        vecs_put(&points->flat[c], write, flat);
        vecs_put(&points->normal[c], write, normal);
    }
}

/* Gives the very numbers that touch_shape and face_rays would, when all the rays are on one flat shape.
 * False, with nothing done, if its normal has no length. */
ALWAYS_INLINE bool land_on_flat(const Finder *finder, const Located *located, Mask mask) {
    const Landing landing = *finder->landing;
    Points *points = finder->points;
    Contact contact;
    touch_chunk(finder, located, mask, first_bit(mask) / LANE_COUNT, &contact);
    const Vecs outward = contact.normal, unit = vecs_unit(outward);
    if (!lanes_less(lanes(0), vecs_dot(outward, outward))) return false;
    Mask entering = 0;
    FOR_CHUNKS (c, mask) {
        Lanes facing = -vecs_dot(outward, landing.rays->direction[c]);
        Vecs flat = vecs_flip(unit, facing);
        entering |= mask_of_chunk(lanes_at_most(lanes(0), facing), c);
        points->position[c] = step_clear(&landing, c, flat);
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

/* Without a `painter`, they are the same for all the chunks. */
ALWAYS_INLINE Looks looks_of_chunk(const Finder *finder, const Surface *surface, const Painter *painter,
                                   int c, Bits bits) {
#define PAINT(NAME)                                                                                          \
    (painter ? paint_points(painter, surface, ATTRIBUTE_##NAME, finder->points, c, bits)                     \
             : vecs_color(surface->paint[ATTRIBUTE_##NAME].color))
    const Settings *settings = &finder->tracer->scene->settings;
    Vecs ambient_light = vecs_color(settings->film.bounces ? color_grey(0) : settings->surroundings.ambient);
    double local = surface_number(surface, ATTRIBUTE_LOCAL);
    Looks looks;
    looks.reflect = PAINT(REFLECT);
    looks.transmit = PAINT(TRANSMIT);
    Lanes weight = local >= 0
                       ? lanes(local)
                       : lanes_max(1 - vecs_largest(looks.reflect) - vecs_largest(looks.transmit), lanes(0));
    Vecs color = vecs_scale(PAINT(COLOR), weight);
    looks.diffuse = vecs_mul(color, PAINT(DIFFUSE));
    looks.own = vecs_add(PAINT(EMIT), vecs_mul(color, vecs_mul(PAINT(AMBIENT), ambient_light)));
    looks.specular = surface_has(surface, ATTRIBUTE_SPECULAR) ? PAINT(SPECULAR) : vecs_grey(lanes(0));
    looks.is_diffuse = lanes_less(lanes(0), vecs_reach(looks.diffuse));
    return looks;
#undef PAINT
}

ALWAYS_INLINE void color_points(const Finder *finder, const Surface *surface, double solid, Mask mask,
                                const Painter *painter) {
    Points *points = finder->points;
    double shininess = surface_number(surface, ATTRIBUTE_SHININESS),
           roughness = surface_number(surface, ATTRIBUTE_ROUGHNESS);
    bool is_specular = surface_has(surface, ATTRIBUTE_SPECULAR),
         reflects = surface_has(surface, ATTRIBUTE_REFLECT);
    bool transmits = surface_has(surface, ATTRIBUTE_TRANSMIT);
    Looks looks;
    if (!painter) looks = looks_of_chunk(finder, surface, NULL, 0, ALL_LANES);
    FOR_CHUNKS (c, mask) {
        if (painter) looks = looks_of_chunk(finder, surface, painter, c, mask_chunk(mask, c));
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
    points->casts_no_shadow |= surface_number(surface, ATTRIBUTE_NO_SHADOW) != 0 ? mask : 0;
    if (!transmits) return;
    points->transmits |= mask;
    points->has_fresnel |= surface_number(surface, ATTRIBUTE_FRESNEL) != 0 ? mask : 0;
    add_boundary(&points->boundaries, surface_medium(surface, solid), mask);
}

static void color_evenly(const Finder *finder, const Surface *surface, double solid, Mask mask) {
    color_points(finder, surface, solid, mask, NULL);
}

static void color_by(const Finder *finder, const Painter *painter, const Surface *surface, Mask mask) {
    if (!painter->colored_mesh && !surface_has_patterns(surface)) {
        color_evenly(finder, surface, painter->located->solid, mask);
        return;
    }
    color_points(finder, surface, painter->located->solid, mask, painter);
    if (surface->paint[ATTRIBUTE_BUMP].pattern)
        bump_points(painter, surface->paint[ATTRIBUTE_BUMP], finder->points, mask);
}

ALWAYS_INLINE uint32_t material_at(const Finder *finder, const Mesh *mesh, int ray) {
    return mesh->material_of[(uint32_t)own_part(
        finder->landing->candidates->part.chunk[ray / LANE_COUNT])[ray % LANE_COUNT]];
}

/* A mesh's own materials and colours fill in what the scene does not set. */
static __attribute__((noinline)) void color_shape(const Finder *finder, const Located *located,
                                                  const MeshShape *shape, Mask mask) {
    Painter painter = {finder->tracer, finder->landing, located, NULL, false};
    const Mesh *mesh = shape ? shape->model->mesh : NULL;
    if (mesh && mesh->colors.values && !(located->surface->set & 1U << ATTRIBUTE_COLOR))
        painter.colored_mesh = mesh;
    if (!mesh || !mesh->material_of) {
        color_by(finder, &painter, located->surface, mask);
        return;
    }
    painter.bump_is_local = !(located->surface->set & 1U << ATTRIBUTE_BUMP);
    while (mask) {
        uint32_t material = material_at(finder, mesh, first_bit(mask));
        Mask same = 0;
        FOR_BITS (ray, mask) same |= (Mask)(material_at(finder, mesh, ray) == material) << ray;
        Surface surface = *located->surface;
        if (material != MESH_NONE)
            surface_inherit(&surface, palette_surface(&finder->tracer->scene->palette,
                                                      shape->surface_of_material[material]));
        color_by(finder, &painter, &surface, same);
        mask &= ~same;
    }
}

ALWAYS_INLINE const MeshShape *mesh_with_looks(const Object *object) {
    if (object->kind != SHAPE_MESH) return NULL;
    const MeshShape *shape = object_shape(object);
    return shape->model->mesh->material_of || shape->model->mesh->colors.values ? shape : NULL;
}

ALWAYS_INLINE bool is_plain(const Scene *scene, const Located *located) {
    return located->surface != &located->merged &&
           !(scene->palette.patterns.count && surface_has_patterns(located->surface)) &&
           (located->solid == NOT_CSG || !surface_has(located->surface, ATTRIBUTE_TRANSMIT));
}

static __attribute__((noinline)) void finish_shape(Finder *finder, const Located *located,
                                                   const MeshShape *mesh, Mask mask) {
    face_rays(finder, mask, finder->points->colored);
    color_shape(finder, located, mesh, mask);
}

void points_find(const Tracer *tracer, const Landing *landing, Mask mask, Points *points) {
    const Scene *scene = tracer->scene;
    const Column *ranks = &landing->candidates->rank;
    Finder finder;
    finder.tracer = tracer;
    finder.landing = landing;
    finder.points = points;
    finder.in_csg = finder.plain = 0;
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
        finder.in_csg |= located.solid == NOT_CSG ? 0 : same;
        if (same == whole && !finder.in_csg && object_is_flat(located.object) &&
            CALL_MASKED(land_on_flat, whole, &finder, &located)) {
            color_shape(&finder, &located, NULL, whole);
            return;
        }
        touch_shape(&finder, &located, same);
        const MeshShape *mesh = mesh_with_looks(located.object);
        if (mesh || !is_plain(scene, &located)) {
            finish_shape(&finder, &located, mesh, same);
            continue;
        }
        FOR_CHUNKS (c, same)
            lanes_put(&finder.plain_surface.chunk[c], unwritten(finder.plain, c), lanes(located.surface_id));
        finder.plain |= same;
    }
    face_rays(&finder, finder.plain, points->colored);
    for (Mask left = finder.plain, same; left; left &= ~same) {
        double id = finder.plain_surface.ray[first_bit(left)];
        same = column_equal(&finder.plain_surface, id, left);
        color_evenly(&finder, palette_surface(&scene->palette, (SurfaceId)id), NOT_CSG, same);
    }
}
