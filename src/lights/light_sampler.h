/* All that lights a scene, ready to be sampled. */
#ifndef LIGHTS_LIGHT_SAMPLER_H
#define LIGHTS_LIGHT_SAMPLER_H

#include "lights/environment.h"
#include "lights/light_tree.h"

/* A zeroed one is empty. */
typedef struct LightSampler {
    SourceList list; /* the scene's lamps come first, in their order */
    LightTree tree;
    bool tree_has_lamps;
    ARRAY(uint32_t) suns;
    Environment environment;
} LightSampler;

/* Without bounces, only the lamps count. It reports a fault. */
bool light_sampler_build(LightSampler *lights, const Scene *scene);
void light_sampler_free(LightSampler *lights);

#endif
