/* Each pattern gives a stretch of its ramp, whose mean is the colour: detail too fine for the footprint is
 * left out, and widens the stretch instead. */
#include "materials/procedural.h"

#include "base/noise_lanes.h"
#include "expr/evaluate.h"

enum { OCTAVES_MOST = 24 };

/* The standard deviation of the noise. */
#define NOISE_DEVIATION 0.286
/* Of a field. Products of several colours must fit in a float. */
#define BRIGHTEST 1e9

/* Footprints in the pattern's own space. */
typedef struct FilterRegion {
    Bits bits;
    Vecs at;
    Vecs extent;         /* the sides of a box with the same spread along each axis */
    Lanes size;          /* the longest of those */
    const Bounds *shape; /* its extent in the block, or NULL */
} FilterRegion;

/* A value, and the variance of the detail that was too fine to be in it. */
typedef struct FilteredValue {
    Lanes value, variance;
} FilteredValue;

ALWAYS_INLINE Lanes saturate(Lanes x) {
    return lanes_clamp(x, 0, 1);
}

ALWAYS_INLINE Lanes mix(double a, double b, Lanes t) {
    return a + (b - a) * t;
}

ALWAYS_INLINE Lanes smoothstep(double from, double to, Lanes x) {
    Lanes t = saturate((x - from) * (1 / (to - from)));
    return t * t * (3 - 2 * t);
}

ALWAYS_INLINE Lanes fraction(Lanes x) {
    return x - lanes_floor(x);
}

ALWAYS_INLINE Lanes coordinate(Vecs v, int axis) {
    return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

ALWAYS_INLINE Vecs blend_stops(const RampStop *first, const RampStop *second, Lanes t) {
    Color a = first->color, b = second->color;
    t = saturate(t);
    return (Vecs){mix(a.r, b.r, t), mix(a.g, b.g, t), mix(a.b, b.b, t)};
}

ALWAYS_INLINE Vecs blend_ends(const Pattern *pattern, Lanes t) {
    return blend_stops(pattern->ramp, &pattern->ramp[pattern->ramp_count - 1], t);
}

/* The mean of the ramp within `reach` of `at`. Beyond its ends the ramp keeps their colours. */
static Vecs ramp_mean(const Pattern *pattern, Bits bits, Lanes at, Lanes reach) {
    const RampStop *first = pattern->ramp, *last = first + pattern->ramp_count - 1;
    Lanes low = at - reach, high = at + reach, share = 1 / (high - low);
    Bits wide = bits & lanes_less(lanes(1e-9), high - low), points = bits & ~wide;
    Vecs sum = vecs_add(vecs_scale(vecs_color(first->color), saturate((first->at - low) * share)),
                        vecs_scale(vecs_color(last->color), saturate((high - last->at) * share)));
    for (const RampStop *stop = first; stop < last; stop++) {
        Lanes from = lanes_max(low, lanes(stop->at)), to = lanes_min(high, lanes(stop[1].at));
        Bits overlapping = wide & lanes_less(from, to);
        Bits within = stop + 1 == last ? points : points & ~lanes_at_most(lanes(stop[1].at), at);
        if (!(overlapping | within)) continue;
        Lanes middle = lanes_select(within, at, (from + to) / 2);
        Vecs color = blend_stops(stop, stop + 1, (middle - stop->at) / (stop[1].at - stop->at));
        vecs_put(&sum, overlapping, vecs_step(sum, color, (to - from) * share));
        vecs_put(&sum, within, color);
        points &= ~within;
    }
    return sum;
}

ALWAYS_INLINE Vecs ramp_shade(const Pattern *pattern, Bits bits, Lanes value, Lanes variance) {
    Lanes at = saturate(value);
    return ramp_mean(pattern, bits, at, lanes_min(lanes_sqrt(3 * variance), lanes_min(at, 1 - at)));
}

/* How much is seen of features one unit wide, through a footprint of this size. */
ALWAYS_INLINE Lanes clarity(Lanes size) {
    return 1 - smoothstep(0.25, 1, size);
}

/* Noise, faded by `seen`. */
ALWAYS_INLINE Lanes faded_noise(Bits bits, Vecs at, Lanes seen) {
    bits &= lanes_less(lanes(0), seen);
    return bits ? lanes_select(bits, seen * noise_lanes(at, bits), lanes(0)) : lanes(0);
}

/* Twice as fine, and turned, so that the lattices of two octaves never line up. */
ALWAYS_INLINE Vecs next_octave(Vecs p) {
    return (Vecs){1.6 * p.y + 1.2 * p.z + 5.2, -1.6 * p.x + 0.72 * p.y - 0.96 * p.z + 1.3,
                  -1.2 * p.x - 0.96 * p.y + 1.28 * p.z + 8.7};
}

/* A sum of octaves about 0, each `gain` times as strong as the one before. */
static FilteredValue fractal(Bits bits, Vecs at, Lanes size, int octaves, double gain) {
    FilteredValue sum = {lanes(0), lanes(0)};
    double strength = 1;
    for (int i = 0; i < octaves && i < OCTAVES_MOST; i++) {
        Lanes seen = clarity(size);
        double deviation = strength * NOISE_DEVIATION;
        sum.value += strength * faded_noise(bits, at, seen);
        sum.variance += (1 - seen * seen) * (deviation * deviation);
        at = next_octave(at);
        size *= 2;
        strength *= gain;
    }
    return sum;
}

/* Where turbulence pushes the points along one axis. */
ALWAYS_INLINE Lanes pushed(const Pattern *pattern, const FilterRegion *region, int axis) {
    Lanes x = coordinate(region->at, axis);
    if (pattern->turbulence == 0) return x;
    Vecs apart = vecs_add(region->at, vecs(vec_scale(vec3(31.4, 47.2, 12.9), axis + 1)));
    return x + pattern->turbulence * fractal(region->bits, apart, region->size, pattern->octaves, 0.5).value;
}

ALWAYS_INLINE Vecs pushed_points(const Pattern *pattern, const FilterRegion *region) {
    return (Vecs){pushed(pattern, region, 0), pushed(pattern, region, 1), pushed(pattern, region, 2)};
}

/* The integral of a wave that is 1 from 0 to 1 and -1 from 1 to 2. */
ALWAYS_INLINE Lanes square_wave_integral(Lanes x) {
    return 1 - lanes_abs(2 * fraction(x / 2) - 1);
}

/* The mean of that wave across the patch, along one axis. A surface that lies in a plane where the wave steps
 * is taken to be just beyond it, whichever way its points were rounded. */
ALWAYS_INLINE Lanes square_wave(const Pattern *pattern, const FilterRegion *region, int axis) {
    Lanes x = pushed(pattern, region, axis), width = coordinate(region->extent, axis);
    Lanes error_bound = 1e-6 + lanes_min(1e-3 * region->size + 1e-13 * vecs_reach(region->at), lanes(1e-2));
    Bits narrow = lanes_less(width, error_bound);
    Lanes centre = lanes_select(narrow, x + error_bound, x), period = 2 * lanes_floor(centre / 2);
    Lanes low = x - period - width / 2, high = x - period + width / 2;
    Bits first_half = lanes_less(centre - period, lanes(1));
    Lanes level = lanes_select(first_half, lanes(1), lanes(-1));
    Lanes cell = lanes_select(first_half, lanes(0), lanes(1));
    Bits in_one_cell = narrow | (lanes_at_most(cell, low) & lanes_at_most(high, cell + 1));
    if (!(region->bits & ~in_one_cell)) return level;
    /* Where a cell ends with the shape, the colour of the next one must not show along the edge. */
    if (region->shape && pattern->turbulence == 0) {
        Bounds shape = transform_bounds(&pattern->to_pattern, *region->shape);
        low = lanes_max(low, lanes_min(lanes(shape.low.axis[axis]), x - error_bound) - period);
        high = lanes_min(high, lanes_max(lanes(shape.high.axis[axis]), x + error_bound) - period);
    }
    Lanes mean = (square_wave_integral(high) - square_wave_integral(low)) / (high - low);
    /* A box wider than a period still lets a ripple through, which would show as moire. */
    return lanes_select(in_one_cell, level, mean * (1 - smoothstep(2, 3, high - low)));
}

static Vecs checker(const Pattern *pattern, const FilterRegion *region) {
    Lanes sign = lanes(1);
    for (int axis = 0; axis < 3; axis++) sign *= square_wave(pattern, region, axis);
    return blend_ends(pattern, (1 - sign) / 2);
}

static Vecs stripes(const Pattern *pattern, const FilterRegion *region) {
    return blend_ends(pattern, (1 - square_wave(pattern, region, 0)) / 2);
}

static Vecs gradient(const Pattern *pattern, const FilterRegion *region) {
    return ramp_mean(pattern, region->bits, pushed(pattern, region, 1), region->extent.y / 2);
}

static Vecs clouds(const Pattern *pattern, const FilterRegion *region) {
    const double contrast = 0.7;
    FilteredValue sum =
        fractal(region->bits, pushed_points(pattern, region), region->size, pattern->octaves, 0.5);
    return ramp_shade(pattern, region->bits, 0.5 + contrast * sum.value, contrast * contrast * sum.variance);
}

/* Lines at the whole numbers, 1 at their middles and falling to 0 at `reach`. Blur widens a line and thins it
 * alike, so that the mean stays as it is. */
ALWAYS_INLINE Lanes lines(Lanes phase, Lanes reach, Lanes blur) {
    Lanes per_width = 1 / lanes_min(lanes_sqrt(reach * reach + 2 * blur * blur), lanes(0.5));
    Lanes near = lanes_max(1 - lanes_abs(fraction(phase + 0.5) - 0.5) * per_width, lanes(0));
    return reach * (0.5 + (near * near * near * per_width - 0.5) * clarity(1.5 * blur));
}

/* The ramp runs from the heart of a vein to the clear stone. Bold veins swell and thin within a cloudy stain,
 * and hairlines cross them aslant. */
static Vecs marble(const Pattern *pattern, const FilterRegion *region) {
    Bits bits = region->bits;
    Vecs at = region->at;
    Lanes size = region->size;
    double turbulence = pattern->turbulence;
    Lanes wander = fractal(bits, vecs_scale(at, lanes(0.55)), 0.55 * size, pattern->octaves, 0.55).value;
    Lanes phase = at.x + turbulence * wander;
    /* The clouds are drawn out along the veins. */
    Vecs drawn_out = {2.6 * phase + 17.1, 1.1 * at.y, 1.1 * at.z};
    Lanes cloud = fractal(bits, drawn_out, 2.6 * size, pattern->octaves - 2, 0.62).value;
    Lanes swell = faded_noise(bits, (Vecs){at.x - 7.7, 0.8 * at.y, 0.8 * at.z}, clarity(size));
    Lanes blur = region->extent.x + fabs(turbulence) * size;

    Lanes bold = smoothstep(-0.5, 0.5, swell);
    Lanes vein = lines(phase + 0.07 * turbulence * cloud, mix(0.04, 0.17, bold), blur) * mix(0.65, 1, bold);
    Lanes stain = lines(phase, lanes(0.5), blur) * saturate(0.55 + 1.1 * cloud);
    Lanes aslant = 1.1 * at.y + 0.8 * at.z + 0.22 * cloud + 0.5 * swell;
    Lanes hair = lines(2 * phase + turbulence * aslant, lanes(0.1), 2.5 * blur) * (0.75 - 0.6 * bold);
    Lanes clear = (1 - vein) * (1 - stain) * (1 - hair) * (0.88 + 0.22 * cloud);
    return ramp_shade(pattern, bits, clear, 0.05 * (1 - clarity(2 * blur)));
}

/* One year's growth: pale in spring, darkening through the summer, and ending abruptly. Its mean is 0. */
ALWAYS_INLINE Lanes ring(Lanes phase, Lanes blur) {
    Lanes edge = lanes_min(0.1 + blur, lanes(0.5)), t = fraction(phase + edge / 2);
    Lanes rise = (t - edge) / (1 - edge);
    Lanes late = lanes_select(lanes_less(t, edge), 1 - smoothstep(0, 1, t / edge), rise * rise);
    return (late - mix(1.0 / 3, 0.5, edge)) * clarity(1.2 * blur);
}

/* The ramp runs from the dark late wood to the pale early wood. */
static Vecs wood(const Pattern *pattern, const FilterRegion *region) {
    Bits bits = region->bits;
    Vecs at = region->at;
    Lanes size = region->size;
    double turbulence = pattern->turbulence;
    Lanes wander =
        fractal(bits, (Vecs){0.25 * at.x, 0.06 * at.y, 0.25 * at.z}, 0.25 * size, pattern->octaves, 0.35)
            .value;
    FilteredValue fibre =
        fractal(bits, (Vecs){6 * at.x, 0.25 * at.y, 6 * at.z}, 6 * size, pattern->octaves - 1, 0.9);
    Lanes radius = lanes_sqrt(at.x * at.x + at.z * at.z) + turbulence * (1.1 * wander + 0.05 * fibre.value);
    /* Varies the width and darkness from ring to ring. */
    Lanes year = faded_noise(bits, (Vecs){0.5 * radius, 0.02 * at.y, lanes(0)}, clarity(0.5 * size));
    Lanes blur = lanes_max(region->extent.x, region->extent.z) + 0.1 * fabs(turbulence) * size;
    Lanes late = ring(radius + turbulence * 0.6 * year, blur);
    Lanes value = 0.6 - (0.65 + 0.3 * year) * late + 0.26 * fibre.value + 0.2 * year + 0.15 * wander;
    return ramp_shade(pattern, bits, value, 0.07 * fibre.variance + 0.04 * (1 - clarity(1.2 * blur)));
}

/* A function has no known mean over a footprint, so it is sampled at a point, and its edges are left to
 * anti-aliasing. What is negative or undefined becomes 0. */
static Vecs field(const Pattern *pattern, const FilterRegion *region) {
    Vecs value = expr_values(pattern->function, pushed_points(pattern, region));
    if (!pattern_function_is_color(pattern))
        return ramp_mean(pattern, region->bits, saturate(value.x), lanes(0));
    return (Vecs){lanes_clamp(value.x, 0, BRIGHTEST), lanes_clamp(value.y, 0, BRIGHTEST),
                  lanes_clamp(value.z, 0, BRIGHTEST)};
}

static Vecs (*const shaders[])(const Pattern *pattern, const FilterRegion *region) = {
    [PATTERN_CHECKER] = checker, [PATTERN_STRIPES] = stripes, [PATTERN_GRADIENT] = gradient,
    [PATTERN_NOISE] = clouds,    [PATTERN_MARBLE] = marble,   [PATTERN_WOOD] = wood,
    [PATTERN_FIELD] = field,
};

/* Far beyond any detail, and small enough to square. What is not a number ends up here too. */
ALWAYS_INLINE Lanes within_reason(Lanes x) {
    const double vast = 1e15;
    return lanes_max(lanes_min(x, lanes(vast)), lanes(-vast));
}

ALWAYS_INLINE Lanes spread(Lanes across, Lanes along) {
    return within_reason(lanes_sqrt(across * across + along * along));
}

Vecs procedural_color(const Pattern *pattern, const FootprintLanes *footprints, const Bounds *extent,
                      Bits bits) {
    Vecs at = vecs_transform_point(&pattern->to_pattern, footprints->at);
    Vecs across = vecs_transform_vector(&pattern->to_pattern, footprints->across);
    Vecs along = vecs_transform_vector(&pattern->to_pattern, footprints->along);
    Vecs sides = {spread(across.x, along.x), spread(across.y, along.y), spread(across.z, along.z)};
    FilterRegion region = {bits,
                           {within_reason(at.x), within_reason(at.y), within_reason(at.z)},
                           sides,
                           vecs_largest(sides),
                           extent};
    return shaders[pattern->kind](pattern, &region);
}
