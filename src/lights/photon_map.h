/* A photon map with precomputed irradiance (Christensen, "Faster photon map global illumination", 1999): the
 * density is estimated once at some of the photons, and a lookup only blends those that reach it. */
#ifndef LIGHTS_PHOTON_MAP_H
#define LIGHTS_PHOTON_MAP_H

#include "accel/tree.h"
#include "base/packet.h"

/* Photons count for a point if their normals have this cosine with its own. */
#define PHOTON_LEAST_AGREEMENT 0.6F

typedef struct Photon {
    float position[3]; /* in the map's space */
    float normal[3];   /* of the surface, on the side that the light came from */
    Color power;       /* its flux; in a finished map, the irradiance there over pi */
    float reach;       /* in a finished map, the square of the distance within which that holds */
} Photon;

/* A zeroed one is empty. */
typedef struct PhotonMap {
    Photon *estimates;
    uint32_t count;
    Tree tree;   /* over the space that each reaches */
    Vec3 origin; /* a position in the map's space is its offset from here times the scale */
    double scale;
} PhotonMap;

/* Takes over the photons, which are from malloc; `origin` and `scale` are set. A flux is for each unit of
 * area in the map's space. False when memory runs out. */
bool photon_map_build(PhotonMap *map, Context *context, Photon *photons, uint32_t count);
void photon_map_free(PhotonMap *map);

/* photon_map_lookup.simd.c: what a white diffuse surface shows at these points. */
#define photon_map_light SIMD_NAME(photon_map_light)
Vecs photon_map_light(const PhotonMap *map, Vecs points, Vecs normals, Bits bits);

#endif
