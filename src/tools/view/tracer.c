/* The thread that owns the scene. It sketches each new view as finely as the frame rate allows, and refines
 * the picture once the view rests. */
#include "tools/view/tracer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/naming.h"
#include "cli/stop.h"
#include "tools/view/loader.h"
#include "tools/view/orbit.h"

/* Coarseness is the side, in pixels, of the square that one ray fills. */
enum { FIRST_COARSENESS = 8, MOST_COARSENESS = 24, REFINING_STEP = 3 };

/* Seconds: for a sketch, which leaves the window its share of a thirtieth; that a view must rest before it is
 * refined; and between two showings of a picture that is filling. */
static const double sketch_budget = 0.022, rest = 0.12, progress_interval = 0.05;

typedef struct ViewTracer {
    Viewer *viewer;
    ViewLoader loader;
    int coarseness;      /* for the next new view */
    double last_fitting; /* the coarseness at which the last sketch would have met the budget */
    int next_detail;     /* the coarseness of the next refinement; 1 is the picture itself, and 0 is none */
    struct timespec refine_at;
    double next_progress;
} ViewTracer;

static void begin(ViewTracer *tracer, ViewerActivity activity) {
    loader_forget_messages(&tracer->loader);
    rtscript_clear_cancel(tracer->loader.rt);
    viewer_begin(tracer->viewer, activity);
}

/* Takes the lock again, and gives whether the work was done. */
static bool end(ViewTracer *tracer, rtscript_status status) {
    viewer_end(tracer->viewer);
    if (status != RTSCRIPT_OK && status != RTSCRIPT_CANCELLED)
        viewer_notify(tracer->viewer, "%s", tracer->loader.messages);
    return status == RTSCRIPT_OK;
}

static int level_at(const rtscript_picture *picture, size_t index) {
    if (picture->bits == 8) return ((const uint8_t *)picture->pixels)[index];
    return ((const uint16_t *)picture->pixels)[index] >> 8;
}

/* What is transparent shows a grey checker. */
static void copy_area(Viewer *viewer, const rtscript_picture *picture, const rtscript_area *area) {
    size_t channels = (size_t)picture->channels;
    for (int y = area->y; y < area->y + area->height; y++) {
        size_t at = (size_t)y * (size_t)picture->area.width + (size_t)area->x;
        if (channels == 3 && picture->bits == 8) {
            memcpy(viewer->pixels + 3 * at, (const uint8_t *)picture->pixels + 3 * at,
                   3 * (size_t)area->width);
            continue;
        }
        for (int x = area->x; x < area->x + area->width; x++, at++) {
            int alpha = channels == 4 ? level_at(picture, 4 * at + 3) : 255,
                behind = (x ^ y) & 16 ? 150 : 110;
            for (size_t c = 0; c < 3; c++)
                viewer->pixels[3 * at + c] =
                    (unsigned char)((alpha * level_at(picture, channels * at + c) + (255 - alpha) * behind) /
                                    255);
        }
    }
}

static bool show_picture(ViewTracer *tracer) {
    Viewer *viewer = tracer->viewer;
    const rtscript_picture *picture = rtscript_get_picture(tracer->loader.rt);
    rtscript_area area = picture->area;
    if (area.width != viewer->pixels_width || area.height != viewer->pixels_height) {
        unsigned char *pixels = realloc(viewer->pixels, 3 * (size_t)area.width * (size_t)area.height);
        if (!pixels) {
            viewer_notify(viewer, "out of memory");
            return false;
        }
        viewer->pixels = pixels;
        viewer->pixels_width = area.width;
        viewer->pixels_height = area.height;
    }
    copy_area(viewer, picture, &area);
    viewer_show(viewer);
    return true;
}

static void show_tile(void *user, const rtscript_area *finished, double fraction) {
    ViewTracer *tracer = user;
    Viewer *viewer = tracer->viewer;
    pthread_mutex_lock(&viewer->lock);
    copy_area(viewer, rtscript_get_picture(tracer->loader.rt), finished);
    viewer->progress = fraction;
    if (console_clock() >= tracer->next_progress) {
        tracer->next_progress = console_clock() + progress_interval;
        viewer_show(viewer);
    }
    pthread_mutex_unlock(&viewer->lock);
}

/* The time goes as the number of rays. One slow sketch may be another program's doing, so the quicker of the
 * last two counts. Going finer needs some time to spare, or the picture would flicker. */
static void adapt(ViewTracer *tracer, double seconds) {
    double latest = tracer->coarseness * sqrt(seconds / sketch_budget),
           fitting = fmin(latest, tracer->last_fitting);
    tracer->last_fitting = latest;
    if (fitting > tracer->coarseness)
        tracer->coarseness = (int)fmin(ceil(fitting), MOST_COARSENESS);
    else
        tracer->coarseness = (int)fmax(1, fmin(ceil(1.1 * fitting), tracer->coarseness));
}

static void rest_before_refining(ViewTracer *tracer) {
    clock_gettime(CLOCK_REALTIME, &tracer->refine_at);
    long nanoseconds = tracer->refine_at.tv_nsec + (long)(1e9 * rest);
    tracer->refine_at.tv_sec += nanoseconds / 1000000000;
    tracer->refine_at.tv_nsec = nanoseconds % 1000000000;
}

static int finer(int coarseness) {
    return coarseness > REFINING_STEP ? coarseness / REFINING_STEP : 1;
}

static void sketch(ViewTracer *tracer) {
    Viewer *viewer = tracer->viewer;
    rtscript *rt = tracer->loader.rt;
    viewer->requests &= ~(unsigned)REQUEST_REDRAW;
    viewer->is_finished = false;
    viewer->progress = 0;
    tracer->next_detail = 0;
    rtscript_camera camera = viewer->camera;
    int width = viewer->width, height = viewer->height;

    begin(tracer, ACTIVITY_BRIEF);
    rtscript_area area = rtscript_get_picture(rt)->area;
    rtscript_status status = rtscript_set_camera(rt, &camera);
    if (status == RTSCRIPT_OK && (area.width != width || area.height != height))
        status = rtscript_resize(rt, width, height);
    double start = console_clock();
    if (status == RTSCRIPT_OK) status = rtscript_sketch(rt, tracer->coarseness);
    double seconds = console_clock() - start;
    if (status == RTSCRIPT_CANCELLED) {
        end(tracer, status);
        viewer->requests |= REQUEST_REDRAW;
    } else if (end(tracer, status) && show_picture(tracer)) {
        tracer->next_detail = finer(tracer->coarseness);
        adapt(tracer, seconds);
        rest_before_refining(tracer);
    }
}

static void refine(ViewTracer *tracer) {
    rtscript *rt = tracer->loader.rt;
    int detail = tracer->next_detail;
    begin(tracer, ACTIVITY_REFINING);
    rtscript_on_progress(rt, detail == 1 ? show_tile : NULL, tracer);
    rtscript_status status = detail == 1 ? rtscript_render(rt) : rtscript_sketch(rt, detail);
    rtscript_on_progress(rt, NULL, NULL);
    if (end(tracer, status)) {
        tracer->next_detail = detail == 1 ? 0 : finer(detail);
        tracer->viewer->is_finished = detail == 1;
        show_picture(tracer);
    } else if (status != RTSCRIPT_CANCELLED) {
        tracer->next_detail = 0;
    }
}

/* Standard output gets the place in the form that editors follow. */
static void report_hit(Viewer *viewer, const rtscript_hit *hit) {
    char point[ORBIT_TEXT_BYTES];
    orbit_write_point(&viewer->camera, hit->point, point);
    if (hit->file)
        viewer_notify(viewer, "%s:%u: %s at %s", hit->file, hit->line, hit->shape, point);
    else
        viewer_notify(viewer, "%s at %s", hit->shape, point);
    viewer_print_notice(viewer);
}

static void pick(ViewTracer *tracer) {
    Viewer *viewer = tracer->viewer;
    viewer->requests &= ~(unsigned)REQUEST_PICK;
    int x = viewer->pick_x, y = viewer->pick_y;
    bool centres = viewer->pick_centres;
    rtscript_area area = rtscript_get_picture(tracer->loader.rt)->area;
    if (x < 0 || y < 0 || x >= area.width || y >= area.height) return;
    const rtscript_hit *hit = NULL;
    begin(tracer, ACTIVITY_BRIEF);
    if (!end(tracer, rtscript_pick(tracer->loader.rt, x, y, &hit))) return;
    if (!hit) {
        viewer_notify(viewer, "nothing is there");
    } else if (centres) {
        orbit_look_at(&viewer->camera, hit->point);
        viewer->has_moved = true;
        viewer->requests |= REQUEST_REDRAW;
    } else {
        report_hit(viewer, hit);
    }
}

/* Under the first name that is free, so that no picture is ever replaced. */
static void save(ViewTracer *tracer) {
    Viewer *viewer = tracer->viewer;
    viewer->requests &= ~(unsigned)REQUEST_SAVE;
    Naming naming;
    naming_from_scene(&naming, viewer->arguments.scenes[0], "png", false);
    char path[NAMING_BYTES], mark[32];
    int number = 0;
    do {
        naming_path(&naming, 0, path);
        snprintf(mark, sizeof mark, "-view-%d", ++number);
        naming_mark(path, mark);
    } while (access(path, F_OK) == 0);
    begin(tracer, ACTIVITY_BRIEF);
    stop_set_mode(STOP_LATER);
    rtscript_status status = rtscript_save(tracer->loader.rt, path);
    stop_set_mode(STOP_AT_ONCE);
    if (!end(tracer, status)) return;
    viewer_notify(viewer, "wrote %s", path);
    console_say(viewer->console, "wrote %s", path);
}

static void step(ViewTracer *tracer) {
    Viewer *viewer = tracer->viewer;
    unsigned requests = viewer->requests;
    bool has_scene = tracer->loader.rt != NULL;
    if (requests & (REQUEST_RELOAD | REQUEST_RERUN)) {
        if (loader_load(&tracer->loader)) sketch(tracer);
    } else if (has_scene && requests & REQUEST_REDRAW) {
        sketch(tracer);
    } else if (has_scene && requests & REQUEST_PICK) {
        pick(tracer);
    } else if (has_scene && requests & REQUEST_SAVE && viewer->is_finished) {
        save(tracer);
    } else if (!has_scene || !tracer->next_detail) {
        pthread_cond_wait(&viewer->requested, &viewer->lock);
    } else if (pthread_cond_timedwait(&viewer->requested, &viewer->lock, &tracer->refine_at) != 0 &&
               viewer->requests == requests) {
        refine(tracer);
    }
}

void *view_tracer_run(void *shared) {
    Viewer *viewer = shared;
    ViewTracer tracer = {.viewer = viewer,
                         .loader = {.viewer = viewer},
                         .coarseness = FIRST_COARSENESS,
                         .last_fitting = MOST_COARSENESS};
    pthread_mutex_lock(&viewer->lock);
    while (!(viewer->requests & REQUEST_QUIT)) step(&tracer);
    pthread_mutex_unlock(&viewer->lock);
    stop_set_target(NULL);
    rtscript_free(tracer.loader.rt);
    return NULL;
}
