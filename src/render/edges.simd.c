/* Finds the pixels that an edge crosses.
 *
 * Where four centres differ, one more ray goes through the corner between them, and serves all four pixels.
 * An edge crosses a pixel just where it parts the corners. So the pixel beside an edge keeps its one sample,
 * and so does one on a slope of shading, whose centre lies midway between its corners. */
#include "render/sampling.h"
#include "scene/seams.h"

/* All as perceived. */
#define CORNER_CONTRAST 0.03 /* among four centres, for their corner to be traced */
#define MOST_BEND 0.015      /* of a centre from the mean of two opposite corners */
#define LEAST_TIP 0.08       /* see tip_beside */
#define MILD_CONTRAST 0.2    /* within a pixel; up to this, an edge is faint */
#define STRONG_CONTRAST 0.6

typedef enum CornerKind { CORNER_PLAIN, CORNER_CONTRASTS, CORNER_ON_SEAM } CornerKind;

typedef struct CornerSample {
    double level[PLANE_COUNT];
    HitKey key;
} CornerSample;

/* Corner [y][x] is the top left one of the tile's pixel (x, y), whose centre is at [y + 1][x + 1]. */
typedef struct EdgeSearch {
    RenderWorker *worker;
    const TileSurvey *survey;
    int planes;
    double centres[PLANE_COUNT][TILE_SIDE + 2][SURVEY_ROOM];
    uint8_t kinds[TILE_SIDE + 1][SURVEY_ROOM];
    Mask doubtful[TILE_SIDE]; /* by row, the pixels with no plan yet and a corner that is not plain */
    CornerSample corners[TILE_SIDE + 1][TILE_SIDE + 1];
} EdgeSearch;

ALWAYS_INLINE Lanes load(const double *from) {
    Lanes loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

/* Beyond the picture, a pixel is its own neighbour. */
static void perceive_centres(EdgeSearch *search) {
    const FilmTile *film = &search->worker->film;
    const Tonemap tonemap = search->worker->render->tonemap;
    Region area = film->area, tile = search->survey->tile;
    int first = area.x - (tile.x - 1);
    for (int plane = 0; plane < search->planes; plane++)
        for (int y = 0; y < tile.height + 2; y++) {
            int row = (int)lesser(greater(tile.y - 1 + y, area.y), area.y + area.height - 1);
            double *levels = search->centres[plane][y];
            for (int x = 0; x < TILE_ROOM; x += LANE_COUNT) {
                Lanes level = perceived(&tonemap, plane, film_tile_load(film, plane, area.x + x, row));
                memcpy(&levels[first + x], &level, sizeof level);
            }
            levels[0] = levels[first];
            levels[first + area.width] = levels[first + area.width - 1];
        }
}

/* The most less the least of each square of four, in two rows. */
ALWAYS_INLINE Lanes spread_of_four(const double *upper, const double *lower) {
    Lanes a = load(upper), b = load(upper + 1), c = load(lower), d = load(lower + 1);
    return lanes_max(lanes_max(a, b), lanes_max(c, d)) - lanes_min(lanes_min(a, b), lanes_min(c, d));
}

static HitKey key_at(const TileSurvey *survey, int x, int y) {
    return (HitKey){survey->id[y][x], survey->part[y][x]};
}

static void classify_corners(EdgeSearch *search, int y) {
    const TileSurvey *survey = search->survey;
    for (int x = 0; x <= survey->tile.width; x += LANE_COUNT) {
        int left = survey->tile.width + 1 - x;
        Bits inside = left < LANE_COUNT ? (1U << left) - 1 : ALL_LANES;
        Lanes contrast = lanes(0);
        for (int plane = 0; plane < search->planes; plane++)
            contrast = lanes_max(
                contrast, spread_of_four(&search->centres[plane][y][x], &search->centres[plane][y + 1][x]));
        FOR_BITS (lane, inside & lanes_less(lanes(CORNER_CONTRAST), contrast))
            search->kinds[y][x + lane] = CORNER_CONTRASTS;
        Lanes change = spread_of_four(&survey->id[y][x], &survey->id[y + 1][x]) +
                       spread_of_four(&survey->part[y][x], &survey->part[y + 1][x]);
        FOR_BITS (lane, inside & lanes_less(lanes(0), change)) {
            int at = x + lane;
            HitKey keys[4] = {key_at(survey, at, y), key_at(survey, at + 1, y), key_at(survey, at, y + 1),
                              key_at(survey, at + 1, y + 1)};
            if (seam_among(search->worker->render->scene, keys)) search->kinds[y][at] = CORNER_ON_SEAM;
        }
    }
}

static void find_doubtful(EdgeSearch *search, const SamplePlan *plan, int y) {
    static const uint8_t plain[SURVEY_ROOM];
    const uint8_t *upper = search->kinds[y], *lower = search->kinds[y + 1];
    search->doubtful[y] = 0;
    if (memcmp(upper, plain, sizeof plain) == 0 && memcmp(lower, plain, sizeof plain) == 0) return;
    for (int x = 0; x < search->survey->tile.width; x++)
        search->doubtful[y] |=
            (Mask)((upper[x] | upper[x + 1] | lower[x] | lower[x + 1]) && !plan->least[y][x]) << x;
}

static void trace_packet_of_corners(EdgeSearch *search, EyeSamples *eye, CornerSample *const *owners,
                                    int count) {
    RenderWorker *worker = search->worker;
    Scout scout = {0};
    worker->integrator.scout = &scout;
    eye->mask = ALL_RAYS >> (PACKET_SIZE - count);
    trace_samples(worker, eye, false);
    worker->integrator.scout = NULL;
    for (int plane = 0; plane < search->planes; plane++) {
        Column level;
        FOR_CHUNKS (c, ALL_RAYS)
            level.chunk[c] = perceived(&worker->render->tonemap, plane, eye_samples_plane(eye, plane, c));
        for (int ray = 0; ray < count; ray++) owners[ray]->level[plane] = level.ray[ray];
    }
    for (int ray = 0; ray < count; ray++) owners[ray]->key = (HitKey){scout.id.ray[ray], scout.part.ray[ray]};
}

/* Whether a corner is not plain, and a doubtful pixel has it. */
static bool is_wanted(const EdgeSearch *search, int x, int y) {
    if (search->kinds[y][x] == CORNER_PLAIN) return false;
    Mask rows =
        (y > 0 ? search->doubtful[y - 1] : 0) | (y < search->survey->tile.height ? search->doubtful[y] : 0);
    return rows & (x > 0 ? (Mask)3 << (x - 1) : 1);
}

/* Block by block, to keep the packets compact. */
static void trace_corners(EdgeSearch *search) {
    enum { SIDE = 13 }; /* five of these hold a tile's corners */
    RenderWorker *worker = search->worker;
    Region tile = search->survey->tile;
    uint32_t width = (uint32_t)worker->render->setup.projection.width;
    screen_bins_shortlist(&worker->render->bins, worker->film.area, &worker->integrator.in_view);
    EyeSamples eye = {0};
    CornerSample *owners[PACKET_SIZE];
    int filled = 0;
    for (int top = 0; top <= tile.height; top += SIDE)
        for (int left = 0; left <= tile.width; left += SIDE)
            for (int y = top; y < top + SIDE && y <= tile.height; y++)
                for (int x = left; x < left + SIDE && x <= tile.width; x++) {
                    if (!is_wanted(search, x, y)) continue;
                    eye.x.ray[filled] = tile.x + x;
                    eye.y.ray[filled] = tile.y + y;
                    eye.sampler.pixel.ray[filled] = (uint32_t)(tile.y + y) * width + (uint32_t)(tile.x + x);
                    owners[filled++] = &search->corners[y][x];
                    if (filled < PACKET_SIZE) continue;
                    trace_packet_of_corners(search, &eye, owners, filled);
                    filled = 0;
                }
    if (filled) trace_packet_of_corners(search, &eye, owners, filled);
}

static double corner_level(const EdgeSearch *search, int plane, int x, int y) {
    if (search->kinds[y][x] != CORNER_PLAIN) return search->corners[y][x].level[plane];
    const double *upper = &search->centres[plane][y][x], *lower = &search->centres[plane][y + 1][x];
    return (upper[0] + upper[1] + lower[0] + lower[1]) / 4;
}

/* How far a neighbour stands out from a pixel and from the two on either side of itself. It is then the tip
 * of something, which may reach in between the pixel's corners. */
static double tip_beside(const EdgeSearch *search, int plane, int x, int y) {
    const double(*centres)[SURVEY_ROOM] = search->centres[plane];
    double most = 0;
    for (int side = 0; side < 4; side++) {
        int dx = (side == 0) - (side == 1), dy = (side == 2) - (side == 3), at_x = x + 1 + dx,
            at_y = y + 1 + dy;
        double tip = centres[at_y][at_x], own = tip - centres[y + 1][x + 1],
               one = tip - centres[at_y + dx][at_x + dy], other = tip - centres[at_y - dx][at_x - dy];
        most = greater(most, greater(lesser(own, lesser(one, other)), -greater(own, greater(one, other))));
    }
    return most;
}

static bool has_seam(const EdgeSearch *search, int x, int y) {
    for (int i = 0; i < 4; i++) {
        int at_x = x + i % 2, at_y = y + i / 2;
        if (search->kinds[at_y][at_x] == CORNER_ON_SEAM &&
            seam_between(search->worker->render->scene, key_at(search->survey, x + 1, y + 1),
                         search->corners[at_y][at_x].key))
            return true;
    }
    return false;
}

static uint16_t samples_for_pixel(const EdgeSearch *search, int x, int y) {
    double bend = 0, contrast = 0, tip = 0;
    for (int plane = 0; plane < search->planes; plane++) {
        double centre = search->centres[plane][y + 1][x + 1], low = centre, high = centre, corners[4];
        for (int i = 0; i < 4; i++) {
            corners[i] = corner_level(search, plane, x + i % 2, y + i / 2);
            low = lesser(low, corners[i]);
            high = greater(high, corners[i]);
        }
        contrast = greater(contrast, high - low);
        bend = greater(bend, greater(fabs((corners[0] + corners[3]) / 2 - centre),
                                     fabs((corners[1] + corners[2]) / 2 - centre)));
    }
    if (contrast > STRONG_CONTRAST) return EDGE_SAMPLES;
    if (contrast > MILD_CONTRAST || has_seam(search, x, y)) return MILD_EDGE_SAMPLES;
    for (int plane = 0; plane < search->planes; plane++) tip = greater(tip, tip_beside(search, plane, x, y));
    return bend > MOST_BEND || tip > LEAST_TIP ? FAINT_EDGE_SAMPLES : 0;
}

void plan_edges(RenderWorker *worker, const TileSurvey *survey, SamplePlan *plan) {
    EdgeSearch search;
    search.worker = worker;
    search.survey = survey;
    search.planes = planes_in_use(worker);
    memset(search.kinds, CORNER_PLAIN, sizeof search.kinds);
    perceive_centres(&search);
    for (int y = 0; y <= survey->tile.height; y++) classify_corners(&search, y);
    Mask any = 0;
    for (int y = 0; y < survey->tile.height; y++) {
        find_doubtful(&search, plan, y);
        any |= search.doubtful[y];
    }
    if (!any) return;
    trace_corners(&search);
    for (int y = 0; y < survey->tile.height; y++)
        FOR_BITS (x, search.doubtful[y]) plan->least[y][x] = samples_for_pixel(&search, x, y);
}
