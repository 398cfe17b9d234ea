/* A light meter: the mean of a small picture, against a value that is known beforehand. */
#ifndef TESTS_METER_H
#define TESTS_METER_H

#include "rig.h"

typedef struct Case {
    const char *scene;
    Vec3 light;
    double tolerance; /* for what is approximate by design, not for grain; 0 allows only rounding */
} Case;

/* One ray looks down the z axis from z = 5, unless the scene says otherwise. It may use `white`, which
 * returns all the light that falls on it squarely, `lamp`, and wall(), which is white and at z = 0. `setting`
 * goes before each scene.
 *
 * Several pixels are taken as independent estimates of one value. Their mean may then be off by five standard
 * errors, as long as that is so little that the case can fail. */
void meter_check(const char *setting, const Case *cases, size_t count);

/* A setting of 64 pixels with so many samples each. */
#define ESTIMATES(samples) "IMAGE { SIZE 8 8  SAMPLES " #samples " }\n"
/* The wall, with nothing hiding it from the camera. */
#define BARE_WALL "wall()  CAMERA { NEAR 4.999 }\n"

typedef struct Reading {
    Vec3 mean, error; /* the standard error of that mean */
} Reading;

Reading meter_read(const char *setting, const char *scene);

static inline Vec3 grey(double level) {
    return vec3(level, level, level);
}

#endif
