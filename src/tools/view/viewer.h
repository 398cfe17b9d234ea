/* What the viewer's two threads share. The window's thread handles input and shows pixels; the tracer's
 * thread owns the scene. All of it is under `lock`, which the functions below expect to be held. */
#ifndef TOOLS_VIEW_VIEWER_H
#define TOOLS_VIEW_VIEWER_H

#include "cli/arguments.h"
#include "cli/watch.h"

enum { VIEWER_MESSAGE_BYTES = 4096, VIEWER_NOTICE_BYTES = 512 };

/* What the window wants of the tracer. */
typedef enum ViewerRequest {
    REQUEST_QUIT = 1 << 0,
    REQUEST_RELOAD = 1 << 1, /* a file has changed */
    REQUEST_RERUN = 1 << 2,  /* the frame or PHOTO has */
    REQUEST_REDRAW = 1 << 3, /* the camera or the size has */
    REQUEST_PICK = 1 << 4,
    REQUEST_SAVE = 1 << 5
} ViewerRequest;

typedef enum ViewerActivity {
    ACTIVITY_IDLE,
    ACTIVITY_SETTLING, /* waiting for an editor to finish writing */
    ACTIVITY_LOADING,
    ACTIVITY_BRIEF, /* the first sketch of a view, a pick or a save */
    ACTIVITY_REFINING
} ViewerActivity;

typedef struct Viewer {
    pthread_mutex_t lock;
    pthread_cond_t requested;
    Console *console;
    Watch watch;
    void (*wake_window)(void); /* for any thread */

    /* Mostly set by the window. */
    unsigned requests;
    CommandLine arguments; /* a still picture becomes an animation at the first step */
    int frame;
    const char *photo; /* "on" or "off", or NULL for what the scene and the options say */
    int width, height;
    rtscript_camera camera;
    bool has_moved; /* from the scene's own camera */
    int pick_x, pick_y;
    bool pick_centres;

    /* Set by the tracer. */
    ViewerActivity activity;
    bool is_stale; /* the window has yet to show a change */
    bool has_scene, has_error, is_photo, is_finished;
    rtscript_camera scene_camera;
    int scene_width, scene_height;
    double progress;
    unsigned char *pixels; /* red, green and blue */
    int pixels_width, pixels_height;
    char messages[VIEWER_MESSAGE_BYTES]; /* the errors and warnings of the last run */
    char notice[VIEWER_NOTICE_BYTES];
    double notice_until;
} Viewer;

/* Also cancels the tracer's work, if the request makes that useless. */
void viewer_request(Viewer *viewer, ViewerRequest request);
/* Has the window drawn again. */
void viewer_show(Viewer *viewer);
/* Shows a line for a few seconds. */
void viewer_notify(Viewer *viewer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Repeats that line on standard output. */
void viewer_print_notice(const Viewer *viewer);

/* For the tracer: these release the lock for some work that a request may cancel, and take it again. */
void viewer_begin(Viewer *viewer, ViewerActivity activity);
void viewer_end(Viewer *viewer);

#endif
