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

ALWAYS_INLINE void store_bytes(unsigned char *to, const Lanes levels[PLANE_COUNT], int channels, int count) {
    unsigned char bytes[LANE_COUNT * PLANE_COUNT];
    Integers packed =
        quantize(levels[0], 255) | quantize(levels[1], 255) << 8 | quantize(levels[2], 255) << 16;
    Integers alpha = quantize(levels[PLANE_ALPHA], 255);
#pragma GCC unroll 8
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        unsigned char *pixel = &bytes[lane * channels];
        uint32_t word = (uint32_t)packed[lane];
        for (int i = 0; i < 4; i++) pixel[i] = (unsigned char)(word >> 8 * i);
        if (channels == PLANE_COUNT) pixel[PLANE_ALPHA] = (unsigned char)alpha[lane];
    }
    if (count == LANE_COUNT)
        memcpy(to, bytes, (size_t)LANE_COUNT * (size_t)channels);
    else
        memcpy(to, bytes, (size_t)count * (size_t)channels);
}

static void store_wide(void *to, const Image *image, const Lanes levels[PLANE_COUNT], int count) {
    for (int plane = 0; plane < image->channels; plane++) {
        Lanes finite = lanes_select(lanes_equal(levels[plane], levels[plane]),
                                    lanes_clamp(levels[plane], -FLT_MAX, FLT_MAX), lanes(0));
        for (int lane = 0, at = plane; lane < count; lane++, at += image->channels) {
            if (image->type == SAMPLE_FLOAT)
                ((float *)to)[at] = (float)finite[lane];
            else
                ((uint16_t *)to)[at] = (uint16_t)(finite[lane] * 65535 + 0.5);
        }
    }
}

void develop_tile(const Stage *stage, const Canvas *canvas, Region tile) {
    const Image *image = stage->image;
    const Film *film = &stage->scene->settings.film;
    Region region = stage->options.region;
    bool is_light = stage->options.pass == PASS_COLOR || stage->options.pass == PASS_TREE;
    Recipe recipe = is_light ? (Recipe){exp2(film->exposure), image->gamma, film->tone == TONE_FILMIC}
                             : (Recipe){1, 1, false};
    size_t pixel_size = image_pixel_size(image);
    for (int y = tile.y; y < tile.y + tile.height; y++) {
        unsigned char *to =
            (unsigned char *)image->pixels +
            ((size_t)(y - region.y) * (size_t)image->width + (size_t)(tile.x - region.x)) * pixel_size;
        for (int x = 0; x < tile.width; x += LANE_COUNT, to += LANE_COUNT * pixel_size) {
            Lanes levels[PLANE_COUNT], gain = lanes(recipe.gain);
            levels[PLANE_ALPHA] = lanes(1);
            if (image->channels == PLANE_COUNT) {
                levels[PLANE_ALPHA] = lanes_clamp(canvas_load(canvas, PLANE_ALPHA, tile.x + x, y), 0, 1);
                gain /= lanes_max(levels[PLANE_ALPHA], lanes(1e-30));
            }
#pragma GCC unroll 3
            for (int plane = 0; plane < 3; plane++) {
                levels[plane] = canvas_load(canvas, plane, tile.x + x, y) * gain;
                if (image->type != SAMPLE_FLOAT) levels[plane] = encode(&recipe, levels[plane]);
            }
            int count = tile.width - x < LANE_COUNT ? tile.width - x : LANE_COUNT;
            if (image->type != SAMPLE_U8)
                store_wide(to, image, levels, count);
            else if (image->channels == 3)
                store_bytes(to, levels, 3, count);
            else
                store_bytes(to, levels, PLANE_COUNT, count);
        }
    }
}
