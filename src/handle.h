/* What is behind the library's handle, and what the files of the library's face share. */
#ifndef HANDLE_H
#define HANDLE_H

#include "lang/script.h"
#include "rtscript.h"
#include "spool.h"
#include "trace/render.h"

typedef enum Stage { STAGE_EMPTY, STAGE_LOADING, STAGE_PREPARED, STAGE_BROKEN } Stage;

/* What has been loaded. Models get a camera and a background of their own, unless there is a script. */
typedef enum Contents { CONTENTS_NONE, CONTENTS_Y_UP_MODELS, CONTENTS_Z_UP_MODELS, CONTENTS_SCRIPT } Contents;

/* A number that is 0 leaves the matter to the scene. */
typedef struct Options {
    int width, height, samples, depth;
    Region region;
    bool has_format;
    ImageFormat format;
    AccelOptions accel;
    Simd simd;
    Pass pass;
    Limits limits;         /* those that were given; 0 for the rest */
    ARRAY(char *) defines; /* each is a name, a NUL and a value */
} Options;

struct rtscript {
    Context context;
    Options options;
    Assets *assets;
    rtscript_message_handler *on_message;
    rtscript_progress_handler *on_progress;
    void *message_user, *progress_user;

    Stage stage;
    Contents contents;
    double frame, time;
    Scene *scene;
    Script *script;
    Image image;       /* of the region */
    void *pixel_block; /* for free(); its pixels are in this */
    Spool spool;       /* while it is open, it has the pixels that belong in `image` */

    /* What the getters point to. */
    rtscript_picture picture;
    rtscript_file file;
    rtscript_stats stats;
    rtscript_figures figures;
    bool has_figures;
};

/* Seconds, from no particular moment. */
double handle_clock(void);
/* The status of a step that gave `done`. */
rtscript_status handle_status(rtscript *rt, bool done);
/* Reports an error that is the caller's. */
#define handle_misuse(rt, ...) (diag_error(&(rt)->context, NO_SPAN, __VA_ARGS__), RTSCRIPT_MISUSED)

/* Holds --size, --samples and --depth to the limits. */
rtscript_status options_check(rtscript *rt);
void options_free(Options *options);
/* The format that `name` is, or that a file of that name has. */
bool options_format(const char *name, ImageFormat *format);

/* The kind of number in which a picture of this film is kept for this format. */
SampleType picture_sample_type(const Film *film, ImageFormat format);
/* Makes the picture of a finished scene, black for now. */
rtscript_status picture_allocate(rtscript *rt);
/* Whether the picture is a PPM's, and can be drawn in strips. */
bool picture_suits_spool(const rtscript *rt);
/* Takes over an empty file, and draws into that. A failure to write is not reported, but left in `error`. */
rtscript_status picture_render_to_spool(rtscript *rt, int descriptor, int *error);

/* Whether the name is that of a mesh file. */
bool showcase_suits(const char *path);
bool showcase_add(rtscript *rt, const char *path);
/* Sets the camera and the background, if the scene is of models alone. */
void showcase_set_stage(rtscript *rt);

#endif
