/* Cutting edges where they meet, so that any two are the same or share nothing but an end. */
#ifndef SHAPES_SECTION_SPLIT_H
#define SHAPES_SECTION_SPLIT_H

#include "shapes/section.h"

/* Edges that have been cut. `previous` is SECTION_NO_EDGE where one starts at a junction, and otherwise 0. */
typedef struct Arrangement {
    SectionEdges edges;
    SectionNodes nodes;
    bool has_crossing; /* two edges of contour 0 passed through each other */
    Point2 crossing;

    Context *context;
    Span span;
    uint64_t work; /* the edges and boxes looked at */
} Arrangement;

/* These report a fault, and give false. */
bool arrangement_split(Arrangement *arrangement);
/* Checks the work done, which can grow as the square of the edges, and the wish to stop. */
bool arrangement_may_go_on(Arrangement *arrangement);

static inline bool section_edges_coincide(const SectionEdge *a, const SectionEdge *b) {
    return (point2_equal(a->from, b->from) && point2_equal(a->to, b->to)) ||
           (point2_equal(a->from, b->to) && point2_equal(a->to, b->from));
}

#endif
