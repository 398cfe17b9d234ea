/* Asking a cross-section about points, across lanes. */
#ifndef SHAPES_SECTION_LANES_H
#define SHAPES_SECTION_LANES_H

#include "base/packet.h"
#include "shapes/section.h"

typedef struct Points2 {
    Lanes x, y;
} Points2;

ALWAYS_INLINE Points2 points2(Point2 point) {
    return (Points2){lanes(point.x), lanes(point.y)};
}

/* The distance to the left of the edge, times its length. All that asks which side a point is on asks here,
 * so that caps and walls agree, and no ray slips between them. */
ALWAYS_INLINE Lanes section_edge_side(const SectionEdge *edge, Points2 point) {
    return (edge->to.x - edge->from.x) * (point.y - edge->from.y) -
           (edge->to.y - edge->from.y) * (point.x - edge->from.x);
}

ALWAYS_INLINE Bits section_box_holds(const SectionNode *node, Points2 point, double margin) {
    return lanes_at_most(lanes_abs(point.x - node->centre.x), lanes(node->half.x + margin)) &
           lanes_at_most(lanes_abs(point.y - node->centre.y), lanes(node->half.y + margin));
}

/* Whether a half-line toward +x, from outside the node's box, crosses its chord. */
ALWAYS_INLINE Bits section_chord_passes(const SectionNode *node, Points2 point) {
    return (lanes_at_most(lanes(node->from_y), point.y) ^ lanes_at_most(lanes(node->to_y), point.y)) &
           lanes_less(point.x, lanes(node->centre.x));
}

/* Those of `bits` whose points are inside: a half-line toward +x crosses an odd number of edges. */
ALWAYS_INLINE Bits section_holds(const Section *section, Points2 point, Bits bits) {
    Bits odd = section->is_odd_beyond ? ALL_LANES : 0;
    for (const SectionNode *node = section->nodes_end; node < section->chords_end; node++)
        odd ^= section_chord_passes(node, point);
    for (const SectionNode *node = section->nodes; node < section->nodes_end;) {
        if (!(bits & section_box_holds(node, point, 0))) {
            odd ^= section_chord_passes(node, point);
            node += node->size;
            continue;
        }
        Bits from_below = lanes_at_most(lanes(node->from_y), point.y);
        for (const SectionEdge *edge = section->edges + node->first, *end = edge + node->count; edge < end;
             edge++) {
            Bits to_below = lanes_at_most(lanes(edge->to.y), point.y), spans = from_below ^ to_below;
            if (spans) odd ^= spans & (lanes_less(lanes(0), section_edge_side(edge, point)) ^ to_below);
            from_below = to_below;
        }
        node++;
    }
    return odd & bits;
}

/* Those of `bits` whose points are more than `distance` from every edge. */
ALWAYS_INLINE Bits section_clears(const Section *section, Points2 point, double distance, Bits bits) {
    for (const SectionNode *node = section->nodes; bits && node < section->nodes_end;) {
        if (!(bits & section_box_holds(node, point, distance))) {
            node += node->size;
            continue;
        }
        for (const SectionEdge *edge = section->edges + node->first, *end = edge + node->count; edge < end;
             edge++) {
            Point2 along = section_edge_direction(edge);
            Lanes x = point.x - edge->from.x, y = point.y - edge->from.y;
            Lanes foot = x * along.x + y * along.y, beside = y * along.x - x * along.y;
            Lanes beyond = lanes_max(lanes_max(-foot, foot - edge->length), lanes(0));
            bits &= lanes_less(lanes(distance * distance), beside * beside + beyond * beyond);
        }
        node++;
    }
    return bits;
}

#endif
