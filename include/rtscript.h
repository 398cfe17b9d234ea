/* rtscript: from a scene script to a picture. See rtscript(3).
 *
 * The library has no global state and never exits. Each rtscript is for one thread at a time. The structures
 * below belong to the library, and later versions may add members at their ends; but not to those that
 * a caller fills in: rtscript_area, rtscript_camera and rtscript_framing. */
#ifndef RTSCRIPT_H
#define RTSCRIPT_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RTSCRIPT_VERSION "0.2.0"

/* A scene, with its options and its picture. */
typedef struct rtscript rtscript;

/* The two failures come with a message that says why. */
typedef enum rtscript_status {
    RTSCRIPT_OK = 0,
    RTSCRIPT_FAILED = 1,  /* the scene or a file is at fault, or memory ran out */
    RTSCRIPT_MISUSED = 2, /* an option, an argument or the order of calls is */
    RTSCRIPT_CANCELLED = 3
} rtscript_status;

typedef enum rtscript_message_kind {
    RTSCRIPT_ERROR,
    RTSCRIPT_WARNING,
    RTSCRIPT_NOTE, /* a note or a hint belongs to the error or warning before it */
    RTSCRIPT_HINT,
    RTSCRIPT_PRINT
} rtscript_message_kind;

typedef struct rtscript_message {
    rtscript_message_kind kind;
    const char *text;  /* whole lines, as the command shows them */
    const char *cause; /* without the place, the kind and the source line */
    const char *file;  /* or NULL */
    unsigned line, column;
} rtscript_message;

/* Pixels, counted from the top left corner of the whole picture. */
typedef struct rtscript_area {
    int x, y, width, height;
} rtscript_area;

typedef struct rtscript_picture {
    rtscript_area area;
    int channels; /* red, green, blue and perhaps alpha */
    int bits;     /* of a channel: 8 or 16, or 32 for linear floats */
    void *pixels; /* rows from the top, without gaps */
} rtscript_picture;

typedef struct rtscript_file {
    const char *path; /* "-" is standard input */
    int found;
    const void *bytes; /* NULL unless a copy is kept */
    size_t size;
} rtscript_file;

typedef struct rtscript_figures {
    uint64_t objects, triangles;
    double area;            /* of the triangles */
    double low[3], high[3]; /* around the shapes that have an end; low is above high if none has */
} rtscript_figures;

typedef struct rtscript_stats {
    const char *simd;
    int threads;
    uint64_t eye_rays, eye_hits, reflected_rays, refracted_rays, shadow_rays;
    double parse_seconds, build_seconds, trace_seconds, write_seconds;
    uint64_t bounced_rays;
    uint64_t culled_rays; /* those of `shadow_rays` that were answered without being traced */
} rtscript_stats;

typedef struct rtscript_camera {
    double from[3], at[3], up[3];
    double fov;          /* degrees, from the top edge to the bottom */
    double ortho_height; /* 0 is perspective */
    int is_automatic;    /* the scene has no FROM; setting it does nothing */
} rtscript_camera;

/* The boxes around the shapes that the automatic lights and camera are fitted to. In an empty one, low is
 * above high. */
typedef struct rtscript_framing {
    double low[3], high[3];
    double view_low[3], view_high[3]; /* along that camera's axes */
} rtscript_framing;

typedef struct rtscript_hit {
    double point[3];
    const char *shape; /* its keyword, in lower case */
    const char *file;  /* where it was written, or NULL */
    unsigned line, column;
} rtscript_hit;

typedef void rtscript_message_handler(void *user, const rtscript_message *message);
typedef void rtscript_progress_handler(void *user, const rtscript_area *finished, double fraction);

/* Setting up. */
rtscript *rtscript_new(void);
void rtscript_free(rtscript *rt);
void rtscript_on_message(rtscript *rt, rtscript_message_handler *handler, void *user);
void rtscript_on_progress(rtscript *rt, rtscript_progress_handler *handler, void *user);
rtscript_status rtscript_set(rtscript *rt, const char *option, const char *value);

/* Making the scene. */
rtscript_status rtscript_load_file(rtscript *rt, const char *path);
rtscript_status rtscript_load_text(rtscript *rt, const char *name, const char *text, size_t size);
rtscript_status rtscript_prepare(rtscript *rt);
rtscript_status rtscript_check(rtscript *rt);
void rtscript_restart(rtscript *rt, double frame, double time);

/* Drawing it. rtscript_cancel may be called from any thread, or from a signal handler. */
rtscript_status rtscript_render(rtscript *rt);
rtscript_status rtscript_render_for(rtscript *rt, const char *path);
rtscript_status rtscript_render_area(rtscript *rt, const rtscript_area *area);
rtscript_status rtscript_sketch(rtscript *rt, int coarseness);
rtscript_status rtscript_probe(rtscript *rt, int x, int y, FILE *out);
void rtscript_cancel(rtscript *rt);
void rtscript_clear_cancel(rtscript *rt);

/* The view. */
const rtscript_framing *rtscript_get_framing(rtscript *rt);
rtscript_status rtscript_set_framing(rtscript *rt, const rtscript_framing *framing);
const rtscript_camera *rtscript_get_camera(rtscript *rt);
rtscript_status rtscript_set_camera(rtscript *rt, const rtscript_camera *wanted);
rtscript_status rtscript_resize(rtscript *rt, int width, int height);
rtscript_status rtscript_pick(rtscript *rt, int x, int y, const rtscript_hit **hit);

/* The results. */
const rtscript_picture *rtscript_get_picture(rtscript *rt);
const rtscript_figures *rtscript_get_figures(rtscript *rt);
const rtscript_stats *rtscript_get_stats(rtscript *rt);
rtscript_status rtscript_write(rtscript *rt, FILE *out);
rtscript_status rtscript_save(rtscript *rt, const char *path);
rtscript_status rtscript_save_bytes(rtscript *rt, const char *path, const void *bytes, size_t size);
rtscript_status rtscript_check_path(rtscript *rt, const char *path);

/* The files that the scene reads. */
const rtscript_file *rtscript_get_file(rtscript *rt, size_t index);
rtscript_status rtscript_add_file(rtscript *rt, const char *path, const void *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
