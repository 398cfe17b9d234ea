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
    free(preview->canvas.pixels);
}

/* The largest canvas that fits the window and is no larger than the picture. */
static TerminalImage fit_canvas(const Preview *preview, rtscript_area area) {
    struct winsize window = {0};
    ioctl(preview->descriptor, TIOCGWINSZ, &window);
    int columns = window.ws_col ? window.ws_col : 80, rows = window.ws_row ? window.ws_row : 24;
    TerminalImage canvas = {.exact = window.ws_xpixel >= columns && window.ws_ypixel >= rows};
    int cell_width = canvas.exact ? window.ws_xpixel / columns : 8,
        cell_height = canvas.exact ? window.ws_ypixel / rows : 16;
    if (preview->kind == PREVIEW_BLOCKS) cell_width = 1, cell_height = 2;

    /* The messages above it stay in sight, if they are few. */
    double room = fmax(1, fmax(rows / 2.0, rows - SPARE_ROWS - (double)preview->console->lines));
    double scale = fmin((double)columns * cell_width / area.width, floor(room) * cell_height / area.height);
    scale = fmin(fmin(scale, 1), sqrt(MOST_PIXELS / ((double)area.width * area.height)));
    canvas.width = (int)fmax(1, round(area.width * scale));
    canvas.height = (int)fmax(1, round(area.height * scale));
    canvas.columns = (canvas.width + cell_width - 1) / cell_width;
    canvas.rows = (canvas.height + cell_height - 1) / cell_height;
    return canvas;
}

/* From 0 to 1, as a screen wants it. */
static double channel_at(const rtscript_picture *picture, size_t index) {
    if (picture->bits == 8) return ((const uint8_t *)picture->pixels)[index] / 255.0;
    if (picture->bits == 16) return ((const uint16_t *)picture->pixels)[index] / 65535.0;
    return pow(fmin(1, fmax(0, ((const float *)picture->pixels)[index])), 1 / 2.2);
}

/* Along one axis, the picture's pixels from `first` up to `end`. */
typedef struct PreviewRun {
    int first, end;
} PreviewRun;

/* Those of `within` that make pixel `at` of the canvas; none, unless the middle one is among them. */
static PreviewRun run_of(int at, int canvas_size, int picture_size, PreviewRun within) {
    PreviewRun run = {(int)((int64_t)at * picture_size / canvas_size),
                      (int)((int64_t)(at + 1) * picture_size / canvas_size)};
    int middle = run.first + (run.end - run.first) / 2;
    if (middle < within.first || middle >= within.end) return (PreviewRun){0, 0};
    return (PreviewRun){run.first > within.first ? run.first : within.first,
                        run.end < within.end ? run.end : within.end};
}

static void average(const rtscript_picture *picture, PreviewRun xs, PreviewRun ys, unsigned char *pixel) {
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
static void take_in(TerminalImage *canvas, const rtscript_picture *picture, const rtscript_area *area) {
    int left = area->x - picture->area.x, top = area->y - picture->area.y;
    for (int y = 0; y < canvas->height; y++) {
        PreviewRun ys =
            run_of(y, canvas->height, picture->area.height, (PreviewRun){top, top + area->height});
        for (int x = 0; ys.first < ys.end && x < canvas->width; x++) {
            PreviewRun xs =
                run_of(x, canvas->width, picture->area.width, (PreviewRun){left, left + area->width});
            if (xs.first < xs.end)
                average(picture, xs, ys, canvas->pixels + 3 * (size_t)(y * canvas->width + x));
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
    bool written = graphics_write(preview->kind, &preview->canvas, out);
    if (fclose(out) == 0 && written) {
        console_draw(preview->console, preview->descriptor, bytes, size);
        preview->rows_shown = preview->canvas.rows;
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
    TerminalImage canvas = fit_canvas(preview, area);
    /* The next frame of an animation is drawn over the last. */
    if (canvas.width == preview->canvas.width && canvas.height == preview->canvas.height) return RTSCRIPT_OK;
    canvas.pixels = calloc((size_t)canvas.width * (size_t)canvas.height, 3);
    if (!canvas.pixels) return console_failure(preview->console, "out of memory");
    free(preview->canvas.pixels);
    preview->canvas = canvas;
    preview->rows_shown = 0;
    if (!preview->is_live) return RTSCRIPT_OK;
    int finest = area.width / canvas.width > 2 ? area.width / canvas.width : 2;
    rtscript_status status = sketch(preview, rt, 4 * finest);
    return status == RTSCRIPT_OK ? sketch(preview, rt, finest) : status;
}

void preview_add(Preview *preview, const rtscript_picture *picture, const rtscript_area *area) {
    if (!preview->is_live) return;
    take_in(&preview->canvas, picture, area);
    if (console_clock() >= preview->next_time) show(preview);
}

void preview_finish(Preview *preview, rtscript *rt) {
    if (preview->kind == PREVIEW_NONE) return;
    const rtscript_picture *picture = rtscript_get_picture(rt);
    take_in(&preview->canvas, picture, &picture->area);
    show(preview);
}
