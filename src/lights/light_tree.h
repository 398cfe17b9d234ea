/* The light tree: it picks a source for a point, with a chance near to its share of the light there
 * (Conty Estevez and Kulla, "Importance sampling of many lights with adaptive tree splitting", 2018). */
#ifndef LIGHTS_LIGHT_TREE_H
#define LIGHTS_LIGHT_TREE_H

#include "lights/source.h"

/* Eight children, side by side, in the tree's own space. An unused one has no power. */
typedef struct LightNode {
    float centre[3][BVH_WIDTH], half[3][BVH_WIDTH];
    /* The normals of the flat sources in it are within an angle of the axis, or of its opposite. This is that
     * angle's sine; 1 if light goes every way. */
    float axis[3][BVH_WIDTH], spread[BVH_WIDTH];
    float power[BVH_WIDTH], steady_power[BVH_WIDTH]; /* the second does not fall off with distance */
    uint32_t child[BVH_WIDTH];                       /* with BVH_ITEM, a source */
    uint32_t place;                                  /* its parent times BVH_WIDTH, plus its slot there */
} LightNode;

/* A zeroed one is empty. */
typedef struct LightTree {
    ARRAY(LightNode) nodes; /* the root is first; there is none for a lone source */
    uint32_t *places;       /* of each source, as in a node */
    uint32_t count, lone;   /* of the sources in it; which that is, if there is one */
    Vec3 origin;
    double scale;
} LightTree;

/* Suns are left out. It reports a fault. */
bool light_tree_build(LightTree *tree, Context *context, const SourceList *list);
void light_tree_free(LightTree *tree);

/* `normal` is zero for a point that takes light from all sides. Gives NO_SOURCE if none can light it. */
#define light_tree_sample SIMD_NAME(light_tree_sample)
uint32_t light_tree_sample(const LightTree *tree, Vec3 point, Vec3 normal, double u, double *pmf);
#define light_tree_pmf SIMD_NAME(light_tree_pmf)
double light_tree_pmf(const LightTree *tree, Vec3 point, Vec3 normal, uint32_t source);

#endif
