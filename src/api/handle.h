/* What is behind the library's handle, and what the files of api/ share. */
#ifndef API_HANDLE_H
#define API_HANDLE_H

#include "eval/script.h"
#include "rtscript.h"

#include "render/render.h"

typedef enum Phase { PHASE_EMPTY, PHASE_LOADING, PHASE_PREPARED, PHASE_BROKEN } Phase;

/* What has been loaded. Models get a camera and a background of their own, unless there is a script. */
typedef enum Contents { CONTENTS_NONE, CONTENTS_Y_UP_MODELS, CONTENTS_Z_UP_MODELS, CONTENTS_SCRIPT } Contents;

/* A number that is 0 leaves the matter to the scene. */
typedef struct Options {
    int width, height, samples, depth;
    int bounces; /* if `has_bounces` */
    bool has_bounces, has_caustics, has_denoise, has_photo, caustics, denoise, photo;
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

    Phase phase;
    Contents contents;
    double frame, time;
    Scene *scene;
    Lighting *lighting;
    Script *script;
    Image image;       /* of the region */
    void *pixel_block; /* for free(); its pixels are in this */

    /* What the getters point to. */
    rtscript_picture picture;
    rtscript_file file;
    rtscript_framing framing;
    rtscript_camera camera;
    rtscript_hit hit;
    char hit_shape[16];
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
SampleType picture_sample_type(const RenderSettings *render, ImageFormat format);
/* Makes the picture of a finished scene, black for now. */
rtscript_status picture_allocate(rtscript *rt);

/* Whether the name is that of a mesh file. */
bool model_viewer_suits(const char *path);
bool model_viewer_add(rtscript *rt, const char *path);
/* Sets the camera and the background, if the scene is of models alone. */
void model_viewer_set_view(rtscript *rt);

#endif
