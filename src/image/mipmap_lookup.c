/* Anisotropic filtering: trilinear probes of a pyramid, spread along the footprint's long axis (McCormack and
 * others, "Feline", 1999). */
#include <float.h>

#include "image/pyramid.h"

enum { PROBES_MOST = 16 };

/* Far beyond any real coordinate, and within an int64_t. */
static const double FAR = 1e15;

/* Without SSE4.1, floor() is a call. */
static inline double round_down(double x) {
    double whole = (double)(int64_t)x;
    return whole > x ? whole - 1 : whole;
}

/* The copies of the picture along one axis reach from `low` to `high`, which are whole numbers. */
typedef struct Tiling {
    double low, high;
    bool mirror;
} Tiling;

static inline Tiling tiling_of(TextureWrap wrap, double low, double high) {
    if (wrap == WRAP_CLAMP) return (Tiling){0, 1, false};
    if (wrap != WRAP_AUTO || (low < -FAR && high > FAR)) return (Tiling){-FAR, FAR, wrap == WRAP_MIRROR};
    /* A shape's edge that is on the picture's, but for rounding, does not start another copy. */
    const double overhang = 1e-6;
    low = round_down(lesser(greater(low + overhang, -FAR), FAR));
    high = -round_down(lesser(greater(overhang - high, -FAR), FAR));
    return (Tiling){low, greater(high, low + 1), false};
}

/* A coordinate within one copy, from 0 to 1, and whether filtering may go on round each of its edges. */
typedef struct Wrapped {
    double at;
    bool wraps_below, wraps_above;
} Wrapped;

static inline Wrapped wrapped(const Tiling *tiling, double coordinate) {
    coordinate = lesser(greater(coordinate, tiling->low), tiling->high);
    double copy = lesser(round_down(coordinate), tiling->high - 1), at = coordinate - copy;
    if (tiling->mirror) return (Wrapped){(int64_t)copy & 1 ? 1 - at : at, false, false};
    return (Wrapped){at, copy > tiling->low, copy + 1 < tiling->high};
}

/* The two texels of a row or column whose centres lie either side of a place, and the second one's weight. */
typedef struct TexelPair {
    size_t first, second;
    float weight;
} TexelPair;

static inline TexelPair pair_at(Wrapped place, int length) {
    double shifted = place.at * length + 0.5;
    int second = (int)shifted, first = second - 1;
    float weight = (float)(shifted - second);
    if (first < 0) first = place.wraps_below ? length - 1 : 0;
    if (second == length) second = place.wraps_above ? 0 : length - 1;
    return (TexelPair){(size_t)first, (size_t)second, weight};
}

static inline Rgba mix(Rgba from, Rgba to, float share) {
    return from + (to - from) * share;
}

PYRAMID_INLINE Rgba bilinear(const MipMap *mipmap, const Image *level, TexelPair x, TexelPair y,
                             SampleType type, int channels) {
    size_t upper = y.first * (size_t)level->width, lower = y.second * (size_t)level->width;
    Rgba above = mix(pyramid_texel(mipmap, level->pixels, upper + x.first, type, channels),
                     pyramid_texel(mipmap, level->pixels, upper + x.second, type, channels), x.weight);
    Rgba below = mix(pyramid_texel(mipmap, level->pixels, lower + x.first, type, channels),
                     pyramid_texel(mipmap, level->pixels, lower + x.second, type, channels), x.weight);
    return mix(above, below, y.weight);
}

/* Where to probe for one footprint. */
typedef struct Probes {
    int count, level;
    float coarser;     /* the weight of the next level */
    TexturePoint step; /* from one to the next */
} Probes;

/* The footprint is taken as a rectangle with the same spread, from the eigenvalues of its covariance in
 * texels. Its edges may both be long and yet nearly parallel, so their own lengths will not do. */
static Probes plan_probes(const MipMap *mipmap, TexturePoint across, TexturePoint along) {
    double width = mipmap->levels[0].width, height = mipmap->levels[0].height;
    double ax = across.u * width, ay = across.v * height, bx = along.u * width, by = along.v * height;
    double xx = ax * ax + bx * bx, xy = ax * ay + bx * by, yy = ay * ay + by * by;
    Probes probes = {.count = 1};
    if (xx + yy <= 1) return probes;
    int last = mipmap->level_count - 1;
    if (!(xx + yy < 1e36)) return (Probes){.count = 1, .level = last};
    double mean = (xx + yy) / 2, skew = (xx - yy) / 2, gap = sqrt(skew * skew + xy * xy);
    double length = sqrt(mean + gap), breadth = sqrt(greater(mean - gap, 1));

    /* Not quite rounded up, lest rounding error double the work for a square footprint. */
    probes.count = (int)lesser(greater(length / breadth + 0.8, 1), PROBES_MOST);
    double spacing = length / probes.count;
    /* Interpolation blurs too, so texels somewhat smaller than a probe come closest to its true mean. */
    double texel_size = 0.75 * greater(breadth, spacing);
    float depth = texel_size > 1 ? (float)lesser(log2f((float)texel_size), last) : 0;
    probes.level = (int)depth;
    probes.coarser = depth - (float)probes.level;
    if (probes.level == last) probes.count = 1; /* of one texel */
    if (probes.count == 1) return probes;
    double x = skew > 0 ? gap + skew : xy, y = skew > 0 ? xy : gap - skew;
    double scale = spacing / sqrt(greater(x * x + y * y, DBL_MIN));
    probes.step = (TexturePoint){x * scale / width, y * scale / height};
    return probes;
}

/* The probes of one lookup along one axis of the picture. */
typedef struct ProbeLine {
    double first, step;
    Tiling tiling;
    double clearance; /* from the tiling's ends; negative if the line is not simply periodic */
    double start;     /* `first`, within one copy */
} ProbeLine;

static inline ProbeLine line_of(double centre, double step, int count, Tiling tiling) {
    double half = 0.5 * (count - 1) * step;
    ProbeLine line = {centre - half, step, tiling, -1, 0};
    double clearance = lesser(centre - tiling.low, tiling.high - centre) - fabs(half);
    if (tiling.mirror || !(clearance > 0 && fabs(step) < 1)) return line;
    line.clearance = clearance;
    line.start = line.first - round_down(line.first);
    return line;
}

static Rgba sum_with_edges(const MipMap *mipmap, const Image *level, const ProbeLine lines[2], int count,
                           bool nearest) {
    Rgba sum = {0};
    for (int i = 0; i < count; i++) {
        TexelPair x = pair_at(wrapped(&lines[0].tiling, lines[0].first + i * lines[0].step), level->width);
        TexelPair y = pair_at(wrapped(&lines[1].tiling, lines[1].first + i * lines[1].step), level->height);
        if (nearest) {
            x.weight = x.weight < 0.5F ? 0 : 1;
            y.weight = y.weight < 0.5F ? 0 : 1;
        }
        sum += bilinear(mipmap, level, x, y, level->type, level->channels);
    }
    return sum;
}

/* A place in a repeating row as a 32-bit fraction of it, which wraps round by itself. */
static inline uint32_t phase_of(double share) {
    return (uint32_t)(int64_t)(share * 0x1p32);
}

static inline TexelPair pair_at_phase(uint32_t phase, uint64_t length) {
    uint64_t place = phase * length, first = place >> 32;
    return (TexelPair){first, first + 1 == length ? 0 : first + 1, (float)(uint32_t)place * 0x1p-32F};
}

PYRAMID_INLINE Rgba sum_of_level(const MipMap *mipmap, int index, const ProbeLine lines[2], int count,
                                 bool nearest, SampleType type, int channels) {
    const Image *level = &mipmap->levels[index];
    double half_x = 0.5 / level->width, half_y = 0.5 / level->height;
    if (nearest || lines[0].clearance < half_x || lines[1].clearance < half_y)
        return sum_with_edges(mipmap, level, lines, count, nearest);
    uint32_t x = phase_of(lines[0].start - half_x), step_x = phase_of(lines[0].step);
    uint32_t y = phase_of(lines[1].start - half_y), step_y = phase_of(lines[1].step);
    Rgba sum = {0};
    for (int i = 0; i < count; i++, x += step_x, y += step_y)
        sum += bilinear(mipmap, level, pair_at_phase(x, (uint64_t)level->width),
                        pair_at_phase(y, (uint64_t)level->height), type, channels);
    return sum;
}

PYRAMID_INLINE Rgba mean_of_probes(const MipMap *mipmap, const TextureQuery *query, const Probes *probes,
                                   SampleType type, int channels) {
    int count = probes->count;
    /* Rows run downward. */
    const ProbeLine lines[2] = {
        line_of(query->at.u, probes->step.u, count,
                tiling_of(query->filter.wrap_u, query->low.u, query->high.u)),
        line_of(1 - query->at.v, -probes->step.v, count,
                tiling_of(query->filter.wrap_v, 1 - query->high.v, 1 - query->low.v))};
    float share = 1 / (float)count;
    bool nearest = query->filter.nearest && probes->level == 0;
    Rgba mean = sum_of_level(mipmap, probes->level, lines, count, nearest, type, channels) *
                (share * (1 - probes->coarser));
    if (probes->coarser == 0) return mean;
    return mean + sum_of_level(mipmap, probes->level + 1, lines, count, false, type, channels) *
                      (share * probes->coarser);
}

Texel mipmap_lookup(const MipMap *mipmap, const TextureQuery *query) {
    Probes probes = plan_probes(mipmap, query->across, query->along);
    SampleType type = mipmap->levels[0].type;
    int channels = mipmap->levels[0].channels;
    Rgba mean;
    if (type == SAMPLE_U8 && channels == 3)
        mean = mean_of_probes(mipmap, query, &probes, SAMPLE_U8, 3);
    else if (type == SAMPLE_FLOAT && channels == 3)
        mean = mean_of_probes(mipmap, query, &probes, SAMPLE_FLOAT, 3);
    else
        mean = mean_of_probes(mipmap, query, &probes, type, channels);
    return pyramid_resolve(mipmap, mean);
}

Color mipmap_sample(const MipMap *mipmap, TexturePoint at, TexturePoint across, TexturePoint along) {
    TextureQuery query = {
        .at = at, .across = across, .along = along, .filter = {WRAP_REPEAT, WRAP_CLAMP, false}};
    return mipmap_lookup(mipmap, &query).color;
}
