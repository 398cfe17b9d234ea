/* Covers an emitter of any shape with the cells of a grid, which rays find by probing.
 *
 * The grid is halved again and again, and the one whose cells hug the surface best is kept. A piece that the
 * probing misses is left to the BSDF's samples, so it adds grain but no bias. */
#include <stdlib.h>

#include "lights/source.h"
#include "scene/intersect.h"

enum { MOST_CELLS = 4096, LEAST_RAYS_PER_CELL = 48, RAYS_PER_LEVEL = 24000 };
/* A finer grid must be this much tighter to be worth its cells. */
#define COST_OF_A_LEVEL 1.08

typedef ARRAY(uint32_t) CellKeys;

typedef struct Probing {
    HitCollector collector; /* first, so that its address is this one's */
    Rays rays;
    const Emitter *finer;
    CellKeys found;
} Probing;

static Bounds cell_bounds(const Emitter *emitter, uint32_t key) {
    Bounds cell;
    for (int axis = 2; axis >= 0; axis--, key >>= CELL_KEY_BITS) {
        double index = key & ((1U << CELL_KEY_BITS) - 1), count = emitter->cell_counts.axis[axis];
        cell.low.axis[axis] =
            lerp(emitter->grid.low.axis[axis], emitter->grid.high.axis[axis], index / count);
        cell.high.axis[axis] =
            lerp(emitter->grid.low.axis[axis], emitter->grid.high.axis[axis], (index + 1) / count);
    }
    return cell;
}

static void note_cells(HitCollector *collector, const Intersections *found) {
    Probing *probing = (Probing *)collector;
    Vecs points =
        vecs_step(probing->rays.origin[found->chunk], probing->rays.direction[found->chunk], found->distance);
    Bounds grid = bounds_padded(probing->finer->grid, 1e-9 * vec_reach(bounds_size(probing->finer->grid)));
    FOR_BITS (lane, found->bits & vecs_within(points, &grid))
        if (!array_push(&probing->found, emitter_cell_key(probing->finer, vecs_lane(&points, lane))))
            collector->traversal.out_of_memory = true;
}

/* Lines along the three axes in turn, through points of a cell that follow the R2 sequence. */
static void probe_cell(Probing *probing, Bounds cell, size_t first, const Scene *scene, Scratch *scratch) {
    const Emitter *emitter = probing->finer;
    double length = vec_reach(bounds_size(emitter->grid));
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        size_t index = (first + (size_t)ray) / 3;
        int axis = (int)((first + (size_t)ray) % 3), across = (axis + 1) % 3, up = (axis + 2) % 3;
        Vec3 origin, direction = vec3(0, 0, 0);
        origin.axis[axis] = emitter->grid.low.axis[axis] - length;
        origin.axis[across] =
            lerp(cell.low.axis[across], cell.high.axis[across], fmod(0.5 + (double)index * 0.7548776662, 1));
        origin.axis[up] =
            lerp(cell.low.axis[up], cell.high.axis[up], fmod(0.5 + (double)index * 0.5698402910, 1));
        direction.axis[axis] = length;
        vecs_set_ray(probing->rays.origin, ray, origin);
        vecs_set_ray(probing->rays.direction, ray, direction);
    }
    HitCollector *collector = &probing->collector;
    bool out_of_memory = collector->traversal.out_of_memory;
    traversal_begin(&collector->traversal, &(Traversal){.context = scene->context}, ALL_RAYS, RAY_ENDLESS);
    collector->mode = COLLECT_EACH;
    collector->each = note_cells;
    collector->scratch = scratch;
    const Object *object = &emitter->placed.group->objects.items[emitter->placed.index];
    if (object->kind == OBJECT_CSG)
        csg_intersect(object->pointer, &probing->rays, ALL_RAYS, collector);
    else
        shape_types[object->kind]->intersect(object_shape(object), &probing->rays, ALL_RAYS, collector);
    collector->traversal.out_of_memory |= out_of_memory;
}

static int lower_key_first(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void keep_each_once(CellKeys *keys) {
    if (keys->count == 0) return;
    qsort(keys->items, keys->count, sizeof *keys->items, lower_key_first);
    size_t kept = 1;
    for (size_t i = 1; i < keys->count; i++)
        if (keys->items[i] != keys->items[kept - 1]) keys->items[kept++] = keys->items[i];
    keys->count = kept;
}

/* Halves the cells along their longer sides. */
static Emitter finer_grid(Emitter emitter) {
    Vec3 size = bounds_size(cell_bounds(&emitter, 0));
    for (int axis = 0; axis < 3; axis++)
        if (size.axis[axis] > 0.6 * vec_reach(size)) emitter.cell_counts.axis[axis] *= 2;
    return emitter;
}

static double area_of_cells(const Emitter *emitter, size_t count) {
    Vec3 size = bounds_size(cell_bounds(emitter, 0));
    return (double)count * (size.x * size.y + size.y * size.z + size.z * size.x);
}

static bool replace_sources(SourceList *list, const Emitter *emitter, LightSource source,
                            const CellKeys *keys) {
    list->sources.count = emitter->first_source;
    source.kind = SOURCE_CELL;
    source.needs_ray = true;
    for (size_t i = 0; i < keys->count; i++) {
        source.key = keys->items[i];
        source.box = cell_bounds(emitter, source.key);
        if (!array_push(&list->sources, source)) return false;
    }
    return true;
}

bool cells_cover(const Scene *scene, SourceList *list, LightSource source, size_t rays) {
    Emitter *best = &list->emitters.items[list->emitters.count - 1], coarse = *best;
    if (!bounds_is_finite(best->grid) || !(area_of_cells(best, 1) > 0)) return true;
    CellKeys cells = {0};
    Scratch scratch = {0};
    bool ok = array_push(&cells, 0) && replace_sources(list, best, source, &cells);
    double to_beat = area_of_cells(best, 1);
    size_t per_level = rays / CELL_KEY_BITS < RAYS_PER_LEVEL ? rays / CELL_KEY_BITS : RAYS_PER_LEVEL;
    for (int level = 1; ok && level <= CELL_KEY_BITS && cells.count && cells.count <= MOST_CELLS / 2;
         level++) {
        size_t per_cell = per_level / cells.count + LEAST_RAYS_PER_CELL;
        if (per_cell * cells.count > rays) break;
        rays -= per_cell * cells.count;
        Emitter finer = finer_grid(coarse);
        Probing probing = {.finer = &finer};
        for (size_t i = 0; i < cells.count; i++)
            for (size_t first = 0; first < per_cell; first += PACKET_SIZE)
                probe_cell(&probing, cell_bounds(&coarse, cells.items[i]), first, scene, &scratch);
        free(cells.items);
        cells = probing.found;
        keep_each_once(&cells);
        coarse = finer;
        ok = !probing.collector.traversal.out_of_memory;
        to_beat /= COST_OF_A_LEVEL;
        if (!ok || cells.count == 0 || area_of_cells(&finer, cells.count) >= to_beat) continue;
        to_beat = area_of_cells(&finer, cells.count);
        *best = finer;
        ok = replace_sources(list, best, source, &cells);
    }
    free(cells.items);
    scratch_free(&scratch);
    return ok;
}
