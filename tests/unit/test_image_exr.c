/* The OpenEXR reader, on uncompressed files laid out byte by byte from the format's definition. */
#include <stdlib.h>
#include <string.h>

#include "image/formats.h"
#include "unit.h"

#if defined(HAVE_OPENEXR) && IMAGE_LITTLE_ENDIAN

enum { FILE_SIZE = 2000, HALF_TYPE = 1, FLOAT_TYPE = 2 };

typedef struct Layout {
    const char *channels[6]; /* in the order of their names */
    int32_t stored[4], shown[4];
    uint32_t tile;          /* its side; 0 for scanlines */
    const float *primaries; /* 8 numbers, or NULL */
    bool is_half;
} Layout;

typedef struct Bytes {
    uint8_t at[FILE_SIZE];
    size_t size;
} Bytes;

static void put(Bytes *bytes, const void *data, size_t size) {
    memcpy(bytes->at + bytes->size, data, size);
    bytes->size += size;
}

static void put_int(Bytes *bytes, int32_t number) {
    put(bytes, &number, sizeof number);
}

static void put_attribute(Bytes *bytes, const char *name, const char *type, const void *value, size_t size) {
    put(bytes, name, strlen(name) + 1);
    put(bytes, type, strlen(type) + 1);
    put_int(bytes, (int32_t)size);
    put(bytes, value, size);
}

static int put_header(Bytes *bytes, const Layout *layout) {
    Bytes list = {0};
    int count = 0;
    for (; layout->channels[count]; count++) {
        put(&list, layout->channels[count], strlen(layout->channels[count]) + 1);
        put(&list, (int32_t[]){layout->is_half ? HALF_TYPE : FLOAT_TYPE, 0, 1, 1}, 16);
    }
    put(bytes, layout->tile ? "v/1\1\2\2\0" : "v/1\1\2\0\0", 8);
    put_attribute(bytes, "channels", "chlist", list.at, list.size + 1);
    put_attribute(bytes, "compression", "compression", "", 1);
    put_attribute(bytes, "dataWindow", "box2i", layout->stored, 16);
    put_attribute(bytes, "displayWindow", "box2i", layout->shown, 16);
    put_attribute(bytes, "lineOrder", "lineOrder", "", 1);
    put_attribute(bytes, "pixelAspectRatio", "float", &(float){1}, 4);
    put_attribute(bytes, "screenWindowCenter", "v2f", (float[2]){0}, 8);
    put_attribute(bytes, "screenWindowWidth", "float", &(float){1}, 4);
    if (layout->tile) put_attribute(bytes, "tiles", "tiledesc", (uint32_t[3]){layout->tile, layout->tile}, 9);
    if (layout->primaries) put_attribute(bytes, "chromaticities", "chromaticities", layout->primaries, 32);
    put(bytes, "", 1);
    return count;
}

/* What channel number `c` holds at a place in the stored pixels. */
static float sample(int c, int x, int y) {
    return (float)(c + 1) / 2 + (float)(100 * y + 10 * x);
}

/* Only for a positive number that a half holds exactly. */
static void put_sample(Bytes *bytes, float number, bool is_half) {
    uint32_t bits;
    memcpy(&bits, &number, sizeof bits);
    if (is_half) bits = (bits >> 13) - ((127 - 15) << 10);
    put(bytes, &bits, is_half ? 2 : 4);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

static Bytes make_file(const Layout *layout) {
    Bytes bytes = {0};
    int channels = put_header(&bytes, layout);
    int width = layout->stored[2] - layout->stored[0] + 1, height = layout->stored[3] - layout->stored[1] + 1;
    int wide = layout->tile ? (int)layout->tile : width, high = layout->tile ? (int)layout->tile : 1;
    int across = (width + wide - 1) / wide, chunks = across * ((height + high - 1) / high);
    uint8_t *table = bytes.at + bytes.size;
    bytes.size += 8 * (size_t)chunks;
    for (int i = 0; i < chunks; i++, table += 8) {
        memcpy(table, &(uint64_t){bytes.size}, 8);
        int left = i % across * wide, top = i / across * high;
        int columns = least(wide, width - left), rows = least(high, height - top);
        if (layout->tile)
            put(&bytes, (int32_t[4]){i % across, i / across}, 16);
        else
            put_int(&bytes, layout->stored[1] + top);
        put_int(&bytes, (layout->is_half ? 2 : 4) * channels * columns * rows);
        for (int k = 0; k < channels * columns * rows; k++)
            put_sample(&bytes,
                       sample(k / columns % channels, left + k % columns, top + k / columns / channels),
                       layout->is_half);
    }
    return bytes;
}

static bool decode(const Bytes *bytes, size_t size, Image *image) {
    Context context;
    context_init(&context);
    context.limits.of[LIMIT_PIXELS] = 100;
    bool done = image_read_colors(&context, (ImageSource){"p", bytes->at, size, false}, NO_SPAN, image);
    assert_int_equal(context.diagnostics.errors, !done);
    context_free(&context);
    return done;
}

static void assert_pixel(Layout layout, int x, int y, const float wanted[4]) {
    Bytes bytes = make_file(&layout);
    Image image;
    assert_true(decode(&bytes, bytes.size, &image));
    assert_int_equal(image.width, layout.shown[2] - layout.shown[0] + 1);
    assert_int_equal(image.channels, wanted[3] > 0 ? 4 : 3);
    const float *pixel = (const float *)(image_row(&image, y) + (size_t)x * image_pixel_size(&image));
    for (int c = 0; c < image.channels; c++) assert_float_equal(pixel[c], wanted[c], 2e-3);
    free(image.pixels);
}

static void channels_are_found_by_name(void **state) {
    (void)state;
    static const struct {
        Layout layout;
        float wanted[4];
    } cases[] = {
        {{.channels = {"B", "G", "R"}}, {1.5F, 1, 0.5F}},
        {{.channels = {"B", "G", "R", "Z"}}, {1.5F, 1, 0.5F}},
        {{.channels = {"A", "B", "G", "R"}}, {4, 3, 2, 0.5F}},
        {{.channels = {"a.Z", "b.B", "b.G", "b.R"}}, {2, 1.5F, 1}},
        {{.channels = {"A", "Y"}}, {2, 2, 2, 0.5F}},
        {{.channels = {"height"}}, {0.5F, 0.5F, 0.5F}},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        Layout layout = cases[i / 2].layout;
        layout.is_half = i % 2;
        assert_pixel(layout, 0, 0, cases[i / 2].wanted);
    }
}

static void pixels_land_in_the_display_window(void **state) {
    (void)state;
    for (uint32_t tile = 0; tile <= 4; tile += 2) {
        Layout layout = {{"B", "G", "R"}, {-1, 6, 3, 8}, {0, 5, 4, 8}, tile, NULL, tile == 4};
        assert_pixel(layout, 3, 3, (float[4]){241.5F, 241, 240.5F});
        assert_pixel(layout, 0, 1, (float[4]){11.5F, 11, 10.5F});
        assert_pixel(layout, 4, 3, (float[4]){0});
        assert_pixel(layout, 0, 0, (float[4]){0});
    }
}

#ifdef HAVE_LCMS
/* By the matrix from Rec. 2020 to Rec. 709, whose rows are 1.6605 -0.5876 -0.0728, -0.1246 1.1329 -0.0083 and
 * -0.0182 -0.1006 1.1187. */
static void primaries_are_converted_without_clipping(void **state) {
    (void)state;
    const float rec2020[] = {0.708F, 0.292F, 0.17F, 0.797F, 0.131F, 0.046F, 0.3127F, 0.329F};
    assert_pixel((Layout){.channels = {"B", "G", "R"}, .primaries = rec2020}, 0, 0,
                 (float[4]){1.8667F, 0.9419F, 0.4315F});
}
#endif

static void short_vast_and_colourless_files_are_refused(void **state) {
    (void)state;
    Image image;
    Bytes bytes = make_file(&(Layout){{"B", "G", "R"}, {0, 0, 2, 2}, {0, 0, 2, 2}, 0, NULL, false});
    for (size_t size = 0; size < bytes.size; size++) assert_false(decode(&bytes, size, &image));
    bytes = make_file(&(Layout){.channels = {"Y"}, .shown = {0, 0, 10, 10}});
    assert_false(decode(&bytes, bytes.size, &image));
    bytes = make_file(&(Layout){.channels = {"U", "V"}});
    assert_false(decode(&bytes, bytes.size, &image));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(channels_are_found_by_name),
        cmocka_unit_test(pixels_land_in_the_display_window),
#ifdef HAVE_LCMS
        cmocka_unit_test(primaries_are_converted_without_clipping),
#endif
        cmocka_unit_test(short_vast_and_colourless_files_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

static void openexr_is_missing(void **state) {
    (void)state;
    skip();
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(openexr_is_missing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif
