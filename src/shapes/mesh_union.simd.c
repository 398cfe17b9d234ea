/* Gathers all of a ray's crossings of a mesh, with the way that each triangle faces. */
#include "shapes/mesh_union.h"

#include "mesh/shells.h"
#include "shapes/facet.h"
#include "shapes/winding.h"

typedef struct UnionSearch {
    HitCollector collector; /* first, so that its address is this one's */
    const Mesh *mesh;
    const Rays *rays;
    Vec3 outward; /* of the triangle in hand */
    Winding winding;
} UnionSearch;

static void note_crossings(HitCollector *collector, const Intersections *found) {
    UnionSearch *search = (UnionSearch *)collector;
    Lanes facing = vecs_dot(search->rays->direction[found->chunk], vecs(search->outward));
    FOR_BITS (lane, found->bits)
        winding_add(&search->winding, found->chunk * LANE_COUNT + lane, found->distance[lane],
                    (uint32_t)found->part[lane], facing[lane] < 0);
}

static void gather_triangle(void *user, uint32_t triangle, Mask mask) {
    UnionSearch *search = user;
    Vec3 c[3];
    model_corners(search->mesh, triangle, c);
    search->outward = vec_cross(vec_sub(c[1], c[0]), vec_sub(c[2], c[0]));
    facet_intersect(c[0], c[1], c[2], triangle, search->rays, mask, &search->collector);
}

void mesh_intersect_union(const Model *model, const Rays *rays, Mask mask, HitCollector *collector) {
    UnionSearch search;
    search.collector.mode = COLLECT_EACH;
    search.collector.each = note_crossings;
    search.collector.rank = search.collector.error_bound = 0;
    search.mesh = model->mesh;
    search.rays = rays;
    traversal_begin(&search.collector.traversal, &collector->traversal, mask, RAY_ENDLESS);
    winding_begin(&search.winding, collector);
    tree_traverse(&model->tree, rays, mask, &search.collector.traversal,
                  (Visitor){gather_triangle, &search, false, model->mesh->triangles, sizeof(MeshCorners)});
    winding_report(&search.winding, rays, mesh_touching_gap(model->mesh));
}
