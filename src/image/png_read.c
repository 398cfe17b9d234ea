/* Reading PNG, through libpng. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "image/color_space.h"
#include "image/exif.h"

enum { DEFLATE_BEST_RATIO = 1032, CHUNK_BYTES_MOST = 8 << 20 };

typedef struct PngReader {
    const ImageFile *file;
    size_t at;
    bool out_of_memory, profile_is_faulty;
} PngReader;

static void on_error(png_structp png, png_const_charp message) {
    const PngReader *reader = png_get_error_ptr(png);
    char cause[256];
    snprintf(cause, sizeof cause, "the PNG data is damaged (%s)", message);
    if (!reader->out_of_memory) image_fault(reader->file, cause);
    png_longjmp(png, 1);
}

/* libpng warns of what it can do without, such as a damaged comment. */
static void on_warning(png_structp png, png_const_charp message) {
    PngReader *reader = png_get_error_ptr(png);
    reader->profile_is_faulty |= strncmp(message, "iCCP", 4) == 0;
}

static png_voidp allocate(png_structp png, png_alloc_size_t size) {
    void *memory = malloc(size);
    if (!memory) ((PngReader *)png_get_mem_ptr(png))->out_of_memory = true;
    return memory;
}

static void release(png_structp png, png_voidp memory) {
    (void)png;
    free(memory);
}

static void take_bytes(png_structp png, png_bytep to, size_t size) {
    PngReader *reader = png_get_io_ptr(png);
    if (size > reader->file->size - reader->at) {
        image_cut_short(reader->file);
        png_longjmp(png, 1);
    }
    memcpy(to, reader->file->bytes + reader->at, size);
    reader->at += size;
}

/* Text is of no use here, and may inflate to any size. */
static void skip_needless_chunks(png_structp png) {
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT,
                                (png_const_bytep) "gAMA\0sRGB\0cHRM\0iCCP\0eXIf", 5);
    png_set_chunk_malloc_max(png, CHUNK_BYTES_MOST);
}

static double tagged_gamma(png_structp png, png_infop info) {
    png_fixed_point gamma = 0;
    if (png_get_valid(png, info, PNG_INFO_sRGB) || !png_get_gAMA_fixed(png, info, &gamma)) return 0;
    return gamma > 0 ? (double)PNG_FP_1 / gamma : 0;
}

/* A profile overrides the other tags. */
static void convert_colors(png_structp png, png_infop info, const ImageFile *file, Image *image) {
    png_charp name;
    png_bytep profile;
    png_uint_32 size;
    int compression;
    Chromaticities c;
    if (png_get_valid(png, info, PNG_INFO_sRGB)) return;
    if (png_get_iCCP(png, info, &name, &compression, &profile, &size))
        color_space_from_profile(file, image, (IccProfile){profile, size});
    else if (((const PngReader *)png_get_error_ptr(png))->profile_is_faulty)
        color_space_warn(file, "it is damaged, or is for another kind of picture");
    else if (png_get_cHRM(png, info, &c.white[0], &c.white[1], &c.red[0], &c.red[1], &c.green[0], &c.green[1],
                          &c.blue[0], &c.blue[1]))
        color_space_from_primaries(file, image, &c);
}

static Orientation tagged_orientation(png_structp png, png_infop info) {
    png_bytep exif = NULL;
    png_uint_32 size = 0;
    png_get_eXIf_1(png, info, &size, &exif);
    return exif_orientation(exif, size);
}

static bool read_pixels(png_structp png, png_infop info, const ImageFile *file, Image *image) {
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* LIMIT_PIXELS is the one to speak */
    skip_needless_chunks(png);
    png_read_info(png, info);
    uint32_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    if (png_get_rowbytes(png, info) > (uint64_t)file->size * DEFLATE_BEST_RATIO / height)
        return image_cut_short(file);

    bool alpha =
        png_get_color_type(png, info) & PNG_COLOR_MASK_ALPHA || png_get_valid(png, info, PNG_INFO_tRNS);
    image->channels = alpha ? 4 : 3;
    image->type = png_get_bit_depth(png, info) == 16 ? SAMPLE_U16 : SAMPLE_U8;
    image->gamma = tagged_gamma(png, info);
    if (!image_allocate(file, image, width, height)) return false;

    png_set_expand(png);
    png_set_gray_to_rgb(png);
    if (IMAGE_LITTLE_ENDIAN) png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    if (png_get_rowbytes(png, info) != image_row_size(image)) png_error(png, "rows of the wrong size");
    for (int pass = 0; pass < passes; pass++) {
        for (int y = 0; y < image->height; y++) {
            if (context_cancelled(file->context)) return false;
            png_read_row(png, image_row(image, y), NULL);
        }
    }
    png_read_end(png, info);
    convert_colors(png, info, file, image);
    return image_orient(file, image, tagged_orientation(png, info));
}

/* Apart from its caller, so that no variable changes between setjmp and longjmp. */
static bool read_guarded(png_structp png, png_infop info, PngReader *reader, Image *image) {
    if (setjmp(png_jmpbuf(png))) return false;
    png_set_read_fn(png, reader, take_bytes);
    return read_pixels(png, info, reader->file, image);
}

bool image_decode_png(const ImageFile *file, Image *image) {
    PngReader reader = {.file = file};
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning, &reader,
                                               allocate, release);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool done = info && read_guarded(png, info, &reader, image);
    /* libpng goes on without a profile for which it has no memory. */
    if (!info || reader.out_of_memory) done = diag_out_of_memory(file->context);
    png_destroy_read_struct(&png, &info, NULL);
    return done;
}
