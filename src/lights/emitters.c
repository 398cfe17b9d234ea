/* Finds the shapes that emit, and makes sources of them. One that is left out is still found by BSDF
 * sampling, so the limits here can only add grain. */
#include "lights/lamp.h"
#include "lights/source.h"
#include "scene/assembly/traits.h"
#include "scene/locate.h"
#include "shapes/model.h"

enum {
    MOST_SOURCES = 2000000,
    MOST_OBJECTS_SEARCHED = 20000000,
    PROBING_RAYS = 1000000,
    MOST_RAYS_FOR_ONE = 250000
};

typedef struct EmitterSearch {
    const Scene *scene;
    SourceList *list; /* NULL while they are only counted */
    size_t searched, found;
} EmitterSearch;

static LightSource source_like(const SourceList *list, const Material *material) {
    const Texture *emit = &material->texture[ATTRIBUTE_EMIT];
    return (LightSource){.radiance = emit->color,
                         .needs_ray = emit->pattern || material_has_gaps(material),
                         .emitter = (uint32_t)list->emitters.count - 1};
}

static bool add_flat(SourceList *list, LightSource source, SourceKind kind, const Vec3 corners[3],
                     const Transform *to_world) {
    source.kind = kind;
    source.flat.corner = transform_point(to_world, corners[0]);
    source.flat.u = transform_vector(to_world, vec_sub(corners[1], corners[0]));
    source.flat.v = transform_vector(to_world, vec_sub(corners[2], corners[0]));
    return !(vec_length(vec_cross(source.flat.u, source.flat.v)) > 0) || array_push(&list->sources, source);
}

static bool add_triangles(const Scene *scene, SourceList *list, const Located *located,
                          const Transform *to_world) {
    const MeshShape *shape = object_shape(located->object);
    const Mesh *mesh = shape->model->mesh;
    LightSource source = source_like(list, located->material);
    for (uint32_t triangle = 0, last = MESH_NONE;
         triangle < mesh->triangle_count && list->sources.count < MOST_SOURCES; triangle++) {
        if (mesh->material_of && mesh->material_of[triangle] != last) {
            last = mesh->material_of[triangle];
            Material material = *located->material;
            if (last != MESH_NONE)
                material_inherit(&material, material_at(&scene->materials, shape->material_ids[last]));
            source = source_like(list, &material);
        }
        if (color_largest(source.radiance) <= 0) continue;
        Vec3 corners[3];
        model_corners(mesh, triangle, corners);
        source.key = triangle;
        if (!add_flat(list, source, SOURCE_TRIANGLE, corners, to_world)) return false;
    }
    return true;
}

static bool is_parallelogram(const Vec3 corners[4]) {
    Vec3 diagonal = vec_sub(corners[2], corners[0]),
         sides = vec_add(vec_sub(corners[1], corners[0]), vec_sub(corners[3], corners[0]));
    return vec_reach(vec_sub(diagonal, sides)) <= 1e-8 * vec_reach(diagonal);
}

static void set_space(Emitter *emitter, const Transform *to_local) {
    emitter->to_local = to_local ? *to_local : transform_identity();
    transform_invert(&emitter->to_local, &emitter->to_world);
    emitter->volume_gain =
        fabs(vec_dot(vec_from(emitter->to_local.m[0]),
                     vec_cross(vec_from(emitter->to_local.m[1]), vec_from(emitter->to_local.m[2]))));
}

static bool add_shape(const Scene *scene, SourceList *list, Emitter *emitter, size_t rays) {
    Located located;
    locate(scene, emitter->id, &located);
    const Object *object = located.object;
    const ShapeType *type = shape_types[object->kind];
    Transform identity = transform_identity();
    set_space(emitter, located.to_local);
    emitter->grid = type->bounds(object_shape(object), &identity);
    emitter->is_solid = object->kind != SHAPE_MESH && object_is_solid(object);
    if (object->kind == SHAPE_MESH) return add_triangles(scene, list, &located, &emitter->to_world);
    LightSource source = source_like(list, located.material);
    if (color_largest(source.radiance) <= 0) return true;

    const Vec3 *corners = NULL;
    size_t count = type->corners ? type->corners(object_shape(object), &corners) : 0;
    if (count == 3) return add_flat(list, source, SOURCE_TRIANGLE, corners, &emitter->to_world);
    if (count == 4 && is_parallelogram(corners))
        return add_flat(list, source, SOURCE_PARALLELOGRAM, (Vec3[]){corners[0], corners[1], corners[3]},
                        &emitter->to_world);
    double scale = transform_even_scale(&emitter->to_world);
    if (object->kind == SHAPE_SPHERE && scale > 0) {
        source.kind = SOURCE_SPHERE;
        source.sphere.centre = transform_point(&emitter->to_world, bounds_centre(emitter->grid));
        source.sphere.radius = scale * bounds_size(emitter->grid).x / 2;
    } else if (object->kind == SHAPE_BOX) {
        source.kind = SOURCE_BOX;
        source.box = emitter->grid;
    } else {
        return cells_cover(scene, list, source, rays);
    }
    return array_push(&list->sources, source);
}

/* The cells cover only the members that emit. */
static bool add_csg(const Scene *scene, SourceList *list, Emitter *emitter, const Csg *csg, size_t rays) {
    set_space(emitter, &emitter->placed.to_group);
    emitter->id_count = (double)csg->members.count;
    emitter->is_solid = true;
    emitter->grid = bounds_empty();
    LightSource source = {0};
    for (size_t i = 0; i < csg->members.count; i++) {
        Located located;
        locate(scene, emitter->id + (double)i, &located);
        LightSource member = source_like(list, located.material);
        if (color_largest(member.radiance) > 0)
            emitter->grid = bounds_union(emitter->grid, csg->members.items[i].bounds);
        if (color_largest(member.radiance) > color_largest(source.radiance)) source = member;
    }
    return cells_cover(scene, list, source, rays);
}

static bool add_emitter(EmitterSearch *search, const PlacedObject *placed) {
    SourceList *list = search->list;
    const Object *object = &placed->group->objects.items[placed->index];
    Emitter new = {.placed = *placed,
                   .id = placed->first_id + object->id,
                   .id_count = 1,
                   .first_source = (uint32_t)list->sources.count,
                   .cell_counts = vec3(1, 1, 1)};
    if (!array_push(&list->emitters, new)) return false;
    Emitter *emitter = &list->emitters.items[list->emitters.count - 1];
    size_t rays = (size_t)lesser((double)PROBING_RAYS / (double)search->found, MOST_RAYS_FOR_ONE);
    if (!(object->kind == OBJECT_CSG ? add_csg(search->scene, list, emitter, object->pointer, rays)
                                     : add_shape(search->scene, list, emitter, rays)))
        return false;
    emitter->source_count = (uint32_t)list->sources.count - emitter->first_source;
    list->emitters.count -= emitter->source_count == 0;
    return true;
}

/* `all_may_emit` is set inside an instance whose own material emits. */
static bool search_group(EmitterSearch *search, PlacedObject placed, bool all_may_emit) {
    const Scene *scene = search->scene;
    for (placed.index = 0;
         placed.index < placed.group->objects.count && ++search->searched < MOST_OBJECTS_SEARCHED;
         placed.index++) {
        const Object *object = &placed.group->objects.items[placed.index];
        if (context_cancelled(scene->context) ||
            (search->list && search->list->sources.count >= MOST_SOURCES))
            break;
        if (!all_may_emit && !(object_traits(scene, object) & TRAIT_EMITS)) continue;
        if (object->kind == OBJECT_INSTANCE) {
            PlacedObject inner = {object->pointer, 0,
                                  object->to_local ? transform_then(&placed.to_group, object->to_local)
                                                   : placed.to_group,
                                  placed.first_id + object->id};
            if (!search_group(search, inner,
                              all_may_emit || material_has(material_at(&scene->materials, object->material),
                                                           ATTRIBUTE_EMIT)))
                return false;
        } else if (!search->list) {
            search->found += object->kind != SHAPE_SPHERE && object->kind != SHAPE_POLYGON &&
                             object->kind != SHAPE_TRIANGLE && object->kind != SHAPE_MESH;
        } else if (!add_emitter(search, &placed)) {
            return false;
        }
    }
    return true;
}

bool emitters_find(const Scene *scene, SourceList *list) {
    if (!scene->materials.has_emission) return true;
    /* First count those that need cells, to share the probing out among them. */
    PlacedObject world = {&scene->world, 0, transform_identity(), 0};
    EmitterSearch count = {scene, NULL, 0, 1};
    search_group(&count, world, false);
    return search_group(&(EmitterSearch){scene, list, 0, count.found}, world, false);
}

Bounds source_bounds(const LightSource *source, const Emitter *emitters) {
    if (source->kind == SOURCE_LAMP) return bounds_around(source->lamp->position, lamp_reach(source->lamp));
    if (source->kind == SOURCE_SPHERE)
        return bounds_padded(bounds_around(source->sphere.centre, vec3(0, 0, 0)), source->sphere.radius);
    if (source->kind == SOURCE_BOX || source->kind == SOURCE_CELL)
        return transform_bounds(&emitters[source->emitter].to_world, source->box);
    Vec3 corner = source->flat.corner, second = vec_add(corner, source->flat.u);
    Bounds bounds =
        bounds_with(bounds_with((Bounds){corner, corner}, second), vec_add(corner, source->flat.v));
    return source->kind == SOURCE_TRIANGLE ? bounds : bounds_with(bounds, vec_add(second, source->flat.v));
}

uint32_t source_at_hit(const SourceList *list, double id, uint32_t part, Vec3 point, bool from_outside) {
    if (list->emitters.count == 0) return NO_SOURCE;
    const Emitter *emitter = list->emitters.items;
    for (size_t count = list->emitters.count; count > 1; count -= count / 2)
        if (emitter[count / 2].id <= id) emitter += count / 2;
    /* A sample of a solid is always on the side where a ray enters it. */
    if (id < emitter->id || id >= emitter->id + emitter->id_count || (emitter->is_solid && !from_outside))
        return NO_SOURCE;
    const LightSource *source = &list->sources.items[emitter->first_source];
    uint32_t key = source->kind == SOURCE_CELL
                       ? emitter_cell_key(emitter, transform_point(&emitter->to_local, point))
                   : source->kind == SOURCE_TRIANGLE ? part
                                                     : 0;
    for (size_t count = emitter->source_count; count > 1; count -= count / 2)
        if (source[count / 2].key <= key) source += count / 2;
    return source->key == key ? (uint32_t)(source - list->sources.items) : NO_SOURCE;
}
