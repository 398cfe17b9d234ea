/* Turns light into the numbers of a picture: exposure, tone curve, gamma and rounding. */
#include <float.h>

#include "film/tonemap.h"

ALWAYS_INLINE Lanes encode(double gamma, Lanes light) {
    if (gamma == 1) return light;
    Lanes power = lanes_pow(lanes_max(light, lanes(1e-300)), lanes(1 / (gamma > 0 ? gamma : 2.4)));
    if (gamma > 0) return lanes_min(power, lanes(1));
    return lanes_select(lanes_at_most(light, lanes(0.0031308)), 12.92 * light,
                        lanes_min(1.055 * power - 0.055, lanes(1)));
}

ALWAYS_INLINE Integers quantize(Lanes level, double most) {
    return __builtin_convertvector(level * most + 0.5, Integers);
}

/* Levels run from 0 to 1, but floats are linear and unbounded. */
ALWAYS_INLINE void tonemap_lanes(const Tonemap *tonemap, const FilmTile *film, int x, int y, int channels,
                                 bool is_float, Lanes levels[PLANE_COUNT]) {
    Lanes gain = lanes(tonemap->gain), alpha = lanes(1);
    if (channels == PLANE_COUNT || tonemap->has_page) {
        alpha = levels[PLANE_ALPHA] = lanes_clamp(film_tile_load(film, PLANE_ALPHA, x, y), 0, 1);
        gain /= lanes_max(alpha, lanes(1e-30));
    }
    for (int plane = 0; plane < 3; plane++) levels[plane] = film_tile_load(film, plane, x, y) * gain;
    if (tonemap->photographic && !is_float) tone_photographic(tonemap->balance, levels);
    for (int plane = 0; plane < 3; plane++) {
        Lanes light = levels[plane];
        if (!is_float) light = lanes_clamp(tonemap->filmic ? tone_filmic(light) : light, 0, 1);
        if (tonemap->has_page) light = light * alpha + (1 - alpha) * color_vec(tonemap->page).axis[plane];
        levels[plane] =
            is_float ? light : encode(tonemap->gamma, tonemap->has_page ? lanes_min(light, lanes(1)) : light);
    }
}

ALWAYS_INLINE void store_bytes(const Tonemap *tonemap, const FilmTile *film, Region row, int channels,
                               unsigned char *to) {
    typedef uint32_t Packed __attribute__((vector_size(4 * LANE_COUNT)));
    unsigned char bytes[TILE_SIDE * PLANE_COUNT];
    for (int x = 0; x < row.width; x += LANE_COUNT) {
        Lanes levels[PLANE_COUNT];
        tonemap_lanes(tonemap, film, row.x + x, row.y, channels, false, levels);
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

static void store_wide(const Tonemap *tonemap, const FilmTile *film, Region row, const Image *image,
                       void *to) {
    Lanes levels[PLANE_COUNT];
    for (int x = 0, at = 0; x < row.width; x++) {
        if (x % LANE_COUNT == 0)
            tonemap_lanes(tonemap, film, row.x + x, row.y, image->channels, image->type == SAMPLE_FLOAT,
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

static bool repeats_row_above(const FilmTile *film, Region row, int planes) {
    Bits same = ALL_LANES;
    for (int x = row.x; x < row.x + row.width; x += LANE_COUNT) {
        for (int plane = 0; plane < planes; plane++)
            same &=
                lanes_equal(film_tile_load(film, plane, x, row.y), film_tile_load(film, plane, x, row.y - 1));
        if (same != ALL_LANES) return false;
    }
    return true;
}

static unsigned char *first_pixel(Region tile, const Image *image, Region of) {
    size_t index = (size_t)(tile.y - of.y) * (size_t)of.width + (size_t)(tile.x - of.x);
    return (unsigned char *)image->pixels + index * image_pixel_size(image);
}

void tonemap_prefetch(Region tile, const Image *image, Region of) {
    size_t pixel_size = image_pixel_size(image), stride = (size_t)of.width * pixel_size;
    const unsigned char *corner = first_pixel(tile, image, of);
    for (size_t y = 0; y < (size_t)tile.height; y++)
        for (size_t at = 0; at < (size_t)tile.width * pixel_size; at += 64)
            __builtin_prefetch(corner + y * stride + at, 1);
}

void tonemap_tile(const Tonemap *tonemap, const FilmTile *film, Region tile, const Image *to_image,
                  Region of) {
    /* Copies, which the stores of bytes cannot be taken to change. */
    const Image image = *to_image;
    const Tonemap curve = *tonemap;
    size_t pixel_size = image_pixel_size(&image), stride = (size_t)of.width * pixel_size;
    unsigned char *to = first_pixel(tile, &image, of);
    for (Region row = {tile.x, tile.y, tile.width, 1}; row.y < tile.y + tile.height; row.y++, to += stride) {
        if (row.y > tile.y && repeats_row_above(film, row, curve.has_page ? PLANE_COUNT : image.channels))
            memcpy(to, to - stride, (size_t)row.width * pixel_size);
        else if (image.type != SAMPLE_U8)
            store_wide(&curve, film, row, &image, to);
        else if (image.channels == PLANE_COUNT)
            store_bytes(&curve, film, row, PLANE_COUNT, to);
        else
            store_bytes(&curve, film, row, 3, to);
    }
}
