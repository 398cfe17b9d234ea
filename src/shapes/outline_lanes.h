/* Testing points against an outline, across lanes. */
#ifndef SHAPES_OUTLINE_LANES_H
#define SHAPES_OUTLINE_LANES_H

#include "base/packet.h"
#include "shapes/outline.h"

/* Those of `bits` whose points are inside, by the even-odd rule. */
ALWAYS_INLINE Bits outline_holds(const Outline *outline, Vecs point, Bits bits) {
    const Lanes coordinates[3] = {point.x, point.y, point.z};
    Lanes u = coordinates[outline->u_axis], v = coordinates[outline->v_axis];
    Lanes band_of = lanes_min((v - outline->low) * outline->bands_per_unit, lanes(outline->band_count - 1));
    Bits inside = 0;
    for (bits &= lanes_at_most(lanes(outline->low), v) & lanes_less(v, lanes(outline->high)); bits;) {
        uint32_t band = (uint32_t)band_of[first_bit(bits)];
        Bits in_band = bits & lanes_at_most(lanes(band), band_of) & lanes_less(band_of, lanes(band + 1.0)),
             odd = 0;
        for (size_t i = outline->band_starts[band]; i < outline->band_starts[band + 1]; i++) {
            const OutlineEdge *edge = &outline->edges[i];
            odd ^= lanes_at_most(lanes(edge->low), v) & lanes_less(v, lanes(edge->high)) &
                   lanes_less(u, edge->u + (v - edge->low) * edge->slope);
        }
        inside |= odd & in_band;
        bits &= ~in_band;
    }
    return inside;
}

#endif
