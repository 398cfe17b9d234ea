/* PARAMETRIC: a mesh over the surface that a FUNCTION of u and v sweeps. */
#include <stdlib.h>

#include "eval/command.h"
#include "mesh/weld.h"

enum { FEWEST_CELLS = 64, MOST_CELLS = 8192, MOST_CELLS_IN_ALL = 1 << 19, PROBES = 400 };

/* Shares of the surface's size. A facet may stray by the first, which is a fifth of a pixel when the surface
 * fills a 4K picture. Points of the border within the second are one point. */
#define STRAY_OF_SIZE 1e-4
#define SEAM_OF_SIZE 1e-6
#define USUAL_CREASE 60.0

typedef struct Patch {
    Script *script;
    const Arguments *given;
    uint32_t cells[2]; /* along u and v */
    Bounds bounds;     /* of the points so far */
    Vec3 *vertices;    /* a row along u for each v */
} Patch;

static bool point_at(Patch *patch, double u, double v, Vec3 *point) {
    Script *script = patch->script;
    Span span = patch->given->spans[0];
    Value result, place[] = {{VALUE_NUMBER, .number = u}, {VALUE_NUMBER, .number = v}};
    if (!evaluate_call(script, &patch->given->other, place, COUNT_OF(place), span, &result)) return false;
    if (result.type != VALUE_VECTOR) {
        diag_error(script->context, span, "a PARAMETRIC needs a point for each u and v, but this gives %s",
                   value_type_name(result.type));
        diag_hint(script->context, "write it like FUNCTION saddle(u, v) = (u, u * v, v)");
        value_release(&script->budget, &result);
        return false;
    }
    *point = result.vector;
    patch->bounds = bounds_with(patch->bounds, *point);
    return true;
}

static double distance_from_chord(Vec3 from, Vec3 to, Vec3 point) {
    Vec3 offset = vec_sub(point, from), along = vec_unit(vec_sub(to, from));
    return vec_length(vec_sub(offset, vec_scale(along, vec_dot(offset, along))));
}

/* Raises `strays` to how far the surface is from one cell's sides along u and v, and from its diagonal for
 * the cell's twist alone. */
static bool probe_cell(Patch *patch, double column, double row, double strays[3]) {
    static const double places[6][2] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {0.5, 0}, {0, 0.5}};
    Vec3 p[COUNT_OF(places)];
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (!point_at(patch, (column + places[i][0]) / patch->cells[0],
                      (row + places[i][1]) / patch->cells[1], &p[i]))
            return false;
    Vec3 normal = vec_unit(vec_cross(vec_sub(p[3], p[0]), vec_sub(p[2], p[1])));
    strays[0] = greater(strays[0], distance_from_chord(p[0], p[1], p[4]));
    strays[1] = greater(strays[1], distance_from_chord(p[0], p[2], p[5]));
    strays[2] = greater(strays[2], fabs(vec_dot(vec_sub(p[1], p[0]), normal)) / 2);
    return true;
}

/* Doubles the cells along whichever way strays most, until the facets lie close or there are too many. Powers
 * of two put a crease at a half or a quarter on a line of the grid. The probes are Roberts' R2 sequence. */
static bool choose_cells(Patch *patch) {
    uint32_t *cells = patch->cells;
    uint64_t most = patch->script->context->limits.of[LIMIT_TRIANGLES] / 2;
    if (most > MOST_CELLS_IN_ALL) most = MOST_CELLS_IN_ALL;
    for (cells[0] = cells[1] = FEWEST_CELLS; 2 * (uint64_t)cells[0] * cells[1] <= most;) {
        double strays[3] = {0};
        for (int i = 0; i < PROBES; i++)
            if (!probe_cell(patch, floor(fmod(i * 0.7548776662466927, 1) * cells[0]),
                            floor(fmod(i * 0.5698402909980532, 1) * cells[1]), strays))
                return false;
        double bent = greater(strays[0], strays[1]);
        int way = strays[2] > bent ? cells[1] < cells[0] : strays[1] > strays[0];
        if (greater(bent, strays[2]) <= STRAY_OF_SIZE * vec_reach(bounds_size(patch->bounds)) ||
            cells[way] == MOST_CELLS)
            break;
        cells[way] *= 2;
    }
    return true;
}

static bool read_cells(Patch *patch) {
    const Arguments *given = patch->given;
    Context *context = patch->script->context;
    for (size_t i = 1; i < 3; i++)
        if (!arguments_within(patch->script, given, i, RANGE_WHOLE(1, HUGE_VAL), "the number of steps"))
            return false;
    if (2 * given->numbers[1] * given->numbers[2] > (double)context->limits.of[LIMIT_TRIANGLES])
        return diag_limit(context, (Span){given->spans[1].start, given->spans[2].end}, LIMIT_TRIANGLES);
    patch->cells[0] = (uint32_t)given->numbers[1];
    patch->cells[1] = (uint32_t)given->numbers[2];
    return true;
}

static size_t vertex_count(const Patch *patch) {
    return ((size_t)patch->cells[0] + 1) * (patch->cells[1] + 1);
}

static bool sample_grid(Patch *patch) {
    Vec3 *vertex = patch->vertices;
    for (uint32_t row = 0; row <= patch->cells[1]; row++)
        for (uint32_t column = 0; column <= patch->cells[0]; column++)
            if (!point_at(patch, (double)column / patch->cells[0], (double)row / patch->cells[1], vertex++))
                return false;
    return true;
}

/* The two sides of a seam, and the points of a pole, differ in their last digits. Moving them to one place
 * makes a closed surface watertight, while each keeps its own u and v. */
static bool close_seams(const Patch *patch) {
    const uint32_t columns = patch->cells[0], rows = patch->cells[1];
    double size = vec_reach(bounds_size(patch->bounds));
    Welder welder = {.tolerance = size > 1e-290 && isfinite(size) ? SEAM_OF_SIZE * size : 0,
                     .origin = patch->bounds.low};
    Vec3 *vertices = patch->vertices;
    if (!weld_reserve(&welder, vertices, 2 * ((size_t)columns + rows))) return false;
    for (uint32_t row = 0; row <= rows; row++)
        for (uint32_t column = 0; column <= columns; column += row == 0 || row == rows ? 1 : columns) {
            uint32_t at = row * (columns + 1) + column;
            vertices[at] = vertices[weld_find(&welder, vertices, vertices[at], at)];
        }
    weld_free(&welder);
    return true;
}

static void list_triangles(const Patch *patch, uint32_t *corners, uint32_t *sizes) {
    const uint32_t width = patch->cells[0] + 1;
    for (uint32_t row = 0; row < patch->cells[1]; row++)
        for (uint32_t at = row * width; at + 1 < (row + 1) * width; at++) {
            const uint32_t both[] = {at, at + 1, at + width + 1, at, at + width + 1, at + width};
            for (size_t i = 0; i < COUNT_OF(both); i++) *corners++ = both[i];
            *sizes++ = 3;
            *sizes++ = 3;
        }
}

static void list_uvs(const Patch *patch, float *uvs) {
    for (uint32_t row = 0; row <= patch->cells[1]; row++)
        for (uint32_t column = 0; column <= patch->cells[0]; column++) {
            *uvs++ = (float)column / (float)patch->cells[0];
            *uvs++ = (float)row / (float)patch->cells[1];
        }
}

static bool check_area(const Patch *patch, Span span) {
    const uint32_t width = patch->cells[0] + 1;
    for (uint32_t row = 0; row < patch->cells[1]; row++)
        for (const Vec3 *p = patch->vertices + (size_t)row * width, *end = p + width - 1; p < end; p++)
            if (vec_reach(vec_cross(vec_unit(vec_sub(p[width + 1], p[0])),
                                    vec_unit(vec_sub(p[width], p[1])))) > 1e-9)
                return true;
    diag_error(patch->script->context, span,
               "this PARAMETRIC has no area: its points lie along a line or a curve");
    diag_hint(patch->script->context, "let the point depend on both u and v; TUBE draws a curve");
    return false;
}

static Mesh *patch_mesh(const Patch *patch, Span span) {
    Context *context = patch->script->context;
    size_t count = (size_t)2 * patch->cells[0] * patch->cells[1];
    uint32_t *corners = calloc(count, 3 * sizeof *corners), *sizes = calloc(count, sizeof *sizes);
    float *uvs = calloc(vertex_count(patch), 2 * sizeof *uvs);
    Mesh *mesh = NULL;
    if (corners && sizes && uvs && close_seams(patch)) {
        list_triangles(patch, corners, sizes);
        list_uvs(patch, uvs);
        mesh = mesh_from_faces(context, patch->vertices, vertex_count(patch),
                               (MeshFaces){corners, sizes, count}, span);
    } else {
        diag_out_of_memory(context);
    }
    if (mesh)
        mesh->uvs.values = uvs;
    else
        free(uvs);
    free(corners);
    free(sizes);
    return mesh;
}

bool run_parametric(Script *script, Command *command) {
    /* A vertex with its u, v and normal, and two triangles with their normals' numbers. */
    const size_t bytes_per_vertex = sizeof(Vec3) + 5 * sizeof(float) + 4 * sizeof(MeshCorners);
    Span span = command->node->mark;
    Patch patch = {script, &command->arguments, {0, 0}, bounds_empty(), NULL};
    /* The scene keeps the triangles, so their memory is never given back. */
    if (!(command->arguments.count > 1 ? read_cells(&patch) : choose_cells(&patch)) ||
        !value_charge(&script->budget, vertex_count(&patch) * bytes_per_vertex + sizeof(Mesh), span))
        return false;
    if (!(patch.vertices = calloc(vertex_count(&patch), sizeof(Vec3))))
        return diag_out_of_memory(script->context);
    Mesh *mesh = sample_grid(&patch) && check_area(&patch, span) ? patch_mesh(&patch, span) : NULL;
    free(patch.vertices);

    run_shape(script, command);
    ShapeArguments *shape = &command->shape.arguments;
    shape->count = 0;
    shape->smoothing = SMOOTHING_SMOOTH;
    shape->crease = USUAL_CREASE;
    return mesh && (shape->model = scene_add_model(script->scene, mesh));
}
