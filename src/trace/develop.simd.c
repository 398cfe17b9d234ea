/* Turns light into the numbers of a picture: exposure, tone curve, gamma and rounding. */
#include <float.h>

#include "trace/canvas.h"

typedef struct Recipe {
    double gain, gamma;
    bool filmic;
} Recipe;

/* Narkowicz's fit to the ACES film curve (2016), scaled so that mid grey stays about where it is. */
ALWAYS_INLINE Lanes filmic(Lanes light) {
    Lanes x = lanes_clamp(light, 0, 1e6) * 0.72;
    return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14);
}

ALWAYS_INLINE Lanes encode(const Recipe *recipe, Lanes light) {
    light = lanes_clamp(recipe->filmic ? filmic(light) : light, 0, 1);
    if (recipe->gamma == 1) return light;
    Lanes power =
        lanes_pow(lanes_max(light, lanes(1e-300)), lanes(1 / (recipe->gamma > 0 ? recipe->gamma : 2.4)));
    if (recipe->gamma > 0) return lanes_min(power, lanes(1));
    return lanes_select(lanes_at_most(light, lanes(0.0031308)), 12.92 * light,
                        lanes_min(1.055 * power - 0.055, lanes(1)));
}

ALWAYS_INLINE Integers quantize(Lanes level, double most) {
    return __builtin_convertvector(level * most + 0.5, Integers);
}

/* One row of a tile. Levels run from 0 to 1, but floats are linear and unbounded. */
typedef struct Row {
    Lanes levels[RENDER_TILE / LANE_COUNT][PLANE_COUNT];
    int width;
} Row;

/* Each pixel is stored as a word, and the next one covers the spare byte. */
static void store_bytes(unsigned char *to, const Row *row, size_t channels) {
    typedef uint32_t Packed __attribute__((vector_size(4 * LANE_COUNT)));
    uint32_t words[RENDER_TILE];
    for (int x = 0; x < row->width; x += LANE_COUNT) {
        Packed packed = {0};
        for (int plane = 0; plane < PLANE_COUNT; plane++)
            packed |= (Packed)quantize(row->levels[x / LANE_COUNT][plane], 255)
                      << 8 * (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 3 - plane : plane);
        memcpy(&words[x], &packed, sizeof packed);
    }
#pragma GCC unroll 4
    for (int x = 0; x < row->width - 1; x++, to += channels) memcpy(to, &words[x], sizeof *words);
    memcpy(to, &words[row->width - 1], channels);
}

static void store_wide(void *to, const Row *row, const Image *image) {
    for (int x = 0, at = 0; x < row->width; x++)
        for (int plane = 0; plane < image->channels; plane++, at++) {
            double level = row->levels[x / LANE_COUNT][plane][x % LANE_COUNT];
            if (image->type == SAMPLE_U16)
                ((uint16_t *)to)[at] = (uint16_t)(level * 65535 + 0.5);
            else
                ((float *)to)[at] = isnan(level) ? 0 : (float)lesser(greater(level, -FLT_MAX), FLT_MAX);
        }
}

ALWAYS_INLINE void develop_row(const Recipe *recipe, const Image *image, const Canvas *canvas, int left,
                               int y, Row *row) {
    for (int x = 0; x < row->width; x += LANE_COUNT) {
        Lanes *levels = row->levels[x / LANE_COUNT], gain = lanes(recipe->gain);
        levels[PLANE_ALPHA] = lanes(1);
        if (image->channels == PLANE_COUNT) {
            levels[PLANE_ALPHA] = lanes_clamp(canvas_load(canvas, PLANE_ALPHA, left + x, y), 0, 1);
            gain /= lanes_max(levels[PLANE_ALPHA], lanes(1e-30));
        }
        for (int plane = 0; plane < 3; plane++) {
            Lanes light = canvas_load(canvas, plane, left + x, y) * gain;
            levels[plane] = image->type == SAMPLE_FLOAT ? light : encode(recipe, light);
        }
    }
}

static bool repeats_row_above(const Canvas *canvas, Region tile, int y, int planes) {
    Bits same = ALL_LANES;
    for (int x = tile.x; x < tile.x + tile.width; x += LANE_COUNT) {
        for (int plane = 0; plane < planes; plane++)
            same &= lanes_equal(canvas_load(canvas, plane, x, y), canvas_load(canvas, plane, x, y - 1));
        if (same != ALL_LANES) return false;
    }
    return true;
}

static unsigned char *first_pixel(const Stage *stage, Region tile) {
    Region region = stage->options.region;
    size_t index = (size_t)(tile.y - region.y) * (size_t)region.width + (size_t)(tile.x - region.x);
    return (unsigned char *)stage->image->pixels + index * image_pixel_size(stage->image);
}

void develop_soon(const Stage *stage, Region tile) {
    size_t pixel_size = image_pixel_size(stage->image), stride = (size_t)stage->image->width * pixel_size;
    const unsigned char *corner = first_pixel(stage, tile);
    for (size_t y = 0; y < (size_t)tile.height; y++)
        for (size_t at = 0; at < (size_t)tile.width * pixel_size; at += 64)
            __builtin_prefetch(corner + y * stride + at, 1);
}

void develop_tile(const Stage *stage, const Canvas *canvas, Region tile) {
    const Image image = *stage->image;
    const Film *film = &stage->scene->settings.film;
    bool is_light = stage->options.pass == PASS_COLOR || stage->options.pass == PASS_TREE;
    Recipe recipe = is_light ? (Recipe){exp2(film->exposure), image.gamma, film->tone == TONE_FILMIC}
                             : (Recipe){1, 1, false};
    size_t pixel_size = image_pixel_size(&image), stride = (size_t)image.width * pixel_size;
    unsigned char *to = first_pixel(stage, tile);
    Row row;
    row.width = tile.width;
    for (int y = tile.y; y < tile.y + tile.height; y++, to += stride) {
        if (y > tile.y && repeats_row_above(canvas, tile, y, image.channels)) {
            memcpy(to, to - stride, (size_t)tile.width * pixel_size);
            continue;
        }
        develop_row(&recipe, &image, canvas, tile.x, y, &row);
        if (image.type == SAMPLE_U8)
            store_bytes(to, &row, pixel_size);
        else
            store_wide(to, &row, &image);
    }
}
