/* Takes rays through a model's tree to its triangles. */
#include "shapes/mesh_intersect.h"

#include "shapes/facet.h"

typedef struct MeshVisit {
    const Mesh *mesh;
    const Rays *rays;
    const Placements *placements;
    HitCollector *collector;
} MeshVisit;

/* Gathers the triangles of a chunk's rays into its lanes. An idle lane takes its neighbour's. */
static void intersect_each(void *user, const WordColumn *triangles, Mask mask) {
    const MeshVisit *visit = user;
    HitCollector *collector = visit->collector;
    FOR_BITS (ray, mask)
        for (int i = 0; i < 3; i++)
            __builtin_prefetch(&visit->mesh->vertices[visit->mesh->triangles[triangles->ray[ray]].at[i]]);
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c);
        const uint32_t *numbers = &triangles->ray[c * LANE_COUNT];
        const void *vertices[3][LANE_COUNT];
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            const uint32_t *at =
                visit->mesh->triangles[numbers[bits >> lane & 1 ? lane : first_bit(bits)]].at;
            for (int i = 0; i < 3; i++) vertices[i][lane] = &visit->mesh->vertices[at[i]];
        }
        Vecs corners[3] = {vecs_gather(vertices[0], 0), vecs_gather(vertices[1], 0),
                           vecs_gather(vertices[2], 0)};
        Lanes distance = lanes(0);
        FOR_BITS (lane, facet_meets(corners[0], corners[1], corners[2], visit->rays, c, bits, &distance)) {
            if (visit->placements) {
                collector->rank = visit->placements->rank.chunk[c][lane];
                collector->error_bound = visit->placements->error_bound.chunk[c][lane];
            }
            collector_add(collector, c, 1U << lane, distance, lanes(numbers[lane]));
        }
    }
}

static void intersect_triangle(void *user, uint32_t triangle, Mask mask) {
    const MeshVisit *visit = user;
    if (visit->placements) {
        WordColumn triangles;
        for (int ray = 0; ray < PACKET_SIZE; ray++) triangles.ray[ray] = triangle;
        intersect_each(user, &triangles, mask);
        return;
    }
    const uint32_t *at = visit->mesh->triangles[triangle].at;
    const Vec3 *vertices = visit->mesh->vertices;
    facet_intersect(vertices[at[0]], vertices[at[1]], vertices[at[2]], triangle, visit->rays, mask,
                    visit->collector);
}

void mesh_intersect(const Model *model, const Rays *rays, Mask mask, const Placements *placements,
                    HitCollector *collector) {
    MeshVisit visit = {model->mesh, rays, placements, collector};
    Visitor visitor = {intersect_triangle, &visit, collector->mode == COLLECT_NEAREST, model->mesh->triangles,
                       sizeof(MeshCorners)};
    tree_traverse_each(&model->tree, rays, mask, &collector->traversal, visitor, intersect_each);
}
