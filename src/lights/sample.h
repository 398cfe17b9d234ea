/* Sampling a direction toward a light, and the pdf of that, for a chunk of points. */
#ifndef LIGHTS_SAMPLE_H
#define LIGHTS_SAMPLE_H

#include "base/packet.h"
#include "lights/light_sampler.h"

typedef struct LightSample {
    Vecs direction;
    Lanes distance;
    Vecs weight; /* the radiance over the pdf; for a lamp, the irradiance */
    Lanes pdf;   /* for each steradian; 0 for a lamp, and where there is no sample */
} LightSample;

/* A cell's sample ends where the ray enters the cell. */
#define source_sample SIMD_NAME(source_sample)
LightSample source_sample(const SourceList *list, const LightSource *source, Vecs from, Lanes u, Lanes v);
/* For a direction that meets the source. */
#define source_pdf SIMD_NAME(source_pdf)
Lanes source_pdf(const SourceList *list, const LightSource *source, Vecs from, Vecs direction);

#define environment_sample SIMD_NAME(environment_sample)
LightSample environment_sample(const Environment *environment, Lanes u, Lanes v, Bits bits);
/* The radiance, with the pdf of sampling it. */
#define environment_evaluate SIMD_NAME(environment_evaluate)
Vecs environment_evaluate(const Environment *environment, Vecs direction, Bits bits, Lanes *pdf);

/* The share of a radiance that is not dazzling, and so is not left to photons. */
ALWAYS_INLINE Lanes environment_gentle_share(const Environment *environment, Vecs radiance) {
    return lanes_min(3 * environment->dazzling / (radiance.x + radiance.y + radiance.z), lanes(1));
}

#endif
