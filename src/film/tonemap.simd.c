/* Turns light into the numbers of a picture: exposure, tone curve, gamma and rounding. */
#include <float.h>

#include "film/tile.h"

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

/* Levels run from 0 to 1, but floats are linear and unbounded. */
ALWAYS_INLINE void develop_lanes(const Recipe *recipe, const Canvas *canvas, int x, int y, int channels,
                                 bool is_float, Lanes levels[PLANE_COUNT]) {
    Lanes gain = lanes(recipe->gain);
    if (channels == PLANE_COUNT) {
        levels[PLANE_ALPHA] = lanes_clamp(canvas_load(canvas, PLANE_ALPHA, x, y), 0, 1);
        gain /= lanes_max(levels[PLANE_ALPHA], lanes(1e-30));
    }
    for (int plane = 0; plane < 3; plane++) {
        Lanes light = canvas_load(canvas, plane, x, y) * gain;
        levels[plane] = is_float ? light : encode(recipe, light);
    }
}

ALWAYS_INLINE void develop_bytes(const Recipe *recipe, const Canvas *canvas, Region row, int channels,
                                 unsigned char *to) {
    typedef uint32_t Packed __attribute__((vector_size(4 * LANE_COUNT)));
    unsigned char bytes[RENDER_TILE * PLANE_COUNT];
    for (int x = 0; x < row.width; x += LANE_COUNT) {
        Lanes levels[PLANE_COUNT];
        develop_lanes(recipe, canvas, row.x + x, row.y, channels, false, levels);
        Packed packed = {0};
        for (int plane = 0; plane < channels; plane++)
            packed |= (Packed)quantize(levels[plane], 255)
                      << 8 * (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 3 - plane : plane);
        if (channels == PLANE_COUNT)
            memcpy(&bytes[x * channels], &packed, sizeof packed);
        else
            integers_store_triples((Integers)packed, &bytes[x * channels]);
    }
    memcpy(to, bytes, (size_t)row.width * (size_t)channels);
}

static void develop_wide(const Recipe *recipe, const Canvas *canvas, Region row, const Image *image,
                         void *to) {
    Lanes levels[PLANE_COUNT];
    for (int x = 0, at = 0; x < row.width; x++) {
        if (x % LANE_COUNT == 0)
            develop_lanes(recipe, canvas, row.x + x, row.y, image->channels, image->type == SAMPLE_FLOAT,
                          levels);
        for (int plane = 0; plane < image->channels; plane++, at++) {
            double level = levels[plane][x % LANE_COUNT];
            if (image->type == SAMPLE_U16)
                ((uint16_t *)to)[at] = (uint16_t)(level * 65535 + 0.5);
            else
                ((float *)to)[at] = isnan(level) ? 0 : (float)lesser(greater(level, -FLT_MAX), FLT_MAX);
        }
    }
}

static bool repeats_row_above(const Canvas *canvas, Region row, int planes) {
    Bits same = ALL_LANES;
    for (int x = row.x; x < row.x + row.width; x += LANE_COUNT) {
        for (int plane = 0; plane < planes; plane++)
            same &=
                lanes_equal(canvas_load(canvas, plane, x, row.y), canvas_load(canvas, plane, x, row.y - 1));
        if (same != ALL_LANES) return false;
    }
    return true;
}

static unsigned char *first_pixel(const Stage *stage, Region tile, const Sheet *sheet) {
    Region area = sheet->area;
    size_t index = (size_t)(tile.y - area.y) * (size_t)area.width + (size_t)(tile.x - area.x);
    return sheet->pixels + index * image_pixel_size(stage->image);
}

void develop_soon(const Stage *stage, Region tile, const Sheet *sheet) {
    size_t pixel_size = image_pixel_size(stage->image), stride = (size_t)sheet->area.width * pixel_size;
    const unsigned char *corner = first_pixel(stage, tile, sheet);
    for (size_t y = 0; y < (size_t)tile.height; y++)
        for (size_t at = 0; at < (size_t)tile.width * pixel_size; at += 64)
            __builtin_prefetch(corner + y * stride + at, 1);
}

void develop_tile(const Stage *stage, const Canvas *canvas, Region tile, const Sheet *sheet) {
    const Image image = *stage->image;
    const RenderSettings *render = &stage->scene->settings.render;
    bool is_light = stage->options.pass == PASS_COLOR || stage->options.pass == PASS_TREE;
    Recipe recipe = is_light ? (Recipe){exp2(render->exposure), image.gamma, render->tone == TONE_FILMIC}
                             : (Recipe){1, 1, false};
    size_t pixel_size = image_pixel_size(&image), stride = (size_t)sheet->area.width * pixel_size;
    unsigned char *to = first_pixel(stage, tile, sheet);
    for (Region row = {tile.x, tile.y, tile.width, 1}; row.y < tile.y + tile.height; row.y++, to += stride) {
        if (row.y > tile.y && repeats_row_above(canvas, row, image.channels))
            memcpy(to, to - stride, (size_t)row.width * pixel_size);
        else if (image.type != SAMPLE_U8)
            develop_wide(&recipe, canvas, row, &image, to);
        else if (image.channels == PLANE_COUNT)
            develop_bytes(&recipe, canvas, row, PLANE_COUNT, to);
        else
            develop_bytes(&recipe, canvas, row, 3, to);
    }
}
