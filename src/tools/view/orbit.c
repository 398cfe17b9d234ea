/* A turntable camera: it turns about its UP and never rolls. */
#include "tools/view/orbit.h"

#include <math.h>

/* The turn for a drag of the picture's height, and how near the camera comes to looking along UP. */
static const double radians_per_height = M_PI, steepest = 89.5 * M_PI / 180;

/* Unit axes, and the way from `at` to `from`. */
typedef struct OrbitFrame {
    double up[3], right[3], back[3], distance;
} OrbitFrame;

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void cross(const double a[3], const double b[3], double result[3]) {
    for (int i = 0; i < 3; i++) result[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* Gives the length that it had. */
static double normalize(double v[3]) {
    double length = sqrt(dot(v, v));
    for (int i = 0; length > 0 && i < 3; i++) v[i] /= length;
    return length;
}

static OrbitFrame frame_of(const rtscript_camera *camera) {
    OrbitFrame frame;
    for (int i = 0; i < 3; i++) {
        frame.up[i] = camera->up[i];
        frame.back[i] = camera->from[i] - camera->at[i];
    }
    normalize(frame.up);
    frame.distance = normalize(frame.back);
    cross(frame.up, frame.back, frame.right);
    if (normalize(frame.right) > 1e-12) return frame;
    /* Looking along UP, the library has x to the right. */
    bool along_z = fabs(frame.back[2]) >= 0.9;
    cross((double[3]){0, along_z, along_z ? 0 : -copysign(1, frame.back[1])}, frame.back, frame.right);
    normalize(frame.right);
    return frame;
}

/* Of the picture, at the distance of `at`. */
static double visible_height(const rtscript_camera *camera) {
    if (camera->ortho_height > 0) return camera->ortho_height;
    return 2 * frame_of(camera).distance * tan(camera->fov * M_PI / 360);
}

void orbit_turn(rtscript_camera *camera, double right, double down) {
    OrbitFrame frame = frame_of(camera);
    double level_back[3];
    cross(frame.right, frame.up, level_back);
    double azimuth = -right * radians_per_height;
    double elevation =
        atan2(dot(frame.back, frame.up), dot(frame.back, level_back)) + down * radians_per_height;
    elevation = fmax(-steepest, fmin(steepest, elevation));
    for (int i = 0; i < 3; i++) {
        double level = cos(azimuth) * level_back[i] + sin(azimuth) * frame.right[i];
        camera->from[i] =
            camera->at[i] + frame.distance * (cos(elevation) * level + sin(elevation) * frame.up[i]);
    }
}

void orbit_pan(rtscript_camera *camera, double right, double down) {
    OrbitFrame frame = frame_of(camera);
    double height = visible_height(camera), above[3];
    cross(frame.back, frame.right, above);
    for (int i = 0; i < 3; i++) {
        double shift = height * (down * above[i] - right * frame.right[i]);
        camera->from[i] += shift;
        camera->at[i] += shift;
    }
}

/* A length must stay within the library's limits, and well above the rounding of the coordinates. */
static bool may_become(const rtscript_camera *camera, double length, double factor) {
    if (factor < 1) return length / factor < 1e30;
    return length / factor > fmax(1e-30, 1e-9 * sqrt(dot(camera->at, camera->at)));
}

void orbit_dolly(rtscript_camera *camera, double factor) {
    if (camera->ortho_height > 0) {
        if (may_become(camera, camera->ortho_height, factor)) camera->ortho_height /= factor;
    } else if (may_become(camera, frame_of(camera).distance, factor)) {
        for (int i = 0; i < 3; i++)
            camera->from[i] = camera->at[i] + (camera->from[i] - camera->at[i]) / factor;
    }
}

void orbit_zoom_lens(rtscript_camera *camera, double factor) {
    if (camera->ortho_height > 0)
        orbit_dolly(camera, factor);
    else
        camera->fov =
            fmax(0.1, fmin(170, round(10 * (camera->fov / factor + (factor > 1 ? -0.05 : 0.05))) / 10));
}

void orbit_look_at(rtscript_camera *camera, const double point[3]) {
    for (int i = 0; i < 3; i++) {
        /* A parallel view slides, since turning would change what faces it. */
        if (camera->ortho_height > 0) camera->from[i] += point[i] - camera->at[i];
        camera->at[i] = point[i];
    }
}

bool orbit_equal(const rtscript_camera *a, const rtscript_camera *b) {
    for (int i = 0; i < 3; i++)
        if (a->from[i] != b->from[i] || a->at[i] != b->at[i] || a->up[i] != b->up[i]) return false;
    return a->fov == b->fov && a->ortho_height == b->ortho_height;
}

/* To a power of ten that is at most a pixel in a picture 1000 high. Adding 0 turns -0 into 0. */
static double rounded(const rtscript_camera *camera, double value) {
    double step = pow(10, floor(log10(fmin(visible_height(camera), frame_of(camera).distance))) - 3);
    return round(value / step) * step + 0;
}

void orbit_write_point(const rtscript_camera *camera, const double point[3], char text[ORBIT_TEXT_BYTES]) {
    snprintf(text, ORBIT_TEXT_BYTES, "%.14g %.14g %.14g", rounded(camera, point[0]),
             rounded(camera, point[1]), rounded(camera, point[2]));
}

void orbit_write_camera(const rtscript_camera *camera, char text[ORBIT_TEXT_BYTES]) {
    char from[ORBIT_TEXT_BYTES], at[ORBIT_TEXT_BYTES], up[ORBIT_TEXT_BYTES] = "";
    orbit_write_point(camera, camera->from, from);
    orbit_write_point(camera, camera->at, at);
    if (camera->up[0] != 0 || camera->up[1] <= 0 || camera->up[2] != 0)
        snprintf(up, sizeof up, "  UP %g %g %g", camera->up[0], camera->up[1], camera->up[2]);
    bool is_ortho = camera->ortho_height > 0;
    snprintf(text, ORBIT_TEXT_BYTES, "CAMERA { FROM %.70s  AT %.70s%.70s  %s %.6g }", from, at, up,
             is_ortho ? "ORTHO" : "FOV", is_ortho ? camera->ortho_height : camera->fov);
}
