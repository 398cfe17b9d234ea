/* The picture writers, held to libpng, libjpeg and the formats' definitions. */
#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "image/formats.h"
#include "unit.h"

static FileData written(const Image *image, ImageFormat format, int threads) {
    FileData data;
    FILE *out = open_memstream(&data.bytes, &data.size);
    assert_int_equal(image_write(image, format, threads, out), 0);
    fclose(out);
    return data;
}

static void assert_written(const Image *image, ImageFormat format, const void *bytes, size_t size) {
    FileData data = written(image, format, 1);
    assert_int_equal(data.size, size);
    assert_memory_equal(data.bytes, bytes, size);
    free(data.bytes);
}

static Image decoded(FileData data) {
    Context context;
    context_init(&context);
    Image image;
    assert_true(image_read_colors(&context, (ImageSource){"p", (uint8_t *)data.bytes, data.size, false},
                                  NO_SPAN, &image));
    return image;
}

/* Random bytes above, which do not compress, and stripes below, which do. */
static Image mixed_picture(int width, int height, int channels, SampleType type) {
    Image image = {width, height, channels, type, 0, NULL};
    size_t size = image_row_size(&image) * (size_t)height;
    uint8_t *bytes = image.pixels = malloc(size);
    uint32_t state = 1;
    for (size_t i = 0; i < size; i++) {
        state = state * 1664525 + 1013904223;
        bytes[i] = (uint8_t)(i < size / 2 ? state >> 24 : i / 50);
    }
    return image;
}

static void png_survives_libpng_with_any_threads(void **state) {
    (void)state;
    const int sizes[][2] = {{1, 1}, {7, 3}, {701, 613}, {50000, 3}, {1, 40000}};
    for (size_t i = 0; i < COUNT_OF(sizes) * 4; i++) {
        Image image =
            mixed_picture(sizes[i / 4][0], sizes[i / 4][1], i & 1 ? 4 : 3, i & 2 ? SAMPLE_U16 : SAMPLE_U8);
        FileData data = written(&image, IMAGE_PNG, 3);
        assert_written(&image, IMAGE_PNG, data.bytes, data.size);
        Image back = decoded(data);
        assert_true(back.width == image.width && back.height == image.height && back.gamma == 0);
        assert_true(back.channels == image.channels && back.type == image.type);
        assert_memory_equal(back.pixels, image.pixels, image_row_size(&image) * (size_t)image.height);
        free(back.pixels);
        free(data.bytes);
        free(image.pixels);
    }
}

static void png_is_tagged_and_big_endian(void **state) {
    (void)state;
    uint16_t pixel[3] = {0x1234, 0xff00, 0x00ff}, back[3];
    FileData data = written(&(Image){1, 1, 3, SAMPLE_U16, 1, pixel}, IMAGE_PNG, 1);
    assert_non_null(memmem(data.bytes, data.size, "gAMA\0\x01\x86\xa0", 8));
    assert_null(memmem(data.bytes, data.size, "sRGB", 4));
    png_image png = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_memory(&png, data.bytes, data.size));
    assert_true(png_image_finish_read(&png, NULL, back, 0, NULL));
    assert_int_equal(png.warning_or_error, 0); /* a wrong Adler-32 is only a warning */
    assert_memory_equal(back, pixel, sizeof pixel);
    free(data.bytes);
}

static void ppm_and_pfm_drop_alpha(void **state) {
    (void)state;
    char bytes[] = "abc.def.";
    assert_written(&(Image){2, 1, 4, SAMPLE_U8, 0, bytes}, IMAGE_PPM, "P6\n2 1\n255\nabcdef", 17);
    assert_written(&(Image){1, 2, 3, SAMPLE_U8, 0, bytes}, IMAGE_PPM, "P6\n1 2\n255\nabc.de", 17);
    float floats[] = {1, 2, 3, 0, 4, 5, 6, 0};
    struct {
        char header[12];
        float bottom_row_first[6];
    } pfm = {"PF\n1 2\n-1.0\n", {4, 5, 6, 1, 2, 3}};
    if (IMAGE_LITTLE_ENDIAN)
        assert_written(&(Image){1, 2, 4, SAMPLE_FLOAT, 0, floats}, IMAGE_PFM, &pfm, sizeof pfm);
}

static void hdr_shares_an_exponent(void **state) {
    (void)state;
    float floats[] = {1, 0.5F, 0.25F, 0, 0, 0, -1, 1000, NAN, INFINITY, 0, 0};
    const char wanted[] = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 2\n"
                          "\x80\x40\x20\x81\0\0\0\0\0\xfa\0\x8a\xff\0\0\xff";
    assert_written(&(Image){2, 2, 3, SAMPLE_FLOAT, 0, floats}, IMAGE_HDR, wanted, sizeof wanted - 1);
}

#ifdef HAVE_OPENEXR
/* One pixel does not compress, so the file ends with its floats. */
static void exr_is_premultiplied(void **state) {
    (void)state;
    FileData data =
        written(&(Image){1, 1, 4, SAMPLE_FLOAT, 0, (float[]){1.1F, 2.3F, 30.7F, 0.5F}}, IMAGE_EXR, 1);
    const float abgr[] = {0.5F, 15.35F, 1.15F, 0.55F};
    if (IMAGE_LITTLE_ENDIAN) assert_memory_equal(data.bytes + data.size - sizeof abgr, abgr, sizeof abgr);
    free(data.bytes);
}

/* Some of these chunks shrink, some grow, and some come out at just their own size. */
static void exr_keeps_every_bit(void **state) {
    (void)state;
    float floats[3 * 3 * 40];
    for (int i = 0; i < 240; i++) {
        for (int k = 0; k < 3 * 3 * 40; k++) floats[k] = k < i % 20 ? 0 : sqrtf((float)(k + i));
        Image image = {1 + i % 3, i < 200 ? 1 + i / 20 : i - 199, 3, SAMPLE_FLOAT, 0, floats};
        FileData data = written(&image, IMAGE_EXR, 1);
        Image back = decoded(data);
        assert_true(back.width == image.width && back.height == image.height && back.channels == 3);
        assert_memory_equal(back.pixels, floats, image_row_size(&image) * (size_t)image.height);
        free(back.pixels);
        free(data.bytes);
    }
}
#endif

static void grey_is_luminance(void **state) {
    (void)state;
    uint8_t pixels[] = {255, 0, 0, 0, 255, 0, 0, 0, 255, 9, 9, 9};
    /* 0.2126, 0.7152 and 0.0722 in sRGB, as they are, and as square roots. */
    assert_written(&(Image){4, 1, 3, SAMPLE_U8, 0, pixels}, IMAGE_RAW, (uint8_t[]){127, 220, 76, 9}, 4);
    assert_written(&(Image){4, 1, 3, SAMPLE_U8, 1, pixels}, IMAGE_RAW, (uint8_t[]){54, 182, 18, 9}, 4);
    assert_written(&(Image){2, 2, 3, SAMPLE_U8, 2, pixels}, IMAGE_PGM, "P5\n2 2\n255\n\x76\xd8\x45\x09", 15);
}

static void jpeg_keeps_colours_one_pixel_wide(void **state) {
    (void)state;
    uint8_t pixels[16 * 16][4] = {0};
    for (size_t i = 0; i < COUNT_OF(pixels); i++) pixels[i][i % 2 * 2] = 255;
    FileData data = written(&(Image){16, 16, 4, SAMPLE_U8, 0, pixels}, IMAGE_JPEG, 1);
    Image back = decoded(data);
    for (size_t i = 0; i < COUNT_OF(pixels) * 3; i++)
        assert_in_range(abs(((uint8_t *)back.pixels)[i] - pixels[i / 3][i % 3]), 0, 12);
    free(back.pixels);
    free(data.bytes);
}

static void failures_give_errno_values(void **state) {
    (void)state;
    for (ImageFormat format = IMAGE_PNG; format <= IMAGE_HDR; format++) {
#ifndef HAVE_OPENEXR
        if (format == IMAGE_EXR) continue;
#endif
        bool is_linear = image_format_is_linear(format);
        Image image = mixed_picture(600, is_linear ? 20 : 600, 4, is_linear ? SAMPLE_FLOAT : SAMPLE_U8);
        FILE *full = fopen("/dev/full", "wb"), *collector = fopen("/dev/null", "wb");
        assert_int_equal(image_write(&image, format, 3, full), ENOSPC);
        for (long n = 0;; n++) {
            allocation_fail_after(n);
            int error = image_write(&image, format, 1, collector);
            bool failed = allocation_restore();
            assert_int_equal(error, failed ? ENOMEM : 0);
            if (!failed) break;
        }
        image.type = is_linear ? SAMPLE_U8 : SAMPLE_FLOAT;
        assert_int_equal(image_write(&image, format, 1, collector), EINVAL);
        fclose(full);
        fclose(collector);
        free(image.pixels);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(png_survives_libpng_with_any_threads),
        cmocka_unit_test(png_is_tagged_and_big_endian),
        cmocka_unit_test(ppm_and_pfm_drop_alpha),
        cmocka_unit_test(hdr_shares_an_exponent),
#ifdef HAVE_OPENEXR
        cmocka_unit_test(exr_is_premultiplied),
        cmocka_unit_test(exr_keeps_every_bit),
#endif
        cmocka_unit_test(grey_is_luminance),
        cmocka_unit_test(jpeg_keeps_colours_one_pixel_wide),
        cmocka_unit_test(failures_give_errno_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
