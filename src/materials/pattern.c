/* Colours that vary from place to place. Each pattern gives a stretch of its ramp, whose mean is the colour:
 * detail too fine for the footprint is left out, and widens the stretch instead. */
#include "materials/pattern.h"

#include "base/noise.h"
#include "materials/field.h"

enum { OCTAVES_MOST = 24 };

/* The standard deviation of noise_at. */
static const double NOISE_DEVIATION = 0.286;

/* A footprint in the pattern's own space. */
typedef struct FilterRegion {
    Vec3 at;
    Vec3 extent;         /* the sides of a box with the same spread along each axis */
    double size;         /* the longest of those */
    const Bounds *shape; /* its extent in the block, or NULL */
} FilterRegion;

/* A value, and the variance of the detail that was too fine to be in it. */
typedef struct FilteredValue {
    double value, variance;
} FilteredValue;

/* A colour while it is being worked out. */
typedef Vec3 Shade;

static double clamp_unit(double x) {
    return lesser(greater(x, 0), 1);
}

static double mix(double a, double b, double t) {
    return a + (b - a) * t;
}

static double smoothstep(double from, double to, double x) {
    double t = clamp_unit((x - from) / (to - from));
    return t * t * (3 - 2 * t);
}

static double fraction(double x) {
    return x - floor(x);
}

static Shade blend_stops(const RampStop *first, const RampStop *second, double t) {
    Color a = first->color, b = second->color;
    return vec3(mix(a.r, b.r, t), mix(a.g, b.g, t), mix(a.b, b.b, t));
}

static Shade blend_ends(const Pattern *pattern, double t) {
    return blend_stops(pattern->ramp, &pattern->ramp[pattern->ramp_count - 1], clamp_unit(t));
}

/* `at` lies between `stop` and the next. */
static Shade segment_at(const RampStop *stop, double at) {
    return blend_stops(stop, stop + 1, clamp_unit((at - stop->at) / (stop[1].at - stop->at)));
}

/* The mean of the ramp within `reach` of `at`. Beyond its ends the ramp keeps their colours. */
static Shade ramp_mean(const Pattern *pattern, double at, double reach) {
    const RampStop *stop = pattern->ramp, *last = stop + pattern->ramp_count - 1;
    double low = at - reach, high = at + reach;
    if (!(high - low > 1e-9)) {
        while (stop + 1 < last && stop[1].at <= at) stop++;
        return segment_at(stop, at);
    }
    double share = 1 / (high - low);
    Shade sum = vec_add(vec_scale(blend_ends(pattern, 0), clamp_unit((stop->at - low) * share)),
                        vec_scale(blend_ends(pattern, 1), clamp_unit((high - last->at) * share)));
    for (; stop < last && stop->at < high; stop++) {
        double from = greater(low, stop->at), to = lesser(high, stop[1].at);
        if (to > from) sum = vec_add(sum, vec_scale(segment_at(stop, (from + to) / 2), (to - from) * share));
    }
    return sum;
}

static Shade ramp_shade(const Pattern *pattern, FilteredValue level) {
    double at = clamp_unit(level.value);
    return ramp_mean(pattern, at, lesser(sqrt(3 * level.variance), lesser(at, 1 - at)));
}

/* How much is seen of features one unit wide, through a footprint of this size. */
static double clarity(double size) {
    return 1 - smoothstep(0.25, 1, size);
}

/* Twice as fine, and turned, so that the lattices of two octaves never line up. */
static Vec3 next_octave(Vec3 p) {
    return vec3(1.6 * p.y + 1.2 * p.z + 5.2, -1.6 * p.x + 0.72 * p.y - 0.96 * p.z + 1.3,
                -1.2 * p.x - 0.96 * p.y + 1.28 * p.z + 8.7);
}

/* A sum of octaves about 0, each `gain` times as strong as the one before. */
static FilteredValue fractal(Vec3 at, double size, int octaves, double gain) {
    FilteredValue sum = {0, 0};
    double strength = 1;
    for (int i = 0; i < octaves && i < OCTAVES_MOST; i++) {
        double seen = clarity(size), deviation = strength * NOISE_DEVIATION;
        if (seen > 0) sum.value += seen * strength * noise_at(at);
        sum.variance += (1 - seen * seen) * deviation * deviation;
        at = next_octave(at);
        size *= 2;
        strength *= gain;
    }
    return sum;
}

/* How far turbulence pushes a point along one axis. */
static double push(const Pattern *pattern, const FilterRegion *region, int axis) {
    if (pattern->turbulence == 0) return 0;
    Vec3 apart = vec_add(region->at, vec_scale(vec3(31.4, 47.2, 12.9), axis + 1));
    return pattern->turbulence * fractal(apart, region->size, pattern->octaves, 0.5).value;
}

static double pushed(const Pattern *pattern, const FilterRegion *region, int axis) {
    return region->at.axis[axis] + push(pattern, region, axis);
}

/* The integral of a wave that is 1 from 0 to 1 and -1 from 1 to 2. */
static double square_wave_integral(double x) {
    return 1 - fabs(2 * fraction(x / 2) - 1);
}

/* The mean of that wave across the patch, along one axis. A surface that lies in a plane where the wave steps
 * is taken to be just beyond it, whichever way its points were rounded. */
static double square_wave(const Pattern *pattern, const FilterRegion *region, int axis) {
    double x = pushed(pattern, region, axis), width = region->extent.axis[axis];
    double error_bound = 1e-6 + lesser(1e-3 * region->size + 1e-13 * vec_reach(region->at), 1e-2);
    if (width < error_bound) return fraction((x + error_bound) / 2) < 0.5 ? 1 : -1;
    double period = 2 * floor(x / 2), low = x - period - width / 2, high = x - period + width / 2;
    if (low >= 0 && high <= 1) return 1;
    if (low >= 1 && high <= 2) return -1;
    /* Where a cell ends with the shape, the colour of the next one must not show along the edge. */
    if (region->shape && pattern->turbulence == 0) {
        Bounds shape = transform_bounds(&pattern->to_pattern, *region->shape);
        low = greater(low, lesser(shape.low.axis[axis], x - error_bound) - period);
        high = lesser(high, greater(shape.high.axis[axis], x + error_bound) - period);
    }
    double mean = (square_wave_integral(high) - square_wave_integral(low)) / (high - low);
    /* A box wider than a period still lets a ripple through, which would show as moire. */
    return mean * (1 - smoothstep(2, 3, high - low));
}

static Shade checker(const Pattern *pattern, const FilterRegion *region) {
    double sign = 1;
    for (int axis = 0; axis < 3; axis++) sign *= square_wave(pattern, region, axis);
    return blend_ends(pattern, (1 - sign) / 2);
}

static Shade stripes(const Pattern *pattern, const FilterRegion *region) {
    return blend_ends(pattern, (1 - square_wave(pattern, region, 0)) / 2);
}

static Shade gradient(const Pattern *pattern, const FilterRegion *region) {
    return ramp_mean(pattern, pushed(pattern, region, 1), region->extent.y / 2);
}

static Shade clouds(const Pattern *pattern, const FilterRegion *region) {
    const double contrast = 0.7;
    Vec3 at = vec3(pushed(pattern, region, 0), pushed(pattern, region, 1), pushed(pattern, region, 2));
    FilteredValue sum = fractal(at, region->size, pattern->octaves, 0.5);
    return ramp_shade(pattern,
                      (FilteredValue){0.5 + contrast * sum.value, contrast * contrast * sum.variance});
}

/* Lines at the whole numbers, 1 at their middles and falling to 0 at `reach`. Blur widens a line and thins it
 * alike, so that the mean stays as it is. */
static double lines(double phase, double reach, double blur) {
    double blurred = lesser(sqrt(reach * reach + 2 * blur * blur), 0.5);
    double near = greater(1 - fabs(fraction(phase + 0.5) - 0.5) / blurred, 0);
    return reach * mix(0.5, near * near * near / blurred, clarity(1.5 * blur));
}

/* The ramp runs from the heart of a vein to the clear stone. Bold veins swell and thin within a cloudy stain,
 * and hairlines cross them aslant. */
static Shade marble(const Pattern *pattern, const FilterRegion *region) {
    Vec3 at = region->at;
    double size = region->size, turbulence = pattern->turbulence;
    FilteredValue wander = fractal(vec_scale(at, 0.55), 0.55 * size, pattern->octaves, 0.55);
    double phase = at.x + turbulence * wander.value;
    /* The clouds are drawn out along the veins. */
    FilteredValue cloud =
        fractal(vec3(2.6 * phase + 17.1, 1.1 * at.y, 1.1 * at.z), 2.6 * size, pattern->octaves - 2, 0.62);
    double swell = clarity(size) * noise_at(vec3(at.x - 7.7, 0.8 * at.y, 0.8 * at.z));
    double blur = region->extent.x + fabs(turbulence) * size;

    double bold = smoothstep(-0.5, 0.5, swell);
    double vein =
        lines(phase + 0.07 * turbulence * cloud.value, mix(0.04, 0.17, bold), blur) * mix(0.65, 1, bold);
    double stain = lines(phase, 0.5, blur) * clamp_unit(0.55 + 1.1 * cloud.value);
    double aslant = 1.1 * at.y + 0.8 * at.z + 0.22 * cloud.value + 0.5 * swell;
    double hair = lines(2 * phase + turbulence * aslant, 0.1, 2.5 * blur) * (0.75 - 0.6 * bold);
    double clear = (1 - vein) * (1 - stain) * (1 - hair) * (0.88 + 0.22 * cloud.value);
    return ramp_shade(pattern, (FilteredValue){clear, 0.05 * (1 - clarity(2 * blur))});
}

/* One year's growth: pale in spring, darkening through the summer, and ending abruptly. Its mean is 0. */
static double ring(double phase, double blur) {
    double edge = lesser(0.1 + blur, 0.5), t = fraction(phase + edge / 2);
    double rise = (t - edge) / (1 - edge);
    double late = t < edge ? 1 - smoothstep(0, edge, t) : rise * rise;
    return (late - mix(1.0 / 3, 0.5, edge)) * clarity(1.2 * blur);
}

/* The ramp runs from the dark late wood to the pale early wood. */
static Shade wood(const Pattern *pattern, const FilterRegion *region) {
    Vec3 at = region->at;
    double size = region->size, turbulence = pattern->turbulence;
    FilteredValue wander =
        fractal(vec3(0.25 * at.x, 0.06 * at.y, 0.25 * at.z), 0.25 * size, pattern->octaves, 0.35);
    FilteredValue fibre = fractal(vec3(6 * at.x, 0.25 * at.y, 6 * at.z), 6 * size, pattern->octaves - 1, 0.9);
    double radius = sqrt(at.x * at.x + at.z * at.z) + turbulence * (1.1 * wander.value + 0.05 * fibre.value);
    /* Varies the width and darkness from ring to ring. */
    double year = clarity(0.5 * size) * noise_at(vec3(0.5 * radius, 0.02 * at.y, 0));
    double blur = greater(region->extent.x, region->extent.z) + 0.1 * fabs(turbulence) * size;
    double late = ring(radius + turbulence * 0.6 * year, blur);
    double value = 0.6 - (0.65 + 0.3 * year) * late + 0.26 * fibre.value + 0.2 * year + 0.15 * wander.value;
    return ramp_shade(pattern,
                      (FilteredValue){value, 0.07 * fibre.variance + 0.04 * (1 - clarity(1.2 * blur))});
}

static Shade field(const Pattern *pattern, const FilterRegion *region) {
    Vec3 at = vec3(pushed(pattern, region, 0), pushed(pattern, region, 1), pushed(pattern, region, 2));
    Vec3 value = field_at(pattern->function, at);
    return field_is_color(pattern->function) ? value : ramp_mean(pattern, value.x, 0);
}

static const struct {
    Shade (*shade)(const Pattern *pattern, const FilterRegion *region);
    double turbulence;
    int octaves;
} kinds[] = {
    [PATTERN_CHECKER] = {checker, 0, 4},   [PATTERN_STRIPES] = {stripes, 0, 4},
    [PATTERN_GRADIENT] = {gradient, 0, 4}, [PATTERN_NOISE] = {clouds, 0, 5},
    [PATTERN_MARBLE] = {marble, 1, 7},     [PATTERN_WOOD] = {wood, 1, 4},
    [PATTERN_FIELD] = {field, 0, 4},       [PATTERN_TEXTURE] = {NULL, 0, 1},
};

Pattern pattern_default(PatternKind kind) {
    static const RampStop black_to_white[] = {{0, {0, 0, 0}}, {1, {1, 1, 1}}};
    bool ramped = kind != PATTERN_TEXTURE;
    return (Pattern){.kind = kind,
                     .to_pattern = transform_identity(),
                     .ramp = ramped ? black_to_white : NULL,
                     .ramp_count = ramped ? COUNT_OF(black_to_white) : 0,
                     .turbulence = kinds[kind].turbulence,
                     .octaves = kinds[kind].octaves};
}

static FilterRegion filter_region(const Pattern *pattern, const Footprint *footprint, const Bounds *extent) {
    Vec3 at = transform_point(&pattern->to_pattern, footprint->at);
    Vec3 across = transform_vector(&pattern->to_pattern, footprint->across);
    Vec3 along = transform_vector(&pattern->to_pattern, footprint->along);
    /* Far beyond any detail, and small enough to square. What is not a number ends up here too. */
    const double vast = 1e15;
    FilterRegion region = {.shape = extent};
    for (int axis = 0; axis < 3; axis++) {
        double a = across.axis[axis], b = along.axis[axis];
        region.at.axis[axis] = greater(lesser(at.axis[axis], vast), -vast);
        region.extent.axis[axis] = lesser(sqrt(a * a + b * b), vast);
    }
    region.size = vec_reach(region.extent);
    return region;
}

static TexturePoint texture_point(Vec3 point) {
    return (TexturePoint){point.x, point.y};
}

static Texel texture_texel(const Pattern *pattern, const Footprint *footprint, const Bounds *shape) {
    const Transform *to_picture = &pattern->to_pattern;
    Bounds extent = shape ? transform_bounds(to_picture, *shape) : bounds_everything();
    TextureQuery query = {.at = texture_point(transform_point(to_picture, footprint->at)),
                          .across = texture_point(transform_vector(to_picture, footprint->across)),
                          .along = texture_point(transform_vector(to_picture, footprint->along)),
                          .low = texture_point(extent.low),
                          .high = texture_point(extent.high),
                          .filter = pattern->filter};
    Texel texel = mipmap_lookup(pattern->mipmap, &query);
    if (pattern->channel == CHANNEL_RGB) return texel;
    const float channels[] = {texel.color.r, texel.color.g, texel.color.b, texel.alpha};
    return (Texel){color_grey(channels[pattern->channel - CHANNEL_RED]), 1};
}

Texel pattern_texel(const Pattern *pattern, const Footprint *footprint, const Bounds *extent) {
    if (pattern->kind == PATTERN_TEXTURE) return texture_texel(pattern, footprint, extent);
    FilterRegion region = filter_region(pattern, footprint, extent);
    Shade shade = kinds[pattern->kind].shade(pattern, &region);
    return (Texel){{(float)shade.x, (float)shade.y, (float)shade.z}, 1};
}
