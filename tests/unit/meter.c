/* A light meter. */
#include "meter.h"

#include <stdlib.h>

#define STANDARD_ERRORS 5
/* Grain may excuse no more than this share of the light. */
#define MOST_EXCUSED 0.05

Reading meter_read(const char *setting, const char *scene) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "IMAGE { SIZE 1 1  SAMPLES 1 }  CAMERA { FROM 0 0 5  FOV 0.01 }\n"
             "MATERIAL white { COLOR 1  AMBIENT 0  DIFFUSE 1 }  MATERIAL lamp { COLOR 0  EMIT 1 }\n"
             "DEFINE wall() { PLANE 0 0 1  0 { MATERIAL white } }\n%s\n%s",
             setting, scene);
    Region whole = rig_whole(&rig);
    float *pixels = rig_render(&rig, simd_best(), whole);
    int count = whole.width * whole.height;
    Reading reading;
    for (int channel = 0; channel < 3; channel++) {
        double mean = 0, squares = 0;
        for (int i = 0; i < count; i++) mean += (double)pixels[3 * i + channel] / count;
        for (int i = 0; i < count; i++) squares += pow(pixels[3 * i + channel] - mean, 2);
        reading.mean.axis[channel] = mean;
        reading.error.axis[channel] = count > 1 ? sqrt(squares / (count - 1) / count) : 0;
    }
    free(pixels);
    rig_end(&rig);
    return reading;
}

void meter_check(const char *setting, const Case *cases, size_t count) {
    int failures = 0;
    for (const Case *c = cases; c < cases + count; c++) {
        Reading got = meter_read(setting, c->scene);
        bool agrees = true;
        for (int i = 0; i < 3; i++)
            agrees &= fabs(got.mean.axis[i] - c->light.axis[i]) <=
                      greater(c->tolerance, 1e-5) +
                          lesser(STANDARD_ERRORS * got.error.axis[i], MOST_EXCUSED * vec_reach(c->light));
        if (agrees) continue;
        print_error("%s\n%s\ngave %g %g %g (standard error %g), not %g %g %g\n", setting, c->scene,
                    got.mean.x, got.mean.y, got.mean.z, vec_reach(got.error), c->light.x, c->light.y,
                    c->light.z);
        failures++;
    }
    assert_int_equal(failures, 0);
}
