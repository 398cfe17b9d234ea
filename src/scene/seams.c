/* Tells the boundaries between surfaces from those between the polygons of one surface. */
#include "scene/seams.h"

#include <string.h>

#include "scene/locate.h"
#include "shapes/model.h"

enum { MOST_CORNERS = 4 };

static bool is_same_key(HitKey a, HitKey b) {
    return a.id == b.id && a.part == b.part;
}

static bool is_faceted(const Object *object) {
    return object->kind == SHAPE_MESH || shape_types[object->kind]->corners;
}

/* The corners of the triangle or quad that was hit, in its own space. Gives 0 for anything else. */
static size_t facet_corners(const Object *object, double part, Vec3 corners[MOST_CORNERS]) {
    if (!is_faceted(object)) return 0;
    if (object->kind == SHAPE_MESH) {
        const Mesh *mesh = object_model(object)->mesh;
        double triangle = part < 0 ? -1 - part : part;
        if (triangle >= (double)mesh->triangle_count) return 0;
        model_corners(mesh, (uint32_t)triangle, corners);
        return 3;
    }
    const Vec3 *own;
    size_t count = shape_types[object->kind]->corners(object_shape(object), &own);
    if (count > MOST_CORNERS) return 0;
    memcpy(corners, own, count * sizeof *own);
    return count;
}

static bool is_same_space(const Transform *a, const Transform *b) {
    if (!a || !b) return a == b;
    for (int i = 0; i < 12; i++)
        if (a->m[i / 4][i % 4] != b->m[i / 4][i % 4]) return false;
    return true;
}

bool seam_between(const Scene *scene, HitKey a, HitKey b) {
    if (a.id < 0 || b.id < 0 || is_same_key(a, b)) return false;
    Located first, second;
    Vec3 corners[MOST_CORNERS], others[MOST_CORNERS];
    locate(scene, a.id, &first);
    size_t count = facet_corners(first.object, a.part, corners);
    if (!count) return a.id != b.id;
    locate(scene, b.id, &second);
    size_t other_count = facet_corners(second.object, b.part, others);
    if (a.id != b.id && !is_same_space(first.to_local, second.to_local)) return true;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < other_count; k++)
            if (vec_reach(vec_sub(corners[i], others[k])) == 0) return false;
    return true;
}

bool seam_among(const Scene *scene, const HitKey keys[4]) {
    HitKey distinct[4];
    int count = 0;
    bool is_one_shape = true, all_hit = true;
    for (int i = 0; i < 4; i++) {
        bool is_new = keys[i].id >= 0;
        all_hit &= is_new;
        for (int k = 0; k < count; k++) is_new &= !is_same_key(keys[i], distinct[k]);
        if (!is_new) continue;
        distinct[count++] = keys[i];
        is_one_shape &= keys[i].id == distinct[0].id;
    }
    if (count == 2 && all_hit) return seam_between(scene, distinct[0], distinct[1]);
    for (int i = 0; i < count && !is_one_shape; i++) {
        Located located;
        locate(scene, distinct[i].id, &located);
        if (!is_faceted(located.object)) return true;
    }
    return false;
}
