/* A scene for a test: built from text or by calls, then asked about single rays or rendered. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "render/context.h"
#include "unit.h"

typedef struct Rig {
    Context context;
    Assets *assets;
    Scene *scene;
    RayCounts counts; /* of all its renders */
    char messages[2000];
} Rig;

/* Any failure fails the test. */
void rig_begin(Rig *rig);
void rig_finish(Rig *rig, AccelKind accel);
/* Both of those, around a script that is made as by printf. */
void rig_load(Rig *rig, AccelKind accel, const char *format, ...) PRINTF_LIKE(3, 4);
void rig_end(Rig *rig);

typedef struct RigHit {
    bool found, entering;
    double distance;
    Vec3 normal; /* for shading, facing the ray */
} RigHit;

RigHit rig_cast(Rig *rig, Vec3 origin, Vec3 direction);
/* Whether a full packet of that one ray meets anything. */
bool rig_packet_meets(Rig *rig, Vec3 origin, Vec3 direction);
/* The distances of all the crossings ahead of the ray, in order. Gives their number. */
size_t rig_crossings(Rig *rig, Vec3 origin, Vec3 direction, double *distances, size_t room);

/* Linear floats, three for each pixel; the caller frees them. */
float *rig_render(Rig *rig, Simd simd, Region region);
Region rig_whole(const Rig *rig);

/* Seeded random numbers. */
double draw_between(uint64_t *seed, double low, double high);
Vec3 draw_point(uint64_t *seed, double reach);

#define assert_near(got, wanted, tolerance) check_near(got, wanted, tolerance, __FILE__, __LINE__)
void check_near(double got, double wanted, double tolerance, const char *file, int line);

#endif
