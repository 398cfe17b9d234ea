/* The picture readers, on files made by the formats' libraries and byte by byte. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>
#ifdef HAVE_LCMS
#include <lcms2.h>
#endif
#ifdef HAVE_WEBP
#include <webp/encode.h>
#endif

#include "allocation.h"
#include "image/formats.h"
#include "unit.h"

#define LITERAL(text) ((FileData){(char[]){text}, sizeof(text) - 1})

enum { MESSAGE_SIZE = 300, MOST_PIXELS = 1000, JPEG_WIDTH = 16, JPEG_HEIGHT = 24 };

static void keep_error(void *user, const Diagnostic *diagnostic) {
    if (diagnostic->kind <= DIAG_WARNING) snprintf(user, MESSAGE_SIZE, "%s", diagnostic->message);
}

static bool decode(FileData data, Image *image, char message[MESSAGE_SIZE]) {
    Context context;
    context_init(&context);
    context.limits.of[LIMIT_PIXELS] = MOST_PIXELS;
    context.diagnostics.receive = keep_error;
    context.diagnostics.user = message;
    message[0] = '\0';
    bool done = image_read_colors(&context, (ImageSource){"p", (uint8_t *)data.bytes, data.size, false},
                                  NO_SPAN, image);
    assert_int_equal(context.diagnostics.errors, !done);
    context_free(&context);
    return done;
}

static Image accepted(FileData data) {
    Image image;
    char message[MESSAGE_SIZE];
    if (!decode(data, &image, message) || message[0]) fail_msg("%s", message);
    return image;
}

static void assert_refused(FileData data, const char *cause) {
    Image image;
    char message[MESSAGE_SIZE];
    assert_false(decode(data, &image, message));
    assert_null(image.pixels);
    if (!strstr(message, cause)) fail_msg("'%s' lacks '%s'", message, cause);
}

/* Cuts the file at every byte, and fails every allocation. */
static void assert_fails_cleanly(FileData data) {
    for (size_t size = 4; size < data.size; size++) assert_refused((FileData){data.bytes, size}, "cut short");
    for (long n = 0;; n++) {
        Image image;
        char message[MESSAGE_SIZE];
        allocation_fail_after(n);
        bool done = decode(data, &image, message), failed = allocation_restore();
        free(image.pixels);
        assert_true(done || strstr(message, "memory"));
        if (!failed) break;
    }
}

typedef struct PngCase {
    int color_type, depth;
    bool keyed;     /* by a tRNS chunk */
    uint8_t row[8]; /* of one pixel */
    int channels;
    uint16_t wanted[4];
} PngCase;

typedef struct PngTags {
    double gamma;
    FileData profile, exif;
    bool adobe_primaries;
} PngTags;

static FileData make_png(const PngCase *c, uint32_t height, int interlace, PngTags tags) {
    FileData data;
    FILE *out = open_memstream(&data.bytes, &data.size);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, out);
    png_set_IHDR(png, info, 1, height, c->depth, c->color_type, interlace, 0, 0);
    if (c->color_type == PNG_COLOR_TYPE_PALETTE)
        png_set_PLTE(png, info, (png_color[]){{0, 0, 0}, {7, 8, 9}}, 2);
    if (c->keyed) png_set_tRNS(png, info, (png_byte[]){255, 99}, 2, &(png_color_16){.gray = 5});
    if (tags.gamma > 0) png_set_gAMA(png, info, tags.gamma);
    if (tags.adobe_primaries) png_set_cHRM(png, info, 0.3127, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06);
    if (tags.profile.size)
        png_set_iCCP(png, info, "p", 0, (png_bytep)tags.profile.bytes, (uint32_t)tags.profile.size);
    if (tags.exif.size) png_set_eXIf_1(png, info, (uint32_t)tags.exif.size, (png_bytep)tags.exif.bytes);
    png_write_info(png, info);
    for (uint32_t rows = height * (uint32_t)png_set_interlace_handling(png); rows > 0; rows--)
        png_write_row(png, c->row);
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(out);
    return data;
}

static const PngCase png_cases[] = {
    {PNG_COLOR_TYPE_GRAY, 1, false, {0x80}, 3, {255, 255, 255}},
    {PNG_COLOR_TYPE_GRAY, 2, false, {0x40}, 3, {85, 85, 85}},
    {PNG_COLOR_TYPE_GRAY, 4, true, {0x50}, 4, {85, 85, 85, 0}},
    {PNG_COLOR_TYPE_GRAY, 16, false, {1, 2}, 3, {258, 258, 258}},
    {PNG_COLOR_TYPE_GRAY_ALPHA, 8, false, {3, 4}, 4, {3, 3, 3, 4}},
    {PNG_COLOR_TYPE_PALETTE, 1, false, {0x80}, 3, {7, 8, 9}},
    {PNG_COLOR_TYPE_PALETTE, 8, true, {1}, 4, {7, 8, 9, 99}},
    {PNG_COLOR_TYPE_RGB, 8, false, {1, 2, 3}, 3, {1, 2, 3}},
    {PNG_COLOR_TYPE_RGB_ALPHA, 16, false, {1, 0, 0, 2, 0, 3, 4, 0}, 4, {256, 2, 3, 1024}},
};

static void png_of_every_kind(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(png_cases) * 2; i++) {
        const PngCase *c = &png_cases[i / 2];
        FileData data = make_png(c, 9, (int)(i % 2), (PngTags){.gamma = i % 2 ? 0.5 : 0});
        Image image = accepted(data);
        assert_int_equal(image.channels, c->channels);
        assert_true(image.gamma == (i % 2 ? 2 : 0));
        for (int k = 0; k < 9 * c->channels; k++)
            assert_int_equal(c->depth == 16 ? ((uint16_t *)image.pixels)[k] : ((uint8_t *)image.pixels)[k],
                             c->wanted[k % c->channels]);
        assert_fails_cleanly(data);
        data.bytes[data.size - 14] ^= 1;
        assert_refused(data, "damaged");
        free(image.pixels);
        free(data.bytes);
    }
    FileData tall = make_png(png_cases, MOST_PIXELS + 1, 0, (PngTags){0});
    assert_refused(tall, "limit");
    free(tall.bytes);
}

#define QUARTER_TURN "II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0"

static void png_is_turned_as_exif_says(void **state) {
    (void)state;
    FileData data = make_png(png_cases, 5, 0, (PngTags){.exif = LITERAL(QUARTER_TURN)});
    Image image = accepted(data);
    assert_true(image.width == 5 && image.height == 1);
    free(image.pixels);
    free(data.bytes);
}

/* Progressive, and all zeros but for a block of `mark` at the top left. */
static FileData make_jpeg(J_COLOR_SPACE space, int components, const uint8_t *mark, FileData exif,
                          FileData profile) {
    FileData data;
    FILE *out = open_memstream(&data.bytes, &data.size);
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, out);
    jpeg.image_width = JPEG_WIDTH;
    jpeg.image_height = JPEG_HEIGHT;
    jpeg.input_components = components;
    jpeg.in_color_space = space;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 100, TRUE);
    jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    jpeg_write_marker(&jpeg, JPEG_APP0 + 1, (uint8_t *)exif.bytes, (unsigned)exif.size);
    if (profile.size) jpeg_write_icc_profile(&jpeg, (uint8_t *)profile.bytes, (unsigned)profile.size);
    for (int y = 0; y < JPEG_HEIGHT; y++) {
        uint8_t row[JPEG_WIDTH * 4] = {0};
        for (int i = 0; y < 8 && i < 8 * components; i++) row[i] = mark[i % components];
        jpeg_write_scanlines(&jpeg, (JSAMPROW[]){row}, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    fclose(out);
    return data;
}

static void jpeg_in_cmyk(void **state) {
    (void)state;
    FileData data = make_jpeg(JCS_CMYK, 4, (uint8_t[]){255, 100, 0, 204},
                              LITERAL("Exif\0\0MM\0*\xff\xff\xff\xff"), LITERAL(""));
    Image image = accepted(data);
    assert_memory_equal(image.pixels, ((uint8_t[]){204, 80, 0}), 3);
    free(image.pixels);
    free(data.bytes);
}

static void jpeg_is_turned_as_exif_says(void **state) {
    (void)state;
    /* Where each orientation shows the first stored pixel. */
    const char *corners[] = {"tl", "tr", "br", "bl", "tl", "tr", "br", "bl"};
    for (int i = 0; i < 16; i++) {
        FileData little = LITERAL("Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0?\0\0\0");
        FileData big = LITERAL("Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0?\0\0");
        little.bytes[24] = big.bytes[25] = (char)(i / 2 + 1);
        FileData data = make_jpeg(JCS_GRAYSCALE, 1, (uint8_t[]){200}, i % 2 ? big : little, LITERAL(""));
        Image image = accepted(data);
        assert_int_equal(image.width, i < 8 ? JPEG_WIDTH : JPEG_HEIGHT);
        const uint8_t *row = image_row(&image, corners[i / 2][0] == 'b' ? image.height - 1 : 0);
        assert_memory_equal(row + (corners[i / 2][1] == 'r' ? image_row_size(&image) - 3 : 0), "\xc8\xc8\xc8",
                            3);
        if (i == 10) assert_fails_cleanly(data);
        free(image.pixels);
        free(data.bytes);
    }
}

/* Frees the file. */
static void assert_first_pixel(FileData data, const int *wanted, int channels, int tolerance) {
    Image image = accepted(data);
    assert_int_equal(image.channels, channels);
    assert_true(image.gamma == 0);
    for (int c = 0; c < channels; c++) {
        int got = image.type == SAMPLE_U8 ? ((uint8_t *)image.pixels)[c]
                                          : (((uint16_t *)image.pixels)[c] + 128) / 257;
        assert_in_range(got, wanted[c] - tolerance, wanted[c] + tolerance);
    }
    free(image.pixels);
    free(data.bytes);
}

#ifdef HAVE_LCMS
/* Closes the profile. */
static FileData saved(cmsHPROFILE profile) {
    cmsUInt32Number size = 0;
    cmsSaveProfileToMem(profile, NULL, &size);
    char *bytes = malloc(size);
    assert_true(cmsSaveProfileToMem(profile, bytes, &size));
    cmsCloseProfile(profile);
    return (FileData){bytes, size};
}

/* Adobe RGB, or a grey of linear light. */
static FileData make_profile(bool is_grey) {
    cmsToneCurve *curve = cmsBuildGamma(NULL, is_grey ? 1 : 2.2);
    cmsCIExyY white = {0.3127, 0.329, 1};
    cmsHPROFILE profile =
        is_grey ? cmsCreateGrayProfile(cmsD50_xyY(), curve)
                : cmsCreateRGBProfile(&white,
                                      &(cmsCIExyYTRIPLE){{0.64, 0.33, 1}, {0.21, 0.71, 1}, {0.15, 0.06, 1}},
                                      (cmsToneCurve *[]){curve, curve, curve});
    cmsFreeToneCurve(curve);
    return saved(profile);
}

/* Only black ink counts, and it takes L* evenly from 100 to 0. */
static FileData make_ink_profile(void) {
    cmsUInt16Number corners[16][3];
    for (int i = 0; i < 16; i++) cmsFloat2LabEncodedV2(corners[i], &(cmsCIELab){i % 2 ? 0 : 100, 0, 0});
    cmsPipeline *table = cmsPipelineAlloc(NULL, 4, 3);
    cmsPipelineInsertStage(table, cmsAT_END, cmsStageAllocCLut16bit(NULL, 2, 4, 3, corners[0]));
    cmsHPROFILE profile = cmsCreateProfilePlaceholder(NULL);
    cmsSetProfileVersion(profile, 2.1);
    cmsSetDeviceClass(profile, cmsSigInputClass);
    cmsSetColorSpace(profile, cmsSigCmykData);
    cmsSetPCS(profile, cmsSigLabData);
    assert_true(cmsWriteTag(profile, cmsSigAToB0Tag, table));
    cmsPipelineFree(table);
    return saved(profile);
}

/* L* = 80 is 0.567 of white's light. */
static void inks_follow_their_profile(void **state) {
    (void)state;
    FileData profile = make_ink_profile();
    assert_first_pixel(make_jpeg(JCS_CMYK, 4, (uint8_t[]){255, 100, 0, 204}, LITERAL(""), profile),
                       (int[]){198, 198, 198}, 3, 1);
    free(profile.bytes);
}

/* In linear light, sRGB's red is 1.398 r - 0.398 g of Adobe RGB's, and its blue 1.043 b - 0.043 g. */
static void colours_are_brought_into_srgb(void **state) {
    (void)state;
    FileData adobe = make_profile(false), grey = make_profile(true);
    const int wanted[] = {227, 100, 42, 77}, half[] = {188, 188, 188, 77};
    PngCase bytes = {PNG_COLOR_TYPE_RGB_ALPHA, 8, .row = {200, 100, 50, 77}};
    PngCase words = {PNG_COLOR_TYPE_RGB_ALPHA, 16, .row = {200, 200, 100, 100, 50, 50, 77, 77}};
    PngCase greys = {PNG_COLOR_TYPE_GRAY_ALPHA, 8, .row = {128, 77}};
    assert_first_pixel(make_png(&bytes, 1, 0, (PngTags){.gamma = 1, .profile = adobe}), wanted, 4, 1);
    assert_first_pixel(make_png(&words, 1, 0, (PngTags){.profile = adobe}), wanted, 4, 1);
    assert_first_pixel(make_png(&bytes, 1, 0, (PngTags){.gamma = 1 / 2.2, .adobe_primaries = true}), wanted,
                       4, 1);
    assert_first_pixel(make_png(&greys, 1, 0, (PngTags){.profile = grey}), half, 4, 0);
    assert_first_pixel(make_jpeg(JCS_GRAYSCALE, 1, greys.row, LITERAL(""), grey), half, 3, 0);

    FileData data = make_png(&bytes, 1, 0, (PngTags){.profile = adobe});
    Context context;
    context_init(&context);
    Image image;
    assert_true(image_read_data(&context, (ImageSource){"p", (uint8_t *)data.bytes, data.size, false},
                                NO_SPAN, &image));
    assert_memory_equal(image.pixels, bytes.row, 4);
    assert_fails_cleanly(data);
    free(image.pixels);
    free(data.bytes);
    free(adobe.bytes);
    free(grey.bytes);
}
#endif

static void a_damaged_profile_is_a_warning(void **state) {
    (void)state;
    FileData data = make_jpeg(JCS_GRAYSCALE, 1, (uint8_t[]){9}, LITERAL(""), LITERAL("nonsense"));
    Image image;
    char message[MESSAGE_SIZE];
    assert_true(decode(data, &image, message));
    assert_non_null(strstr(message, "profile of 'p' is ignored"));
    assert_memory_equal(image.pixels, "\t\t\t", 3);
    free(image.pixels);
    free(data.bytes);
}

#if defined(HAVE_STB) || defined(HAVE_WEBP)
/* Also cuts the file at each byte from `header` on. */
static void assert_bytes(FileData data, size_t header, int width, const char *wanted) {
    Image image = accepted(data);
    assert_int_equal(image.width, width);
    assert_int_equal(image_row_size(&image) * (size_t)image.height, strlen(wanted));
    assert_memory_equal(image.pixels, wanted, strlen(wanted));
    free(image.pixels);
    for (size_t size = header; size < data.size; size++)
        assert_refused((FileData){data.bytes, size}, "cut short");
}
#endif

#ifdef HAVE_STB
#define TGA(type, size, depth, descriptor, pixels)                                                           \
    LITERAL("\0\0" type "\0\0\0\0\0\0\0\0\0" size depth descriptor pixels)
#define BMP(height, pixels)                                                                                  \
    LITERAL("BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\4\0\0\0" height "\1\0\x18\0"                             \
            "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0" pixels)

static void bmp_and_tga_in_every_order(void **state) {
    (void)state;
    assert_bytes(TGA("\2", "\2\0\2\0", "\x18", "\0", "cbafedihglkj"), 18, 2, "ghijklabcdef");
    assert_bytes(TGA("\2", "\2\0\2\0", "\x18", "\x30", "cbafedihglkj"), 18, 2, "defabcjklghi");
    assert_bytes(TGA("\12", "\3\0\1\0", "\x20", "\x28", "\201cbaA\0fedB"), 18, 3, "abcAabcAdefB");
    assert_bytes(TGA("\2", "\1\0\1\0", "\x20", "\0", "cba\0"), 18, 1, "abc\xff");
    assert_bytes(BMP("\2\0\0\0", "cbafedihglkjCBAFEDIHGLKJ"), 54, 4, "ABCDEFGHIJKLabcdefghijkl");
    assert_bytes(BMP("\xfe\xff\xff\xff", "cbafedihglkjCBAFEDIHGLKJ"), 54, 4, "abcdefghijklABCDEFGHIJKL");
    assert_refused(TGA("\12", "\xff\xff\xff\xff", "\x18", "\0", "\377abc"), "cut short");
    assert_refused(TGA("\12", "\x20\0\x20\0", "\x18", "\0", "\377abc"), "limit");
}
#endif

#ifdef HAVE_WEBP
static void webp_with_its_tags(void **state) {
    (void)state;
    uint8_t *plain, tagged[300] = "RIFF....WEBPVP8X\12\0\0\0\x18\0\0\0\1\0\0\0\0\0";
    size_t size = WebPEncodeLosslessRGBA((const uint8_t *)"abcAdefB", 2, 1, 8, &plain);
    assert_bytes((FileData){(char *)plain, size}, size, 2, "abcAdefB");
    assert_refused((FileData){(char *)plain, 18}, "cut short");
    const char exif[] = "EXIF\x1a\0\0\0" QUARTER_TURN;
    memcpy(tagged + 30, plain + 12, size - 12);
    memcpy(tagged + 18 + size, exif, sizeof exif);
    size += 18 + sizeof exif - 1;
    memcpy(tagged + 4, (uint8_t[4]){(uint8_t)(size - 8)}, 4);
    assert_bytes((FileData){(char *)tagged, size}, size, 1, "abcAdefB");
    WebPFree(plain);
}
#endif

/* With an exponent of 136, a mantissa m stands for m + 0.5. */
static void assert_reds(FileData data, int width, const char *mantissas) {
    Image image = accepted(data);
    assert_int_equal(image.width, width);
    assert_int_equal(image.width * image.height, strlen(mantissas));
    for (size_t i = 0; mantissas[i]; i++)
        assert_true(((float *)image.pixels)[3 * i] == (float)mantissas[i] + 0.5f);
    free(image.pixels);
    assert_fails_cleanly(data);
}

#define HDR(text) LITERAL("#?RADIANCE\n# a comment\nFORMAT=32-bit_rle_rgbe\n\n" text)
#define SIX_PIXELS "a..\210b..\210c..\210d..\210e..\210f..\210"

static void hdr_in_every_layout(void **state) {
    (void)state;
    assert_reds(HDR("-Y 2 +X 3\n" SIX_PIXELS), 3, "abcdef");
    assert_reds(HDR("+Y 2 +X 3\n" SIX_PIXELS), 3, "defabc");
    assert_reds(HDR("-Y 2 -X 3\n" SIX_PIXELS), 3, "cbafed");
    assert_reds(HDR("+X 2 -Y 3\n" SIX_PIXELS), 2, "adbecf");
    assert_reds(HDR("+X 2 +Y 3\n" SIX_PIXELS), 2, "cfbead");
    assert_reds(HDR("-Y 1 +X 5\na..\210\1\1\1\3b..\210"), 5, "aaaab");
    assert_reds(HDR("-Y 1 +X 8\n\2\2\0\10\3abc\205d\210.\210.\210\210"), 8, "abcddddd");
}

static void wrong_files_are_named(void **state) {
    (void)state;
    assert_refused(HDR("-Y 1 +X 8\n\2\2\0\10\211a"), "does not fit");
    assert_refused(HDR("-Y 1 +X 8\n\2\2\0\11\210a"), "does not fit");
    assert_refused(HDR("-Y 1 +X 2\n\1\1\1\1"), "does not fit");
    assert_refused(HDR("-Y 1 +Y 2\n"), "a size such as");
    assert_refused(HDR("-Y 1 +X 2000000000\n...."), "limit");
    assert_refused(LITERAL("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n"), "FORMAT");
    assert_refused(LITERAL(""), "empty");
    assert_refused(LITERAL("MM\0*...."), "TIFF");
    assert_refused(LITERAL("\xff\xd8\xff\xd9"), "damaged");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(png_of_every_kind),
        cmocka_unit_test(png_is_turned_as_exif_says),
        cmocka_unit_test(jpeg_in_cmyk),
        cmocka_unit_test(jpeg_is_turned_as_exif_says),
#ifdef HAVE_LCMS
        cmocka_unit_test(inks_follow_their_profile),
        cmocka_unit_test(colours_are_brought_into_srgb),
#endif
        cmocka_unit_test(a_damaged_profile_is_a_warning),
#ifdef HAVE_STB
        cmocka_unit_test(bmp_and_tga_in_every_order),
#endif
#ifdef HAVE_WEBP
        cmocka_unit_test(webp_with_its_tags),
#endif
        cmocka_unit_test(hdr_in_every_layout),
        cmocka_unit_test(wrong_files_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
