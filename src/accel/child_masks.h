/* Turns the children that each ray meets into the rays that meet each child, for a node of eight. */
#ifndef ACCEL_CHILD_MASKS_H
#define ACCEL_CHILD_MASKS_H

#include "accel/tree.h"
#include "base/packet.h"

/* Start it zeroed. */
typedef struct ChildMasks {
    uint8_t met[PACKET_SIZE]; /* a bit for each child */
    Bits any;                 /* the children that some ray meets */
} ChildMasks;

ALWAYS_INLINE void child_masks_add(ChildMasks *masks, int ray, Bits met) {
    masks->met[ray] = (uint8_t)met;
    masks->any |= met;
}

ALWAYS_INLINE Mask child_masks_get(const ChildMasks *masks, int child) {
    return bytes_bit(masks->met, child);
}

#endif
