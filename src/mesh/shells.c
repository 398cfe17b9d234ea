/* Finds the shells that are cavities. Parallel rays leave a few probes on each shell, and a probe is inside
 * those other shells that its ray crosses an odd number of times. */
#include "mesh/shells.h"

#include <stdlib.h>

#include "mesh/edges.h"
#include "mesh/points.h"

/* A shell has a probe at its furthest point in each direction, and some more spread over its triangles. */
enum { EXTREMES = 6, SPREAD = 26 };

typedef struct Probe {
    double depth;
    uint32_t shell;
    uint32_t rank; /* among its shell's */
} Probe;

typedef struct Progress {
    uint32_t probes, triangles;
    unsigned extremes; /* a bit for each that has its probe */
} Progress;

/* Bit n of `inside` is the parity of the crossings of the inner shell's probe n with the outer shell. */
typedef struct Crossing {
    uint32_t inner, outer, inside;
} Crossing;

typedef struct Survey {
    const Mesh *mesh;
    Shells *shells;
    Progress *progress;
    ARRAY(Point) points;
    ARRAY(Probe) probes;
    ARRAY(Crossing) crossings;
    /* The triangle at hand, counter-clockwise as the rays see it. */
    Point corner[3];
    double depth[3];
    uint32_t shell;
} Survey;

/* The rays run along no direction that a model's edges are likely to. */
static Point project(const Mesh *mesh, Vec3 point, double *depth) {
    Vec3 offset = mesh_offset(mesh, mesh->bounds.low, point);
    *depth = offset.z;
    return (Point){offset.x - 0.3183098861837907 * offset.z, offset.y - 0.1732867951399863 * offset.z};
}

static bool is_smaller(double volume, double than) {
    return fabs(volume) < fabs(than) * (1 - 1e-6);
}

/* It goes `share` of the way from a corner to mid-triangle, and a little into its own shell, so that a
 * surface that touches the shell cannot confuse it. */
static bool add_probe(Survey *survey, uint32_t triangle, int corner, double share) {
    const Mesh *mesh = survey->mesh;
    const uint32_t *at = mesh->triangles[triangle].at;
    Probe probe = {.shell = survey->shells->of_triangle[triangle]};
    const Shell *shell = &survey->shells->items[probe.shell];
    Vec3 from = mesh->vertices[at[corner]];
    Vec3 along = vec_add(vec_scale(vec_sub(mesh->vertices[at[(corner + 1) % 3]], from), 0.3137 * share),
                         vec_scale(vec_sub(mesh->vertices[at[(corner + 2) % 3]], from), 0.3571 * share));
    Vec3 inward = vec_scale(vec_unit(mesh_area_vector(mesh, triangle)),
                            (shell->volume < 0 ? 1e-4 : -1e-4) * vec_reach(along));
    Point point = project(mesh, vec_add(from, vec_add(along, inward)), &probe.depth);
    probe.rank = survey->progress[probe.shell].probes++;
    return array_push(&survey->points, point) && array_push(&survey->probes, probe);
}

static bool probe_triangle(Survey *survey, uint32_t triangle) {
    uint32_t index = survey->shells->of_triangle[triangle];
    const Shell *shell = &survey->shells->items[index];
    Progress *progress = &survey->progress[index];
    uint32_t stride = shell->triangle_count / SPREAD + 1;
    if (progress->triangles++ % stride == 0 && !add_probe(survey, triangle, 0, 1)) return false;
    for (int k = 0; k < 3; k++) {
        Vec3 vertex = survey->mesh->vertices[survey->mesh->triangles[triangle].at[k]];
        for (unsigned extreme = 0; extreme < EXTREMES; extreme++) {
            Vec3 limit = extreme < 3 ? shell->bounds.low : shell->bounds.high;
            if (progress->extremes >> extreme & 1 || vertex.axis[extreme % 3] != limit.axis[extreme % 3])
                continue;
            progress->extremes |= 1U << extreme;
            if (!add_probe(survey, triangle, k, 0.05)) return false;
        }
    }
    return true;
}

static bool may_hold(const Mesh *mesh, const Shell *outer, const Shell *inner) {
    Bounds room = bounds_padded(outer->bounds, mesh->rounding);
    for (int k = 0; k < 3; k++)
        if (inner->bounds.low.axis[k] < room.low.axis[k] || inner->bounds.high.axis[k] > room.high.axis[k])
            return false;
    return is_smaller(inner->volume, outer->volume);
}

/* Returns true, to stop, when memory runs out. */
static bool cross(void *user, uint32_t index) {
    Survey *survey = user;
    Probe probe = survey->probes.items[index];
    const Shell *shells = survey->shells->items;
    if (!may_hold(survey->mesh, &shells[survey->shell], &shells[probe.shell])) return false;
    double ahead = 0;
    for (int k = 0; k < 3; k++) {
        /* Measured from the probe, an edge gives its two triangles exactly opposite weights. */
        double weight =
            point_turn(survey->points.items[index], survey->corner[(k + 1) % 3], survey->corner[(k + 2) % 3]);
        if (weight <= 0) return false;
        ahead += weight * (survey->depth[k] - probe.depth);
    }
    return ahead > 0 &&
           !array_push(&survey->crossings, (Crossing){probe.shell, survey->shell, 1U << probe.rank});
}

static bool cross_triangle(Survey *survey, const PointTree *tree, uint32_t triangle) {
    const Mesh *mesh = survey->mesh;
    const uint32_t *at = mesh->triangles[triangle].at;
    for (int k = 0; k < 3; k++) survey->corner[k] = project(mesh, mesh->vertices[at[k]], &survey->depth[k]);
    if (point_turn(survey->corner[0], survey->corner[1], survey->corner[2]) < 0)
        for (int k = 1; k < 3; k++)
            survey->corner[k] = project(mesh, mesh->vertices[at[3 - k]], &survey->depth[k]);
    survey->shell = survey->shells->of_triangle[triangle];
    return !points_any(tree, survey->corner, 1e-14, cross, survey);
}

static int compare_crossings(const void *left, const void *right) {
    const Crossing *a = left, *b = right;
    if (a->inner != b->inner) return a->inner < b->inner ? -1 : 1;
    return (a->outer > b->outer) - (a->outer < b->outer);
}

/* Leaves one crossing for each pair of shells. */
static void merge_crossings(Survey *survey) {
    if (survey->crossings.count == 0) return;
    Crossing *crossings = survey->crossings.items;
    qsort(crossings, survey->crossings.count, sizeof *crossings, compare_crossings);
    size_t last = 0;
    for (size_t i = 1; i < survey->crossings.count; i++) {
        if (compare_crossings(&crossings[last], &crossings[i]) == 0)
            crossings[last].inside ^= crossings[i].inside;
        else
            crossings[++last] = crossings[i];
    }
    survey->crossings.count = last + 1;
}

static bool cast_rays(Context *context, Survey *survey, double least_volume) {
    const Shells *shells = survey->shells;
    PointTree *tree = points_new((uint32_t)survey->points.count);
    if (!tree) return false;
    points_build(tree, survey->points.items, (uint32_t)survey->points.count);
    bool ok = true;
    size_t merged = 0;
    for (uint32_t i = 0; ok && i < survey->mesh->triangle_count; i++) {
        if (is_smaller(least_volume, shells->items[shells->of_triangle[i]].volume))
            ok = !context_cancelled(context) && cross_triangle(survey, tree, i);
        if (survey->crossings.count <= 2 * merged + survey->points.count) continue;
        merge_crossings(survey);
        merged = survey->crossings.count;
    }
    merge_crossings(survey);
    points_free(tree);
    return ok;
}

bool shells_find_cavities(Context *context, const Mesh *mesh, Shells *shells) {
    double least = HUGE_VAL, most = 0;
    for (uint32_t i = 0; i < shells->count; i++) {
        if (shells->items[i].volume != 0) least = lesser(fabs(shells->items[i].volume), least);
        most = greater(fabs(shells->items[i].volume), most);
    }
    if (shells->count < 2 || !is_smaller(least, most)) return true;

    Survey survey = {.mesh = mesh, .shells = shells, .progress = calloc(shells->count, sizeof(Progress))};
    bool ok = survey.progress != NULL;
    for (uint32_t i = 0; ok && i < mesh->triangle_count; i++) {
        double volume = shells->items[shells->of_triangle[i]].volume;
        if (volume != 0 && is_smaller(volume, most) && vec_reach(mesh_area_vector(mesh, i)) > 0)
            ok = probe_triangle(&survey, i);
    }
    ok = ok && (survey.points.count == 0 || cast_rays(context, &survey, least));
    for (size_t i = 0; ok && i < survey.crossings.count; i++) {
        Crossing crossing = survey.crossings.items[i];
        if ((uint32_t)__builtin_popcount(crossing.inside) == survey.progress[crossing.inner].probes)
            shells->items[crossing.inner].cavity ^= true;
    }
    free(survey.progress);
    free(survey.points.items);
    free(survey.probes.items);
    free(survey.crossings.items);
    return ok;
}

bool shells_may_touch(const Mesh *mesh, const Shells *shells) {
    enum { MOST_TO_COMPARE = 2000 };
    if (shells->count > MOST_TO_COMPARE) return true;
    double gap = mesh_touching_gap(mesh);
    for (const Shell *a = shells->items; a < array_end(shells); a++)
        for (const Shell *b = shells->items; b < a; b++)
            if (a->cavity == b->cavity &&
                !bounds_is_empty(bounds_overlap(bounds_padded(a->bounds, gap), b->bounds)))
                return true;
    return false;
}
