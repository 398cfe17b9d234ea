/* Media: what fills the clear solids, and which of them a ray is inside. */
#ifndef MATERIALS_MEDIUM_H
#define MATERIALS_MEDIUM_H

#include "materials/material.h"

enum { MEDIA_MOST = 16 };

/* Shapes of one substance stand for each other, which is how loose polygons bound a medium together.
 * A Csg may have faces of several substances, so it is known by its `solid`. */
typedef struct Medium {
    double solid; /* the id of a Csg, or NOT_CSG */
    float ior;    /* at 587.6 nm */
    float abbe;   /* 0 without dispersion */
    Color absorption;
    float scattering; /* coefficients, for each unit of length */
    Color albedo;     /* of a scattering event */
    bool is_open;     /* its surface is no solid, so it may be a lone pane that nothing ever leaves */
} Medium;

#define NOT_CSG (-1.0)

/* In the order entered. The last is the one that bends and dims light. */
typedef struct Media {
    int count;
    Medium entered[MEDIA_MOST];
} Media;

Medium medium_of(const Material *material, double solid, bool is_open);
bool medium_same(const Medium *a, const Medium *b);

static inline Vec3 medium_extinction(const Medium *medium) {
    Color a = medium->absorption;
    return vec3(a.r + medium->scattering, a.g + medium->scattering, a.b + medium->scattering);
}

/* Air, if there is none. */
Medium media_innermost(const Media *media);
void media_copy(Media *to, const Media *from);
bool media_same(const Media *a, const Media *b);
void media_enter(Media *media, const Medium *medium);
/* False if the ray was not known to be inside it. */
bool media_leave(Media *media, const Medium *medium);
/* The sum over those that are solids. */
Vec3 media_extinction(const Media *media);

/* By Cauchy's equation, the index is ior + medium_dispersion * spectrum_cauchy_term(wavelength). */
static inline double medium_dispersion(const Medium *medium) {
    return medium->abbe > 0 ? (medium->ior - 1.0) / medium->abbe : 0;
}

#endif
