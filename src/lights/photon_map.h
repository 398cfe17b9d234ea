/* A photon map with precomputed irradiance (Christensen, "Faster photon map global illumination", 1999): the
 * density is estimated once at some of the photons, and a lookup only blends those that reach it. */
#ifndef LIGHTS_PHOTON_MAP_H
#define LIGHTS_PHOTON_MAP_H

#include "base/context.h"
#include "base/packet.h"

typedef struct Photon {
    float position[3]; /* in the map's space */
    float normal[3];   /* of the surface, on the side that the light came from */
    Color power;       /* its flux; in a finished map, the irradiance there over pi */
    float reach;       /* in a finished map, the square of the distance within which that holds */
} Photon;

typedef struct PhotonNode {
    float low[3], high[3];
    float reach; /* the largest under it */
} PhotonNode;

/* A zeroed one is empty. */
typedef struct PhotonMap {
    /* A balanced kd-tree, as a heap from 1. Each node halves its run of the photons. */
    Photon *photons;
    PhotonNode *nodes;
    uint32_t count;
    Vec3 origin; /* a position in the map's space is its offset from here times the scale */
    double scale;
    bool is_smooth; /* else a lookup ends with the first estimates that it finds */
} PhotonMap;

/* Takes over the photons, which are from malloc; `origin` and `scale` are set. A flux is for each unit of
 * area in the map's space. False when memory runs out. */
bool photon_map_build(PhotonMap *map, Context *context, Photon *photons, uint32_t count);
void photon_map_free(PhotonMap *map);

/* What a white diffuse surface shows there. */
Color photon_map_at(const PhotonMap *map, Vec3 point, Vec3 normal);

ALWAYS_INLINE Vecs photon_map_light(const PhotonMap *map, Vecs points, Vecs normals, Bits bits) {
    Vecs light = vecs_grey(lanes(0));
    FOR_BITS (lane, bits)
        vecs_set_lane(&light, lane,
                      color_vec(photon_map_at(map, vecs_lane(&points, lane), vecs_lane(&normals, lane))));
    return light;
}

#endif
