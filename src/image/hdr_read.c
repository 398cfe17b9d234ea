/* Reading Radiance HDR: a text header, then scanlines of three mantissas and a shared exponent to a pixel. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "image/formats.h"

enum { LINE_SIZE = 80, PLANAR_SHORTEST = 8, PLANAR_LONGEST = 0x7fff, PLANAR_RUN = 128 };

typedef struct HdrReader {
    const ImageFile *file;
    const uint8_t *at, *end;
} HdrReader;

typedef uint8_t Rgbe[4];

/* One half of the resolution line, such as "-Y 512". */
typedef struct Axis {
    char sign, name;
    uint32_t length;
} Axis;

static size_t bytes_left(const HdrReader *reader) {
    return (size_t)(reader->end - reader->at);
}

/* Keeps as much of the line as fits, without the spaces at its end. */
static bool read_line(HdrReader *reader, char line[LINE_SIZE]) {
    const uint8_t *end = memchr(reader->at, '\n', bytes_left(reader));
    line[0] = '\0';
    if (!end) return image_cut_short(reader->file);
    size_t length = (size_t)(end - reader->at);
    if (length >= LINE_SIZE) length = LINE_SIZE - 1;
    while (length > 0 && (reader->at[length - 1] == '\r' || reader->at[length - 1] == ' ')) length--;
    memcpy(line, reader->at, length);
    line[length] = '\0';
    reader->at = end + 1;
    return true;
}

/* EXPOSURE is passed over: the pixels include it already, and so look as their maker meant them to. */
static bool read_header(HdrReader *reader) {
    char line[LINE_SIZE];
    do {
        if (!read_line(reader, line)) return false;
        if (strstr(line, "FORMAT=") == line && !strstr(line, "32-bit_rle_rgbe"))
            return image_fault(reader->file, "its FORMAT is not 32-bit_rle_rgbe");
    } while (line[0] != '\0');
    return true;
}

static bool parse_axis(char **text, Axis *axis) {
    char *at = *text + strspn(*text, " ");
    if ((at[0] != '+' && at[0] != '-') || (at[1] != 'X' && at[1] != 'Y')) return false;
    long long length = strtoll(at + 2, text, 10);
    *axis = (Axis){at[0], at[1], (uint32_t)length};
    return length > 0 && length <= INT32_MAX;
}

static bool read_resolution(HdrReader *reader, Axis *slow, Axis *fast) {
    char line[LINE_SIZE], *at = line;
    if (!read_line(reader, line)) return false;
    if (parse_axis(&at, slow) && parse_axis(&at, fast) && slow->name != fast->name && *at == '\0')
        return true;
    return image_fault(reader->file, "its header is not followed by a size such as -Y 512 +X 1024");
}

static bool bad_run(const HdrReader *reader) {
    char cause[96];
    snprintf(cause, sizeof cause, "the run of pixels before byte %zu does not fit its scanline",
             (size_t)(reader->at - reader->file->bytes));
    return image_fault(reader->file, cause);
}

/* One of the four bytes of every pixel in a scanline, as runs and literal stretches. */
static bool read_plane(HdrReader *reader, Rgbe *line, size_t length, int plane) {
    for (size_t x = 0; x < length;) {
        if (bytes_left(reader) == 0) return image_cut_short(reader->file);
        size_t count = *reader->at++;
        bool run = count > PLANAR_RUN;
        if (run) count -= PLANAR_RUN;
        if (count == 0 || count > length - x) return bad_run(reader);
        size_t stored = run ? 1 : count;
        if (stored > bytes_left(reader)) return image_cut_short(reader->file);
        for (size_t i = 0; i < count; i++) line[x++][plane] = reader->at[run ? 0 : i];
        reader->at += stored;
    }
    return true;
}

/* Whole pixels. Mantissas of 1 1 1 repeat the pixel before; several in a row are the digits of one count. */
static bool read_flat(HdrReader *reader, Rgbe *line, size_t length) {
    unsigned shift = 0;
    for (size_t x = 0; x < length;) {
        if (bytes_left(reader) < sizeof(Rgbe)) return image_cut_short(reader->file);
        const uint8_t *pixel = reader->at;
        reader->at += sizeof(Rgbe);
        if (memcmp(pixel, "\1\1\1", 3) != 0) {
            memcpy(line[x++], pixel, sizeof(Rgbe));
            shift = 0;
            continue;
        }
        uint64_t count = (uint64_t)pixel[3] << shift;
        if (x == 0 || shift > 24 || count > length - x) return bad_run(reader);
        for (; count > 0; count--, x++) memcpy(line[x], line[x - 1], sizeof(Rgbe));
        shift += 8;
    }
    return true;
}

static bool read_scanline(HdrReader *reader, Rgbe *line, size_t length) {
    const uint8_t *mark = reader->at;
    bool planar = length >= PLANAR_SHORTEST && length <= PLANAR_LONGEST && bytes_left(reader) >= 4 &&
                  mark[0] == 2 && mark[1] == 2 && mark[2] < 128;
    if (!planar) return read_flat(reader, line, length);
    reader->at += 4;
    if ((size_t)mark[2] * 256 + mark[3] != length) return bad_run(reader);
    for (int plane = 0; plane < 4; plane++)
        if (!read_plane(reader, line, length, plane)) return false;
    return true;
}

static bool read_pixels(HdrReader *reader, Image *image) {
    size_t length = (size_t)image->width;
    Rgbe *line = calloc(length, sizeof *line);
    if (!line) return diag_out_of_memory(reader->file->context);
    float units[256] = {0};
    for (int exponent = 1; exponent < 256; exponent++) units[exponent] = ldexpf(1, exponent - 136);
    float *to = image->pixels;
    int y = 0;
    for (; y < image->height; y++) {
        if (context_cancelled(reader->file->context) || !read_scanline(reader, line, length)) break;
        /* Writers round mantissas down, so the middle of the step is the best guess. */
        for (size_t x = 0; x < length; x++)
            for (int c = 0; c < 3; c++) *to++ = ((float)line[x][c] + 0.5f) * units[line[x][3]];
    }
    free(line);
    return y == image->height;
}

bool image_decode_hdr(const ImageFile *file, Image *image) {
    HdrReader reader = {file, file->bytes, file->bytes + file->size};
    Axis slow = {0}, fast = {0};
    if (!read_header(&reader) || !read_resolution(&reader, &slow, &fast)) return false;
    if (slow.length > bytes_left(&reader) / sizeof(Rgbe)) return image_cut_short(file);
    *image = (Image){.channels = 3, .type = SAMPLE_FLOAT};
    bool transpose = slow.name == 'X';
    Orientation orientation = {.transpose = transpose,
                               .mirror_x = (transpose ? slow : fast).sign == '-',
                               .mirror_y = (transpose ? fast : slow).sign == '+'};
    return image_allocate(file, image, fast.length, slow.length) && read_pixels(&reader, image) &&
           image_orient(file, image, orientation);
}
