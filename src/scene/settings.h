/* All of a scene that is not a shape: the camera, the picture, the surroundings and the lights. */
#ifndef SCENE_SETTINGS_H
#define SCENE_SETTINGS_H

#include "base/transform.h"
#include "image/mipmap.h"

typedef struct Camera {
    Span span; /* of the last CAMERA */
    bool has_from, has_at, has_fov;
    Vec3 from, at, up;
    double fov;          /* degrees, above 0 and below 180 */
    double ortho_height; /* 0 is perspective */
    bool is_panorama;
    double near, aperture;
    double focus; /* 0 is the distance of `at` */
} Camera;

typedef enum ToneCurve { TONE_LINEAR, TONE_FILMIC, TONE_PHOTO } ToneCurve;

typedef struct RenderSettings {
    int width, height;
    int samples; /* 0 is adaptive */
    int depth, bounces;
    bool caustics, denoise, photo;
    /* Whether the scene or an option has set these, so that PHOTO and BOUNCES leave them alone. */
    bool has_depth, has_bounces, has_caustics, has_denoise, has_exposure, has_tone;
    double cutoff;
    double gamma;    /* 0 is sRGB */
    double exposure; /* stops */
    ToneCurve tone;
    bool transparent; /* the background has no alpha, in formats that keep it */
    int bits;         /* 8 or 16, in formats that have the choice */
} RenderSettings;

typedef enum Backdrop {
    BACKDROP_COLOR,
    BACKDROP_SKY,
    BACKDROP_PICTURE,
    BACKDROP_DAYLIGHT /* until the scene is finished */
} Backdrop;

typedef struct Surroundings {
    Color ambient;
    Backdrop backdrop;
    bool has_background; /* the scene has set that colour */
    bool shows_page;     /* under PHOTO: the picture is laid on that colour, after the tone curve */
    double held_back;    /* under PHOTO: the share of a SKY or BACKGROUND that bounced light goes without */
    Vec3 daylight;       /* toward the sun; zero if there is none */
    Span daylight_span;
    bool has_ambient;
    Color background, horizon, zenith;
    const MipMap *picture; /* latitude and longitude, its middle toward -z */
    double picture_intensity;
    Transform to_picture; /* the inverse of its rotation */
    Color fog_color;
    double fog_distance; /* over which light falls to 1/e; 0 is no fog */
} Surroundings;

typedef struct Light {
    Span span;
    bool is_sun;
    Vec3 position; /* for a sun, the direction toward it; not zero */
    Color color;
    Color ambient, diffuse, specular; /* factors on the colour, for each term */
    double intensity, falloff;
    bool is_spot;
    Vec3 target;                   /* not `position` */
    double spot_angle, spot_inner; /* degrees; equal for a hard edge */
    double radius;                 /* for a sun, degrees */
    bool is_area;
    Vec3 area_u, area_v;
    int samples;
    bool no_shadow;
} Light;

/* The bounds of the shapes that have an end. */
typedef struct Subject {
    Bounds in_world; /* for the automatic lamp */
    Bounds in_view;  /* along the axes of the automatic camera */
} Subject;

/* What the automatic camera and lights are fitted to; see scene/staging/framing.h. */
typedef struct Framing {
    bool has_subject; /* it was given, and is not to be measured */
    Subject subject;
    int light_count; /* of automatic lights, which come first */
} Framing;

typedef struct Settings {
    Camera camera;
    RenderSettings render;
    Surroundings surroundings;
    Framing framing;
} Settings;

Settings settings_default(void);
Light light_default(void);

#endif
