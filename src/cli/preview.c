/* A small copy of the picture, shown in the terminal and drawn over as the picture fills. */
#include "cli/preview.h"

#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    SPARE_ROWS = 3,       /* for the last two messages, and the prompt */
    MOST_PIXELS = 500000, /* so that a picture crosses a remote login in a blink */
    MOST_TAPS = 4,        /* along each side of the pixels that become one */
};

/* Seconds between two showings of a picture that is filling. */
static const double interval = 0.25;

void preview_init(Preview *preview, Console *console, PreviewKind kind, int descriptor) {
    *preview = (Preview){.console = console, .kind = kind, .descriptor = descriptor};
    if (kind == PREVIEW_NONE) return;
    preview->is_live = isatty(descriptor);
    if (kind == PREVIEW_AUTO) preview->kind = preview->is_live ? graphics_detect() : PREVIEW_BLOCKS;
}

void preview_free(Preview *preview) {
    free(preview->thumbnail.pixels);
}

/* The largest thumbnail that fits the window and is no larger than the picture. */
static TerminalImage fit_thumbnail(const Preview *preview, rtscript_area area) {
    struct winsize window = {0};
    ioctl(preview->descriptor, TIOCGWINSZ, &window);
    int columns = window.ws_col ? window.ws_col : 80, rows = window.ws_row ? window.ws_row : 24;
    TerminalImage thumbnail = {.exact = window.ws_xpixel >= columns && window.ws_ypixel >= rows};
    int cell_width = thumbnail.exact ? window.ws_xpixel / columns : 8,
        cell_height = thumbnail.exact ? window.ws_ypixel / rows : 16;
    if (preview->kind == PREVIEW_BLOCKS) cell_width = 1, cell_height = 2;

    /* The messages above it stay in sight, if they are few. */
    double room = fmax(1, fmax(rows / 2.0, rows - SPARE_ROWS - (double)preview->console->lines));
    double scale = fmin((double)columns * cell_width / area.width, floor(room) * cell_height / area.height);
    scale = fmin(fmin(scale, 1), sqrt(MOST_PIXELS / ((double)area.width * area.height)));
    thumbnail.width = (int)fmax(1, round(area.width * scale));
    thumbnail.height = (int)fmax(1, round(area.height * scale));
    thumbnail.columns = (thumbnail.width + cell_width - 1) / cell_width;
    thumbnail.rows = (thumbnail.height + cell_height - 1) / cell_height;
    return thumbnail;
}

/* From 0 to 1, as a screen wants it. */
static double channel_at(const rtscript_picture *picture, size_t index) {
    if (picture->bits == 8) return ((const uint8_t *)picture->pixels)[index] / 255.0;
    if (picture->bits == 16) return ((const uint16_t *)picture->pixels)[index] / 65535.0;
    return pow(fmin(1, fmax(0, ((const float *)picture->pixels)[index])), 1 / 2.2);
}

/* Along one axis, the picture's pixels from `first` up to `end`. */
typedef struct PixelRange {
    int first, end;
} PixelRange;

/* Those of `within` that make pixel `at` of the thumbnail; none, unless the middle one is among them. */
static PixelRange footprint(int at, int thumbnail_size, int picture_size, PixelRange within) {
    PixelRange run = {(int)((int64_t)at * picture_size / thumbnail_size),
                      (int)((int64_t)(at + 1) * picture_size / thumbnail_size)};
    int middle = run.first + (run.end - run.first) / 2;
    if (middle < within.first || middle >= within.end) return (PixelRange){0, 0};
    return (PixelRange){run.first > within.first ? run.first : within.first,
                        run.end < within.end ? run.end : within.end};
}

static void average(const rtscript_picture *picture, PixelRange xs, PixelRange ys, unsigned char *pixel) {
    double sum[3] = {0}, taps = 0;
    for (int y = ys.first; y < ys.end; y += (ys.end - ys.first - 1) / MOST_TAPS + 1) {
        for (int x = xs.first; x < xs.end; x += (xs.end - xs.first - 1) / MOST_TAPS + 1) {
            size_t index = ((size_t)y * (size_t)picture->area.width + (size_t)x) * (size_t)picture->channels;
            double alpha = picture->channels == 4 ? channel_at(picture, index + 3) : 1;
            for (size_t c = 0; c < 3; c++) sum[c] += alpha * channel_at(picture, index + c);
            taps++;
        }
    }
    for (int c = 0; c < 3; c++) pixel[c] = (unsigned char)lround(255 * sum[c] / taps);
}

/* Reads no pixel outside `area`, since other threads may be writing those. */
static void downsample(TerminalImage *thumbnail, const rtscript_picture *picture, const rtscript_area *area) {
    int left = area->x - picture->area.x, top = area->y - picture->area.y;
    for (int y = 0; y < thumbnail->height; y++) {
        PixelRange ys =
            footprint(y, thumbnail->height, picture->area.height, (PixelRange){top, top + area->height});
        for (int x = 0; ys.first < ys.end && x < thumbnail->width; x++) {
            PixelRange xs =
                footprint(x, thumbnail->width, picture->area.width, (PixelRange){left, left + area->width});
            if (xs.first < xs.end)
                average(picture, xs, ys, thumbnail->pixels + 3 * (size_t)(y * thumbnail->width + x));
        }
    }
}

/* When memory runs out the preview is skipped, and the picture goes on. */
static void show(Preview *preview) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    if (!out) return;
    if (preview->is_live) fputc('\r', out);
    if (preview->is_live && preview->rows_shown && preview->lines_then == preview->console->lines)
        fprintf(out, "\033[%dA", preview->rows_shown);
    bool written = graphics_write(preview->kind, &preview->thumbnail, out);
    if (fclose(out) == 0 && written) {
        console_draw(preview->console, preview->descriptor, bytes, size);
        preview->rows_shown = preview->thumbnail.rows;
        preview->lines_then = preview->console->lines;
    }
    free(bytes);
    preview->next_time = console_clock() + interval;
}

static rtscript_status sketch(Preview *preview, rtscript *rt, int coarseness) {
    rtscript_status status = rtscript_sketch(rt, coarseness);
    if (status == RTSCRIPT_OK) preview_finish(preview, rt);
    return status;
}

rtscript_status preview_start(Preview *preview, rtscript *rt) {
    if (preview->kind == PREVIEW_NONE) return RTSCRIPT_OK;
    rtscript_area area = rtscript_get_picture(rt)->area;
    TerminalImage thumbnail = fit_thumbnail(preview, area);
    /* The next frame of an animation is drawn over the last. */
    if (thumbnail.width == preview->thumbnail.width && thumbnail.height == preview->thumbnail.height)
        return RTSCRIPT_OK;
    thumbnail.pixels = calloc((size_t)thumbnail.width * (size_t)thumbnail.height, 3);
    if (!thumbnail.pixels) return console_failure(preview->console, "out of memory");
    free(preview->thumbnail.pixels);
    preview->thumbnail = thumbnail;
    preview->rows_shown = 0;
    if (!preview->is_live) return RTSCRIPT_OK;
    int finest = area.width / thumbnail.width > 2 ? area.width / thumbnail.width : 2;
    rtscript_status status = sketch(preview, rt, 4 * finest);
    return status == RTSCRIPT_OK ? sketch(preview, rt, finest) : status;
}

void preview_add(Preview *preview, const rtscript_picture *picture, const rtscript_area *area) {
    if (!preview->is_live) return;
    downsample(&preview->thumbnail, picture, area);
    if (console_clock() >= preview->next_time) show(preview);
}

void preview_finish(Preview *preview, rtscript *rt) {
    if (preview->kind == PREVIEW_NONE) return;
    const rtscript_picture *picture = rtscript_get_picture(rt);
    downsample(&preview->thumbnail, picture, &picture->area);
    show(preview);
}
