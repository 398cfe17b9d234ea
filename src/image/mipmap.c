/* Filtered lookup in a picture: a pyramid of halved copies (Williams, 1983), probed several times along a
 * long footprint (McCormack and others, "Feline", 1999). The copies keep the file's own sample type, so that
 * a texture takes a third more memory than its pixels; all averaging is in linear light. */
#include "image/mipmap.h"

#include <float.h>
#include <stdlib.h>

#include "base/os/threads.h"
#include "image/transfer.h"

enum { LEVELS_MOST = 32, PROBES_MOST = 16, TEXELS_WORTH_THREADS = 1 << 14 };

struct MipMap {
    Transfer transfer; /* unused for floats */
    int level_count;
    Image levels[LEVELS_MOST]; /* down to one texel */
};

static inline Color add_weighted(Color sum, Color color, float weight) {
    return (Color){sum.r + color.r * weight, sum.g + color.g * weight, sum.b + color.b * weight};
}

static inline size_t texel_index(const Image *level, int x, int y) {
    return ((size_t)y * (size_t)level->width + (size_t)x) * (size_t)level->channels;
}

static inline Color texel(const MipMap *mipmap, const Image *level, int x, int y) {
    const float *light = mipmap->transfer.light;
    size_t at = texel_index(level, x, y);
    if (level->type == SAMPLE_U8) {
        const uint8_t *codes = (const uint8_t *)level->pixels + at;
        return (Color){light[codes[0]], light[codes[1]], light[codes[2]]};
    }
    if (level->type == SAMPLE_U16) {
        const uint16_t *codes = (const uint16_t *)level->pixels + at;
        return (Color){light[codes[0]], light[codes[1]], light[codes[2]]};
    }
    const float *values = (const float *)level->pixels + at;
    return (Color){values[0], values[1], values[2]};
}

static void set_sample(const MipMap *mipmap, const Image *level, size_t at, float light) {
    if (level->type == SAMPLE_U8)
        ((uint8_t *)level->pixels)[at] = (uint8_t)transfer_code(&mipmap->transfer, light);
    else if (level->type == SAMPLE_U16)
        ((uint16_t *)level->pixels)[at] = (uint16_t)transfer_code(&mipmap->transfer, light);
    else
        ((float *)level->pixels)[at] = light;
}

/* The texels of a row or column, from twice `index` on, that one texel of the next level covers. */
typedef struct TexelSpan {
    int count;
    float weights[3];
} TexelSpan;

static TexelSpan cover_of(int index, int length) {
    if (length == 1) return (TexelSpan){1, {1}};
    if (length % 2 == 0) return (TexelSpan){2, {0.5f, 0.5f}};
    int half = length / 2;
    float share = 1 / (float)length;
    return (TexelSpan){3, {(float)(half - index) * share, (float)half * share, (float)(index + 1) * share}};
}

/* Fills one row of the last level from the level before. */
static void halve_row(void *argument, size_t row) {
    const MipMap *mipmap = argument;
    const Image *coarse = &mipmap->levels[mipmap->level_count - 1], *fine = coarse - 1;
    int y = (int)row;
    TexelSpan down = cover_of(y, fine->height);
    for (int x = 0; x < coarse->width; x++) {
        TexelSpan across = cover_of(x, fine->width);
        Color mean = {0, 0, 0};
        for (int j = 0; j < down.count; j++)
            for (int i = 0; i < across.count; i++)
                mean = add_weighted(mean, texel(mipmap, fine, 2 * x + i, 2 * y + j),
                                    across.weights[i] * down.weights[j]);
        size_t at = texel_index(coarse, x, y);
        set_sample(mipmap, coarse, at, mean.r);
        set_sample(mipmap, coarse, at + 1, mean.g);
        set_sample(mipmap, coarse, at + 2, mean.b);
    }
}

static bool build_levels(Context *context, MipMap *mipmap) {
    Image level = mipmap->levels[0];
    if (level.type != SAMPLE_FLOAT && !transfer_init(&mipmap->transfer, &level))
        return diag_out_of_memory(context);
    level.channels = 3;
    while (level.width > 1 || level.height > 1) {
        if (context_cancelled(context)) return false;
        if (level.width > 1) level.width /= 2;
        if (level.height > 1) level.height /= 2;
        size_t texels = (size_t)level.width * (size_t)level.height;
        level.pixels = malloc(texels * image_pixel_size(&level));
        if (!level.pixels) return diag_out_of_memory(context);
        mipmap->levels[mipmap->level_count++] = level;
        threads_for(texels < TEXELS_WORTH_THREADS ? 1 : context->threads, (size_t)level.height, halve_row,
                    mipmap);
    }
    return true;
}

MipMap *mipmap_from_image(Context *context, Image image) {
    MipMap *mipmap = malloc(sizeof *mipmap);
    if (!mipmap) {
        free(image.pixels);
        diag_out_of_memory(context);
        return NULL;
    }
    *mipmap = (MipMap){.level_count = 1, .levels = {image}};
    if (build_levels(context, mipmap)) return mipmap;
    mipmap_free(mipmap);
    return NULL;
}

void mipmap_free(MipMap *mipmap) {
    if (!mipmap) return;
    for (int i = 0; i < mipmap->level_count; i++) free(mipmap->levels[i].pixels);
    free(mipmap->transfer.light);
    free(mipmap);
}

int mipmap_height(const MipMap *mipmap) {
    return mipmap->levels[0].height;
}

/* The two texels of a row or column whose centres lie either side of a place, and the second one's weight. */
typedef struct Between {
    int first, second;
    float weight;
} Between;

/* `place` is from 0 to 1. */
static inline Between between(double place, int length) {
    double shifted = place * length + 0.5;
    int second = (int)shifted;
    return (Between){second == 0 ? length - 1 : second - 1, second == length ? 0 : second,
                     (float)(shifted - second)};
}

/* `at` lies within the picture. */
static Color add_bilinear(Color sum, const MipMap *mipmap, int level_index, TexturePoint at, float weight) {
    const Image *level = &mipmap->levels[level_index];
    Between x = between(at.u, level->width), y = between(1 - at.v, level->height);
    float lower = weight * y.weight, upper = weight - lower;
    sum = add_weighted(sum, texel(mipmap, level, x.first, y.first), upper * (1 - x.weight));
    sum = add_weighted(sum, texel(mipmap, level, x.second, y.first), upper * x.weight);
    sum = add_weighted(sum, texel(mipmap, level, x.first, y.second), lower * (1 - x.weight));
    return add_weighted(sum, texel(mipmap, level, x.second, y.second), lower * x.weight);
}

/* From 0 to 1; 0 for what is not finite. */
static double wrapped(double coordinate) {
    return greater(coordinate - floor(coordinate), 0);
}

/* A footprint as a rectangle with the same spread, in texels. Its edges may both be long and yet nearly
 * parallel, so their own lengths will not do. */
typedef struct Strip {
    double length, breadth;
    TexturePoint axis; /* from end to end, in the picture's coordinates */
} Strip;

static Strip strip_of(const Image *image, TexturePoint across, TexturePoint along) {
    double ax = across.u * image->width, ay = across.v * image->height;
    double bx = along.u * image->width, by = along.v * image->height;
    double xx = ax * ax + bx * bx, xy = ax * ay + bx * by, yy = ay * ay + by * by;
    double mean = (xx + yy) / 2, skew = (xx - yy) / 2, gap = sqrt(skew * skew + xy * xy);
    Strip strip = {.length = sqrt(mean + gap), .breadth = sqrt(greater(mean - gap, 0))};
    double x = skew > 0 ? gap + skew : xy, y = skew > 0 ? xy : gap - skew;
    double scale = strip.length / sqrt(greater(x * x + y * y, DBL_MIN));
    strip.axis = (TexturePoint){x * scale / image->width, y * scale / image->height};
    return strip;
}

Color mipmap_sample(const MipMap *mipmap, TexturePoint at, TexturePoint across, TexturePoint along) {
    int last = mipmap->level_count - 1;
    Strip strip = strip_of(&mipmap->levels[0], across, along);
    if (!(strip.length < 1e18)) return texel(mipmap, &mipmap->levels[last], 0, 0);

    /* The slack keeps rounding error from doubling the work for a square footprint. */
    int probes = (int)lesser(strip.length / greater(strip.breadth, 1) + 0.8, PROBES_MOST);
    if (probes < 1) probes = 1;
    /* Interpolation blurs too, so texels somewhat smaller than a probe come closest to its true mean. */
    double texel_size = 0.75 * greater(strip.breadth, strip.length / probes);
    float depth = texel_size > 1 ? (float)lesser(log2f((float)texel_size), last) : 0;
    int level = (int)depth;
    float share = 1 / (float)probes, coarser = (depth - (float)level) * share;

    Color sum = {0, 0, 0};
    for (int i = 0; i < probes; i++) {
        double offset = (i + 0.5) / probes - 0.5;
        TexturePoint probe = {wrapped(at.u + offset * strip.axis.u), wrapped(at.v + offset * strip.axis.v)};
        sum = add_bilinear(sum, mipmap, level, probe, share - coarser);
        if (coarser > 0) sum = add_bilinear(sum, mipmap, level + 1, probe, coarser);
    }
    return sum;
}
