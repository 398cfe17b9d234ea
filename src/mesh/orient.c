/* Winds a closed mesh counter-clockwise from outside. Triangles that meet two to an edge form patches, each
 * wound one way; patches form closed shells; and each shell faces outward, or inward if it is a cavity. */
#include <stdlib.h>

#include "mesh/edges.h"
#include "mesh/sets.h"
#include "mesh/shells.h"

typedef struct Orienter {
    Mesh *mesh;
    Edges edges;
    Sets sets;    /* of triangles */
    bool *turned; /* for each triangle */
    Shells shells;
} Orienter;

static void swap_corners(MeshCorners *corners, uint32_t triangle) {
    const uint32_t *at = corners[triangle].at;
    corners[triangle] = (MeshCorners){{at[0], at[2], at[1]}};
}

/* Gives the number of open edges. */
static size_t join_patches(Orienter *orienter) {
    size_t open = 0;
    for (EdgeWalk edge = {0}; edges_next(&orienter->edges, &edge);) {
        open += edge.count % 2;
        if (edge.count == 2)
            sets_join(&orienter->sets, edge.sides[0].corner / 3, edge.sides[1].corner / 3,
                      edges_disagree(&orienter->edges, edge.sides[0], edge.sides[1]));
    }
    return open;
}

/* Each patch takes the winding that most of its triangles have. `votes` is zeroed. */
static void wind_patches(Orienter *orienter, int32_t *votes) {
    uint32_t count = orienter->mesh->triangle_count;
    for (uint32_t i = 0; i < count; i++) {
        Membership member = sets_find(&orienter->sets, i);
        votes[member.leader] += member.opposed ? -1 : 1;
    }
    for (uint32_t i = 0; i < count; i++) {
        Membership member = sets_find(&orienter->sets, i);
        orienter->turned[i] = member.opposed != (votes[member.leader] < 0);
    }
}

/* At an edge of four or more triangles, the patches that end there need each other to be closed. Those that
 * pass through only touch. `odd` is all false, before and after. */
static void join_at_crowded_edge(Sets *sets, EdgeWalk edge, bool *odd) {
    for (uint32_t i = 0; i < edge.count; i++) odd[sets_find(sets, edge.sides[i].corner / 3).leader] ^= true;
    uint32_t first = MESH_NONE;
    for (uint32_t i = 0; i < edge.count; i++) {
        uint32_t patch = sets_find(sets, edge.sides[i].corner / 3).leader;
        if (!odd[patch]) continue;
        odd[patch] = false;
        if (first == MESH_NONE) first = patch;
        sets_join(sets, first, patch, false);
    }
}

static bool join_shells(Orienter *orienter) {
    uint32_t count = orienter->mesh->triangle_count;
    int32_t *votes = calloc(count, sizeof *votes);
    bool *odd = calloc(count, sizeof *odd);
    orienter->turned = calloc(count, sizeof *orienter->turned);
    bool ok = votes && odd && orienter->turned;
    if (ok) wind_patches(orienter, votes);
    for (EdgeWalk edge = {0}; ok && edges_next(&orienter->edges, &edge);)
        if (edge.count > 2) {
            join_at_crowded_edge(&orienter->sets, edge, odd);
            orienter->mesh->has_inner_faces = true;
        }
    free(votes);
    free(odd);
    return ok;
}

static void turn_triangles(Orienter *orienter) {
    Mesh *mesh = orienter->mesh;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        if (!orienter->turned[i]) continue;
        swap_corners(mesh->triangles, i);
        if (mesh->normals.corners) swap_corners(mesh->normals.corners, i);
        if (mesh->uvs.corners) swap_corners(mesh->uvs.corners, i);
        if (mesh->colors.corners) swap_corners(mesh->colors.corners, i);
    }
}

static bool measure_shells(Orienter *orienter) {
    const Mesh *mesh = orienter->mesh;
    Shells *shells = &orienter->shells;
    shells->of_triangle = calloc(mesh->triangle_count, sizeof *shells->of_triangle);
    if (!shells->of_triangle) return false;
    shells->count = 1;
    for (uint32_t i = 1; i < mesh->triangle_count; i++) {
        uint32_t leader = sets_find(&orienter->sets, i).leader;
        shells->of_triangle[i] = leader == i ? shells->count++ : shells->of_triangle[leader];
    }
    shells->items = calloc(shells->count, sizeof *shells->items);
    if (!shells->items) return false;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        Shell *shell = &shells->items[shells->of_triangle[i]];
        const uint32_t *at = mesh->triangles[i].at;
        if (shell->triangle_count++ == 0) shell->bounds = bounds_empty();
        for (int k = 0; k < 3; k++) shell->bounds = bounds_with(shell->bounds, mesh->vertices[at[k]]);
        /* Measuring from a point of the shell itself keeps a small one's digits. */
        Vec3 apex = mesh->vertices[mesh->triangles[sets_find(&orienter->sets, i).leader].at[0]];
        shell->volume += vec_dot(mesh_offset(mesh, apex, mesh->vertices[at[0]]), mesh_area_vector(mesh, i));
    }
    return true;
}

static bool orient(Context *context, Orienter *orienter) {
    Mesh *mesh = orienter->mesh;
    if (!edges_build(&orienter->edges, mesh) || !sets_init(&orienter->sets, mesh->triangle_count))
        return false;
    mesh->open_edges = join_patches(orienter);
    if (mesh->open_edges > 0) return true;
    if (context_cancelled(context) || !join_shells(orienter)) return false;
    turn_triangles(orienter);
    if (!measure_shells(orienter) || !shells_find_cavities(context, mesh, &orienter->shells)) return false;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        const Shell *shell = &orienter->shells.items[orienter->shells.of_triangle[i]];
        orienter->turned[i] = (shell->volume < 0) != shell->cavity;
    }
    turn_triangles(orienter);
    mesh->has_inner_faces |= shells_may_touch(mesh, &orienter->shells);
    return true;
}

bool mesh_orient(Context *context, Mesh *mesh) {
    if (mesh->oriented) return true;
    Orienter orienter = {.mesh = mesh};
    mesh->oriented = orient(context, &orienter);
    edges_free(&orienter.edges);
    sets_free(&orienter.sets);
    free(orienter.turned);
    free(orienter.shells.items);
    free(orienter.shells.of_triangle);
    return mesh->oriented || (!context_cancelled(context) && diag_out_of_memory(context));
}
