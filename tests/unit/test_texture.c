/* Filtered lookup in pictures whose means are known. */
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "image/mipmap.h"
#include "image/transfer.h"
#include "unit.h"

static const TexturePoint none = {0, 0};

/* Takes a copy of the pixels. */
static Image owned(Image image) {
    size_t size = (size_t)image.width * (size_t)image.height * image_pixel_size(&image);
    image.pixels = memcpy(malloc(size), image.pixels, size);
    return image;
}

static MipMap *texture_as(Image image, MipMapEncoding encoding) {
    Context context;
    context_init(&context);
    MipMap *texture = mipmap_from_image(&context, owned(image), encoding);
    assert_non_null(texture);
    return texture;
}

static MipMap *texture_of(Image image) {
    return texture_as(image, MIPMAP_OPAQUE);
}

static float red_at(const MipMap *texture, double u, double v) {
    TextureQuery query = {.at = {u, v}, .filter = {WRAP_REPEAT, WRAP_REPEAT, false}};
    return mipmap_lookup(texture, &query).color.r;
}

static void v_runs_upward_and_the_picture_repeats(void **state) {
    (void)state;
    uint8_t pixels[][4] = {{255, 0, 0, 0}, {128, 0, 0, 0}, {0, 255, 0, 0}, {0, 0, 255, 0}};
    MipMap *texture = texture_of((Image){2, 2, 4, SAMPLE_U8, 0, pixels});
    assert_float_equal(red_at(texture, 0.25, 0.75), 1, 1e-6);
    assert_float_equal(red_at(texture, 0.75, 0.75), 0.2158605, 1e-6); /* sRGB's 128 */
    assert_float_equal(red_at(texture, -6.75, 1000.75), 1, 1e-6);
    assert_float_equal(red_at(texture, 0.25, 0.375), 0.25, 1e-6);
    assert_float_equal(red_at(texture, 0.25, 0), 0.5, 1e-6);
    assert_float_equal(mipmap_sample(texture, (TexturePoint){0.75, 0.25}, none, none).b, 1, 1e-6);
    mipmap_free(texture);
}

/* The texels' centres, at u = 0.25 and 0.75, hold 1 and 0. */
static void each_wrap_mode_has_its_own_edges(void **state) {
    (void)state;
    MipMap *texture = texture_of((Image){2, 1, 3, SAMPLE_U8, 0, (uint8_t[6]){255}});
    static const struct {
        TextureWrap wrap;
        bool nearest;
        double high, u, wanted;
    } cases[] = {
        {WRAP_REPEAT, false, 1, 0.125, 0.75},  {WRAP_REPEAT, false, 1, -0.125, 0.25},
        {WRAP_CLAMP, false, 9, 0.125, 1},      {WRAP_CLAMP, false, 9, 7.25, 0},
        {WRAP_CLAMP, false, 9, -0.25, 1},      {WRAP_MIRROR, false, 1, 1.25, 0},
        {WRAP_MIRROR, false, 1, -0.375, 0.75}, {WRAP_MIRROR, false, 1, 2, 1},
        {WRAP_AUTO, false, 1, 0, 1},           {WRAP_AUTO, false, 1 + 1e-12, 1, 0},
        {WRAP_AUTO, false, 3, 1, 0.5},         {WRAP_AUTO, false, 3, 2.125, 0.75},
        {WRAP_AUTO, false, 3, 3, 0},           {WRAP_REPEAT, true, 1, 0.49, 1},
        {WRAP_REPEAT, true, 1, 0.51, 0},       {WRAP_REPEAT, true, 1, 1.01, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        TextureQuery query = {.at = {cases[i].u, 0.5},
                              .high = {cases[i].high, 1},
                              .filter = {cases[i].wrap, WRAP_CLAMP, cases[i].nearest}};
        assert_float_equal(mipmap_lookup(texture, &query).color.r, cases[i].wanted, 1e-6);
    }
    mipmap_free(texture);
}

static void the_poles_of_a_panorama_do_not_meet(void **state) {
    (void)state;
    MipMap *texture = texture_of((Image){1, 8, 3, SAMPLE_U8, 0, (uint8_t[24]){255, [3] = 255}});
    assert_float_equal(mipmap_sample(texture, (TexturePoint){0.3, 1}, none, (TexturePoint){0, 0.1}).r, 1,
                       1e-6);
    assert_float_equal(mipmap_sample(texture, (TexturePoint){0.3, 0}, none, (TexturePoint){0, 0.1}).r, 0,
                       1e-6);
    mipmap_free(texture);
}

/* Opaque red beside transparent green, both between the texels and in the coarser level. */
static void alpha_weighs_colours_but_not_data(void **state) {
    (void)state;
    static const Texel wanted[] = {[MIPMAP_COLOR] = {{1, 0, 0}, 0.5F},
                                   [MIPMAP_OPAQUE] = {{0.5F, 0.5F, 0}, 1},
                                   [MIPMAP_DATA] = {{0.5F, 0.5F, 0}, 0.5F}};
    for (int i = 0; i < 2 * MIPMAP_ENCODING_COUNT; i++) {
        MipMap *texture =
            texture_as((Image){2, 1, 4, SAMPLE_U8, 0, (uint8_t[]){255, 0, 0, 255, 0, 255, 0, 0}},
                       (MipMapEncoding)(i / 2));
        double size = i % 2 ? 5 : 0;
        Texel texel = mipmap_lookup(
            texture, &(TextureQuery){.at = {0.5, 0.5}, .across = {size, 0}, .along = {0, size}});
        assert_float_equal(texel.color.r, wanted[i / 2].color.r, 4e-3);
        assert_float_equal(texel.color.g, wanted[i / 2].color.g, 4e-3);
        assert_float_equal(texel.alpha, wanted[i / 2].alpha, 4e-3);
        mipmap_free(texture);
    }
}

static void data_has_no_gamma_and_full_alpha_is_none(void **state) {
    (void)state;
    MipMap *texture = texture_as((Image){1, 1, 4, SAMPLE_U8, 2.2, (uint8_t[]){51, 0, 0, 255}}, MIPMAP_DATA);
    assert_float_equal(red_at(texture, 0, 0), 0.2, 1e-6);
    assert_false(mipmap_has_alpha(texture));
    mipmap_free(texture);
}

static void a_wide_footprint_gives_the_linear_mean(void **state) {
    (void)state;
    enum { WIDTH = 7, HEIGHT = 3, SAMPLES = WIDTH * HEIGHT * 3 };
    /* Only the last texel is lit, which halving an odd size must not lose. */
    uint8_t bytes[SAMPLES] = {[SAMPLES - 3] = 255};
    uint16_t words[SAMPLES] = {[SAMPLES - 3] = 65535};
    float floats[SAMPLES] = {[SAMPLES - 3] = 1};
    Image images[] = {{WIDTH, HEIGHT, 3, SAMPLE_U8, 0, bytes},
                      {WIDTH, HEIGHT, 3, SAMPLE_U16, 1.8, words},
                      {WIDTH, HEIGHT, 3, SAMPLE_FLOAT, 0, floats}};
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        MipMap *texture = texture_of(images[i]);
        Color mean = mipmap_sample(texture, none, (TexturePoint){3, 0}, (TexturePoint){0, 3});
        assert_float_equal(mean.r, (1.0 / (WIDTH * HEIGHT)), (i == 0 ? 1e-3 : 1e-5));
        mipmap_free(texture);
    }
}

static void a_long_footprint_blurs_only_along_itself(void **state) {
    (void)state;
    uint8_t stripes[64 * 64][3];
    for (size_t i = 0; i < COUNT_OF(stripes); i++) memset(stripes[i], i % 4 < 2 ? 255 : 0, 3);
    MipMap *texture = texture_of((Image){64, 64, 3, SAMPLE_U8, 0, stripes});
    TexturePoint white = {1.0 / 64, 0.5};
    assert_float_equal(mipmap_sample(texture, white, (TexturePoint){1.0 / 64, 0}, (TexturePoint){0, 0.2}).r,
                       1, 1e-5);
    assert_float_equal(
        mipmap_sample(texture, white, (TexturePoint){0.005, 0.15}, (TexturePoint){-0.005, 0.15}).r, 1, 1e-5);
    assert_float_equal(mipmap_sample(texture, white, (TexturePoint){0.25, 0}, (TexturePoint){0, 0.01}).r, 0.5,
                       1e-2);
    mipmap_free(texture);
}

/* Filtering leaves a linear function as it is, at any level and with any number of probes. */
static void a_slope_is_kept_by_any_footprint(void **state) {
    (void)state;
    static float slope[64][128][3];
    for (int y = 0; y < 64; y++)
        for (int x = 0; x < 128; x++) slope[y][x][0] = ((float)x + 0.5F) / 128 + 2 * (63.5F - (float)y) / 64;
    MipMap *texture = texture_of((Image){128, 64, 3, SAMPLE_FLOAT, 0, slope});
    for (int i = 0; i < 100; i++) {
        TexturePoint at = {0.3 + 0.004 * i, 0.7 - 0.003 * i},
                     across = {0.002 * i * cos(i), 0.002 * i * sin(i)};
        assert_float_equal(mipmap_sample(texture, at, across, (TexturePoint){0.001 * (i % 50), 0}).r,
                           (at.u + 2 * at.v), 1e-5);
    }
    mipmap_free(texture);
}

static void wild_coordinates_give_a_colour_of_the_picture(void **state) {
    (void)state;
    uint8_t white[5 * 3 * 3];
    MipMap *texture = texture_of((Image){5, 3, 3, SAMPLE_U8, 0, memset(white, 255, sizeof white)});
    const double wild[] = {0, 1, -1e-300, 1e-160, -1e15, 1e300, HUGE_VAL, NAN};
    for (size_t i = 0; i < 1 << 15; i++) {
        TexturePoint at = {wild[i & 7], wild[i >> 3 & 7]}, across = {wild[i >> 6 & 7], wild[i >> 9 & 7]};
        assert_true(fabsf(mipmap_sample(texture, at, across, (TexturePoint){0, wild[i >> 12]}).g - 1) < 1e-5);
    }
    mipmap_free(texture);
}

static void light_rounds_to_the_nearest_code(void **state) {
    (void)state;
    const double gammas[] = {0.5, 1, 2.2, 4};
    for (size_t i = 0; i < COUNT_OF(gammas) * 2; i++) {
        Transfer transfer;
        assert_true(transfer_init(&transfer,
                                  &(Image){.type = i % 2 ? SAMPLE_U16 : SAMPLE_U8, .gamma = gammas[i / 2]}));
        unsigned top = i % 2 ? 65535 : 255;
        for (unsigned code = 0; code <= top; code++) {
            assert_int_equal(
                transfer_code(&transfer, (float)pow(greater(code - 0.45, 0) / top, gammas[i / 2])), code);
            assert_int_equal(transfer_code(&transfer, (float)pow((code + 0.45) / top, gammas[i / 2])), code);
        }
        free(transfer.light);
    }
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    uint8_t black[4 * 4 * 3] = {0};
    for (long n = 0;; n++) {
        Context context;
        context_init(&context);
        Image image = owned((Image){4, 4, 3, SAMPLE_U8, 0, black});
        allocation_fail_after(n);
        MipMap *texture = mipmap_from_image(&context, image, MIPMAP_COLOR);
        bool failed = allocation_restore();
        assert_int_equal(texture == NULL, failed);
        assert_int_equal(context.diagnostics.errors, failed);
        mipmap_free(texture);
        if (!failed) break;
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(v_runs_upward_and_the_picture_repeats),
        cmocka_unit_test(each_wrap_mode_has_its_own_edges),
        cmocka_unit_test(the_poles_of_a_panorama_do_not_meet),
        cmocka_unit_test(alpha_weighs_colours_but_not_data),
        cmocka_unit_test(data_has_no_gamma_and_full_alpha_is_none),
        cmocka_unit_test(a_wide_footprint_gives_the_linear_mean),
        cmocka_unit_test(a_long_footprint_blurs_only_along_itself),
        cmocka_unit_test(a_slope_is_kept_by_any_footprint),
        cmocka_unit_test(wild_coordinates_give_a_colour_of_the_picture),
        cmocka_unit_test(light_rounds_to_the_nearest_code),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
