/* Building a pyramid of halved copies of a picture (Williams, 1983). The copies keep the file's own sample
 * type, so that a texture takes a third more memory than its pixels; all averaging is in linear light. */
#include <stdlib.h>
#include <string.h>

#include "image/formats.h"
#include "image/pyramid.h"

static size_t texel_count(const Image *image) {
    return (size_t)image->width * (size_t)image->height;
}

static bool is_opaque(const Image *image) {
    for (size_t at = 3, end = 4 * texel_count(image); at < end; at += 4)
        if (image->type == SAMPLE_U8    ? ((const uint8_t *)image->pixels)[at] < UINT8_MAX
            : image->type == SAMPLE_U16 ? ((const uint16_t *)image->pixels)[at] < UINT16_MAX
                                        : ((const float *)image->pixels)[at] < 1)
            return false;
    return true;
}

static void drop_alpha(Image *image) {
    size_t with = image_pixel_size(image), without = with / 4 * 3;
    uint8_t *bytes = image->pixels;
    for (size_t i = 0, count = texel_count(image); i < count; i++)
        memmove(bytes + i * without, bytes + i * with, without);
    image->channels = 3;
}

/* A file of floats may hold negative light, or so much that a sum of it overflows. */
static void clamp_floats(const Image *image, MipMapEncoding encoding) {
    const float most = 1e37F, least = encoding == MIPMAP_DATA ? -most : 0;
    float *samples = image->pixels;
    for (size_t i = 0, count = texel_count(image) * (size_t)image->channels; i < count; i++)
        samples[i] = samples[i] > most ? most : samples[i] > least ? samples[i] : least;
}

static void store_texel(const MipMap *mipmap, const Image *level, size_t index, Texel texel) {
    const float values[] = {texel.color.r, texel.color.g, texel.color.b, texel.alpha};
    float top = level->type == SAMPLE_U8 ? UINT8_MAX : UINT16_MAX;
    for (size_t c = 0, count = level->channels == 4 ? 4 : 3; c < count; c++) {
        size_t at = index * count + c;
        if (level->type == SAMPLE_FLOAT) {
            ((float *)level->pixels)[at] = values[c];
            continue;
        }
        unsigned code =
            c < 3 ? transfer_code(&mipmap->transfer, values[c]) : (unsigned)(values[c] * top + 0.5F);
        if (level->type == SAMPLE_U8)
            ((uint8_t *)level->pixels)[at] = (uint8_t)code;
        else
            ((uint16_t *)level->pixels)[at] = (uint16_t)code;
    }
}

/* The texels of a row or column, from twice `index` on, that one texel of the next level covers. */
typedef struct TexelSpan {
    int count;
    float weights[3];
} TexelSpan;

static inline TexelSpan span_of(int index, int length) {
    if (length == 1) return (TexelSpan){1, {1}};
    if (length % 2 == 0) return (TexelSpan){2, {0.5f, 0.5f}};
    int half = length / 2;
    float share = 1 / (float)length;
    return (TexelSpan){3, {(float)(half - index) * share, (float)half * share, (float)(index + 1) * share}};
}

/* The commonest case by far: 8-bit colour, and even sides. */
static void halve_even_bytes(const MipMap *mipmap, const Image *fine, const Image *coarse, size_t y) {
    const Transfer *transfer = &mipmap->transfer;
    const float *light = transfer->light;
    const uint8_t *upper = image_row(fine, 2 * (int)y), *lower = upper + image_row_size(fine);
    uint8_t *to = image_row(coarse, (int)y);
    for (const uint8_t *end = to + image_row_size(coarse); to < end; to += 3, upper += 6, lower += 6)
        for (int c = 0; c < 3; c++)
            to[c] = (uint8_t)transfer_code(
                transfer,
                (light[upper[c]] + light[upper[c + 3]] + light[lower[c]] + light[lower[c + 3]]) / 4);
}

/* Fills one row of the last level from the level before. */
static void halve_row(void *argument, size_t y) {
    const MipMap *mipmap = argument;
    const Image *coarse = &mipmap->levels[mipmap->level_count - 1], *fine = coarse - 1;
    if (fine->type == SAMPLE_U8 && fine->channels == 3 && fine->width % 2 == 0 && fine->height % 2 == 0) {
        halve_even_bytes(mipmap, fine, coarse, y);
        return;
    }
    TexelSpan down = span_of((int)y, fine->height);
    for (int x = 0; x < coarse->width; x++) {
        TexelSpan across = span_of(x, fine->width);
        Rgba mean = {0};
        for (int j = 0; j < down.count; j++) {
            size_t first = (2 * y + (size_t)j) * (size_t)fine->width + 2 * (size_t)x;
            for (int i = 0; i < across.count; i++)
                mean += pyramid_texel(mipmap, fine->pixels, first + (size_t)i, fine->type, fine->channels) *
                        (across.weights[i] * down.weights[j]);
        }
        store_texel(mipmap, coarse, y * (size_t)coarse->width + (size_t)x, pyramid_resolve(mipmap, mean));
    }
}

static bool build_levels(Context *context, MipMap *mipmap) {
    Image level = mipmap->levels[0];
    if (level.type != SAMPLE_FLOAT && !transfer_init(&mipmap->transfer, &level))
        return diag_out_of_memory(context);
    while (level.width > 1 || level.height > 1) {
        if (context_cancelled(context)) return false;
        if (level.width > 1) level.width /= 2;
        if (level.height > 1) level.height /= 2;
        level.pixels = malloc(texel_count(&level) * image_pixel_size(&level));
        if (!level.pixels) return diag_out_of_memory(context);
        mipmap->levels[mipmap->level_count++] = level;
        threads_for(image_threads(context, &level), (size_t)level.height, halve_row, mipmap);
    }
    return true;
}

MipMap *mipmap_from_image(Context *context, Image image, MipMapEncoding encoding) {
    MipMap *mipmap = malloc(sizeof *mipmap);
    if (!mipmap) {
        free(image.pixels);
        diag_out_of_memory(context);
        return NULL;
    }
    if (encoding == MIPMAP_DATA) image.gamma = 1;
    if (image.channels == 4 && (encoding == MIPMAP_OPAQUE || is_opaque(&image))) drop_alpha(&image);
    if (image.type == SAMPLE_FLOAT) clamp_floats(&image, encoding);
    *mipmap = (MipMap){.encoding = encoding,
                       .weigh_by_alpha = encoding == MIPMAP_COLOR && image.channels == 4,
                       .level_count = 1,
                       .levels = {image}};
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

int mipmap_width(const MipMap *mipmap) {
    return mipmap->levels[0].width;
}

int mipmap_height(const MipMap *mipmap) {
    return mipmap->levels[0].height;
}

MipMapEncoding mipmap_encoding(const MipMap *mipmap) {
    return mipmap->encoding;
}

size_t mipmap_bytes(const MipMap *mipmap) {
    const Image *finest = &mipmap->levels[0];
    size_t bytes = sizeof *mipmap + (finest->type == SAMPLE_U16 ? 2 * sizeof(float) << 16 : 0);
    for (int i = 0; i < mipmap->level_count; i++) bytes += texel_count(finest + i) * image_pixel_size(finest);
    return bytes;
}

bool mipmap_has_alpha(const MipMap *mipmap) {
    return mipmap->levels[0].channels == 4;
}
